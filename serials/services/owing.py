"""Keeps pieces true to their issue and their subscription when either changes: what is owed, and by when."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from django.db.models import QuerySet

from serials.models import Issue, Piece, State, Subscription
from serials.models.pieces import RECEIVABLE

from .already_held import AlreadyHeld
from .claim_dates import save_pieces
from .records import MANY_PIECES
from .stored_issues import dates_named

FATES = (State.NOT_PUBLISHED, State.COMBINED)


def locked(pieces: QuerySet[Piece]) -> list[Piece]:
    return list(pieces.order_by("pk").select_for_update(of=["self"], no_key=True))


def drop_pieces(pieces: Sequence[Piece]) -> None:
    """Stop expecting them. One with a claim or a note stays on the card."""
    expected = [piece for piece in pieces if piece.state == State.EXPECTED]
    kept = [piece for piece in expected if not piece.untouched]
    Piece.objects.filter(pk__in=[piece.pk for piece in expected if piece.untouched]).delete()
    for piece in kept:
        piece.state = State.CANCELLED
    save_pieces(kept, ["state"])


def drop_already_held(subscription_ids: Iterable[int]) -> list[Piece]:
    """Stop expecting what these copies turn out to hold. Returns those pieces."""
    ids = list(subscription_ids)
    held = AlreadyHeld(ids)
    awaited = MANY_PIECES.filter(subscription__in=ids, state=State.EXPECTED).prefetch_related("issue__pattern")
    covered = [piece for piece in locked(awaited) if held.covers(piece.subscription, piece.issue)]
    drop_pieces(covered)
    return covered


def is_owed(terms: Subscription, issue: Issue, cover_date: date | None) -> bool:
    """A copy that begins within an issue which staff have joined is owed it all."""
    if terms.expects(cover_date):
        return True
    joined = issue.stated and issue.predicted and cover_date == issue.cover_date and "/" in issue.label
    named = dates_named(issue.pattern, issue.levels) if joined else None
    return named is not None and terms.expects(named[1])


def state_when_awaited(piece: Piece) -> str:
    """The state that a piece goes back to when the decision to stop waiting for it is taken back."""
    if piece.damaged_date:
        return State.DAMAGED
    issue = piece.issue
    owed = not (issue.predicted and issue.cover_date) or is_owed(piece.subscription, issue, issue.cover_date)
    return State.EXPECTED if owed else State.CANCELLED


@dataclass(frozen=True)
class Before:
    """A piece, with what was true of it before a change."""

    piece: Piece
    owed: bool
    usual_arrival: date | None

    @classmethod
    def under(cls, piece: Piece, terms: Subscription, cover_date: date | None) -> "Before":
        return cls(piece, is_owed(terms, piece.issue, cover_date), terms.usual_arrival(cover_date))


def _expected_date(before: Before) -> date | None:
    """A date that staff typed stays, unless the issue is now dated later than that."""
    piece = before.piece
    cover = before.piece.issue.cover_date
    usual = piece.subscription.usual_arrival(cover)
    if not piece.expected_date:
        return usual if piece.issue.predicted else None
    earliest = cover - piece.subscription.head_start if cover else date.min
    overtaken = usual != before.usual_arrival and piece.expected_date < earliest
    return usual if piece.expected_date == before.usual_arrival or overtaken else piece.expected_date


def _may_be_expected(piece: Piece) -> bool:
    """Not so a prediction that a new pattern has withdrawn."""
    return piece.issue.predicted or piece.issue.stated or bool(piece.legacy_key)


def realign(changes: Sequence[Before]) -> None:
    """Acts on what has changed and on nothing else, so that what staff decided for one piece stands."""
    held = AlreadyHeld(before.piece.subscription_id for before in changes)
    staying = []
    leaving = []
    for before in changes:
        piece = before.piece
        subscription = before.piece.subscription
        issue = before.piece.issue
        owed = is_owed(subscription, issue, issue.cover_date)
        piece.expected_date = _expected_date(before)
        if issue.fate and piece.state in (*RECEIVABLE, *FATES):
            piece.state = issue.fate
        elif not issue.fate and piece.state in FATES and not piece.legacy_key:
            piece.state = State.EXPECTED if owed else State.CANCELLED
        elif piece.state == State.EXPECTED and before.owed and not owed:
            leaving.append(piece)
        elif piece.state == State.CANCELLED and owed and not before.owed and _may_be_expected(piece):
            piece.state = State.CANCELLED if held.covers(subscription, issue) else State.EXPECTED
        staying.append(piece)
    save_pieces(staying, ["state", "expected_date"])
    drop_pieces(leaving)


def follow_issues(old_dates: dict[Issue, date | None], withdrawn: Iterable[int] = ()) -> None:
    """After these issues were saved with a new date or fate. `withdrawn` are those that nobody expected before."""
    was_dated = {issue.pk: day for issue, day in old_dates.items()}
    unexpected = set(withdrawn)
    changes = []
    for piece in locked(MANY_PIECES.filter(issue__in=list(was_dated))):
        before = Before.under(piece, piece.subscription, was_dated[piece.issue_id])
        if piece.issue_id in unexpected and piece.state == State.CANCELLED:
            before = Before(piece, False, before.usual_arrival)
        changes.append(before)
    realign(changes)


def reopen(issue: Issue) -> None:
    """It was thought to be unpublished, or part of a joined issue, and is not."""
    pieces = locked(MANY_PIECES.filter(issue=issue, state__in=FATES))
    issue.fate = ""
    issue.save(update_fields=["fate"])
    for piece in pieces:
        owed = piece.subscription.expects(issue.cover_date) or not issue.predicted
        piece.issue = issue
        piece.state = State.EXPECTED if owed else State.CANCELLED
        piece.damaged_date = None
    save_pieces(pieces, ["state", "damaged_date"])


def piece_for(subscription: Subscription, issue: Issue) -> Piece:
    """The subscription's piece, made if it has none. It is expected only if the subscription is owed it."""
    if piece := Piece.objects.filter(subscription=subscription, issue=issue).first():
        return piece
    piece = Piece(subscription=subscription, issue=issue, state=issue.fate or State.EXPECTED)
    if issue.predicted:
        piece.expected_date = subscription.usual_arrival(issue.cover_date)
    if issue.predicted and not issue.fate and not subscription.expects(issue.cover_date):
        piece.state = State.CANCELLED
    piece.save()
    save_pieces([piece])
    return piece
