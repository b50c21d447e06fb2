"""When each piece is next due for claiming. Every write that can move that date comes through here."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from django.db.models import QuerySet

from core.batches import batches
from core.bulk import update_records
from core.models import Library
from serials.models import Piece, State, Subscription
from serials.models.pieces import CLAIMABLE

from .records import MANY_PIECES

WINDOW_MARGIN = timedelta(7)  # a weekly claim run still gets in before the window closes
DATES = ["next_claim_date", "claim_deadline"]
DAY = timedelta(1)


def _first_set(sources: Sequence[object], name: str) -> int:
    values = (getattr(source, name) for source in sources)
    return next(days for days in values if days is not None)


@dataclass(frozen=True)
class Timing:
    """A subscription's claim intervals: its own, or else its vendor's, or else the library's."""

    claims: bool
    intervals: tuple[timedelta, ...]
    window: timedelta | None

    @classmethod
    def of(cls, subscription: Subscription, library: Library) -> "Timing":
        sources = [source for source in (subscription, subscription.vendor, library) if source]
        days = [_first_set(sources, name) for name in subscription.INTERVALS]
        window = subscription.title.claim_window_days or (subscription.vendor and subscription.vendor.claim_window_days)
        claims = subscription.claim_policy != Subscription.Policy.NEVER
        return cls(claims, tuple(map(timedelta, days)), timedelta(window) if window else None)

    def first(self, expected: date | None, cover: date | None) -> tuple[date | None, date | None]:
        """The date of the first claim, and the last day on which the publisher takes one."""
        if not self.claims or not expected:
            return None, None
        due = expected + self.intervals[0]
        if not self.window:
            return due, None
        deadline = (cover or expected) + self.window
        return min(due, max(deadline - WINDOW_MARGIN, expected + DAY)), deadline

    def next(self, piece: Piece) -> tuple[date | None, date | None]:
        if not self.claims or piece.state not in CLAIMABLE or piece.claim_undelivered:
            return None, None
        cover = piece.issue.cover_date
        if piece.state == State.DAMAGED and cover and not piece.subscription.expects(cover):
            return None, None  # it came unasked, so no other is owed
        due, deadline = self.first(piece.expected_date, cover)
        if piece.claim_count:
            last = piece.last_claim_date or piece.expected_date
            due = last and last + self.intervals[min(piece.claim_count, 3)]
            deadline = None
        if due and piece.claim_count and piece.expected_date and piece.state == State.EXPECTED:
            due = max(due, piece.expected_date + DAY)  # it may have been given a later date since
        if piece.damaged_date and piece.damaged_date > (piece.last_claim_date or date.min):
            due = piece.damaged_date
        if piece.promised_date and piece.promised_date >= (piece.last_claim_date or date.min):
            due = max(due or date.min, piece.promised_date + DAY)
        return due, deadline


def save_pieces(pieces: Sequence[Piece], fields: Sequence[str] = ()) -> None:
    """Write these fields, and the claim dates that follow from them."""
    library = Library.current() if any(piece.claimable for piece in pieces) else Library()
    timings: dict[int, Timing] = {}
    changed = []
    for piece in pieces:
        if piece.subscription_id not in timings:
            timings[piece.subscription_id] = Timing.of(piece.subscription, library)
        dates = timings[piece.subscription_id].next(piece)
        if fields or dates != (piece.next_claim_date, piece.claim_deadline):
            piece.next_claim_date, piece.claim_deadline = dates
            changed.append(piece)
    update_records(changed, [*fields, *DATES])


def reschedule(pieces: QuerySet[Piece]) -> None:
    for ids in batches(list(pieces.filter(state__in=CLAIMABLE).order_by("pk").values_list("pk", flat=True)), 5000):
        save_pieces(list(MANY_PIECES.filter(pk__in=ids).order_by("pk").select_for_update(of=["self"], no_key=True)))
