"""Takes back what a vendor's reply did to an issue. What staff have decided since then stands."""

from collections.abc import Sequence
from datetime import date

from django.utils.translation import gettext as _

from core.access import lock
from core.actor import for_all_branches
from core.events import Described, announce
from serials import signals
from serials.models import Claim, Issue, Piece, State

from .claim_dates import save_pieces
from .naming import report_issue
from .owing import locked, reopen, state_when_awaited
from .records import MANY_PIECES, PIECES
from .sequences import is_a_skipped_date

PROMISE = "promised"
UNAVAILABLE = "unavailable"
STATES = "states"
"""The keys of a claim's `before_reply`. `STATES` has each copy's state before the issue was called unpublished."""


def take_back_promises(claims: Sequence[Claim]) -> None:
    """A promise that answered an earlier claim holds again."""
    before = {claim.piece_id: claim.before_reply[PROMISE] for claim in claims if PROMISE in (claim.before_reply or {})}
    pieces = lock(MANY_PIECES, before)
    for piece in pieces:
        piece.promised_date = date.fromisoformat(before[piece.pk]) if before[piece.pk] else None
    save_pieces(pieces, ["promised_date"])


def take_back_endings(claims: Sequence[Claim]) -> None:
    for claim in claims:
        before = claim.before_reply or {}
        if STATES not in before and UNAVAILABLE not in before:
            continue
        claim.before_reply = {PROMISE: before[PROMISE]} if PROMISE in before else None
        claim.save(update_fields=["before_reply"])
        if STATES in before:
            with for_all_branches():
                _published_after_all(Issue.objects.get(pieces=claim.piece_id), before[STATES])
        if UNAVAILABLE in before:
            _available_after_all(lock(PIECES, [claim.piece_id])[0])


def _available_after_all(piece: Piece) -> None:
    if piece.state == State.UNAVAILABLE and not piece.lost:
        piece.state = state_when_awaited(piece)
        save_pieces([piece], ["state"])
        what = _("{issue}: the reply that it is unavailable is taken back").format(issue=piece)
        announce(signals.issues_modified, [Described(piece.subscription, what=what)])


def _published_after_all(issue: Issue, states: dict[str, str]) -> None:
    if issue.fate != State.NOT_PUBLISHED or is_a_skipped_date(issue):
        return
    for other in Claim.objects.filter(piece__issue=issue, before_reply__isnull=False):
        if STATES in other.before_reply:  # another letter's reply says so too, and now answers for all copies
            other.before_reply[STATES] |= states
            other.save(update_fields=["before_reply"])
            return
    reopen(issue)
    decided = []
    for piece in locked(PIECES.filter(issue=issue, state=State.EXPECTED)):
        was = states.get(str(piece.pk))
        if was in (State.UNAVAILABLE, State.REORDERED):
            piece.state = was
            decided.append(piece)
    save_pieces(decided, ["state"])
    report_issue(issue, _("{issue}: the reply that it is not published is taken back").format(issue=issue))
