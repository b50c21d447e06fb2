"""Corrections to what was recorded, and decisions on what will not come."""

from collections.abc import Sequence
from datetime import date, timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions.models import Order
from acquisitions.services.orders import save_orders
from core.access import lock
from core.changes import changed_fields, describe_changes, in_words
from core.errors import Refusal
from core.events import Event, announce
from serials import signals
from serials.models import DeskAction, Piece, State
from serials.prediction import Levels
from serials.prediction.labels import date_on_cover, sort_key_of

from .claim_dates import save_pieces
from .items import change_process_status, require_free_barcode
from .oddities import report_issue
from .records import PIECES
from .undo import undoable


def _check(piece: Piece, old: Piece, fields: list[str]) -> None:
    if old.state != State.RECEIVED and {"received_date", "barcode", "process_status"} & set(fields):
        raise Refusal(_("{issue} has not been received.").format(issue=old))
    if "received_date" in fields and not (piece.received_date and piece.received_date <= timezone.localdate()):
        raise Refusal(_("Give the day on which it came: today or earlier."), "received_date")
    if "barcode" in fields and piece.barcode:
        require_free_barcode(piece.barcode, piece)


def correct_piece(piece: Piece, note: str = "") -> DeskAction:
    """Saves a piece's edited dates, barcode, process status and notes."""
    with undoable(piece.subscription, piece.issue.sort_key) as action:
        old = lock(PIECES, [piece.pk])[0]
        fields = changed_fields(old, piece)
        _check(piece, old, fields)
        save_pieces([piece], fields)
        new_item = bool(piece.barcode and not old.barcode)
        if "received_date" in fields:
            event = Event(piece.subscription, note, piece=piece, old=in_words(old, "received_date"))
            announce(signals.arrival_dates_changed, [event])
        if new_item:
            announce(signals.items_created, [Event(piece.subscription, note, piece=piece)])
        if others := [name for name in fields if name not in ("received_date", "process_status", "barcode" * new_item)]:
            what = f"{piece}: {describe_changes(old, piece, others)}"
            announce(signals.issues_modified, [Event(piece.subscription, note, what=what)])
        change_process_status([old], piece.process_status, note)
        action.summary = _("Corrected {issue}").format(issue=piece)
    return action


def correct_issue(piece: Piece, levels: Levels, label: str, cover_date: date | None, note: str = "") -> DeskAction:
    """Changes this one issue, for all copies. Those after it stay as they are."""
    with undoable(piece.subscription, piece.issue.sort_key) as action:
        issue = lock(PIECES, [piece.pk])[0].issue
        was, pattern = issue.label, issue.pattern
        named, before = (date_on_cover(pattern.captions, one, pattern.conventions) for one in (levels, issue.levels))
        if issue.cover_date and cover_date == issue.cover_date and named and named != before:
            cover_date = named  # the month was corrected and the date box left alone
        moved = cover_date != issue.cover_date
        if not (label or levels):
            raise Refusal(_("Type the issue's number or date."))
        issue.label = label or (pattern.label_for(levels) if levels != issue.levels else issue.label)
        key = sort_key_of(pattern.captions, levels, cover_date)
        # An irregular title's issues stay in the order of their numbers.
        keeps_place = not cover_date or (issue.predicted and not issue.cover_date)
        issue.levels, issue.cover_date, issue.sort_key = (
            levels,
            cover_date,
            issue.sort_key[:8] + key[8:] if keeps_place else key,
        )
        issue.save()
        copies = list(PIECES.filter(issue=issue, state=State.EXPECTED)) if moved else []
        for copy in copies:
            copy.expected_date = cover_date and cover_date + timedelta(copy.subscription.delay_days)
        save_pieces(copies, ["expected_date"])
        action.summary = _("Corrected {old} to {new}").format(old=was, new=issue)
        dated = _(", dated {date}").format(date=in_words(issue, "cover_date")) if moved else ""
        report_issue(issue, action.summary + dated, note)
    return action


def close_pieces(pieces: Sequence[Piece], state: str, what: str, note: str = "") -> None:
    for piece in pieces:
        if not piece.claimable:
            raise Refusal(_("{issue} is not outstanding.").format(issue=piece))
        piece.state = state
    save_pieces(pieces, ["state"])
    announce(signals.issues_modified, [Event(piece.subscription, note, what=f"{piece}: {what}") for piece in pieces])


@transaction.atomic
def give_up(piece_ids: Sequence[int], note: str = "") -> None:
    close_pieces(lock(PIECES, piece_ids), State.UNAVAILABLE, _("given up"), note)


@transaction.atomic
def buy_again(piece_id: int, note: str = "") -> Order:
    """Opens an order for the one issue, and stops claiming it."""
    piece = lock(PIECES, [piece_id])[0]
    subscription = piece.subscription
    if not subscription.vendor:
        raise Refusal(_("{name} has no vendor to buy from.").format(name=subscription))
    remark = _("Replacement for {issue}").format(issue=piece)
    order = Order(title=subscription.title, vendor=subscription.vendor, branch=subscription.branch, note=remark)
    order.budget = subscription.order.budget if subscription.order else None
    save_orders([order])
    close_pieces([piece], State.REORDERED, _("bought again on order {order}").format(order=order), note)
    return order


def expect_again(piece: Piece, note: str = "") -> DeskAction:
    """Reopens an issue that was given up or thought unpublished."""
    with undoable(piece.subscription, piece.issue.sort_key) as action:
        piece = lock(PIECES, [piece.pk])[0]
        if piece.state in (State.RECEIVED, State.EXPECTED):
            raise Refusal(_("{issue} is marked “{state}”.").format(issue=piece, state=piece.get_state_display()))
        copies = list(PIECES.filter(issue=piece.issue, state=piece.state)) if piece.issue.fate else [piece]
        piece.issue.fate = ""
        piece.issue.save(update_fields=["fate"])
        for copy in copies:
            copy.state, copy.damaged_date = State.EXPECTED, None
        save_pieces(copies, ["state", "damaged_date"])
        action.summary = _("Expecting {issue} again").format(issue=piece)
        announce(signals.issues_modified, [Event(copy.subscription, note, what=action.summary) for copy in copies])
    return action
