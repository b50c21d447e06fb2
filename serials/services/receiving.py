"""Marking pieces as received, and moving or taking back a receipt."""

from collections.abc import Sequence
from datetime import date, timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from core.access import Role, lock
from core.actor import current_actor
from core.bulk import update_records
from core.errors import Refusal
from core.events import announce
from core.labels import LABEL_SIZES
from core.models import Library
from core.rights import needs
from serials import signals
from serials.events import PieceEvent, PieceReceived, ReceiptMoved, ReceiptUndone
from serials.models import ActionDate, Piece, State, Subscription
from serials.models.pieces import ProcessStatus

from .claim_dates import save_pieces
from .expecting import expect_issues
from .items import make_items
from .records import PIECES

_RECEIPT = [
    "state",
    "received_date",
    "received_by",
    "workstation",
    "before_receipt",
    "barcode",
    "process_status",
    "label_queued",
]


def already_received(piece: Piece) -> str:
    when = date_format(piece.received_date) if piece.received_date else _("a date not recorded")
    message = _("{issue} was already received by {who} on {when}.")
    return message.format(issue=piece, who=piece.received_by or _("someone"), when=when)


def _check(piece: Piece, acknowledged: bool) -> None:
    if piece.state == State.RECEIVED and piece.lost:
        raise Refusal(_("{issue} is marked as missing. Say that it is back instead.").format(issue=piece))
    if piece.state == State.RECEIVED:
        raise Refusal(already_received(piece))
    if not piece.receivable:
        raise Refusal(
            _("{issue} is marked “{state}”, so it cannot be received.").format(
                issue=piece, state=piece.get_state_display()
            )
        )
    if piece.subscription.urgent_note and not acknowledged:
        message = _("Read the urgent note first: {note}").format(note=piece.subscription.urgent_note)
        raise Refusal(message, "acknowledged")


def _action_dates(pieces: Sequence[Piece]) -> dict[tuple[int, str], ActionDate]:
    rows = ActionDate.objects.filter(
        subscription__in={piece.subscription_id for piece in pieces}, interval__isnull=False
    )
    return {(row.subscription_id, row.kind): row for row in rows.order_by("pk").select_for_update()}


@needs(Role.RECEIVING)
@transaction.atomic
def receive_pieces(
    piece_ids: Sequence[int],
    acknowledged: bool = False,
    barcode: str = "",
    day: date | None = None,
    note: str = "",
    routed: bool = True,
) -> list[Piece]:
    """`barcode` goes to the first piece whose subscription makes items. `note` is added to each piece's own."""
    place = {pk: index for index, pk in enumerate(piece_ids)}
    pieces = sorted(lock(PIECES, piece_ids), key=lambda piece: place[piece.pk])
    day = day or timezone.localdate()
    actor = current_actor()
    action_dates = _action_dates(pieces)
    labelled = any(piece.subscription.print_label for piece in pieces)
    on_sheets = labelled and LABEL_SIZES[Library.current().label_size].per_sheet > 1
    for piece in pieces:
        _check(piece, acknowledged)
        piece.before_receipt = {"state": piece.state, "at": timezone.now().timestamp()}
        piece.before_receipt["owed"] = piece.subscription.expects(piece.issue.cover_date)
        if piece.lost:  # this copy was bought to replace it
            piece.before_receipt["lost"] = True
            piece.process_status = ""
        if row := action_dates.get((piece.subscription_id, piece.issue.kind)):
            was = row.date
            row.date = day + timedelta(row.interval)
            piece.before_receipt |= {"action_date": was and was.isoformat(), "moved_to": row.date.isoformat()}
        if note:
            piece.before_receipt["note"] = note
            piece.note = f"{piece.note}\n{note}".strip()
        piece.state = State.RECEIVED
        piece.received_date = day
        piece.received_by = actor.name
        piece.workstation = actor.workstation
        piece.label_queued = on_sheets and piece.subscription.print_label
    items = [piece for piece in pieces if piece.subscription.create_item and not piece.barcode]
    make_items(items, barcode)
    save_pieces(pieces, [*_RECEIPT, "note"] if note else _RECEIPT)
    update_records(list(action_dates.values()), ["date"])
    events: list[PieceEvent] = [PieceReceived(piece.subscription, note, piece=piece, routed=routed) for piece in pieces]
    announce(signals.pieces_received, events)
    announce(signals.items_created, [PieceEvent(piece.subscription, piece=piece) for piece in items])
    if irregular := {piece.issue.title_id for piece in pieces if piece.issue.predicted and not piece.issue.cover_date}:
        expect_issues(list(irregular))
    return pieces


def take_receipt_off(piece: Piece) -> None:
    """It goes back to its state, unless the subscription's period has changed since. The caller saves it."""
    before = piece.before_receipt or {}
    cover = piece.issue.cover_date
    piece.state = before.get("state", State.EXPECTED)
    piece.before_receipt = None
    piece.received_date = None
    piece.received_by = ""
    piece.workstation = ""
    piece.barcode = None
    piece.label_queued = False
    piece.process_status = ProcessStatus.MISSING if before.get("lost") else ""
    if piece.legacy_key and piece.subscription.status in Subscription.RUNNING:  # the other system was wrong
        piece.expected_date = piece.expected_date or piece.subscription.usual_arrival(cover)
    if not (piece.issue.predicted and cover and piece.state in (State.EXPECTED, State.CANCELLED)):
        return
    owed = piece.subscription.expects(cover)
    if owed != before.get("owed", piece.state == State.EXPECTED) or not piece.expected_date:
        piece.state = State.EXPECTED if owed else State.CANCELLED
    piece.expected_date = piece.expected_date or piece.subscription.usual_arrival(cover)


@needs(Role.RECEIVING)
def move_receipt(source: Piece, target: Piece) -> None:
    """The copy was checked in as the wrong issue. Its item and routing go with it; claims stay where they are."""
    _check(target, acknowledged=True)
    state_before = {"state": target.state, "owed": target.subscription.expects(target.issue.cover_date)}
    carried = [name for name in (*_RECEIPT, "volume", "duplicates") if name != "before_receipt"]
    target.before_receipt = (source.before_receipt or {}) | state_before | {"lost": target.lost}
    for name in carried:
        setattr(target, name, getattr(source, name))
    take_receipt_off(source)
    source.volume = None
    source.duplicates = 0
    for piece in (source, target):  # one after the other, since a barcode is on one piece at a time
        save_pieces([piece], [*carried, "before_receipt", "expected_date"])
    announce(signals.receipts_moved, [ReceiptMoved(source.subscription, source=source, target=target)])


def replace_lost(piece: Piece) -> None:
    """Its receipt gives way to the copy that will be bought. The log keeps the first receipt."""
    piece.state = State.REORDERED
    piece.before_receipt = None
    piece.received_date = None
    piece.received_by = ""
    piece.workstation = ""
    piece.barcode = None
    piece.label_queued = False
    piece.volume = None
    save_pieces([piece], [*_RECEIPT, "volume"])


@needs(Role.RECEIVING)
@transaction.atomic
def undo_receipts(piece_ids: Sequence[int], damaged: bool = False) -> list[Piece]:
    """Takes back the receipt with its item, label, routing and action date. Claims stay.

    A damaged copy did come, so its routing goes on.
    """
    pieces = lock(PIECES, piece_ids)
    action_dates = _action_dates(pieces)
    for piece in reversed(pieces):
        if piece.state != State.RECEIVED:
            raise Refusal(_("{issue} is not marked as received.").format(issue=piece))
        if piece.withdrawn:
            raise Refusal(_("{issue} has been withdrawn. Put it back first.").format(issue=piece))
        if piece.volume_id:
            raise Refusal(_("{issue} is bound in a volume. Take the volume apart first.").format(issue=piece))
        before = piece.before_receipt or {}
        row = action_dates.get((piece.subscription_id, piece.issue.kind))
        if row and row.date and row.date.isoformat() == before.get("moved_to"):
            row.date = before["action_date"] and date.fromisoformat(before["action_date"])
        if "note" in before and not damaged:
            piece.note = piece.note.removesuffix(before["note"]).strip()
        take_receipt_off(piece)
    save_pieces(pieces, [*_RECEIPT, "expected_date", "note"])
    update_records(list(action_dates.values()), ["date"])
    announce(
        signals.receipts_undone, [ReceiptUndone(piece.subscription, piece=piece, damaged=damaged) for piece in pieces]
    )
    return pieces
