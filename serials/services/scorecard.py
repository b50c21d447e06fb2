"""How well each vendor delivers, over the last twelve months."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from statistics import median_low

from django.db.models import Count, F, Q

from core.access import visible
from serials.models import Claim, Piece, State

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
    def days_to_fill(self) -> int | None:
        return median_low(self.waits) if self.waits else None


def scores_of(vendor_ids: Sequence[int], today: date) -> dict[int, Score]:
    """The score of each vendor, by the vendor's key."""
    scores = {pk: Score() for pk in vendor_ids}
    _count_deliveries(scores, vendor_ids, today)
    _count_claims(scores, vendor_ids, today)
    return scores


def _count_deliveries(scores: dict[int, Score], vendor_ids: Sequence[int], today: date) -> None:
    owed = Piece.objects.filter(subscription__vendor__in=vendor_ids, expected_date__range=(today - YEAR, today - GRACE))
    owed = visible(owed.exclude(state__in=_NEVER_OWED).exclude(state=State.RECEIVED, received_date=None))
    timely = Count("pk", filter=Q(received_date__lte=F("expected_date") + GRACE))
    for pk, count, on_time in owed.values_list("subscription__vendor").annotate(Count("pk"), on_time=timely):
        scores[pk].owed = count
        scores[pk].on_time = on_time


def _count_claims(scores: dict[int, Score], vendor_ids: Sequence[int], today: date) -> None:
    # A claim counts against the vendor whom its letter went to, though the subscription may have moved since.
    theirs = Q(letter__vendor__in=vendor_ids) | Q(letter=None, piece__subscription__vendor__in=vendor_ids)
    columns = (
        "letter__vendor",
        "piece__subscription__vendor",
        "sequence",
        "date",
        "piece__claim_count",
        "piece__received_date",
    )
    claims = visible(Claim.objects.filter(theirs, date__gte=today - YEAR))
    for addressee, present, sequence, day, last, came in claims.values_list(*columns):
        score = scores[addressee or present]
        stage = score.stages[min(sequence, len(score.stages)) - 1]
        stage.claims += 1
        score.months[day.replace(day=1)] += 1
        if came and sequence == last:
            stage.filled += 1
            score.waits.append(max((came - day).days, 0))
