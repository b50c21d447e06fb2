"""Joins dates and numbers into issues."""

import calendar
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from itertools import islice

from .chronology import FIRST_YEAR, LAST_YEAR, Chronology, Conventions
from .errors import PatternError
from .frequency import schedule_for
from .habits import calendar_turns_volume, chronology_for
from .numbering import Numbering, counter_for
from .pattern import Pattern, parse_pattern
from .schedule import Schedule, issue_dates
from .subfields import Levels, is_number, parse_levels

MOST_ISSUES = 100_000
_BARREN_YEARS = 41  # the longest wait for a given weekday on 29 February

Cover = tuple[date, int, Levels]
"""An issue's date, a number that goes up at each calendar change, and its date levels."""


@dataclass(frozen=True, slots=True)
class Predicted:
    levels: Levels
    date: "date | None" = None


@lru_cache(maxsize=1024)
def _covers(
    schedule: Schedule, chronology: Chronology, changes: tuple[tuple[int, int], ...], year: int
) -> tuple[Cover, ...]:
    return tuple(
        (first, _volume_at(first, changes), chronology.write(first, last))
        for first, last in issue_dates(schedule, year)
    )


def _volume_at(day: date, changes: tuple[tuple[int, int], ...]) -> int:
    return day.year * len(changes) + bisect_right(changes, (day.month, day.day))


class Predictor:
    """Predicts for one title. `start` is any known issue: it sets the weekday, the day and the numerals."""

    def __init__(self, pattern: Pattern, start: Predicted, conventions: Conventions | None = None) -> None:
        self.pattern, captions = pattern, pattern.captions
        self.dated = pattern.scheduled and bool(captions.dates or start.date)
        shown = start.levels if self.dated else {}
        self.chronology = chronology_for(pattern, conventions or Conventions(), shown, start.date)
        self.conventions = self.chronology.conventions
        self.numberings = self._numberings(start.levels)
        for numbering in self.numberings:
            numbering.read(start.levels)
        if not self.dated and not self.numberings:
            raise PatternError("The issue has neither a number nor a date to go on from.")
        points = {(c.month or self.conventions.month_of(c.season), c.day or 1) for c in pattern.changes}
        self.changes = tuple(sorted(points)) or ((self.chronology.year_opens, 1),)
        self.start = self._place(start) if self.dated else Predicted(start.levels, start.date)

    def _numberings(self, example: Levels) -> list[Numbering]:
        captions, by_calendar = self.pattern.captions, self.dated and calendar_turns_volume(self.pattern)
        offset = self.conventions.volume_offset
        main = [counter_for(n, self.pattern, example, offset * (i == 1)) for i, n in enumerate(captions.numbers)]
        parallel = [counter_for(level, self.pattern, example) for level in captions.parallel if level.code in example]
        numberings = [Numbering(tuple(main), by_calendar, self.dated and captions.under_year)] if main else []
        if parallel:
            uncounted = len(parallel) > 1 and not parallel[1].per_unit
            numberings.append(Numbering(tuple(parallel), by_calendar and uncounted))
        return numberings

    def _place(self, start: Predicted) -> Predicted:
        """Fix the schedule, and give the starting issue the date and date levels that it lacks."""
        captions = self.pattern.captions
        missing = [level for level in captions.dates if level.code not in start.levels]
        if missing and not start.date:
            raise PatternError(f"The issue has no {missing[0].name} (${missing[0].code}), which the pattern needs.")
        if start.date and not FIRST_YEAR <= start.date.year <= LAST_YEAR:
            raise PatternError(f"{start.date.year} is not a year that can be predicted from.")
        levels = {**self.chronology.write(start.date, start.date), **start.levels} if start.date else start.levels
        first, last = self.chronology.read(levels)
        exact = bool(captions.dated("day", "week"))
        if start.date and not exact:
            named = captions.dated("month", "season", "quarter")
            first = first if named and self.pattern.per_year <= 12 else start.date
            first = first.replace(day=1) if self.pattern.per_year <= 12 else first
            last = last if named else first
        known = first if exact or start.date else self._likely_date(first)
        self.schedule = schedule_for(self.pattern, self.conventions, known, max(last, known))
        if not exact and not start.date:
            return Predicted(levels, self._date_by_number(levels, first))
        # A date alone does not say that the issue is July/August's, or the second Wednesday's; the schedule does.
        for day, _volume, dates in _covers(self.schedule, self.chronology, self.changes, first.year) if missing else ():
            if day == first or (self.schedule.monthly and not exact and day.month == first.month):
                return Predicted({**dates, **start.levels}, day)
        return Predicted(levels, first)

    def _likely_date(self, first: date) -> date:
        if not self.pattern.captions.dated("month", "season", "quarter") and self.pattern.per_year <= 12:
            return first.replace(month=self.changes[0][0])
        # The last day of the first week or fortnight puts off the year that has an extra issue.
        return first.replace(day={52: 7, 26: 14}.get(self.pattern.per_year, 1))

    def _date_by_number(self, levels: Levels, first: date) -> date:
        """Of the dates that fit a cover with no day, take the one that its number points to."""
        own = self.chronology.write(first, first)
        years = range(first.year - 1, first.year + 2)
        covers = [cover for year in years for cover in _covers(self.schedule, self.chronology, self.changes, year)]
        fitting = [index for index, cover in enumerate(covers) if self._names(cover, own)]
        if len(fitting) < 2 or not self.numberings:
            return covers[fitting[0]][0] if fitting else first
        numbering = self.numberings[0]
        place = numbering.place(numbering.read(levels)) // self.pattern.pieces
        volumes = [cover[1] for cover in covers]
        places = {index - bisect_left(volumes, volumes[index]): index for index in reversed(fitting)}
        if not (numbering.by_calendar and numbering.counters[-1].restarts):
            place %= max(places) + 1
        return covers[places[min(places, key=lambda other: abs(other - place))]][0]

    def _names(self, cover: Cover, own: Levels) -> bool:
        return cover[2] == own or self.chronology.write(cover[0], cover[0]) == own

    def _covered_until(self, issue: Predicted, first: date) -> date:
        captions = self.pattern.captions
        if any(level.code not in issue.levels for level in captions.dates) or not captions.dated("year"):
            return first
        opening, last = self.chronology.read(issue.levels)
        if captions.dated("month", "season", "quarter"):
            whole_month = self.schedule.monthly or (last > opening and not captions.dated("day"))
            if whole_month:
                last = last.replace(day=calendar.monthrange(last.year, last.month)[1])
        elif last > opening and self.pattern.per_year == 1:
            last = last.replace(month=12, day=31)
        return max(first, last)

    def _covers_after(self, day: date) -> Iterator[Cover]:
        barren = 0
        for year in range(day.year, LAST_YEAR + 1):
            covers = _covers(self.schedule, self.chronology, self.changes, year)
            barren = 0 if covers else barren + 1
            if barren > _BARREN_YEARS:
                raise PatternError("The pattern omits every date that it publishes, so no issue would ever come.")
            yield from covers[bisect_right(covers, day, key=lambda cover: cover[0]) :] if year == day.year else covers
        raise PatternError(f"Nothing is predicted past the year {LAST_YEAR}.")

    def _opens_the_next_volume(self, issue: Predicted) -> bool:
        """As v.10/11:no.12/1 does. A plain December/January issue belongs to the volume in which it starts."""
        if not self.numberings:
            return False
        numbering = self.numberings[0]
        spans = numbering.read(issue.levels)
        has_volumes = len(spans) > 1 and not numbering.under_year
        if spans[-1][0] == spans[-1][1]:
            return False  # v.10/11:no.3 is one number of a double volume
        return (has_volumes and spans[0][1] > spans[0][0]) or (numbering.under_year and spans[-1][1] < spans[-1][0])

    def _dates_after(self, issue: Predicted, last_number: int) -> Iterator[tuple[date | None, bool, Levels]]:
        """For each later issue: its date, whether the calendar turns the volume, and its date levels."""
        while not self.dated:
            yield None, False, {}
        first = issue.date or self.chronology.read(issue.levels)[0]
        until, pieces = self._covered_until(issue, first), self.pattern.pieces
        volume = _volume_at(until if self._opens_the_next_volume(issue) else first, self.changes)
        own = {
            level.code: issue.levels[level.code] for level in self.pattern.captions.dates if level.code in issue.levels
        }
        for _ in range(-last_number % pieces):
            yield first, False, own
        # A parallel year, such as the Hebrew one, keeps its distance from ours.
        parallel = int(issue.levels["m"]) - first.year if is_number(issue.levels.get("m", "")) else None
        for day, turned, levels in self._covers_after(until):
            levels = levels if parallel is None else {**levels, "m": str(day.year + parallel)}
            for _ in range(pieces):
                yield day, turned != volume, levels
                volume = turned

    def after(self, issue: Predicted | None = None) -> Iterator[Predicted]:
        """The issues that follow one, by default the starting issue, without end."""
        issue = issue or self.start
        states = [numbering.read(issue.levels) for numbering in self.numberings]
        if self._opens_the_next_volume(issue):  # what follows is in the second of its volumes alone
            states[0] = [(last, last) for _first, last in states[0]]
        for day, new_volume, dates in self._dates_after(issue, states[0][-1][1] if states else 0):
            levels = {}
            for index, numbering in enumerate(self.numberings):
                states[index] = spans = numbering.advance(states[index], new_volume)
                for counter, span in zip(numbering.counters, spans, strict=True):
                    levels[counter.level.code] = counter.write(span)
            levels.update(dates)
            yield Predicted(levels, day)


def predict(pattern: str, last: str, count: int) -> list[Predicted]:
    """The `count` issues after `last`, both it and the pattern being in MARC's notation."""
    if not 0 <= count <= MOST_ISSUES:
        raise PatternError(f"The count must be from 0 to {MOST_ISSUES}.")
    return list(islice(Predictor(parse_pattern(pattern), Predicted(parse_levels(last))).after(), count))
