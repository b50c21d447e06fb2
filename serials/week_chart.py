"""The bars of the home page's chart: what arrived in each of the last weeks, and what is still late from it."""

import math
from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta

from django.db.models import Count, QuerySet

from core.access import visible

from .models import Piece
from .services.lateness import is_late

WEEKS = 12
_HEIGHT = 80
_BASELINE = 95
_SPACING = 36


@dataclass(frozen=True)
class Bar:
    count: int
    height: int

    @property
    def top(self) -> int:
        return _BASELINE - self.height


@dataclass(frozen=True)
class Week:
    monday: date
    x: int
    arrived: Bar
    late: Bar


def _by_week(pieces: QuerySet[Piece], column: str, since: date, today: date) -> Counter[int]:
    rows = visible(pieces.filter(**{f"{column}__range": (since, today)})).values_list(column).annotate(count=Count("*"))
    counts: Counter[int] = Counter()
    for day, count in rows:
        counts[(day - since).days // 7] += count
    return counts


def weeks_up_to(today: date) -> list[Week]:
    since = today - timedelta(days=today.weekday(), weeks=WEEKS - 1)
    arrived = _by_week(Piece.objects.all(), "received_date", since, today)
    late = _by_week(Piece.objects.filter(is_late(today)), "expected_date", since, today)
    tallest = max([*arrived.values(), *late.values()], default=0)
    if not tallest:
        return []

    def bar(count: int) -> Bar:
        return Bar(count, math.ceil(_HEIGHT * count / tallest))  # rounded up, so that a single issue shows

    return [
        Week(since + timedelta(weeks=place), _SPACING * place, bar(arrived[place]), bar(late[place]))
        for place in range(WEEKS)
    ]
