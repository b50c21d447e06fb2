"""Corrections to what was recorded, and decisions on what will not come."""

from collections.abc import Sequence
from datetime import date

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from core.access import WRITERS, Role, lock
from core.changes import changed_fields, describe_changes, in_words
from core.errors import Refusal
from core.events import Described, announce
from core.phrases import composed
from core.questions import Ask, nobody_to_ask
from core.rights import needs
from serials import signals
from serials.events import ArrivalDateChanged, PieceEvent
from serials.merging import merge_issues
from serials.models import DeskAction, Issue, Piece, State
from serials.prediction import Levels
from serials.prediction.labels import sort_key_of

from .buying import buy_again as buy_again
from .claim_dates import save_pieces
from .covers import Cover, is_described_alike
from .desk_actions import undoable
from .expecting import predict_past_the_end
from .items import change_process_status, require_free_barcode
from .naming import make_room_after, report_issue, take_the_number_back
from .owing import follow_issues, piece_for, reopen
from .receiving import already_received, move_receipt
from .records import PIECES
from .sequences import is_a_skipped_date
from .stored_issues import TitleIssues


def _check(piece: Piece, old: Piece, fields: list[str]) -> None:
    if old.state != State.RECEIVED and {"received_date", "barcode", "process_status"} & set(fields):
        raise Refusal(_("{issue} has not been received.").format(issue=old))
    if "received_date" in fields and not (piece.received_date and piece.received_date <= timezone.localdate()):
        raise Refusal(_("Give the day on which it came: today or earlier."), "received_date")
    if "barcode" in fields and piece.barcode:
        require_free_barcode(piece.barcode, piece)


@needs(Role.RECEIVING)
def correct_piece(piece: Piece, note: str = "") -> DeskAction:
    """Saves a piece's edited dates, barcode, process status and notes."""
    with undoable(piece.subscription, piece.issue.sort_key) as action:
        old = lock(PIECES, [piece.pk])[0]
        fields = changed_fields(old, piece)
        _check(piece, old, fields)
        save_pieces([piece], fields)
        new_item = bool(piece.barcode and not old.barcode)
        if "received_date" in fields:
            event = ArrivalDateChanged(piece.subscription, note, piece=piece, old=in_words(old, "received_date"))
            announce(signals.arrival_dates_changed, [event])
        if new_item:
            announce(signals.items_created, [PieceEvent(piece.subscription, note, piece=piece)])
        logged_apart = ["received_date", "process_status"]
        if new_item:
            logged_apart.append("barcode")
        if others := [name for name in fields if name not in logged_apart]:
            what = f"{piece}: " + describe_changes(old, piece, others)
            announce(signals.issues_modified, [Described(piece.subscription, note, what=what)])
        change_process_status([old], piece.process_status, note)
        action.summary = _("Corrected {issue}").format(issue=piece)
    return action


@needs(Role.RECEIVING)
def correct_issue(
    piece: Piece, levels: Levels, label: str, cover_date: date | None, note: str = "", ask: Ask = nobody_to_ask
) -> DeskAction:
    """Changes this one issue, for all copies. If the new name is another issue's, this copy's receipt goes there."""
    if not (label or levels):
        raise Refusal(_("Type the issue's number or date."))
    predict_past_the_end(piece.issue.title_id, piece.issue.kind)
    with undoable(piece.subscription) as action:
        piece = lock(PIECES, [piece.pk])[0]
        issue = piece.issue
        was = issue.label
        old_date = issue.cover_date
        if issue.fate == State.COMBINED:
            raise Refusal(_("{issue} is part of a joined issue. Correct that one.").format(issue=issue))
        if levels and not issue.special and not is_described_alike(issue, levels):
            issue = _corrected(piece, levels, ask)
        if cover_date and cover_date != old_date and cover_date != issue.cover_date:
            _move_cover_date(issue, cover_date)
        if label and label != issue.label:
            issue.label = label
            issue.stated = True
            issue.save(update_fields=["label", "stated"])
        action.summary = _("Corrected {old} to {new}").format(old=was, new=issue)
        moved = issue.pk == piece.issue_id and issue.cover_date != old_date
        dated = _(", dated {date}").format(date=in_words(issue, "cover_date")) if moved else ""
        report_issue(issue, action.summary + dated, note)
    return action


def _corrected(piece: Piece, levels: Levels, ask: Ask) -> Issue:
    old = piece.issue
    issue = Cover(piece.subscription, old.pattern, levels, ask, old, correcting=True).issue()
    if issue.pk == old.pk:
        return issue
    piece = lock(PIECES, [piece.pk])[0]
    if not piece.issue.predicted and not piece.issue.fate:  # it was mistyped, and never existed
        _refuse_if_both_came(piece.issue, issue)
        merge_issues(issue, piece.issue)
        follow_issues({issue: issue.cover_date})
    elif piece.state == State.RECEIVED:
        move_receipt(piece, lock(PIECES, [piece_for(piece.subscription, issue).pk])[0])
        make_room_after(issue, piece.issue)
    else:
        raise Refusal(_("{issue} is on the card already.").format(issue=issue))
    return issue


def _refuse_if_both_came(mistyped: Issue, issue: Issue) -> None:
    if issue.fate:
        raise Refusal(_("{issue} is marked as not published. Expect it again first.").format(issue=issue))
    copies = mistyped.pieces.filter(state=State.RECEIVED).values("subscription")
    if held := PIECES.filter(issue=issue, state=State.RECEIVED, subscription__in=copies).first():
        raise Refusal(already_received(held))


def _move_cover_date(issue: Issue, cover_date: date) -> None:
    old_date = issue.cover_date
    # An irregular title's issues stay in the order of their numbers.
    if old_date or not issue.predicted:
        issue.sort_key = sort_key_of(issue.pattern.captions, issue.levels, cover_date)
    issue.cover_date = cover_date
    issue.stated = True
    issue.save(update_fields=["cover_date", "sort_key", "stated"])
    follow_issues({issue: old_date})


@needs(*WRITERS)
def close_pieces(pieces: Sequence[Piece], state: str, what: str, note: str = "") -> None:
    for piece in pieces:
        if not piece.claimable:
            raise Refusal(_("{issue} is not outstanding.").format(issue=piece))
        piece.state = state
    save_pieces(pieces, ["state"])
    announce(
        signals.issues_modified,
        [
            Described(piece.subscription, note, what=composed("{piece}: {what}", piece=piece, what=what))
            for piece in pieces
        ],
    )


@needs(Role.CLAIMS)
@transaction.atomic
def give_up(piece_ids: Sequence[int], note: str = "") -> None:
    close_pieces(lock(PIECES, piece_ids), State.UNAVAILABLE, _("given up"), note)


@needs(Role.RECEIVING)
def expect_again(piece: Piece, note: str = "") -> DeskAction:
    """Reopens an issue that was given up or thought unpublished."""
    with undoable(piece.subscription) as action:
        piece = lock(PIECES, [piece.pk])[0]
        issue = piece.issue
        _check_it_can_come(piece)
        action.summary = _("Expecting {issue} again").format(issue=piece)
        if is_a_skipped_date(issue) and issue.predicted and issue.pattern.captions.numbers:
            take_the_number_back(issue)
        if issue.fate:
            reopen(issue)
            report_issue(issue, action.summary, note)
        else:
            piece.state = State.EXPECTED
            piece.damaged_date = None
            save_pieces([piece], ["state", "damaged_date"])
            announce(signals.issues_modified, [Described(piece.subscription, note, what=action.summary)])
    return action


def _check_it_can_come(piece: Piece) -> None:
    if piece.lost:
        raise Refusal(_("{issue} came and went missing here, so the vendor does not owe it.").format(issue=piece))
    if piece.state in (State.RECEIVED, State.EXPECTED):
        raise Refusal(_("{issue} is marked “{state}”.").format(issue=piece, state=piece.get_state_display()))
    if piece.issue.special or (piece.issue.predicted and not piece.issue.fate) or is_a_skipped_date(piece.issue):
        return
    for found in TitleIssues(piece.issue.title_id, piece.issue.kind).same_issues(piece.issue):
        message = _("{issue} is part of {other}. To part them, correct that issue.")
        raise Refusal(message.format(issue=piece, other=found.item))
