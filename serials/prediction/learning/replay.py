"""Predicts through a history with one pattern, and notes where the two part."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from itertools import islice, pairwise

from ..captions import Level
from ..chronology import Conventions, month_number
from ..errors import PatternError
from ..numerals import number_in
from ..pattern import parse_pattern
from ..predictor import Predicted, Predictor
from ..schedule import Schedule, issue_dates
from ..subfields import Levels, ends_of
from .misfits import Kind, Misfit
from .past import Past

_LONGEST_GAP = 14
_WITNESSES = 3  # how many later issues are asked which reading of a misfit is right
# What each witness adds to the score of a reading.
_AS_PREDICTED = 4
_AFTER_A_GAP = 3
_HALF_RIGHT = 2


@dataclass(frozen=True)
class Candidate:
    """A pattern to be tried against the history."""

    pattern: str
    conventions: Conventions
    anchor: Predicted
    """An issue taken to be on time. It sets the weekday, the day and the months."""

    @property
    def schedule(self) -> Schedule:
        return Predictor(parse_pattern(self.pattern), self.anchor, self.conventions).schedule


@dataclass(frozen=True)
class Fit:
    """What replaying the history showed about a candidate."""

    candidate: Candidate
    misfits: list[Misfit]
    last: Predicted
    """The issue to predict from: the newest, with the date that the pattern gives it."""


@dataclass(frozen=True)
class _Reading:
    """One account of an issue: what is amiss with it, if anything, and where prediction goes on from."""

    kind: Kind | None
    resume: Predicted
    missing: int = 0


def replay(candidate: Candidate, past: Past, exactly: bool = False) -> Fit | None:
    """Tries a candidate on the history. None if the engine refuses it or, given `exactly`, at the first misfit."""
    try:
        return _Replay(candidate, past).run(exactly)
    except PatternError:
        return None


@lru_cache(maxsize=4096)
def _meaning(unit: str, value: str) -> tuple[int | None, int | None]:
    """Equates 7 with 07, Sept. with 09 and 2025/26 with 2025/2026."""
    first, last = ends_of(value)
    if unit in ("month", "season"):
        return month_number(first), month_number(last)
    if unit == "year":
        return number_in(first), number_in(last[-2:])
    return number_in(first), number_in(last)


def _agree(levels: tuple[Level, ...], issue: Levels, other: Levels) -> bool:
    for level in levels:
        ours = issue.get(level.code, "")
        theirs = other.get(level.code, "")
        if ours != theirs and _meaning(level.unit, ours) != _meaning(level.unit, theirs):
            return False
    return True


class _Replay:
    def __init__(self, candidate: Candidate, past: Past) -> None:
        self.candidate = candidate
        self.past = past
        self.captions = past.captions
        self.predictor = Predictor(parse_pattern(candidate.pattern), candidate.anchor, candidate.conventions)

    def run(self, exactly: bool) -> Fit | None:
        misfits = []
        last = self.predictor.start
        coming = self.predictor.after(last)
        for place, levels in enumerate(self.past.issues):
            expected = next(coming)
            if place and self._is(expected, levels):
                last = expected
                continue
            if place and exactly:
                return None
            reading = self._read(place, last) if place else self._read_first()
            if reading.missing:
                misfits.append(Misfit(place, Kind.GAP, reading.missing))
            if reading.kind:
                on_time = place > 0 and _agree(self.captions.dates, expected.levels, levels)
                misfits.append(Misfit(place, reading.kind, on_time=on_time))
            if misfits and exactly:
                return None
            last = reading.resume
            coming = self.predictor.after(last)
        return Fit(self.candidate, misfits, last)

    def _is(self, issue: Predicted, levels: Levels) -> bool:
        return _agree(self.captions.levels, issue.levels, levels)

    def _read_first(self) -> _Reading:
        """The first issue has none before it, so its date is checked against the schedule and the next issues."""
        levels = self.past.issues[0]
        if not self.past.shows_months and levels is self.candidate.anchor.levels:
            return _Reading(None, self.predictor.start)
        readings = []
        for placed in self._placings(0):
            readings.append(_Reading(self._date_fault(0, placed), placed))
        if self.past.shows_months and self.captions.numbers:
            for later in range(1, min(_WITNESSES + 1, len(self.past.issues))):
                for placed in self._on_dates_until(levels, self.past.dates[later][0])[-later - 1 : -later]:
                    readings.append(_Reading(self._date_fault(0, placed), placed))
        return self._best_borne_out(0, readings)

    def _read(self, place: int, last: Predicted) -> _Reading:
        """Accounts for an issue that is not the one expected after `last`."""
        ahead = list(islice(self.predictor.after(last), _LONGEST_GAP))
        for missing, issue in enumerate(ahead):
            if self._is(issue, self.past.issues[place]):
                return _Reading(None, issue, missing)
        return self._best_borne_out(place, list(self._readings(place, last, ahead)))

    def _readings(self, place: int, last: Predicted, ahead: list[Predicted]) -> Iterator[_Reading]:
        """The likeliest first: that one is taken where no later issue can decide."""
        levels = self.past.issues[place]
        as_dated = []
        for placed in self._placings(place):
            as_dated.append(self._fresh_start(place, placed))
        if self._date_is_meant(place, ahead):
            yield from as_dated

        for missing, issue in enumerate(ahead[:_WITNESSES]):
            if _agree(self.captions.numbers, issue.levels, levels):
                yield _Reading(self._date_fault(place, issue) or Kind.ODD_ISSUE, issue, missing)
                break

        # An extra issue that takes a number but no date of its own.
        inserted = _Reading(Kind.OFF_SCHEDULE, self._renumbered(last, levels))
        if self.past.dates and last.date and self.past.dates[place][0] < last.date:
            yield inserted
        yield from as_dated
        yield inserted
        yield _Reading(Kind.ODD_ISSUE, last)
        yield _Reading(Kind.ODD_ISSUE, ahead[0])
        yield self._fresh_start(place, self._renumbered(ahead[0], levels))

    def _fresh_start(self, place: int, placed: Predicted) -> _Reading:
        kind = Kind.OFF_SCHEDULE if self._date_fault(place, placed) else Kind.FRESH_START
        return _Reading(kind, placed)

    def _date_is_meant(self, place: int, ahead: list[Predicted]) -> bool:
        """Whether an unexpected date is likelier the publisher's choice than a slip."""
        if not self.past.shows_months:
            return False
        first, last = self.past.dates[place]
        if last > first:
            return True
        if not self.captions.numbers:
            return self._date_fault(place, ahead[0]) is not Kind.DAY_OFF
        # After a short break, the issue closes the year in which it was due.
        years = [issue.date.year for issue in ahead if issue.date]
        for skipped in (1, 2):
            closes_year = years[0] == years[skipped] < years[skipped + 1]
            if closes_year and not self._date_fault(place, ahead[skipped]):
                return True
        return False

    def _best_borne_out(self, place: int, readings: list[_Reading]) -> _Reading:
        """The first of the readings that predict the next few issues best."""
        witnesses = self.past.issues[place + 1 : place + 1 + _WITNESSES]
        best = readings[0]
        best_score = -1
        for reading in readings:
            try:
                score = self._agreement(reading.resume, witnesses)
            except PatternError:
                continue  # its number cannot be counted on from
            if score > best_score:
                best = reading
                best_score = score
            if score == _AS_PREDICTED * len(witnesses):
                break
        return best

    def _agreement(self, start: Predicted, witnesses: list[Levels]) -> int:
        """How well the witnesses are predicted from `start`."""
        coming = list(islice(self.predictor.after(start), len(witnesses) + 1))
        score = 0
        for (issue, following), levels in zip(pairwise(coming), witnesses, strict=True):
            same_numbers = _agree(self.captions.numbers, issue.levels, levels)
            same_date = _agree(self.captions.dates, issue.levels, levels)
            if same_numbers and same_date:
                score += _AS_PREDICTED
            elif self._is(following, levels):
                score += _AFTER_A_GAP
            elif same_numbers or same_date:
                score += _HALF_RIGHT
        return score

    def _date_fault(self, place: int, expected: Predicted) -> Kind | None:
        if _agree(self.captions.dates, expected.levels, self.past.issues[place]):
            return None
        if not self.past.dates or not expected.date or not self.captions.dated("day"):
            return Kind.STRAY_DATE
        first, last = self.past.dates[place]
        leeway = 27 if self.predictor.schedule.monthly else 3
        if first == last and abs((first - expected.date).days) <= leeway:
            return Kind.DAY_OFF
        return Kind.STRAY_DATE

    def _placings(self, place: int) -> list[Predicted]:
        """The issue on each date of the schedule that its cover could mean."""
        levels = self.past.issues[place]
        if self.past.shows_months:
            last_day = self.past.dates[place][1]
            if self.captions.dated("day"):
                return self._on_dates_until(levels, last_day)[-1:] or [Predicted(levels, last_day)]
            if self.predictor.schedule.monthly:
                return self._on_dates_until(levels, last_day.replace(day=28))[-1:] or [Predicted(levels, last_day)]
        # Several issues share the cover's date. The engine tells them apart by number, which may mislead.
        placings = [Predictor(self.predictor.pattern, Predicted(levels), self.candidate.conventions).start]
        if self.past.shows_months:
            for placed in self._on_dates_until(levels, self.past.dates[place][1].replace(day=28)):
                if not self._date_fault(place, placed):
                    placings.append(placed)
        return placings

    def _on_dates_until(self, levels: Levels, day: date) -> list[Predicted]:
        """The issue moved to each of the schedule's last few dates up to `day`."""
        schedule = self.predictor.schedule
        spans = issue_dates(schedule, day.year - 1) + issue_dates(schedule, day.year)
        end = bisect_right(spans, (day, date.max))
        moved = []
        for first, last in spans[:end][-_WITNESSES - 1 :]:
            moved.append(Predicted(levels | self.predictor.chronology.write(first, last), first))
        return moved

    def _renumbered(self, issue: Predicted, levels: Levels) -> Predicted:
        """The issue with its own date and the numbers of `levels`."""
        renumbered = dict(levels)
        for level in self.captions.dates:
            if level.code in issue.levels:
                renumbered[level.code] = issue.levels[level.code]
        return Predicted(renumbered, issue.date)
