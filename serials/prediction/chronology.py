"""Converts between calendar dates and the year, season, month and day printed on a cover.

The engine works with real dates throughout. A season therefore stands for the month in which it opens, and a cover
that names no day stands for the 1st.
"""

import calendar
import re
from dataclasses import dataclass
from datetime import date

from formats.translation import gettext as _

from .captions import Captions
from .errors import PatternError
from .rules import AUTUMN, SEASONS, SPRING, SUMMER, WINTER
from .subfields import Levels, ends_of, is_number

FIRST_YEAR = 1000
LAST_YEAR = 9990

# How an issue at the turn of the year is dated. These strings are stored with patterns and exported.
PLAIN_YEAR = ""  # winter 2025, and Dec./Jan. 2025/2026
SPLIT_YEAR = "split"  # winter 2025/2026
FIRST_YEAR_ONLY = "first"  # Dec./Jan. 2025

_MONTH_WORDS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_WORDS = {word: number for number, word in enumerate(_MONTH_WORDS, 1)}
_WORDS |= {"spr": SPRING, "sum": SUMMER, "aut": AUTUMN, "fal": AUTUMN, "win": WINTER}
# The months in which spring, summer, autumn and winter open in the north.
_OPENINGS = (3, 6, 9, 12)
_OPENINGS_WINTER_FIRST = (4, 7, 10, 1)
_THURSDAY = 4  # an ISO week belongs to the year of its Thursday
_NO_YEAR = 2000  # stands in where covers show a month and no year; it has a 29 February


@dataclass(frozen=True)
class Conventions:
    """The habits of a title that a MARC pattern has no way to state."""

    winter_first: bool | None = None
    """Whether the season at the turn of the year opens it. None: follow the order of the pattern's seasons."""
    southern: bool = False
    """Whether the seasons are those of the southern hemisphere."""
    volume_offset: int = 0
    """With running numbers, a volume ends this many numbers after a multiple of $u."""
    day: int = 0
    """The day of the month, where the starting issue fell in a month too short to show it."""
    year_style: str = PLAIN_YEAR
    """For an issue at the turn of the year: `split` dates winter 2025/2026, `first` dates Dec./Jan. 2025."""

    def month_of(self, season: int) -> int:
        """The month in which a season opens."""
        place = season - SPRING
        if self.southern:
            place += 2
        openings = _OPENINGS_WINTER_FIRST if self.winter_first else _OPENINGS
        return openings[place % 4]

    def season_of(self, month: int) -> int:
        """The season in which a month falls."""
        return min(SEASONS, key=lambda season: (month - self.month_of(season)) % 12)


def month_number(text: str) -> int | None:
    """Reads a month (1 to 12) or a season (21 to 24) from digits or an English word."""
    number = int(text) if is_number(text) else _WORDS.get(text.lower()[:3])
    return number if number in SEASONS or number in range(1, 13) else None


def years_of(value: str) -> tuple[int, int]:
    """Reads the first and last year of a value such as 2025, 2025/2026 or 2025/26."""
    first, last = ends_of(value)
    if is_number(first) and is_number(last) and len(last) == 2:
        year = int(first) // 100 * 100 + int(last)
        if year < int(first):  # as in 1999/00
            year += 100
        last = str(year)
    if not _is_year(first) or not _is_year(last) or last < first:
        raise PatternError(_("“{value}” is not a year.").format(value=value))
    return int(first), int(last)


def _is_year(text: str) -> bool:
    return is_number(text) and FIRST_YEAR <= int(text) <= LAST_YEAR


def _months_of(value: str) -> tuple[int, int]:
    first, last = map(month_number, ends_of(value))
    if first is None or last is None:
        raise PatternError(_("“{value}” is not a month (01 to 12) or a season (21 to 24).").format(value=value))
    return first, last


@dataclass(frozen=True)
class Chronology:
    """Reads and writes the dates on one title's covers."""

    captions: Captions
    conventions: Conventions
    season_months: frozenset[int] = frozenset()
    """The months whose issue is named for a season."""
    year_span: int = 0
    """1 where every cover shows two years, as 2025/2026."""
    year_opens: int = 1
    """The month in which such a year begins."""

    def read(self, levels: Levels) -> tuple[date, date]:
        """The first and last date that a cover names, taking the 1st where it names no day."""
        given = {level.unit: levels[level.code] for level in self.captions.dates if level.code in levels}
        first_year, last_year = years_of(given["year"]) if "year" in given else (_NO_YEAR, _NO_YEAR)
        if "week" in given and "month" not in given:
            return self._read_week(first_year, given["week"])
        first_month, last_month = self._months(given)
        if self.year_span:
            # In a year 2025/2026 that opens in September, March is in 2026.
            if first_month < self.year_opens:
                first_year += 1
            last_year = first_year
        if given.keys() & {"month", "season", "quarter"}:
            last_year = first_year + 1 if last_month < first_month else first_year
        first_day, last_day = ends_of(given.get("day", "1"))
        return _date(first_year, first_month, first_day), _date(last_year, last_month, last_day)

    def _months(self, given: dict[str, str]) -> tuple[int, int]:
        period = given.get("month") or given.get("season")
        if period:
            first, last = _months_of(period)
            return self._as_month(first), self._as_month(last)
        if "quarter" in given:
            quarters = given["quarter"]
            if not re.fullmatch("[1-4](/[1-4])?", quarters):
                raise PatternError(_("“{quarters}” is not a quarter (1 to 4).").format(quarters=quarters))
            return int(quarters[0]) * 3 - 2, int(quarters[-1]) * 3 - 2
        return self.year_opens, self.year_opens

    def _as_month(self, period: int) -> int:
        return self.conventions.month_of(period) if period in SEASONS else period

    def _read_week(self, year: int, value: str) -> tuple[date, date]:
        first_week, last_week = ends_of(value)
        try:
            first = date.fromisocalendar(year, int(first_week), _THURSDAY)
            last = date.fromisocalendar(year, int(last_week), _THURSDAY)
        except ValueError:
            raise PatternError(_("{year} has no week “{value}”.").format(year=year, value=value)) from None
        return first, last

    def write(self, first: date, last: date) -> Levels:
        """The date levels of an issue that covers `first` to `last`."""
        levels = {}
        for level in self.captions.dates:
            if last == first:
                levels[level.code] = self._part(level.unit, first)
            else:
                levels[level.code] = self._combined_part(level.unit, first, last)
        return levels

    def _combined_part(self, unit: str, first: date, last: date) -> str:
        start = self._part(unit, first)
        end = self._part(unit, last)
        if unit == "year" and self.conventions.year_style == FIRST_YEAR_ONLY:
            return start
        # An end that is already written as two years stands for both ends.
        if start == end or "/" in start:
            return start
        if "/" in end:
            return end
        return f"{start}/{end}"

    def _part(self, unit: str, day: date) -> str:
        if unit == "year":
            return self._year(day)
        if unit == "day":
            return f"{day.day:02}"
        if unit == "week":
            return f"{day.isocalendar().week:02}"
        if unit == "quarter":
            return str((day.month + 2) // 3)
        if day.month in self.season_months:
            return str(self.conventions.season_of(day.month))
        return f"{day.month:02}"

    def _year(self, day: date) -> str:
        if self.year_span:
            opening = day.year - 1 if day.month < self.year_opens else day.year
            return f"{opening}/{opening + self.year_span}"
        if self.conventions.year_style == SPLIT_YEAR and day.month == 12:
            return f"{day.year}/{day.year + 1}"
        if self.captions.dated("week"):
            return str(day.isocalendar().year)
        return str(day.year)


def _date(year: int, month: int, day: str) -> date:
    if not is_number(day) or not 1 <= int(day) <= calendar.monthrange(year, month)[1]:
        raise PatternError(_("Month {month} of {year} has no day “{day}”.").format(month=month, year=year, day=day))
    return date(year, month, int(day))
