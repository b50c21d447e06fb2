"""Puts past issues in order of publication, trusting their numbers over their dates."""

from bisect import bisect_right
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from statistics import median_low

from ..captions import Captions
from ..numerals import number_in
from ..subfields import Levels, ends_of

_LONGEST_STEP = 3  # numbers this near each other belong to one run, with an issue or two missing


@dataclass(frozen=True)
class PastIssue:
    levels: Levels
    span: tuple[date, date] | None
    """The first and last date on the cover; None where it has none that can be read."""

    @property
    def day(self) -> date:
        return self.span[0] if self.span else date.min


def numbers_of(captions: Captions, levels: Levels, end: int = 0) -> tuple[int, ...]:
    """The issue's numbers, top level first. Of a combined number, `end` 0 takes the first and 1 the last."""
    numbers = []
    for level in captions.counted:
        if level.unit in ("", "year"):
            numbers.append(number_in(ends_of(levels[level.code])[end]) or 0)
    return tuple(numbers)


def in_order(captions: Captions, issues: list[PastIssue]) -> list[PastIssue]:
    """Each issue once, oldest first."""
    distinct = {}
    for issue in issues:
        distinct[issue.day, numbers_of(captions, issue.levels)] = issue
    by_date = [distinct[key] for key in sorted(distinct)]
    if not captions.numbers:
        return by_date

    by_number = sorted(by_date, key=lambda issue: numbers_of(captions, issue.levels))
    if by_number == by_date:
        return by_date

    # Dates place whole runs of numbers, since a new series starts again from 1.
    ordered = []
    for run in sorted(_runs(captions, by_number), key=_middle_day):
        ordered.extend(run)

    # Numbers that contradict many dates give no order: they may restart each year with no volume above them.
    contradicted = len(ordered) - len(rising_places([issue.day for issue in ordered]))
    if contradicted > max(len(ordered) // 4, min(len(ordered) // 2 - 1, 3)):
        return by_date
    return _with_holes_filled(captions, ordered)


def rising_places(days: list[date]) -> list[int]:
    """The places of the most days that can be kept without time running backwards."""
    last_days: list[date] = []  # for each length of chain, the earliest day on which one ends
    last_places: list[int] = []
    previous: list[int | None] = []
    for place, day in enumerate(days):
        length = bisect_right(last_days, day)
        previous.append(last_places[length - 1] if length else None)
        if length == len(last_days):
            last_days.append(day)
            last_places.append(place)
        else:
            last_days[length] = day
            last_places[length] = place

    chain = []
    link = last_places[-1] if days else None
    while link is not None:
        chain.append(link)
        link = previous[link]
    return chain[::-1]


def _with_holes_filled(captions: Captions, ordered: list[PastIssue]) -> list[PastIssue]:
    """An issue dated just where a number is lacking has the right date and a mistyped number, so it moves there."""
    rising = rising_places([issue.day for issue in ordered])
    holes = []
    for before, after in pairwise(rising):
        if after == before + 1 and skips_a_number(captions, ordered[before].levels, ordered[after].levels):
            holes.append(before)

    positions: list[float] = list(range(len(ordered)))
    for place in sorted(set(range(len(ordered))) - set(rising)):
        for hole in holes:
            if ordered[hole].day < ordered[place].day < ordered[hole + 1].day:
                positions[place] = hole + 0.5
    return [ordered[place] for place in sorted(range(len(ordered)), key=lambda place: positions[place])]


def skips_a_number(captions: Captions, before: Levels, after: Levels) -> bool:
    old = numbers_of(captions, before, end=1)[-1]
    new = numbers_of(captions, after)[-1]
    return new not in (1, old, old + 1)


def _runs(captions: Captions, by_number: list[PastIssue]) -> list[list[PastIssue]]:
    runs: list[list[PastIssue]] = []
    for issue in by_number:
        if runs and _follows(captions, runs[-1][-1].levels, issue.levels):
            runs[-1].append(issue)
        else:
            runs.append([issue])
    return runs


def _follows(captions: Captions, before: Levels, after: Levels) -> bool:
    """Whether each level stays, goes up a little, or starts again under one that went up."""
    turned = False
    for old, new in zip(numbers_of(captions, before, end=1), numbers_of(captions, after), strict=True):
        restarted = turned and new <= _LONGEST_STEP
        if not restarted and not 0 <= new - old <= _LONGEST_STEP:
            return False
        turned = turned or new > old
    return True


def _middle_day(run: list[PastIssue]) -> date:
    return median_low(issue.day for issue in run)
