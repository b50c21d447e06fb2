"""The $y rules: which dates and numbers are published, omitted or combined."""

import calendar
import re
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

from .errors import PatternError
from .subfields import ends_of, is_number

WEEKDAYS = ("mo", "tu", "we", "th", "fr", "sa", "su")
SEASONS = (21, 22, 23, 24)
WEEKS_OF_MONTH = (0, 1, 2, 3, 4, 5, 97, 98, 99)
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
_KIND_NAMES = {"d": "day", "m": "month", "s": "season", "w": "week"}


@dataclass(frozen=True)
class Days:
    """The days that meet every condition given."""

    month: int = 0
    day: int = 0
    weekday: int | None = None
    week: int = 0
    week_of_year: int = 0
    season: int = 0
    or_last: bool = False
    """In a month too short for `day`, take its last."""

    @property
    def exact(self) -> bool:
        """Single days, as against a stretch of them."""
        return bool(self.day) or self.weekday is not None


@dataclass(frozen=True)
class DateRule:
    action: str
    first: Days
    last: Days | None = None


@dataclass(frozen=True)
class NumberRule:
    action: str
    code: str
    first: int
    last: int


def parse_days(kind: str, value: str) -> Days:
    for form in _FORMS[kind]:
        if match := re.fullmatch(form, value, re.ASCII):
            found = {name: text for name, text in match.groupdict().items() if text}
            weekday = WEEKDAYS.index(found.pop("weekday")) if "weekday" in found else None
            numbers = {name: int(text) for name, text in found.items()}
            if all(number in _ALLOWED[name] for name, number in numbers.items()):
                days = Days(weekday=weekday, or_last=False, **numbers)
                if not days.month or days.day <= calendar.monthrange(2024, days.month)[1]:
                    return days
    raise PatternError(f"“{value}” is not a {_KIND_NAMES[kind]} that a rule ($y) can name.")


def parse_rule(text: str) -> list[DateRule] | list[NumberRule]:
    action, kind, rest = text[:1], text[1:2], text[2:].replace(" ", "").rstrip(".").lower()
    if not action or action not in "poc":
        raise PatternError(f"The rule $y{text} should begin with p (published), o (omitted) or c (combined).")
    if kind == "e":
        return _number_rules(action, rest, text)
    if kind == "D":  # Aleph counts weekdays from Sunday
        kind, rest = "d", re.sub(r"\b[0-6]\b", lambda digit: WEEKDAYS[int(digit[0]) - 1], rest)
    if kind not in _FORMS:
        raise PatternError(f"The rule $y{text} should be about d (days), w (weeks), m (months), s (seasons) or e.")
    rules = []
    for value in rest.split(","):
        first, last = ends_of(value)
        if action == "c" and "/" not in value:
            raise PatternError(f"The rule $y{text} combines “{value}” with nothing; write both ends, as in 07/08.")
        rules.append(DateRule(action, parse_days(kind, first), parse_days(kind, last) if "/" in value else None))
    return rules


def _number_rules(action: str, rest: str, text: str) -> list[NumberRule]:
    spans = [ends_of(value) for value in rest[1:].split(",")]
    if not rest or rest[0] not in "123456" or not all(is_number(end) for span in spans for end in span):
        raise PatternError(f"The rule $y{text} should give a level and then numbers, as in $yce27/8.")
    if any(not 0 <= int(last) - int(first) <= 400 for first, last in spans):
        raise PatternError(f"The rule $y{text} joins numbers that run backwards or lie too far apart.")
    return [NumberRule(action, "abcdef"[int(rest[0]) - 1], int(first), int(last)) for first, last in spans]


@lru_cache(maxsize=8192)
def days_in(days: Days, year: int) -> tuple[int, ...]:
    """The ordinals of those days in a year. Weeks count from the 1st; 99 is the last seven days."""
    if days.week_of_year:
        start = date(year, 1, 1).toordinal() + 7 * (days.week_of_year - 1)
        return tuple(range(start, min(start + 7, date(year, 12, 31).toordinal() + 1)))
    found: list[int] = []
    for month in [days.month] if days.month else range(1, 13):
        before, length = date(year, month, 1).toordinal() - 1, calendar.monthrange(year, month)[1]
        low, high = 1, length
        if days.day:
            low = high = min(days.day, length) if days.or_last else days.day
        elif days.week:
            high = days.week * 7 if days.week < 97 else length - 7 * (99 - days.week)
            low = high - 6
        found += range(before + low, before + min(high, length) + 1)
    return tuple(day for day in found if days.weekday in (None, (day - 1) % 7))
