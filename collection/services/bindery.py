"""Sends units to a bindery in a lot, and checks them back in."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from collection.models import BinderyLot, Consignment, Deed
from core.access import Role, lock
from core.errors import Refusal
from core.events import announce
from core.rights import needs
from serials import signals
from serials.events import BindingEvent
from serials.models import BoundVolume, Piece
from serials.models.pieces import HELD, ProcessStatus
from serials.services.binding import bind_volume, unbind_volume
from serials.services.items import change_process_status
from serials.services.records import PIECES

from .cards import cards_of
from .deeds import note_deed
from .keeping import put_statuses_back
from .units import Unit, ready_units

SENDING = "sending"
RETURN = "return"
CONSIGNMENTS = Consignment.objects.select_related("lot", "volume__subscription__title", "volume__subscription__branch")


def _report(volume: BoundVolume, what: str) -> None:
    announce(signals.volumes_bound, [BindingEvent(volume.subscription, what=what)])


def _unit_from(first: Piece) -> Unit:
    subscription = first.subscription
    for unit in ready_units(subscription, cards_of([subscription])[subscription.pk], timezone.localdate()):
        if unit.pieces[0] == first:
            return unit
    raise Refusal(_("The unit that begins with {issue} is no longer ready to bind.").format(issue=first))


def _send(unit: Unit, lot: BinderyLot) -> list[list[Any]]:
    """Returns each piece's key with the status that it had."""
    first, last = unit.pieces[0], unit.pieces[-1]
    run = (first.issue.sort_key, last.issue.sort_key)
    within = first.subscription.pieces.filter(HELD, issue__kind=first.issue.kind, issue__sort_key__range=run)
    before = [list(row) for row in within.values_list("pk", "process_status")]
    volume = bind_volume(first, last, unit.label)
    change_process_status(list(PIECES.filter(volume=volume)), ProcessStatus.AT_BINDERY)
    Consignment.objects.create(volume=volume, lot=lot)
    _report(volume, _("{volume} was sent to {bindery} in {lot}").format(volume=volume, bindery=lot.bindery, lot=lot))
    return before


@needs(Role.RECEIVING)
@transaction.atomic
def send_lot(piece_ids: Sequence[int], bindery: str, due: date | None = None, note: str = "") -> Deed:
    """Each key is a unit's first piece."""
    if due and due < timezone.localdate():
        raise Refusal(_("It cannot be due back before it is sent."), "due")
    units = [_unit_from(first) for first in lock(PIECES, piece_ids)]
    lot = BinderyLot.objects.create(bindery=bindery, due=due, note=note)
    before = [row for unit in units for row in _send(unit, lot)]
    summary = _("Volumes sent to the bindery in lot {number}: {count}").format(number=lot.pk, count=len(units))
    return note_deed(SENDING, summary, {"lot": lot.pk, "statuses": before})


@needs(Role.RECEIVING)
@transaction.atomic
def recall_lot(before: dict[str, Any]) -> None:
    consignments = lock(CONSIGNMENTS, Consignment.objects.filter(lot=before["lot"]).values_list("pk", flat=True))
    if back := next((one for one in consignments if one.returned), None):
        raise Refusal(_("{volume} is back from the bindery already.").format(volume=back))
    put_statuses_back(before["statuses"], now=ProcessStatus.AT_BINDERY)
    for consignment in consignments:
        unbind_volume(consignment.pk)
    BinderyLot.objects.filter(pk=before["lot"]).delete()


@needs(Role.RECEIVING)
@transaction.atomic
def check_in_volumes(volume_ids: Sequence[int]) -> Deed:
    consignments = lock(CONSIGNMENTS, volume_ids)
    for consignment in consignments:
        if consignment.returned:
            raise Refusal(_("{volume} is back from the bindery already.").format(volume=consignment))
        away = list(PIECES.filter(volume=consignment.pk, process_status=ProcessStatus.AT_BINDERY))
        change_process_status([piece for piece in away if piece.barcode], ProcessStatus.BOUND)
        change_process_status([piece for piece in away if not piece.barcode], "")
        consignment.returned = timezone.localdate()
        consignment.save(update_fields=["returned"])
        _report(consignment.volume, _("{volume} is back from the bindery").format(volume=consignment.volume))
    return note_deed(
        RETURN, _("Volumes back from the bindery: {count}").format(count=len(consignments)), list(volume_ids)
    )


@needs(Role.RECEIVING)
@transaction.atomic
def not_back_after_all(volume_ids: Sequence[int]) -> None:
    for consignment in lock(CONSIGNMENTS, Consignment.objects.filter(pk__in=volume_ids).values_list("pk", flat=True)):
        change_process_status(list(PIECES.filter(HELD, volume=consignment.pk)), ProcessStatus.AT_BINDERY)
        consignment.returned = None
        consignment.save(update_fields=["returned"])
        _report(consignment.volume, _("{volume} is still at the bindery").format(volume=consignment.volume))
