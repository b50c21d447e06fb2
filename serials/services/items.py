"""Barcodes and process statuses of received issues."""

from collections.abc import Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from core.access import Role, lock
from core.bulk import update_records
from core.changes import in_words
from core.errors import Refusal
from core.events import announce
from core.models import Library
from core.rights import needs
from core.turns import take_turn
from formats.barcodes import read_scan
from formats.words import printable
from serials import signals
from serials.events import ProcessStatusChanged
from serials.models import BoundVolume, Piece, State
from serials.models.pieces import ProcessStatus

from .records import PIECES


def require_free_barcode(barcode: str, own: Piece | None = None) -> None:
    if not (barcode.isascii() and barcode.isprintable() and len(barcode) <= 50 and any(map(str.isdigit, barcode))):
        message = _("“{text}” is not a barcode, which has digits, and 50 plain characters at most.")
        raise Refusal(message.format(text=printable(barcode)[:60]), "barcode")
    scan = read_scan(barcode)
    if scan and scan.issn and len(barcode) > 9 and scan.code:
        raise Refusal(_("That is the publisher's barcode, which every copy has. Scan the library's own."), "barcode")
    if scan and scan.issn == barcode.upper():
        raise Refusal(_("That is an ISSN, which every copy has. Scan the library's own barcode."), "barcode")
    take_turn("barcodes")
    other_piece = PIECES.filter(barcode=barcode).exclude(pk=own.pk if own else 0).first()
    holder = other_piece or BoundVolume.objects.filter(barcode=barcode).first()
    if holder:
        message = _("Barcode {barcode} is already on {subscription}, {issue}.")
        raise Refusal(message.format(barcode=barcode, subscription=holder.subscription, issue=holder), "barcode")


def make_items(pieces: Sequence[Piece], scanned: str = "") -> None:
    """The first takes the scanned barcode; the others get one made from their key. The caller saves them."""
    if not pieces:
        return
    prefix = Library.current().barcode_prefix
    for piece in pieces:
        piece.barcode = f"{prefix}{piece.pk:08}"
        piece.process_status = ProcessStatus.IN_PROCESS
    if scanned:
        require_free_barcode(scanned)
        pieces[0].barcode = scanned
    while taken := _barcodes_taken(pieces):
        for piece in pieces:
            if piece.barcode in taken:
                piece.barcode = f"{piece.barcode}A"


def _barcodes_taken(pieces: Sequence[Piece]) -> set[str | None]:
    wanted = [piece.barcode for piece in pieces]
    return set(Piece.objects.filter(barcode__in=wanted).values_list("barcode", flat=True))


def change_process_status(pieces: Sequence[Piece], status: str, note: str = "") -> None:
    events = []
    for piece in pieces:
        if piece.process_status != status:
            old = in_words(piece, "process_status")
            piece.process_status = status
            new = in_words(piece, "process_status")
            events.append(ProcessStatusChanged(piece.subscription, note, piece=piece, old=old, new=new))
    update_records(pieces, ["process_status"])
    announce(signals.process_statuses_changed, events)


@needs(Role.RECEIVING)
@transaction.atomic
def set_process_status(piece_ids: Sequence[int], status: str, note: str = "") -> None:
    pieces = lock(PIECES, piece_ids)
    if absent := next((piece for piece in pieces if piece.state != State.RECEIVED), None):
        raise Refusal(_("{issue} has not been received.").format(issue=absent))
    change_process_status(pieces, status, note)


@needs(Role.RECEIVING)
@transaction.atomic
def clear_labels(piece_ids: Sequence[int]) -> None:
    Piece.objects.filter(pk__in=[piece.pk for piece in lock(Piece.objects.all(), piece_ids)]).update(label_queued=False)
