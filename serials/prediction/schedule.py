"""The dates on which a title comes out: a fixed calendar, worked out a year at a time."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

from .rules import Days, days_in


@dataclass(frozen=True)
class Cycle:
    """Every nth week, month or year."""

    length: int = 1
    phase: int = 0

    def has(self, index: int) -> bool:
        return index % self.length == self.phase


@dataclass(frozen=True)
class Schedule:
    usual: tuple[Days, ...]
    """Days that recur each week or month; `within` and the cycles thin them out."""
    within: tuple[Days, ...] = ()
    fixed: tuple[Days, ...] = ()
    omitted: tuple[Days, ...] = ()
    combined: tuple[tuple[Days, Days], ...] = ()
    weeks: Cycle = Cycle()
    months: Cycle = Cycle()
    years: Cycle = Cycle()
    monthly: bool = False
    """At most one issue a month."""


def week_index(day: date) -> int:
    return (day.toordinal() - 1) // 7


def _union(rules: Iterable[Days], year: int) -> set[int]:
    return {day for rule in rules for day in days_in(rule, year)}


def _published(schedule: Schedule, year: int) -> set[int]:
    if not schedule.years.has(year):
        return set()
    usual = days = _union(schedule.usual, year)
    if schedule.within:
        days = days & _union(schedule.within, year)
    if schedule.weeks.length > 1:
        days = {day for day in days if schedule.weeks.has((day - 1) // 7)}
    if schedule.months.length > 1:
        days = {day for day in days if schedule.months.has(date.fromordinal(day).month)}
    if schedule.monthly:
        days = days | (usual & _union((end for span in schedule.combined for end in span), year))
    return (days | _union(schedule.fixed, year)) - _union(schedule.omitted, year)


def _spans(first: Days, last: Days, year: int) -> Iterable[tuple[int, int]]:
    """Each stretch from where `first` begins to where the next `last` ends."""
    starts, ends = set(days_in(first, year)), days_in(last, year) + days_in(last, year + 1)
    for start in starts:
        index = bisect_left(ends, start)
        if start - 1 in starts or index == len(ends):
            continue
        while index + 1 < len(ends) and ends[index + 1] == ends[index] + 1:
            index += 1
        yield start, ends[index]


@lru_cache(maxsize=2048)
def issue_dates(schedule: Schedule, year: int) -> tuple[tuple[date, date], ...]:
    """The first and last date of each issue that begins in the year."""
    last_of = {day: day for day in _published(schedule, year)}
    if schedule.combined:
        around = sorted(_published(schedule, year - 1) | set(last_of) | _published(schedule, year + 1))
        spans = (span for ends in schedule.combined for y in (year - 1, year) for span in _spans(*ends, y))
        for start, end in sorted(spans):
            covered = around[bisect_left(around, start) : bisect_right(around, end)]
            for day in covered[1:]:
                last_of.pop(day, None)
            if covered and covered[0] in last_of:
                last_of[covered[0]] = covered[-1]
    return tuple((date.fromordinal(first), date.fromordinal(last)) for first, last in sorted(last_of.items()))
