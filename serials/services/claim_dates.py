"""When each piece is next due for claiming. Every write that can move that date comes through here."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from django.db.models import QuerySet

from acquisitions.models import Vendor
from core.batches import batches
from core.bulk import update_records
from core.models import Library
from serials.models import Claim, Piece, State, Subscription
from serials.models.pieces import CLAIMABLE

from .records import MANY_PIECES

WINDOW_MARGIN = timedelta(7)  # a weekly claim run still gets in before the window closes
DATES = ["next_claim_date", "claim_deadline"]
DERIVED = [*DATES, "claims_elsewhere"]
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
    def of(cls, subscription: Subscription, library: Library, vendor: Vendor | None = None) -> "Timing":
        """`vendor` is the one who owes the issue, if that may not be the subscription's own."""
        vendor = vendor or subscription.vendor
        sources = [source for source in (subscription, vendor, library) if source]
        days = [_first_set(sources, name) for name in subscription.INTERVALS]
        window = subscription.title.claim_window_days or (vendor and vendor.claim_window_days)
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
            due = self._after_a_claim(piece, due)
            deadline = None
        if piece.damaged_date and piece.damaged_date > (piece.last_claim_date or date.min):
            due = piece.damaged_date
        if piece.promised_date and piece.promised_date >= (piece.last_claim_date or date.min):
            due = max(due or date.min, piece.promised_date + DAY)
        if due and piece.put_off_until:
            due = max(due, piece.put_off_until)
        return due, deadline

    def _after_a_claim(self, piece: Piece, first_claim: date | None) -> date | None:
        last = piece.last_claim_date or piece.expected_date
        if not last:
            return None
        if piece.times_asked:
            due = last + self.intervals[min(piece.times_asked, 3)]
        else:  # a new vendor, who need not wait out the old one's interval
            due = max(first_claim or date.min, last + DAY)
        if piece.expected_date and piece.state == State.EXPECTED:
            return max(due, piece.expected_date + DAY)  # it may have been given a later date since
        return due


def count_claims_elsewhere(pieces: Sequence[Piece]) -> None:
    """Sets each piece's `claims_elsewhere`, without saving. An imported claim went to the vendor of its issue's day."""
    by_key = {piece.pk: piece for piece in pieces}
    for piece in pieces:
        piece.claims_elsewhere = 0
    for pk, sequence, addressee in Claim.objects.filter(piece__in=by_key).values_list(
        "piece", "sequence", "letter__vendor"
    ):
        piece = by_key[pk]
        if (addressee or piece.subscription.supply_on(piece.own_date).vendor_id) != piece.supply.vendor_id:
            piece.claims_elsewhere = max(piece.claims_elsewhere, sequence)


def save_pieces(pieces: Sequence[Piece], fields: Sequence[str] = ()) -> None:
    """Write these fields, and the claim dates that follow from them."""
    library = Library.current() if any(piece.claimable for piece in pieces) else Library()
    stored = [(piece.next_claim_date, piece.claim_deadline, piece.claims_elsewhere) for piece in pieces]
    count_claims_elsewhere([piece for piece in pieces if piece.claim_count and piece.subscription.supplied_since])
    timings: dict[tuple[int, int | None], Timing] = {}
    changed = []
    for piece, was in zip(pieces, stored, strict=True):
        supply = piece.supply
        key = (piece.subscription_id, supply.vendor_id)
        if key not in timings:
            timings[key] = Timing.of(piece.subscription, library, supply.vendor)
        piece.next_claim_date, piece.claim_deadline = timings[key].next(piece)
        if fields or was != (piece.next_claim_date, piece.claim_deadline, piece.claims_elsewhere):
            changed.append(piece)
    update_records(changed, [*fields, *DERIVED])


def reschedule(pieces: QuerySet[Piece]) -> None:
    for ids in batches(list(pieces.filter(state__in=CLAIMABLE).order_by("pk").values_list("pk", flat=True)), 5000):
        save_pieces(list(MANY_PIECES.filter(pk__in=ids).order_by("pk").select_for_update(of=["self"], no_key=True)))
