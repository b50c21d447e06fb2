"""Binding received issues into a volume, and taking a volume apart."""

from collections.abc import Iterable

from django.db import transaction
from django.utils.translation import gettext as _

from core.access import Role, lock
from core.bulk import update_records
from core.errors import Refusal
from core.events import announce
from core.phrases import in_english
from core.rights import needs
from serials import signals
from serials.events import BindingEvent
from serials.models import BoundVolume, Piece, State
from serials.models.pieces import ProcessStatus

from .items import change_process_status, require_free_barcode
from .records import PIECES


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


def volume_that_lacks(piece: Piece, volumes: Iterable[BoundVolume]) -> BoundVolume | None:
    """Of its copy's volumes, the one that was bound without it."""
    return next((volume for volume in volumes if any(_names(entry, piece) for entry in volume.missing)), None)


def _names(entry: str, piece: Piece) -> bool:
    """An entry among a volume's `missing` is an issue's label, and then in brackets how it stood."""
    return entry.startswith(f"{piece} (")


@needs(Role.RECEIVING)
@transaction.atomic
def add_to_its_volume(piece_id: int) -> BoundVolume:
    """For an issue that has come after its volume was bound or sent to the bindery."""
    [piece] = lock(PIECES, [piece_id])
    volumes = lock(BoundVolume.objects.all(), piece.subscription.volumes.values_list("pk", flat=True))
    volume = volume_that_lacks(piece, volumes)
    if not volume or piece.volume_id or not piece.held:
        raise Refusal(_("{issue} is not a loose issue that a volume lacks.").format(issue=piece))
    statuses = set(volume.pieces.values_list("process_status", flat=True))
    if ProcessStatus.WITHDRAWN in statuses:
        raise Refusal(_("{issue} has been withdrawn. Put it back first.").format(issue=volume))
    if ProcessStatus.AT_BINDERY in statuses:
        change_process_status([piece], ProcessStatus.AT_BINDERY)
    elif piece.barcode:
        change_process_status([piece], ProcessStatus.BOUND)
    piece.volume = volume
    update_records([piece], ["volume"])
    volume.missing = [entry for entry in volume.missing if not _names(entry, piece)]
    volume.save(update_fields=["missing"])
    what = _("{issue} was added to {volume}").format(issue=piece, volume=volume)
    announce(signals.volumes_bound, [BindingEvent(volume.subscription, what=what, volume=volume)])
    return volume
