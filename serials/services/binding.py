"""Binding received issues into a volume, and taking a volume apart."""

from django.db import transaction
from django.utils.translation import gettext as _

from core.access import Role, lock
from core.bulk import update_records
from core.errors import Refusal
from core.events import announce
from core.rights import needs
from serials import signals
from serials.events import BindingEvent
from serials.models import BoundVolume, Piece, State
from serials.models.pieces import ProcessStatus

from .items import change_process_status, require_free_barcode
from .records import PIECES
from core.phrases import in_english


@needs(Role.RECEIVING)
@transaction.atomic
def bind_volume(first: Piece, last: Piece, label: str = "", barcode: str = "") -> BoundVolume:
    """Binds what is held from one issue to another, and notes what is not."""
    if (first.subscription_id, first.issue.kind) != (last.subscription_id, last.issue.kind):
        raise Refusal(_("Choose both issues from one kind."), "last")
    if first.issue.sort_key > last.issue.sort_key:
        raise Refusal(_("The last issue comes before the first."), "last")
    run = first.subscription.pieces.filter(
        issue__kind=first.issue.kind, issue__sort_key__range=(first.issue.sort_key, last.issue.sort_key)
    )
    pieces = sorted(lock(PIECES, run.values_list("pk", flat=True)), key=lambda piece: piece.issue.sort_key)
    held = [piece for piece in pieces if piece.held]
    if bound := next((piece for piece in held if piece.volume_id), None):
        raise Refusal(_("{issue} is already bound in {volume}.").format(issue=bound, volume=bound.volume))
    if not held:
        raise Refusal(_("None of these issues has been received."))
    if barcode:
        require_free_barcode(barcode)
    lacking = [piece for piece in pieces if not piece.held and piece.state != State.COMBINED]
    missing = [f"{piece} ({in_english(piece.standing[1])})" for piece in lacking]
    label = label or (str(first) if first == last else f"{first}-{last}"[:500])
    volume = BoundVolume.objects.create(
        subscription=first.subscription, label=label, barcode=barcode or None, missing=missing
    )
    for piece in held:
        piece.volume = volume
    update_records(held, ["volume"])
    change_process_status([piece for piece in held if piece.barcode], ProcessStatus.BOUND)
    what = _("Issues bound as {volume}: {count}").format(count=len(held), volume=volume)
    announce(signals.volumes_bound, [BindingEvent(volume.subscription, what=what, volume=volume)])
    return volume


@needs(Role.RECEIVING)
@transaction.atomic
def unbind_volume(volume_id: int) -> None:
    volume = lock(BoundVolume.objects.all(), [volume_id])[0]
    for piece in PIECES.filter(volume=volume, process_status=ProcessStatus.AT_BINDERY):
        change_process_status([piece], ProcessStatus.ON_SHELF if piece.barcode else "")
    bound = list(PIECES.filter(volume=volume, process_status=ProcessStatus.BOUND))
    change_process_status(bound, ProcessStatus.ON_SHELF)
    volume.pieces.update(volume=None)
    what = _("Took {volume} apart").format(volume=volume)
    announce(signals.volumes_bound, [BindingEvent(volume.subscription, what=what)])
    volume.delete()
