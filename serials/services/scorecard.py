"""How well each vendor delivers, over the last twelve months."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from statistics import median

from django.db.models import Count, F, Q, QuerySet

from acquisitions.models import Letter
from core.access import visible
from serials.models import Claim, FormerSupply, Piece, State, Subscription

from .supply import changed_hands, owed_by, with_vendor

GRACE = timedelta(7)
YEAR = timedelta(365)
_NEVER_OWED = (State.NOT_PUBLISHED, State.COMBINED, State.CANCELLED)


def share(part: int, whole: int) -> int | None:
    """The part as a whole percentage, or None if there is nothing to divide by."""
    return round(100 * part / whole) if whole else None


@dataclass
class Stage:
    claims: int = 0
    filled: int = 0

    @property
    def rate(self) -> int | None:
        return share(self.filled, self.claims)


@dataclass
class Score:
    owed: int = 0
    on_time: int = 0
    stages: list[Stage] = field(default_factory=lambda: [Stage(), Stage(), Stage()])
    """First, second, and third or later claims. A claim is filled if the issue came before another was sent."""
    waits: list[int] = field(default_factory=list)
    months: dict[date, int] = field(default_factory=lambda: defaultdict(int))

    @property
    def on_time_share(self) -> int | None:
        return share(self.on_time, self.owed)

    @property
    def claims(self) -> int:
        return sum(stage.claims for stage in self.stages)

    @property
    def days_to_fill(self) -> float | None:
        if not self.waits:
            return None
        middle = median(self.waits)
        return int(middle) if middle == int(middle) else middle


def scores_of(vendor_ids: Sequence[int], today: date) -> dict[int, Score]:
    """The score of each vendor, by the vendor's key."""
    scores = {pk: Score() for pk in vendor_ids}
    _count_deliveries(scores, vendor_ids, today)
    _count_claims(scores, vendor_ids, today)
    return scores


def _count_deliveries(scores: dict[int, Score], vendor_ids: Sequence[int], today: date) -> None:
    owed = Piece.objects.filter(expected_date__range=(today - YEAR, today - GRACE))
    owed = visible(owed.exclude(state__in=_NEVER_OWED).exclude(state=State.RECEIVED, received_date=None))
    owed = owed_by(owed, vendor_ids)
    vendor = "vendor_key" if "vendor_key" in owed.query.annotations else "subscription__vendor"
    timely = Count("pk", filter=Q(received_date__lte=F("expected_date") + GRACE))
    for pk, count, on_time in owed.values_list(vendor).annotate(Count("pk"), on_time=timely):
        scores[pk].owed = count
        scores[pk].on_time = on_time


def _count_claims(scores: dict[int, Score], vendor_ids: Sequence[int], today: date) -> None:
    """A claim counts against the vendor whom its letter went to, once it has left."""
    recent = visible(Claim.objects.filter(date__gte=today - YEAR))
    letters = Letter.objects.filter(vendor__in=vendor_ids, left__isnull=False)
    changed = list(changed_hands(vendor_ids).values_list("pk", flat=True))
    theirs = Subscription.objects.filter(Q(vendor__in=vendor_ids) | Q(pk__in=changed))
    # Two questions, since one with an OR would read the claims of every vendor.
    _add_claims(scores, recent.filter(letter__in=letters))
    _add_claims(scores, recent.filter(letter=None, piece__subscription__in=theirs))


def _add_claims(scores: dict[int, Score], claims: QuerySet[Claim]) -> None:
    owing = _vendors_owing(claims)
    columns = ("piece", "letter__vendor", "piece__subscription__vendor", "sequence", "number_in_letter", "date")
    of_the_piece = ("piece__claim_count", "piece__received_date", "piece__bought_on")
    for piece_id, addressee, present, sequence, number, day, last, came, bought in claims.values_list(
        *columns, *of_the_piece
    ):
        supplier = owing.get(piece_id, present)
        score = scores.get(addressee or supplier)
        if not score:
            continue
        stage = score.stages[min(number or sequence, len(score.stages)) - 1]
        stage.claims += 1
        score.months[day.replace(day=1)] += 1
        if came and sequence == last and not bought and (piece_id not in owing or addressee in (None, supplier)):
            stage.filled += 1
            score.waits.append(max((came - day).days, 0))


def _vendors_owing(claims: QuerySet[Claim]) -> dict[int, int]:
    """For the claimed pieces of subscriptions that have changed vendor."""
    changed = claims.filter(piece__subscription__in=FormerSupply.objects.values("subscription"))
    return dict(with_vendor(Piece.objects.filter(pk__in=changed.values("piece"))).values_list("pk", "vendor_key"))
