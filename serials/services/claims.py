"""Claims for issues (Aleph's Z20). A claim, its letter and its log entry are made together or not at all."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from acquisitions.models import Vendor
from acquisitions.services.letter_files import prove_letters
from acquisitions.services.letters import Claimed, Deliver, file_letters
from core.access import WRITERS, Role, lock
from core.bulk import insert_rows
from core.errors import Refusal
from core.events import Described, announce
from core.partly import Left
from core.rights import needs
from core.turns import take_turn
from serials import signals
from serials.events import PieceClaimed
from serials.models import Claim, DeskAction, Piece

from .claim_counts import CLAIM_STATE
from .claim_counts import recount_claims as recount_claims
from .claim_counts import release_claims as release_claims
from .claim_counts import take_claims_back as take_claims_back
from .claim_dates import save_pieces
from .claim_letters import Draft as Draft
from .claim_letters import draft_letters as draft_letters
from .claim_letters import place_in_a_run
from .claim_replies import alter_claim as alter_claim
from .claim_replies import answer_claims as answer_claims
from .desk_actions import new_action
from .expecting import top_up
from .lateness import Queue, queued
from .records import MANY_PIECES
from .supply import owed_by


def listed_claims(drafts: Sequence[Draft]) -> list[dict[str, Any]]:
    """A vendor's first claims and reminders are in separate letters, but scripts get them in order of issue."""
    listed = {}
    for letter, lines in drafts:
        for piece, line in lines:
            named = {"title": line.title, "issn": line.issn, "vendor": letter.recipient, "issue": line.issue}
            listed[piece] = {**named, "issue_date": line.issue_date or None, "sequence": line.sequence}
    return [listed[piece] for piece in sorted(listed, key=place_in_a_run)]


def record_claims(drafts: Sequence[Draft], day: date) -> None:
    """Stores the letters with their claims and log entries. The pieces are locked."""
    rows = []
    events = []
    file_letters([letter for letter, _lines in drafts])
    for letter, lines in drafts:
        for piece, line in lines:
            piece.claim_count += 1
            piece.last_claim_date = day
            piece.claim_undelivered = True
            number = None if line.sequence == piece.claim_count else line.sequence
            rows.append((piece.pk, piece.claim_count, number, day, line.text, str(line.reason), letter.pk))
            events.append(
                PieceClaimed(piece.subscription, line.text, piece=piece, sequence=piece.claim_count, letter=letter)
            )
    insert_rows(Claim, ["piece", "sequence", "number_in_letter", "date", "text", "reason", "letter"], rows)
    save_pieces([piece for _letter, lines in drafts for piece, _line in lines], CLAIM_STATE)
    announce(signals.pieces_claimed, events)


def _send(drafts: list[Draft], day: date, deliver: Deliver) -> Claimed:
    if not drafts:
        return Claimed()
    record_claims(drafts, day)
    result = Claimed([letter for letter, _lines in drafts], listed_claims(drafts))
    deliver(result.letters)
    return result


def due_pieces(day: date, vendor: Vendor | None = None) -> list[int]:
    top_up(day)
    due = queued(Queue.DUE, day)
    return list((owed_by(due, [vendor.pk]) if vendor else due).values_list("pk", flat=True))


@needs(Role.CLAIMS)
@transaction.atomic
def claim_late_pieces(
    vendor: Vendor | None = None,
    deliver: Deliver = prove_letters,
    day: date | None = None,
    format_number: str = "",
    only: Iterable[int] | None = None,
) -> Claimed:
    """The run in one transaction, for scripts whose `deliver` wants stored letters. Pages use `claim_run`."""
    take_turn("claims")
    day = day or timezone.localdate()
    ids = set(due_pieces(day, vendor))
    held = lock(MANY_PIECES, ids if only is None else ids & set(only))
    pieces = [piece for piece in held if piece.next_claim_date and piece.next_claim_date <= day]
    return _send(draft_letters(pieces, day, format_number), day, deliver)


def _why_not_now(piece: Piece, today: date) -> str:
    if not piece.claimable:
        return _("{issue} is marked “{state}”, so it is not claimed.").format(
            issue=piece, state=piece.get_state_display()
        )
    if piece.issue.twin_id:
        message = _("{issue} may be the same as {other}. Compare them first, under Issues to compare.")
        return message.format(issue=piece, other=piece.issue.twin)
    if piece.claim_undelivered:
        return _("The last claim for {issue} has not been delivered. See the outbox.").format(issue=piece)
    if piece.last_claim_date == today:
        return _("{issue} has been claimed today already.").format(issue=piece)
    if not piece.vendor:
        return _("{name} has no vendor to claim from.").format(name=piece.subscription)
    return ""


@needs(Role.RECEIVING, Role.CLAIMS)
@transaction.atomic
def claim_pieces(piece_ids: Sequence[int], reason: str = "", text: str = "", format_number: str = "") -> Claimed:
    """By hand: whatever the policy and the dates say. Of several pieces, it names those that it cannot claim."""
    take_turn("claims")
    today = timezone.localdate()
    pieces = []
    left = []
    for piece in lock(MANY_PIECES, piece_ids):
        why = _why_not_now(piece, today)
        if why:
            left.append(Left(str(piece.subscription), why))
        else:
            pieces.append(piece)
    if len(left) == 1 and not pieces:
        raise Refusal(left[0].why)
    result = _send(draft_letters(pieces, today, format_number, reason, text), today, prove_letters)
    result.left = left
    return result


@needs(Role.CLAIMS)
@transaction.atomic
def put_off_claims(piece_ids: Sequence[int], day: date) -> None:
    """No run claims them before that day. They stay on the list of late issues."""
    if day <= timezone.localdate():
        raise Refusal(_("A claim can be put off only to a day after today."))
    pieces = [piece for piece in lock(MANY_PIECES, piece_ids) if piece.claimable]
    events = []
    for piece in pieces:
        piece.put_off_until = day
        what = _("{issue}: not to be claimed before {date}").format(issue=piece, date=day)
        events.append(Described(piece.subscription, what=what))
    save_pieces(pieces, ["put_off_until"])
    announce(signals.issues_modified, events)


@needs(*WRITERS)
@transaction.atomic
def claim_at_desk(piece: Piece) -> DeskAction:
    if piece.claimable and not piece.overdue:
        message = _("{issue} is not expected until {day}, so it is not claimed yet.")
        raise Refusal(message.format(issue=piece, day=date_format(piece.expected_date or timezone.localdate())))
    letter = claim_pieces([piece.pk]).letters[0]
    action = new_action(
        piece.subscription, _("Claimed {issue} in letter {letter}").format(issue=piece, letter=letter), letter=letter
    )
    action.save()
    return action
