"""Predicts a title's issues by joining its dates to its numbers.

Dates and numbers are worked out apart. The schedule gives the dates of publication, the chronology writes each as a
cover shows it, and the numbering counts one step for each. All that the dates tell the numbers is whether the
calendar has begun a new volume.

Prediction starts from one known issue, which must first be placed on the schedule: a cover seldom shows the very day.
"""

import calendar
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from itertools import islice, repeat

from formats.translation import gettext

from .chronology import FIRST_YEAR, LAST_YEAR, Chronology, Conventions
from .errors import PatternError
from .frequency import schedule_for
from .habits import calendar_turns_volume, chronology_for
from .numbering import Numbering, counter_for
from .pattern import FORTNIGHTLY, MONTHLY, WEEKLY, Pattern, parse_pattern
from .schedule import Schedule, dates_within, issue_dates
from .subfields import OTHER_CALENDAR_CODE, Levels, is_number, parse_levels

MOST_ISSUES = 100_000
_BARREN_YEARS = 41  # the longest wait for a given weekday on 29 February
# The last day of the first week or fortnight puts off the year that has an extra issue.
_LIKELY_DAY = {WEEKLY: 7, FORTNIGHTLY: 14}

Cover = tuple[date, int, Levels]
"""An issue's date, a number that goes up at each calendar change, and its date levels."""

_Changes = tuple[tuple[int, int], ...]
"""The month and day of each point in the year at which a volume begins, in order."""

_Step = tuple[date | None, bool, Levels]
"""A coming issue's date, whether the calendar turns the volume there, and its date levels."""


@dataclass(frozen=True, slots=True)
class Predicted:
    """An issue: what its cover says and, if known, its date of publication."""

    levels: Levels
    date: "date | None" = None


@lru_cache(maxsize=1024)
def _covers(schedule: Schedule, chronology: Chronology, changes: _Changes, year: int) -> tuple[Cover, ...]:
    return tuple(
        (first, _volume_at(first, changes), chronology.write(first, last))
        for first, last in issue_dates(schedule, year)
    )


def _day_of(cover: Cover) -> date:
    return cover[0]


def _volume_at(day: date, changes: _Changes) -> int:
    """Counts the calendar's changes of volume up to a day. Days with the same count are in the same volume."""
    return day.year * len(changes) + bisect_right(changes, (day.month, day.day))


class Predictor:
    """Predicts for one title. `start` is any known issue: it sets the weekday, the day and the numerals."""

    def __init__(self, pattern: Pattern, start: Predicted, conventions: Conventions | None = None) -> None:
        self.pattern = pattern
        self.dated = pattern.scheduled and bool(pattern.captions.dates or start.date)
        shown = start.levels if self.dated else {}
        self.chronology = chronology_for(pattern, conventions or Conventions(), shown, start.date)
        self.conventions = self.chronology.conventions
        self.numberings = self._numberings(start.levels)
        for numbering in self.numberings:
            numbering.read(start.levels)  # refuses numbers that cannot be counted on from
        if not self.dated and not self.numberings:
            raise PatternError(gettext("The issue has neither a number nor a date to go on from."))
        self.changes = self._changes()
        self._shows_day = bool(pattern.captions.dated("day", "week"))
        self._shows_month = bool(pattern.captions.dated("month", "season", "quarter"))
        self.start = self._place(start) if self.dated else Predicted(start.levels, start.date)

    def after(self, issue: Predicted | None = None) -> Iterator[Predicted]:
        """The issues that follow one, by default the starting issue, without end."""
        issue = issue or self.start
        states = [numbering.read(issue.levels) for numbering in self.numberings]
        if self._opens_the_next_volume(issue):  # what follows is in the second of its volumes alone
            states[0] = [(last, last) for _first, last in states[0]]
        last_number = 0
        if states:
            main_spans = states[0]
            _first, last_number = main_spans[-1]
        for day, new_volume, dates in self._dates_after(issue, last_number):
            levels = {}
            further = self._further_numbers(day) if self.pattern.note.all_numbers else 0
            for index, numbering in enumerate(self.numberings):
                spans = numbering.advance(states[index], new_volume)
                if further:
                    spans = numbering.widen(spans, further)
                states[index] = spans
                for counter, span in zip(numbering.counters, spans, strict=True):
                    levels[counter.level.code] = counter.write(span)
            levels.update(dates)
            yield Predicted(levels, day)

    def _further_numbers(self, day: date | None) -> int:
        """How many dates besides its first the issue of this day joins."""
        last = dict(issue_dates(self.schedule, day.year)).get(day) if day else None
        if not day or not last or last == day:
            return 0
        return dates_within(self.schedule, day, last) - 1

    def _numberings(self, example: Levels) -> list[Numbering]:
        """The main numbering and then the parallel one, of those that the title has."""
        captions = self.pattern.captions
        by_calendar = self.dated and calendar_turns_volume(self.pattern)
        numberings = []

        main = []
        for depth, level in enumerate(captions.numbers):
            offset = self.conventions.volume_offset if depth == 1 else 0  # only for the level under the volume
            main.append(counter_for(level, self.pattern, example, offset))
        if main:
            numberings.append(Numbering(tuple(main), by_calendar, self.dated and captions.under_year))

        parallel = [counter_for(level, self.pattern, example) for level in captions.parallel if level.code in example]
        if parallel:
            uncounted = len(parallel) > 1 and not parallel[1].per_unit
            numberings.append(Numbering(tuple(parallel), by_calendar and uncounted))
        return numberings

    def _changes(self) -> _Changes:
        """The pattern's $x, or else the opening of the year."""
        points = set()
        for change in self.pattern.changes:
            month = change.month or self.conventions.month_of(change.season)
            points.add((month, change.day or 1))
        if not points:
            points.add((self.chronology.year_opens, 1))
        return tuple(sorted(points))

    def _covers_in(self, year: int) -> tuple[Cover, ...]:
        return _covers(self.schedule, self.chronology, self.changes, year)

    def _place(self, start: Predicted) -> Predicted:
        """Fixes the schedule, and gives the starting issue the date and date levels that it lacks."""
        missing = [level for level in self.pattern.captions.dates if level.code not in start.levels]
        if start.date:
            return self._place_by_date(start.levels, start.date, incomplete=bool(missing))
        if missing:
            raise PatternError(
                gettext("The issue has no {name} (${code}), which the pattern needs.").format(
                    name=missing[0].name, code=missing[0].code
                )
            )
        return self._place_by_cover(start.levels)

    def _fix_schedule(self, first: date, last: date) -> None:
        self.schedule = schedule_for(self.pattern, self.conventions, first, max(first, last))

    def _place_by_cover(self, levels: Levels) -> Predicted:
        """Places an issue of which only the cover is known."""
        first, last = self.chronology.read(levels)
        if self._shows_day:
            self._fix_schedule(first, last)
            return Predicted(levels, first)
        self._fix_schedule(self._likely_date(first), last)
        return Predicted(levels, self._date_by_number(levels, first))

    def _place_by_date(self, given: Levels, day: date, incomplete: bool) -> Predicted:
        """Places an issue whose date is known. It is `incomplete` if some of its date levels are not given."""
        if not FIRST_YEAR <= day.year <= LAST_YEAR:
            raise PatternError(gettext("{year} is not a year that can be predicted from.").format(year=day.year))
        levels = self.chronology.write(day, day) | given
        first, last = self._dates_covered(levels, day)
        self._fix_schedule(first, last)
        if incomplete:
            # A date alone does not say that the issue is July/August's, or the second Wednesday's; the schedule does.
            month_is_enough = self.schedule.monthly and not self._shows_day
            for scheduled, _volume, dates in self._covers_in(first.year):
                if scheduled == first or (month_is_enough and scheduled.month == first.month):
                    return Predicted(dates | given, scheduled)
        return Predicted(levels, first)

    def _dates_covered(self, levels: Levels, day: date) -> tuple[date, date]:
        """An issue's first and last date. The cover is believed as far as it goes, and `day` supplies the rest."""
        first, last = self.chronology.read(levels)
        if self._shows_day:
            return first, last
        if self.pattern.per_year > MONTHLY:
            first = day
        elif self._shows_month:
            first = first.replace(day=1)
        else:
            first = day.replace(day=1)
        return first, last if self._shows_month else first

    def _likely_date(self, first: date) -> date:
        """A date on which to base the schedule, where the cover shows no day."""
        if not self._shows_month and self.pattern.per_year <= MONTHLY:
            opening_month, _day = self.changes[0]
            return first.replace(month=opening_month)
        return first.replace(day=_LIKELY_DAY.get(self.pattern.per_year, 1))

    def _date_by_number(self, levels: Levels, first: date) -> date:
        """Of the dates that fit a cover with no day, takes the one that its number points to."""
        own_dates = self.chronology.write(first, first)
        covers = self._covers_in(first.year - 1) + self._covers_in(first.year) + self._covers_in(first.year + 1)
        fitting = [index for index, cover in enumerate(covers) if self._names(cover, own_dates)]
        if not fitting:
            return first
        if len(fitting) == 1 or not self.numberings:
            return _day_of(covers[fitting[0]])

        # Each fitting date has a place in its volume. Where two share a place, the earlier is kept.
        volumes = [volume for _day, volume, _dates in covers]
        day_by_place = {}
        for index in reversed(fitting):
            volume_start = bisect_left(volumes, volumes[index])
            day_by_place[index - volume_start] = _day_of(covers[index])

        numbering = self.numberings[0]
        own_place = numbering.place(numbering.read(levels)) // self.pattern.pieces
        restarts_with_calendar = numbering.by_calendar and numbering.counters[-1].restarts
        if not restarts_with_calendar:
            own_place %= max(day_by_place) + 1
        nearest = min(day_by_place, key=lambda place: abs(place - own_place))
        return day_by_place[nearest]

    def _names(self, cover: Cover, own_dates: Levels) -> bool:
        """Whether a scheduled issue bears these date levels, or is a combined one that begins with them."""
        day, _volume, dates = cover
        return dates == own_dates or self.chronology.write(day, day) == own_dates

    def _covered_until(self, issue: Predicted, first: date) -> date:
        """The last day that an issue accounts for. The next is the first on the schedule after that."""
        captions = self.pattern.captions
        if any(level.code not in issue.levels for level in captions.dates) or not captions.dated("year"):
            return first
        opening, last = self.chronology.read(issue.levels)
        combined = last > opening
        if self._shows_month:
            whole_month = self.schedule.monthly or (combined and not captions.dated("day"))
            if whole_month:
                last = last.replace(day=calendar.monthrange(last.year, last.month)[1])
        elif combined and self.pattern.per_year == 1:
            last = last.replace(month=12, day=31)
        return max(first, last)

    def _covers_after(self, day: date) -> Iterator[Cover]:
        barren_years = 0
        for year in range(day.year, LAST_YEAR + 1):
            covers = self._covers_in(year)
            barren_years = 0 if covers else barren_years + 1
            if barren_years > _BARREN_YEARS:
                raise PatternError(
                    gettext("The pattern omits every date that it publishes, so no issue would ever come.")
                )
            if year == day.year:
                already_out = bisect_right(covers, day, key=_day_of)
                covers = covers[already_out:]
            yield from covers
        raise PatternError(gettext("Nothing is predicted past the year {last_year}.").format(last_year=LAST_YEAR))

    def _opens_the_next_volume(self, issue: Predicted) -> bool:
        """Whether a combined issue reaches into the next volume, as v.10/11:no.12/1 does.

        A plain December/January issue belongs to the volume in which it starts.
        """
        if not self.numberings:
            return False
        numbering = self.numberings[0]
        spans = numbering.read(issue.levels)
        first_number, last_number = spans[-1]
        if first_number == last_number:
            return False  # v.10/11:no.3 is one number of a double volume
        if numbering.under_year:
            return last_number < first_number
        first_volume, last_volume = spans[0]
        return len(spans) > 1 and last_volume > first_volume

    def _dates_after(self, issue: Predicted, last_number: int) -> Iterator[_Step]:
        """One step for each later issue. Where several numbers share a date ($p), that date comes several times."""
        while not self.dated:  # only the numbers move, without end
            yield None, False, {}
        first = issue.date or self.chronology.read(issue.levels)[0]
        until = self._covered_until(issue, first)
        volume = _volume_at(until if self._opens_the_next_volume(issue) else first, self.changes)
        pieces = self.pattern.pieces

        still_to_come = -last_number % pieces  # on the issue's own date
        if still_to_come:
            own_dates = self._date_levels_of(issue)
            yield from repeat((first, False, own_dates), still_to_come)

        # A parallel year, such as the Hebrew one, keeps its distance from ours.
        other_year = issue.levels.get(OTHER_CALENDAR_CODE, "")
        years_ahead = int(other_year) - first.year if is_number(other_year) else None
        for day, its_volume, dates in self._covers_after(until):
            if years_ahead is not None:
                dates = dates | {OTHER_CALENDAR_CODE: str(day.year + years_ahead)}
            for _ in range(pieces):
                yield day, its_volume != volume, dates
                volume = its_volume

    def _date_levels_of(self, issue: Predicted) -> Levels:
        codes = [level.code for level in self.pattern.captions.dates]
        return {code: issue.levels[code] for code in codes if code in issue.levels}


def predict(pattern: str, last: str, count: int) -> list[Predicted]:
    """The `count` issues after `last`, both it and the pattern being in MARC's notation."""
    if not 0 <= count <= MOST_ISSUES:
        raise PatternError(gettext("The count must be from 0 to {most_issues}.").format(most_issues=MOST_ISSUES))
    predictor = Predictor(parse_pattern(pattern), Predicted(parse_levels(last)))
    return list(islice(predictor.after(), count))
