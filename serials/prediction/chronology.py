"""Between calendar dates and the year, season, month and day on a cover."""

import calendar
import re
from dataclasses import dataclass
from datetime import date

from .captions import Captions
from .errors import PatternError
from .rules import SEASONS
from .subfields import Levels, ends_of, is_number

FIRST_YEAR, LAST_YEAR = 1000, 9990
_MONTH_WORDS = "jan feb mar apr may jun jul aug sep oct nov dec"
_WORDS = {word: number for number, word in enumerate(_MONTH_WORDS.split(), 1)}
_WORDS |= {"spr": 21, "sum": 22, "aut": 23, "fal": 23, "win": 24}
_NO_YEAR = 2000  # stands in where covers show a month and no year; it has a 29 February


@dataclass(frozen=True)
class Conventions:
    """What MARC cannot say about a title."""

    winter_first: bool | None = None
    """Whether the season at the turn of the year opens it. None: follow the order of the pattern's seasons."""
    southern: bool = False
    volume_offset: int = 0
    """With running numbers, a volume ends this many numbers after a multiple of $u."""
    day: int = 0
    """The day of the month, where the starting issue fell in a month too short to show it."""

    year_style: str = ""
    """For an issue at the turn of the year: `split` dates winter 2025/2026, `first` dates Dec./Jan. 2025."""

    def month_of(self, season: int) -> int:
        place = (season - 21 + 2 * self.southern) % 4
        return (place + 1) % 4 * 3 + 1 if self.winter_first else place * 3 + 3

    def season_of(self, month: int) -> int:
        return min(SEASONS, key=lambda season: (month - self.month_of(season)) % 12)


def month_number(text: str) -> int | None:
    """1 to 12, or 21 to 24 for a season, from digits or an English word."""
    number = int(text) if is_number(text) else _WORDS.get(text.lower()[:3])
    return number if number in SEASONS or number in range(1, 13) else None


def years_of(value: str) -> tuple[int, int]:
    first, last = ends_of(value)
    if is_number(first) and is_number(last) and len(last) == 2:
        short = int(first) // 100 * 100 + int(last)
        last = str(short + 100 * (short < int(first)))
    if not all(is_number(year) and FIRST_YEAR <= int(year) <= LAST_YEAR for year in (first, last)) or last < first:
        raise PatternError(f"“{value}” is not a year.")
    return int(first), int(last)


def _months_of(value: str) -> tuple[int, int]:
    first, last = (month_number(end) for end in ends_of(value))
    if first is None or last is None:
        raise PatternError(f"“{value}” is not a month (01 to 12) or a season (21 to 24).")
    return first, last


@dataclass(frozen=True)
class Chronology:
    captions: Captions
    conventions: Conventions
    season_months: frozenset[int] = frozenset()
    """The months whose issue is named for a season."""
    year_span: int = 0
    """1 where every cover shows two years, as 2025/2026."""
    year_opens: int = 1

    def read(self, levels: Levels) -> tuple[date, date]:
        """The first and last date that a cover names, taking the 1st where it names no day."""
        given = {level.unit: levels[level.code] for level in self.captions.dates if level.code in levels}
        first_year, last_year = years_of(given["year"]) if "year" in given else (_NO_YEAR, _NO_YEAR)
        if "week" in given and "month" not in given:
            return self._read_week(first_year, given["week"])
        first, last = self._months(given)
        if self.year_span:
            first_year = last_year = first_year + (first < self.year_opens)
        if given.keys() & {"month", "season", "quarter"}:
            last_year = first_year + (last < first)
        first_day, last_day = ends_of(given.get("day", "1"))
        return _date(first_year, first, first_day), _date(last_year, last, last_day)

    def _months(self, given: dict[str, str]) -> tuple[int, int]:
        if value := given.get("month") or given.get("season"):
            first, last = (self.conventions.month_of(m) if m in SEASONS else m for m in _months_of(value))
            return first, last
        if "quarter" in given:
            if not re.fullmatch("[1-4](/[1-4])?", given["quarter"]):
                raise PatternError(f"“{given['quarter']}” is not a quarter (1 to 4).")
            return int(given["quarter"][0]) * 3 - 2, int(given["quarter"][-1]) * 3 - 2
        return self.year_opens, self.year_opens

    def _read_week(self, year: int, value: str) -> tuple[date, date]:
        try:
            first, last = (date.fromisocalendar(year, int(week), 4) for week in ends_of(value))
        except ValueError:
            raise PatternError(f"{year} has no week “{value}”.") from None
        return first, last

    def write(self, first: date, last: date) -> Levels:
        levels = {}
        for level in self.captions.dates:
            start = self._part(level.unit, first)
            end = start if last == first else self._part(level.unit, last)
            if "/" in start or (level.unit == "year" and self.conventions.year_style == "first"):
                end = start
            levels[level.code] = end if end == start or "/" in end else f"{start}/{end}"
        return levels

    def _part(self, unit: str, day: date) -> str:
        if unit == "year":
            return self._year(day)
        if unit == "day":
            return f"{day.day:02}"
        if unit == "week":
            return f"{day.isocalendar().week:02}"
        if unit == "quarter":
            return str((day.month + 2) // 3)
        return str(self.conventions.season_of(day.month)) if day.month in self.season_months else f"{day.month:02}"

    def _year(self, day: date) -> str:
        if self.year_span:
            opening = day.year - (day.month < self.year_opens)
            return f"{opening}/{opening + self.year_span}"
        if self.conventions.year_style == "split" and day.month == 12:
            return f"{day.year}/{day.year + 1}"
        return str(day.isocalendar().year if self.captions.dated("week") else day.year)


def _date(year: int, month: int, day: str) -> date:
    if not is_number(day) or not 1 <= int(day) <= calendar.monthrange(year, month)[1]:
        raise PatternError(f"Month {month} of {year} has no day “{day}”.")
    return date(year, month, int(day))
