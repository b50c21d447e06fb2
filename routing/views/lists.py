"""Pages for routing lists and their members."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.access import ANYONE, Role, action, fetch, page
from core.errors import Refusal
from core.forms import Form
from core.listings import Link, Listing
from core.pages import done, edit_page, form_page, submitted
from core.selection import ticked
from routing.filters import MemberFilter, RoutingListFilter
from routing.forms import AddMemberForm, CopyListForm, RoutingListForm
from routing.models import RoutingList
from routing.services import lists as service
from routing.tables import MemberTable, RoutingListTable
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
        "name",
    )
    links = [Link(_("All members"), "memberships"), Link(_("Import members"), "import_memberships")]
    empty = _("No routing lists yet. Open a subscription and add one there.")

    def rows(self) -> QuerySet:
        return service.LISTS.prefetch_related("members__reader")

    def decorate_export(self, records: list[Any]) -> None:
        for routing_list in records:
            routing_list.member_names = "; ".join(map(str, routing_list.members.all()))


class Memberships(Listing):
    name = "memberships"
    title = _("Members of routing lists")
    table = MemberTable
    filterset = MemberFilter
    order = ["routing_list__subscription", "routing_list__position", "position"]
    columns = (
        "title=routing_list.subscription.title",
        "issn=routing_list.subscription.title.issn",
        "branch=routing_list.subscription.branch",
        "copy=routing_list.subscription.copy",
        "list=list_name",
        "reader",
        "reader_id=reader.code",
        "notice_only",
    )
    empty = _("Nobody is on a routing list yet.")

    def rows(self) -> QuerySet:
        return service.MEMBERS.all()

    def decorate_export(self, records: list[Any]) -> None:
        for member in records:
            member.list_name = member.routing_list.name or member.routing_list.sequence


@page(*ANYONE)
def show_list(request: HttpRequest, pk: int) -> HttpResponse:
    routing_list = fetch(service.LISTS, pk)
    form = AddMemberForm()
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


@page(Role.RECEIVING)
def remove_list(request: HttpRequest, pk: int) -> HttpResponse:
    routing_list = fetch(service.LISTS, pk)
    service.refuse_if_in_use(routing_list)

    def save(data: dict[str, Any]) -> HttpResponse:
        service.remove_list(pk)
        return done(request, _("The list is removed."), routing_list.subscription)

    context: dict[str, Any] = {
        "intro": _("The list goes, with these members and their order. To pause it instead, make it inactive."),
        "going": [member.reader for member in routing_list.members.select_related("reader")],
        "submit": _("Remove the list"),
    }
    title = _("Remove {name}?").format(name=routing_list.choice_name)
    return form_page(request, Form(submitted(request)), save, title, "routing/going.html", **context)


@page(Role.RECEIVING)
def copy_list(request: HttpRequest, pk: int) -> HttpResponse:
    title = _("Copy {name}").format(name=fetch(service.LISTS, pk).choice_name)

    def save(data: dict[str, Any]) -> HttpResponse:
        return done(request, _("The list is copied."), service.copy_list(pk, data["subscription"]))

    return form_page(request, CopyListForm(submitted(request)), save, title, submit=pgettext_lazy("button", "Copy"))


@action(Role.RECEIVING)
def set_notice_only(request: HttpRequest, pk: int) -> HttpResponse:
    notice_only = bool(request.POST.get("notice_only"))
    service.set_notice_only(pk, notice_only)
    return done(
        request, _("They get a mail, and have no place in the round.") if notice_only else _("They are in the round.")
    )


@action(Role.RECEIVING)
def add_member(request: HttpRequest, pk: int) -> HttpResponse:
    routing_list = fetch(RoutingList, pk)
    form = AddMemberForm(request.POST)
    if not form.is_valid():
        raise Refusal(_("Choose a reader from the list that appears as you type."))
    service.add_member(pk, form.cleaned_data["reader"], form.cleaned_data["notice_only"])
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
