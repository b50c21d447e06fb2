"""An issue's name in Z39.71 punctuation: v.41:no.9 (2026:Sept.)."""

from collections.abc import Iterable
from datetime import date

from .captions import Captions, Level
from .chronology import Chronology, Conventions, month_number
from .errors import PatternError
from .numerals import number_in
from .subfields import Levels, is_number

_MONTHS = "Jan. Feb. Mar. Apr. May June July Aug. Sept. Oct. Nov. Dec."
MONTH_NAMES = dict(enumerate(_MONTHS.split(), 1)) | {21: "Spring", 22: "Summer", 23: "Autumn", 24: "Winter"}


def _ordinal(text: str) -> str:
    if not is_number(text):
        return text
    return text + ("th" if int(text) % 100 in (11, 12, 13) else {"1": "st", "2": "nd", "3": "rd"}.get(text[-1], "th"))


def _show(level: Level, value: str) -> str:
    caption, parts = level.caption, value.split("/")
    if level.unit in ("month", "season"):
        return "/".join([MONTH_NAMES.get(month_number(part) or 0, part) for part in parts])
    if level.unit == "day":
        return "/".join([part.lstrip("0") for part in parts])
    if caption.startswith("+"):
        shown = "" if caption[1:].startswith("(") else caption[1:]
        return f"{'/'.join(map(_ordinal, parts))} {shown}".strip()
    if level.unit == "year" or caption.startswith("(") or caption in ("", "*"):
        return value
    return caption + value if caption.rstrip("]").endswith(".") else f"{caption} {value}"


def _join(levels: Iterable[Level], values: Levels) -> str:
    return ":".join([_show(level, values[level.code]) for level in levels if values.get(level.code)])


def label_of(captions: Captions, levels: Levels) -> str:
    main = _join((level for level in captions.levels if level.code <= "f"), levels)
    parallel = _join((level for level in captions.levels if level.code in "gh"), levels)
    dates = _join((level for level in captions.levels if level.code in "ijkl"), levels)
    other_dates = _join((level for level in captions.levels if level.code == "m"), levels)
    numbers, dates = "=".join(filter(None, (main, parallel))), "=".join(filter(None, (dates, other_dates)))
    return f"{numbers} ({dates})" if numbers and dates else numbers or dates


def date_on_cover(captions: Captions, levels: Levels, conventions: Conventions | None = None) -> date | None:
    """The first date that the levels name, if they name one."""
    year = captions.dated("year")
    if not year or year.code not in levels:
        return None
    try:
        return Chronology(captions, conventions or Conventions()).read(levels)[0]
    except PatternError:
        return None


def sort_key_of(captions: Captions, levels: Levels, day: date | None) -> str:
    """Digits only, so that every database collation puts issues in the order of publication."""
    numbers = [min(number_in(levels.get(level.code, "")) or 0, 999_999) for level in captions.numbers]
    return (day.isoformat().replace("-", "") if day else "0" * 8) + "".join([f"{number:06}" for number in numbers])
