"""Pages for routing lists and their members."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from core.access import ANYONE, Role, action, fetch, page
from core.errors import Refusal
from core.listings import Listing
from core.pages import done, edit_page
from core.selection import ticked
from routing.filters import RoutingListFilter
from routing.forms import ChooseReaderForm, RoutingListForm
from routing.models import RoutingList
from routing.services import lists as service
from routing.tables import RoutingListTable
from serials.models import Subscription


class RoutingLists(Listing):
    name = "routing_lists"
    title = _("Routing lists")
    table = RoutingListTable
    filterset = RoutingListFilter
    order = ["subscription", "position"]
    columns = (
        "title=subscription.title",
        "branch=subscription.branch",
        "copy=subscription.copy",
        "sequence",
        "position",
        "leader",
        "members=member_names",
        "active",
        "loan",
        "days",
        "budget",
        "note",
    )
    empty = _("No routing lists yet. Open a subscription and add one there.")

    def rows(self) -> QuerySet:
        return service.LISTS.prefetch_related("members__reader")

    def decorate_export(self, records: list[Any]) -> None:
        for routing_list in records:
            routing_list.member_names = "; ".join(map(str, routing_list.members.all()))


@page(*ANYONE)
def show_list(request: HttpRequest, pk: int) -> HttpResponse:
    routing_list = fetch(service.LISTS, pk)
    form = ChooseReaderForm()
    form.fields["reader"].widget.attrs["autofocus"] = "added" in request.GET
    context = {"record": routing_list, "members": routing_list.members.select_related("reader"), "form": form}
    return render(request, "routing/list.html", context)


def _save(form: RoutingListForm) -> None:
    service.save_list(form.instance)


@page(Role.RECEIVING)
def add_list(request: HttpRequest, pk: int) -> HttpResponse:
    subscription = fetch(Subscription, pk)
    return edit_page(request, RoutingListForm, RoutingList(subscription=subscription), _save, intro=subscription)


@page(Role.RECEIVING)
def edit_list(request: HttpRequest, pk: int) -> HttpResponse:
    intro = _("Issues already on their way keep the list as it was.")
    return edit_page(request, RoutingListForm, fetch(RoutingList, pk), _save, intro=intro)


@action(Role.RECEIVING)
def remove_list(request: HttpRequest, pk: int) -> HttpResponse:
    subscription = fetch(RoutingList, pk).subscription
    service.remove_list(pk)
    return done(request, _("The list is removed."), subscription)


@action(Role.RECEIVING)
def add_member(request: HttpRequest, pk: int) -> HttpResponse:
    routing_list = fetch(RoutingList, pk)
    form = ChooseReaderForm(request.POST)
    if not form.is_valid():
        raise Refusal(_("Choose a reader from the list that appears as you type."))
    service.add_member(pk, form.cleaned_data["reader"])
    return redirect(routing_list.get_absolute_url() + "?added")


@action(Role.RECEIVING)
def remove_member(request: HttpRequest, pk: int) -> HttpResponse:
    service.remove_members([pk])
    return done(request, _("Taken off the list."))


@action(Role.RECEIVING)
def order_members(request: HttpRequest, pk: int) -> HttpResponse:
    service.order_members(pk, ticked(request))
    return HttpResponse(status=204)


@action(Role.RECEIVING)
def order_lists(request: HttpRequest, pk: int) -> HttpResponse:
    service.order_lists(pk, ticked(request))
    return HttpResponse(status=204)
