"""Whether two descriptions are the same issue. Prediction, the desk, corrections and imports all ask here.

Values are compared, not spellings. An issue may cover a span of numbers or dates. Where both descriptions have
numbers, the numbers decide, and `dates_agree` tells the caller whether there is something to ask about.
"""

import calendar
from dataclasses import dataclass, replace
from datetime import date, timedelta
from enum import Enum, IntEnum
from functools import lru_cache

from .captions import Captions, Level
from .chronology import Chronology, Conventions, years_of
from .errors import PatternError
from .habits import names_a_number
from .subfields import Levels
from .values import Count, count_of, is_a_range, parts_of, plain, tidy_levels

VOLUME, NUMBER = 0, 1
"""Places in a numbering. Parts and lower levels follow."""

# Numbers that come again after so long belong to a new year or a new series.
_NUMBERS_RETURN_AFTER = timedelta(300)
_VOLUMES_RETURN_AFTER = timedelta(3 * 365)


class Precision(IntEnum):
    GUESS = 0
    """The cover names no date, and this is when it was due."""
    YEAR = 1
    MONTH = 2
    DAY = 3


class Match(Enum):
    """How one description stands to another."""

    DIFFERENT = "different"
    SAME = "same"
    COVERS = "covers"
    """no.9/11 covers no.10."""
    WITHIN = "within"
    OVERLAPS = "overlaps"
    """no.9/10 overlaps no.10/11."""
    HOLDS = "holds"
    """A whole volume, or a bound run, holds issues that came out one by one."""
    PART_OF = "part of"

    @property
    def is_one_issue(self) -> bool:
        """Whether the two cannot both be issues of one title."""
        return self in (Match.SAME, Match.COVERS, Match.WITHIN, Match.OVERLAPS)


@dataclass(frozen=True, slots=True)
class Period:
    first: date
    last: date
    precision: Precision
    words: str = ""
    """A name such as Michaelmas, which is all that is known within the year."""

    def overlaps(self, other: "Period") -> bool:
        if self.words and other.words and self.words != other.words:
            return False
        return self.first <= other.last and other.first <= self.last

    def includes(self, other: "Period") -> bool:
        return self.first <= other.first and other.last <= self.last


@dataclass(frozen=True, slots=True)
class Numbers:
    """The first and last number that an issue covers, each from the top level down."""

    places: tuple[int, ...] = ()
    first: tuple[int, ...] = ()
    last: tuple[int, ...] = ()
    marks: tuple[str, ...] = ()

    def at(self, places: tuple[int, ...]) -> "Numbers":
        if places == self.places:
            return self
        kept = [self.places.index(place) for place in places]
        return Numbers(
            places,
            tuple(self.first[index] for index in kept),
            tuple(self.last[index] for index in kept),
            tuple(self.marks[index] for index in kept),
        )

    def shared_with(self, places: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(place for place in self.places if place in places)

    def precedes(self, other: "Numbers") -> bool:
        return bool(self.places) and self.places == other.places and self.last < other.first


@dataclass(frozen=True, slots=True)
class Description:
    numbers: Numbers
    parallel: Numbers
    period: Period | None
    kept_together: bool = False
    """A catalogue's range, such as no.1-6."""
    words: str = ""
    """All that there is to go by where no number or date can be read."""


def _places(captions: Captions) -> list[tuple[int, Level]]:
    """Captions differ between sources, so levels are compared by their place: volume, number, part."""
    counted = [level for level in captions.counted if level.unit in ("", "year")]
    if not captions.numbers:
        return []
    start = NUMBER if names_a_number(counted[0]) else VOLUME
    return list(enumerate(counted, start))


def _numbers(places: list[tuple[int, Level]], levels: Levels, is_a_run: bool) -> Numbers:
    given: list[tuple[int, Count, Count]] = []
    for place, level in places:
        if parts := parts_of(levels.get(level.code, "")):
            given.append((place, count_of(level, parts[0]), count_of(level, parts[-1])))
    first = [start.number for _place, start, _end in given]
    last = [end.number for _place, _start, end in given]
    if len(given) > 1 and first[-1] == last[-1] and not is_a_run:
        last = first  # 2025/2026:no.3 is one number of a volume with a double name
    if len(given) > 1 and last < first:
        last[-2] = first[-2] + 1  # v.10:no.12/1 runs into the next volume
    marks = tuple(start.mark for _place, start, _end in given)
    return Numbers(tuple(place for place, _start, _end in given), tuple(first), tuple(max(first, last)), marks)


def _month_end(day: date, later: int = 0) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + later, 12)
    return date(year, month + 1, calendar.monthrange(year, month + 1)[1])


@lru_cache(maxsize=16384)
def _period(captions: Captions, values: tuple[str, ...], conventions: Conventions, is_a_run: bool) -> Period | None:
    """`values` are those of the captions' dates, in order."""
    dates = tidy_levels(captions, {level.code: value for level, value in zip(captions.dates, values, strict=True)})
    given = {level.unit: dates[level.code] for level in captions.dates if level.code in dates}
    try:
        first_year, last_year = years_of(given.get("year", ""))
    except PatternError:
        return None
    whole_years = (date(first_year, 1, 1), date(last_year, 12, 31))
    within_year = given.get("month") or given.get("season") or given.get("quarter") or given.get("week")
    if not within_year:
        return Period(*whole_years, Precision.YEAR)
    try:
        first, last = Chronology(captions, conventions).read(dates)
    except PatternError:
        words = " ".join(value for unit, value in given.items() if unit != "year")
        return Period(*whole_years, Precision.MONTH, words.lower())
    if last_year > last.year and (last > first or is_a_run):
        last = date(last_year, last.month, min(last.day, 28))
    if "day" in given or "week" in given:
        return Period(first, max(first, last), Precision.DAY)
    is_a_season = "quarter" in given or int(parts_of(within_year)[-1]) > 12
    return Period(first, _month_end(last, 2 if is_a_season else 0), Precision.MONTH)


def describe(
    captions: Captions, levels: Levels, day: date | None = None, conventions: Conventions | None = None, label: str = ""
) -> Description:
    """`day` is the issue's date where it is known apart from its levels. One title takes one set of `conventions`."""
    return _describe(captions, tuple(levels.items()), day, conventions or Conventions(), "" if levels else label)


def _is_an_unread_date(level: Level) -> bool:
    return level.code in "ijkl" and not level.unit


@lru_cache(maxsize=16384)
def _describe(
    captions: Captions, items: tuple[tuple[str, str], ...], day: date | None, conventions: Conventions, label: str
) -> Description:
    levels = dict(items)
    is_a_run = is_a_range("".join(levels.values()))
    numbers = _numbers(_places(captions), levels, is_a_run)
    parallel = _numbers(list(enumerate(captions.parallel)), levels, is_a_run) if captions.parallel else Numbers()
    period = _period(captions, tuple(levels.get(level.code, "") for level in captions.dates), conventions, is_a_run)
    unread = [levels[level.code] for level in captions.levels if _is_an_unread_date(level) and level.code in levels]
    if period and unread:  # 2026:1 and 2026:2 differ, whatever the second level is
        period = replace(
            period, words=" ".join([period.words, *(plain(value).lstrip("0").lower() for value in unread)])
        )
    if not period and day and (numbers.places or parallel.places):
        period = Period(day.replace(day=1), _month_end(day), Precision.GUESS)
    words = plain(" ".join(value for _code, value in sorted(items)) or label).lower()
    return Description(numbers, parallel, period, is_a_run, words)


def _spans(one: Description, other: Description, includes: bool, included: bool) -> Match:
    if includes and included:
        return Match.SAME
    if includes:
        return Match.HOLDS if one.kept_together else Match.COVERS
    if included:
        return Match.PART_OF if other.kept_together else Match.WITHIN
    return Match.DIFFERENT if one.kept_together or other.kept_together else Match.OVERLAPS


def _volume_and_issue(volume: Description, issue: Description, match: Match) -> Match:
    """A volume with a month is an issue whose number was left out."""
    if volume.period and issue.period and volume.period.precision >= Precision.MONTH:
        if volume.period == issue.period:
            return Match.SAME
        if not volume.period.overlaps(issue.period):
            return Match.DIFFERENT
    return match


def _by_numbers(one: Description, other: Description, ours: Numbers, theirs: Numbers) -> Match:
    shared = ours.shared_with(theirs.places)
    we_go_deeper, they_go_deeper = ours.places[-1] > shared[-1], theirs.places[-1] > shared[-1]
    ours, theirs = ours.at(shared), theirs.at(shared)
    if ours.marks != theirs.marks or ours.last < theirs.first or theirs.last < ours.first:
        return Match.DIFFERENT
    if they_go_deeper:
        return _volume_and_issue(one, other, Match.HOLDS)
    if we_go_deeper:
        return _volume_and_issue(other, one, Match.PART_OF)
    includes = ours.first <= theirs.first and theirs.last <= ours.last
    included = theirs.first <= ours.first and ours.last <= theirs.last
    return _spans(one, other, includes, included)


def _by_dates(one: Description, other: Description) -> Match:
    ours, theirs = one.period, other.period
    if not ours or not theirs or not ours.overlaps(theirs) or bool(ours.words) != bool(theirs.words):
        return Match.DIFFERENT
    if Precision.GUESS in (ours.precision, theirs.precision):
        return Match.DIFFERENT
    if ours.precision != theirs.precision:
        return Match.HOLDS if ours.precision < theirs.precision else Match.PART_OF
    match = _spans(one, other, ours.includes(theirs), theirs.includes(ours))
    # 2025/2026 and 2026/2027 are two academic years.
    return Match.DIFFERENT if match is Match.OVERLAPS and ours.precision is Precision.YEAR else match


def compare(one: Description, other: Description) -> Match:
    if one.numbers.shared_with(other.numbers.places):
        return _by_numbers(one, other, one.numbers, other.numbers)
    if one.parallel.shared_with(other.parallel.places):
        return _by_numbers(one, other, one.parallel, other.parallel)
    if one.period or other.period or one.numbers.places or other.numbers.places:
        return _by_dates(one, other)
    return Match.SAME if one.words == other.words else Match.DIFFERENT


def dates_agree(one: Description, other: Description) -> bool:
    """True too where either has no date."""
    return not one.period or not other.period or one.period.overlaps(other.period)


def days_apart(one: Description, other: Description) -> timedelta:
    if not one.period or not other.period or one.period.overlaps(other.period):
        return timedelta()
    return abs(one.period.first - other.period.first)


def numbered_again(one: Description, other: Description) -> bool:
    """Whether equal numbers lie so far apart that the publisher must have begun them again."""
    shared = one.numbers.shared_with(other.numbers.places)
    yearly = all(period and period.precision is Precision.YEAR for period in (one.period, other.period))
    has_a_volume = VOLUME in shared and (len(shared) > 1 or yearly)
    return days_apart(one, other) >= (_VOLUMES_RETURN_AFTER if has_a_volume else _NUMBERS_RETURN_AFTER)
