"""What is ready to bind, what is at the bindery, and a lot's papers."""

from collections import defaultdict
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from collection.filters import ConsignmentFilter, ReadyFilter
from collection.forms import LotForm, binderies
from collection.models import BinderyLot, ReadyUnit
from collection.services import bindery
from collection.services.shelf_lists import review_shelves
from collection.tables import ConsignmentTable, ReadyTable
from core.access import ANYONE, Role, action, fetch, page, visible
from core.listings import Link
from core.models import Library
from core.pages import done, form_page, submitted
from routing.models import Round
from serials.services.binding import add_to_its_volume
from serials.services.records import PIECES

from .deeds import UndoableListing, as_one_deed


class ReadyToBind(UndoableListing):
    name = "ready_to_bind"
    title = _("Ready to bind")
    table = ReadyTable
    filterset = ReadyFilter
    order = ["place"]
    columns = (
        "title=subscription.title",
        "branch=subscription.branch",
        "copy=subscription.copy",
        "location=subscription.unbound_location",
        "call_number=subscription.call_number",
        "unit=label",
        "issues=count",
        "missing",
    )
    actions = [Link(_("Send to the bindery"), "bindery_send")]
    intro = _("Units in which each issue has come or is overdue, in shelf order.")
    empty = _("Nothing is ready. A subscription's form gives its binding unit.")
    deed_kinds = [bindery.SENDING]

    def prepare(self) -> None:
        review_shelves()

    def rows(self) -> QuerySet:
        return ReadyUnit.objects.select_related("subscription__title", "subscription__branch")

    def decorate(self, records: list[Any]) -> None:
        out = Round.objects.filter(
            state=Round.State.OUT, piece__subscription__in={unit.subscription_id for unit in records}
        )
        rounds = defaultdict(list)
        for routing_round in out.select_related("piece__issue", "holder"):
            rounds[routing_round.piece.subscription_id].append(routing_round)
        for unit in records:
            unit.with_readers = [
                _("{issue} is with {reader}").format(issue=one.piece, reader=one.holder)
                for one in rounds[unit.subscription_id]
                if unit.first_key <= one.piece.issue.sort_key <= unit.last_key
            ]


class AtTheBindery(UndoableListing):
    name = "bindery"
    title = _("At the bindery")
    table = ConsignmentTable
    filterset = ConsignmentFilter
    order = ["lot", "pk"]
    columns = (
        "lot=lot_id",
        "bindery=lot.bindery",
        "title=volume.subscription.title",
        "branch=volume.subscription.branch",
        "copy=volume.subscription.copy",
        "volume",
        "sent=lot.sent",
        "due=lot.due",
        "returned",
    )
    actions = [Link(pgettext_lazy("volumes that are back from the bindery", "Check in"), "bindery_return")]
    empty = _("Nothing is at the bindery.")
    deed_kinds = [bindery.SENDING, bindery.RETURN]

    def rows(self) -> QuerySet:
        return bindery.CONSIGNMENTS.all()


@page(Role.RECEIVING)
def send(request: HttpRequest) -> HttpResponse:
    review_shelves()
    ids = ReadyToBind.selected(request)

    def save(data: dict[str, Any]) -> HttpResponse:
        deed = as_one_deed(request, PIECES, ids, lambda some: bindery.send_lot(some, **data))
        return done(request, f"{deed}.", BinderyLot.objects.get(pk=deed.before["lot"]))

    form = LotForm(submitted(request), initial={"bindery": next(iter(binderies()), "")})
    return form_page(request, form, save, _("Send to the bindery"), ids=ids, submit=_("Send to the bindery"))


@action(Role.RECEIVING)
def check_in(request: HttpRequest) -> HttpResponse:
    deed = as_one_deed(request, bindery.CONSIGNMENTS, AtTheBindery.selected(request), bindery.check_in_volumes)
    return done(request, f"{deed}.")


@page(*ANYONE)
def show_lot(request: HttpRequest, pk: int) -> HttpResponse:
    lot = fetch(BinderyLot, pk)
    own = visible(bindery.CONSIGNMENTS.filter(lot=lot)).prefetch_related("volume__pieces")
    consignments = list(own.order_by("volume__subscription__title__sort_name", "pk"))
    away = [consignment.pk for consignment in consignments if not consignment.returned]
    context = {"lot": lot, "title": str(lot), "consignments": consignments, "away": away, "library": Library.current()}
    return render(request, "collection/lot.html", context)


@action(Role.RECEIVING)
def complete_volume(request: HttpRequest, pk: int) -> HttpResponse:
    piece = fetch(PIECES, pk)
    volume = add_to_its_volume(pk)
    return done(request, _("{issue} was added to {volume}.").format(issue=piece, volume=volume), volume)
