"""Turns an issue's levels into its label, its date and its sort key."""

from datetime import date

from .captions import NUMBER_PLACE, Captions, Level
from .chronology import Chronology, Conventions, month_number
from .errors import PatternError
from .numerals import number_in
from .rules import AUTUMN, SPRING, SUMMER, WINTER
from .subfields import DATE_CODES, MAIN_CODES, OTHER_CALENDAR_CODE, PARALLEL_CODES, Levels, is_number

_MONTHS = ("Jan.", "Feb.", "Mar.", "Apr.", "May", "June", "July", "Aug.", "Sept.", "Oct.", "Nov.", "Dec.")
_SEASONS = {SPRING: "Spring", SUMMER: "Summer", AUTUMN: "Autumn", WINTER: "Winter"}
MONTH_NAMES = dict(enumerate(_MONTHS, 1)) | _SEASONS
_ORDINAL_ENDINGS = {"1": "st", "2": "nd", "3": "rd"}

# A sort key is the date as YYYYMMDD, then each number padded to the same width.
_KEY_WITHOUT_DATE = "00000000"
_KEY_NUMBER_WIDTH = 6
_KEY_LARGEST_NUMBER = 10**_KEY_NUMBER_WIDTH - 1


def _ordinal(text: str) -> str:
    if not is_number(text):
        return text
    if int(text) % 100 in (11, 12, 13):
        return text + "th"
    return text + _ORDINAL_ENDINGS.get(text[-1], "th")


def _show(level: Level, value: str) -> str:
    """One level with its caption. MARC hides a caption in parentheses, and a leading + asks for an ordinal."""
    caption = level.caption
    parts = value.split("/")
    if level.unit in ("month", "season"):
        return "/".join([MONTH_NAMES.get(month_number(part) or 0, part) for part in parts])
    if level.unit == "day":
        return "/".join([part.lstrip("0") for part in parts])
    if level.surrounds:
        return caption.replace(NUMBER_PLACE, value, 1)
    if caption.startswith("+"):
        ordinals = "/".join(map(_ordinal, parts))
        word = "" if caption.startswith("+(") else caption[1:]
        return f"{ordinals} {word}".strip()
    if level.unit == "year" or caption.startswith("(") or caption in ("", "*"):
        return value
    if caption.rstrip("]").endswith("."):
        return caption + value
    return f"{caption} {value}"


def _join(captions: Captions, codes: str, values: Levels) -> str:
    shown = []
    for level in captions.levels:
        if level.code in codes and values.get(level.code):
            shown.append(_show(level, values[level.code]))
    return ":".join(shown)


def _with_equivalent(text: str, equivalent: str) -> str:
    if text and equivalent:
        return f"{text}={equivalent}"
    return text or equivalent


def label_of(captions: Captions, levels: Levels) -> str:
    """An issue's name in Z39.71 punctuation: v.41:no.9 (2026:Sept.)."""
    numbers = _with_equivalent(_join(captions, MAIN_CODES, levels), _join(captions, PARALLEL_CODES, levels))
    dates = _with_equivalent(_join(captions, DATE_CODES, levels), _join(captions, OTHER_CALENDAR_CODE, levels))
    if numbers and dates:
        return f"{numbers} ({dates})"
    return numbers or dates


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
    """A key that sorts issues in order of publication. It is digits only, so every database collation agrees."""
    key = day.isoformat().replace("-", "") if day else _KEY_WITHOUT_DATE
    for level in captions.numbers:
        number = number_in(levels.get(level.code, "")) or 0
        key += str(min(number, _KEY_LARGEST_NUMBER)).zfill(_KEY_NUMBER_WIDTH)
    return key
