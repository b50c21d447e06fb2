"""Reads a pattern's $y rules, which say what dates and numbers are published, omitted or combined.

A rule is an action, a kind and a list of values: `$yom07,08` omits (o) the months (m) July and August.
"""

import calendar
import re
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

from dateutil.easter import EASTER_ORTHODOX, EASTER_WESTERN, easter

from formats.translation import gettext as _
from formats.translation import gettext_noop

from .errors import PatternError
from .subfields import MAIN_CODES, ends_of, is_number

PUBLISHED = "p"
OMITTED = "o"
COMBINED = "c"

SPRING = 21
SUMMER = 22
AUTUMN = 23
WINTER = 24
SEASONS = (SPRING, SUMMER, AUTUMN, WINTER)

WEEKDAYS = ("mo", "tu", "we", "th", "fr", "sa", "su")
THIRD_LAST_WEEK = 97
SECOND_LAST_WEEK = 98
LAST_WEEK = 99
WEEKS_OF_MONTH = (0, 1, 2, 3, 4, 5, THIRD_LAST_WEEK, SECOND_LAST_WEEK, LAST_WEEK)  # 0 is every week

LEAP_YEAR = 2024  # so that a rule may name 29 February
_MOST_JOINED = 400
_DAY = "(?P<weekday>" + "|".join(WEEKDAYS) + ")"
_FORMS = {
    "d": (_DAY, r"(?P<day>\d\d?)", r"(?P<month>\d\d)(?P<day>\d\d)"),
    "m": (r"(?P<month>\d\d?)",),
    "s": (r"(?P<season>\d\d)",),
    "w": (
        r"(?P<week>\d\d)" + _DAY,
        r"(?P<month>\d\d)(?P<week>\d\d)" + _DAY + "?",
        r"(?P<week_of_year>\d\d?)",
    ),
}
_ALLOWED = {
    "month": range(1, 13),
    "day": range(1, 32),
    "season": SEASONS,
    "week": WEEKS_OF_MONTH,
    "week_of_year": range(1, 54),
}
_NOT_OF_KIND = {
    "d": gettext_noop("“{value}” is not a day that a rule ($y) can name."),
    "m": gettext_noop("“{value}” is not a month that a rule ($y) can name."),
    "s": gettext_noop("“{value}” is not a season that a rule ($y) can name."),
    "w": gettext_noop("“{value}” is not a week that a rule ($y) can name."),
}


@dataclass(frozen=True)
class Days:
    """A set of days in any year: those that meet every condition given.

    `Days(month=7)` is all of July, and `Days(week=1, weekday=0)` is the first Monday of each month.
    """

    month: int = 0
    day: int = 0
    weekday: int | None = None
    week: int = 0
    week_of_year: int = 0
    season: int = 0
    or_last: bool = False
    """In a month too short for `day`, take its last."""
    year: int = 0
    """If given, the days are those of this year alone."""
    easter: int | None = None
    """The day that lies so many days after Easter Sunday."""
    orthodox: bool = False

    @property
    def exact(self) -> bool:
        """Whether these are single days, as against a whole week, month or season."""
        return bool(self.day) or self.weekday is not None or self.easter is not None


@dataclass(frozen=True)
class DateRule:
    """One value of a rule about dates. It has a `last` if it names two ends, as 07/08 does."""

    action: str
    first: Days
    last: Days | None = None


@dataclass(frozen=True)
class NumberRule:
    """One value of a rule about the numbers at level `code`, such as 7/8."""

    action: str
    code: str
    first: int
    last: int


def month_after(month: int, steps: int = 1) -> int:
    """The month that comes so many months later, going round the end of the year."""
    return (month - 1 + steps) % 12 + 1


def parse_days(kind: str, value: str) -> Days:
    """Reads one value of a rule. `kind` is d (day), w (week), m (month) or s (season)."""
    for form in _FORMS[kind]:
        match = re.fullmatch(form, value, re.ASCII)
        days = _days_from(match) if match else None
        if days:
            return days
    raise PatternError(_(_NOT_OF_KIND[kind]).format(value=value))


def _days_from(match: re.Match[str]) -> Days | None:
    """The days that the match names, or None if the calendar has no such days."""
    weekday = None
    numbers = {}
    for name, text in match.groupdict().items():
        if not text:
            continue
        if name == "weekday":
            weekday = WEEKDAYS.index(text)
        elif int(text) in _ALLOWED[name]:
            numbers[name] = int(text)
        else:
            return None
    days = Days(weekday=weekday, or_last=False, orthodox=False, **numbers)
    if days.month and days.day > calendar.monthrange(LEAP_YEAR, days.month)[1]:
        return None
    return days


def code_of(days: Days) -> tuple[str, str]:
    """The kind and the value that name these days in a rule. Both are empty if no rule can."""
    if days.year or days.easter is not None:
        return "", ""
    if days.week_of_year:
        return "w", f"{days.week_of_year:02}"
    if days.week and days.weekday is not None:
        return "w", f"{days.month:02}{days.week:02}{WEEKDAYS[days.weekday]}"
    if days.day:
        return "d", f"{days.month:02}{days.day:02}"
    return "m", f"{days.month:02}"


def parse_rule(text: str) -> list[DateRule] | list[NumberRule]:
    """Reads the text of one $y, giving a rule for each value in its list."""
    action = text[:1]
    kind = text[1:2]
    values = text[2:].replace(" ", "").rstrip(".").lower()
    if action not in (PUBLISHED, OMITTED, COMBINED):
        raise PatternError(
            _("The rule $y{text} should begin with p (published), o (omitted) or c (combined).").format(text=text)
        )
    if kind == "e":
        return _number_rules(action, values, text)
    if kind == "D":  # Aleph counts weekdays from Sunday
        kind = "d"
        values = re.sub(r"\b[0-6]\b", lambda digit: WEEKDAYS[int(digit[0]) - 1], values)
    if kind not in _FORMS:
        raise PatternError(
            _("The rule $y{text} should be about d (days), w (weeks), m (months), s (seasons) or e.").format(text=text)
        )
    return [_date_rule(action, kind, value, text) for value in values.split(",")]


def _date_rule(action: str, kind: str, value: str, text: str) -> DateRule:
    first, last = ends_of(value)
    if "/" in value:
        return DateRule(action, parse_days(kind, first), parse_days(kind, last))
    if action == COMBINED:
        raise PatternError(
            _("The rule $y{text} combines “{value}” with nothing; write both ends, as in 07/08.").format(
                text=text, value=value
            )
        )
    return DateRule(action, parse_days(kind, first))


def _number_rules(action: str, values: str, text: str) -> list[NumberRule]:
    """The first digit of `values` is the level, so 27/8 means numbers 7/8 at the second level."""
    depth = values[:1]
    spans = [ends_of(value) for value in values[1:].split(",")]
    all_numbers = all(is_number(first) and is_number(last) for first, last in spans)
    if not depth or depth not in "123456" or not all_numbers:
        raise PatternError(
            _("The rule $y{text} should give a level and then numbers, as in $yce27/8.").format(text=text)
        )
    code = MAIN_CODES[int(depth) - 1]
    rules = [NumberRule(action, code, int(first), int(last)) for first, last in spans]
    if any(not 0 <= rule.last - rule.first <= _MOST_JOINED for rule in rules):
        raise PatternError(
            _("The rule $y{text} joins numbers that run backwards or lie too far apart.").format(text=text)
        )
    return rules


@lru_cache(maxsize=8192)
def days_in(days: Days, year: int) -> tuple[int, ...]:
    """Lists those days in one year, as the numbers that `date.toordinal` gives."""
    if days.year not in (0, year):
        return ()
    if days.easter is not None:
        sunday = easter(year, EASTER_ORTHODOX if days.orthodox else EASTER_WESTERN)
        return (sunday.toordinal() + days.easter,)
    if days.week_of_year:
        start = date(year, 1, 1).toordinal() + 7 * (days.week_of_year - 1)
        end_of_year = date(year, 12, 31).toordinal()
        return tuple(range(start, min(start + 7, end_of_year + 1)))
    months = [days.month] if days.month else range(1, 13)
    found: list[int] = []
    for month in months:
        day_before = date(year, month, 1).toordinal() - 1
        length = calendar.monthrange(year, month)[1]
        first, last = _part_of_month(days, length)
        found += range(day_before + first, day_before + min(last, length) + 1)
    if days.weekday is None:
        return tuple(found)
    return tuple(day for day in found if (day - 1) % 7 == days.weekday)  # day 1 was a Monday


def _part_of_month(days: Days, length: int) -> tuple[int, int]:
    """The first and last day meant in a month of this length. Week 1 is its first seven days, week 99 its last."""
    if days.day:
        day = min(days.day, length) if days.or_last else days.day
        return day, day
    if not days.week:
        return 1, length
    from_the_end = days.week >= THIRD_LAST_WEEK
    last = length - 7 * (LAST_WEEK - days.week) if from_the_end else 7 * days.week
    return last - 6, last
