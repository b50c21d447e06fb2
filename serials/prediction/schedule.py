"""Lists the dates on which a title comes out, a year at a time.

A schedule is a fixed calendar: a year's dates do not depend on the issues before it, so they can be cached. Days are
handled as the numbers that `date.toordinal` gives, and rules are applied by adding and subtracting sets of them.
"""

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
    """The days of publication: the usual ones and the fixed ones, less those omitted."""

    usual: tuple[Days, ...]
    """Days that recur each week or month; `within` and the cycles thin them out."""
    within: tuple[Days, ...] = ()
    """If given, the only months or weeks in which the usual days count."""
    fixed: tuple[Days, ...] = ()
    """Days that are published whatever the cycles say."""
    omitted: tuple[Days, ...] = ()
    combined: tuple[tuple[Days, Days], ...] = ()
    """The two ends of each stretch whose days make one issue."""
    weeks: Cycle = Cycle()
    months: Cycle = Cycle()
    years: Cycle = Cycle()
    monthly: bool = False
    """At most one issue a month."""


def week_index(day: date) -> int:
    """Numbers the weeks, Monday to Sunday, without starting again at the new year."""
    return (day.toordinal() - 1) // 7


def _union(rules: Iterable[Days], year: int) -> set[int]:
    days: set[int] = set()
    for rule in rules:
        days.update(days_in(rule, year))
    return days


def _published(schedule: Schedule, year: int) -> set[int]:
    if not schedule.years.has(year):
        return set()
    usual = _union(schedule.usual, year)
    days = usual
    if schedule.within:
        days = days & _union(schedule.within, year)
    if schedule.weeks.length > 1:
        days = {day for day in days if schedule.weeks.has((day - 1) // 7)}
    if schedule.months.length > 1:
        days = {day for day in days if schedule.months.has(date.fromordinal(day).month)}
    if schedule.monthly:
        # Both months of a combined issue count, even if the cycle skips one.
        for ends in schedule.combined:
            days = days | (usual & _union(ends, year))
    return (days | _union(schedule.fixed, year)) - _union(schedule.omitted, year)


def _spans(first: Days, last: Days, year: int) -> Iterable[tuple[int, int]]:
    """Each stretch from where `first` begins to where the next `last` ends."""
    starts = set(days_in(first, year))
    ends = days_in(last, year) + days_in(last, year + 1)
    for start in starts:
        index = bisect_left(ends, start)
        if start - 1 in starts or index == len(ends):
            continue
        # `last` may be a run of days, such as a month: go to its end.
        while index + 1 < len(ends) and ends[index + 1] == ends[index] + 1:
            index += 1
        yield start, ends[index]


def _combine(last_of: dict[int, int], schedule: Schedule, year: int) -> None:
    """Merges the days of each combined stretch into its first. A stretch may cross either end of the year."""
    around = sorted(_published(schedule, year - 1) | set(last_of) | _published(schedule, year + 1))
    spans: list[tuple[int, int]] = []
    for first, last in schedule.combined:
        spans.extend(_spans(first, last, year - 1))
        spans.extend(_spans(first, last, year))
    for start, end in sorted(spans):
        covered = around[bisect_left(around, start) : bisect_right(around, end)]
        for day in covered[1:]:
            last_of.pop(day, None)
        if covered and covered[0] in last_of:
            last_of[covered[0]] = covered[-1]


@lru_cache(maxsize=2048)
def issue_dates(schedule: Schedule, year: int) -> tuple[tuple[date, date], ...]:
    """The first and last date of each issue that begins in the year."""
    last_of = {day: day for day in _published(schedule, year)}
    if schedule.combined:
        _combine(last_of, schedule, year)
    return tuple((date.fromordinal(first), date.fromordinal(last)) for first, last in sorted(last_of.items()))


def dates_within(schedule: Schedule, first: date, last: date) -> int:
    """How many days of publication a combined issue stands for."""
    days = _published(schedule, first.year) | _published(schedule, last.year)
    return sum(first.toordinal() <= day <= last.toordinal() for day in days)
