"""Dates as people write them. Whether day or month comes first is decided once for a whole file."""

import calendar
import re
from contextlib import suppress
from datetime import date, timedelta
from itertools import combinations

from formats.errors import FormatError
from formats.limits import PLAUSIBLE_YEARS
from formats.translation import gettext as _
from formats.words import fold

ORDERS = ("dmy", "mdy", "ymd")
_MONTHS = (
    ("january", "janvier", "januar", "janner", "enero", "gennaio", "janeiro"),
    ("february", "fevrier", "februar", "febrero", "febbraio", "fevereiro"),
    ("march", "mars", "marz", "mrz", "marzo", "marco"),
    ("april", "avril", "abril", "aprile"),
    ("may", "mai", "mayo", "maggio", "maio"),
    ("june", "juin", "juni", "junio", "giugno", "junho"),
    ("july", "juillet", "juli", "julio", "luglio", "julho"),
    ("august", "aout", "agosto"),
    ("september", "septembre", "septiembre", "settembre", "setembro"),
    ("october", "octobre", "oktober", "octubre", "ottobre", "outubro"),
    ("november", "novembre", "noviembre", "novembro"),
    ("december", "decembre", "dezember", "diciembre", "dicembre", "dezembro"),
)
_FIRST_YEAR_OF_1900S = 70  # for years of two digits
_SPREADSHEET_DAY_ZERO = date(1899, 12, 30)
_TIME = re.compile(r"(?i)[T\s,]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([ap]\.?m\.?)?\s*(Z|[A-Z]{3,4}|[+-]\d\d:?\d\d)?$")
_FILLERS = re.compile(r"^(st|nd|rd|th|er|de|of|(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|[年月日])$")


def month_named(word: str) -> int:
    """The month whose name begins with this folded word; 0 if there is none, or more than one."""
    if len(word) < 3:
        return 0
    found = set()
    for month, names in enumerate(_MONTHS, 1):
        for name in names:
            if name.startswith(word):
                found.add(month)
    return found.pop() if len(found) == 1 else 0


def _date(year: str, month: str | int, day: str | int) -> date | None:
    number = int(year)
    if len(year) == 2:
        number += 2000 if number < _FIRST_YEAR_OF_1900S else 1900
    if len(year) not in (2, 4) or number not in PLAUSIBLE_YEARS:
        return None
    with suppress(ValueError, OverflowError):
        return date(number, int(month), int(day))
    return None


def _with_month_name(numbers: list[str], month: int) -> date | None:
    if len(numbers) == 1:
        return _date(numbers[0], month, 1) if len(numbers[0]) == 4 else None
    if len(numbers) != 2:
        return None
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return _date(year, month, day)


def _plain(numbers: list[str], text: str) -> date | None:
    if len(numbers) == 3:
        return _date(*numbers)
    if re.fullmatch(r"\d{5}([.,]\d+)?", text) and 10_000 < int(numbers[0]) < 80_000:  # a spreadsheet's count of days
        return _SPREADSHEET_DAY_ZERO + timedelta(int(numbers[0]))
    if len(numbers) == 2:
        year, month = numbers if len(numbers[0]) == 4 else numbers[::-1]
        return _date(year, month, 1) if len(year) == 4 else None
    digits = numbers[0] if len(numbers) == 1 else ""
    return _date(digits[:4], digits[4:6] or 1, digits[6:] or 1) if len(digits) in (4, 6, 8) else None


def _in_every_order(day: date | None) -> dict[str, date]:
    return dict.fromkeys(ORDERS, day) if day else {}


def _by_order(numbers: list[str], text: str) -> dict[str, date]:
    first, second, third = numbers
    found = {"dmy": _date(third, second, first), "mdy": _date(third, first, second)}
    if "-" in text and len(third) == 2:
        found["ymd"] = _date(first, second, third)
    return {order: day for order, day in found.items() if day}


def readings(text: str) -> dict[str, date]:
    """What the text means under each order that it allows."""
    text = _TIME.sub("", text.strip())
    parts = [part for part in re.findall(r"[0-9]+|[^\W\d]+", fold(text)) if not _FILLERS.match(part)]
    numbers = [part for part in parts if part.isascii() and part.isdigit()]
    words = [part for part in parts if part.isalpha()]
    if len(words) > 1 or any(len(number) > 8 for number in numbers):
        return {}
    if words:
        return _in_every_order(_with_month_name(numbers, month_named(words[0])))
    if len(numbers) != 3 or len(numbers[0]) == 4:
        return _in_every_order(_plain(numbers, text))
    return _by_order(numbers, text)


def precision(text: str) -> str:
    """year, month or day: how much of a date the text gives."""
    parts = re.findall(r"[0-9]+|[^\W\d]+", text)
    if len(parts) == 1:
        return {4: "year", 6: "month"}.get(len(parts[0]), "day")
    return "month" if len(parts) == 2 and any(len(part) == 4 and part.isdecimal() for part in parts) else "day"


def end_of(day: date, text: str) -> date:
    """The last day of the period that the text names: as an end, 2026 means 31 December."""
    given = precision(text)
    if given == "day":
        return day
    month = 12 if given == "year" else day.month
    return date(day.year, month, calendar.monthrange(day.year, month)[1])


class DateSpelling:
    """The order of day and month in one file. `see` every date, then `settle`, then `read` each."""

    def __init__(self, order: str = "") -> None:
        self.orders = [order] if order else list(ORDERS)
        self.given = bool(order)
        self.doubts: dict[frozenset[str], tuple[str, int]] = {}

    def see(self, text: str, line: int) -> None:
        """Rules out the orders that this date does not allow."""
        found = readings(text)
        if self.given or not found:
            return
        possible = [order for order in self.orders if order in found]
        if not possible:
            raise FormatError(
                _(
                    "“{text}” has day and month the other way round from earlier dates in the file. Correct it, "
                    "or say which is meant with --date-order dmy or mdy."
                ).format(text=text),
                line,
            )
        self.orders = possible
        for first, second in combinations(found, 2):
            if found[first] != found[second]:
                self.doubts.setdefault(frozenset((first, second)), (text, line))

    def settle(self) -> None:
        """Refuses the file if a date in it can still be read in two ways."""
        for pair, (text, line) in self.doubts.items():
            if pair <= set(self.orders):
                raise FormatError(
                    _(
                        "Day and month cannot be told apart in “{text}” or any other date of this file. "
                        "Say which comes first with --date-order dmy or --date-order mdy."
                    ).format(text=text),
                    line,
                )

    def read(self, text: str) -> date:
        if day := readings(text).get(self.orders[0]):
            return day
        raise FormatError(_("“{text}” is not a date.").format(text=text))
