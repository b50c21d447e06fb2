"""Says an issue's label as people do: v.86:no.50 (2026:Dec.:16) is Vol. 86, no. 50, 16 December 2026.

Only labels are stored, because exports, MARC and EDI need them. Pages and letters word them as they show them.
"""

import re
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

from django.utils.dates import MONTHS
from django.utils.formats import date_format
from django.utils.translation import get_language, pgettext_lazy

_MONTHS = ("Jan.", "Feb.", "Mar.", "Apr.", "May", "June", "July", "Aug.", "Sept.", "Oct.", "Nov.", "Dec.")
_SEASONS = {
    "Spring": pgettext_lazy("on a cover", "Spring"),
    "Summer": pgettext_lazy("on a cover", "Summer"),
    "Autumn": pgettext_lazy("on a cover", "Autumn"),
    "Winter": pgettext_lazy("on a cover", "Winter"),
}
_SPELT_OUT = {"v.": "vol.", "pt.": "part"}

_PERIOD = "(?:" + "|".join(map(re.escape, (*_MONTHS, *_SEASONS))) + ")"
_YEARS = r"[12]\d{3}(?:/[12]\d{3})?"
_PERIODS = rf"{_PERIOD}(?:/{_PERIOD})?"
_DAYS = r"\d\d?(?:/\d\d?)?"
_DATES = rf"(?:{_YEARS}(?::{_PERIODS}(?::{_DAYS})?)?|{_PERIODS}(?::{_DAYS})?)(?:=\d{{4}})?"
_DATE_PARTS = re.compile(rf"({_YEARS})?:?({_PERIODS})?:?({_DAYS})?(?:=(\d+))?")
_LABEL = re.compile(
    rf"(?P<kind>(?:Suppl\.|Index) )?(?:(?P<alone>{_DATES})|(?P<numbers>.+?)(?: \((?P<dates>{_DATES})\))?)"
)
_NUMBER = re.compile(r"(?P<caption>[^\W\d][^\d:=]*?(?:\.|(?= ))) ?(?P<value>\w*\d\w*(?:/\w+)?|[^\W\d]{1,8}(?:/\w+)?)")
_HAN = re.compile("[\u3400-\u9fff\uac00-\ud7af]")

# Within a sentence, a label is known by a caption that touches its number, or by a date in MARC's order.
_VALUE = r"(?:\d+[a-z]?|[IVXLCDM]+|[A-Z])(?:/\w+)?"
_LOWER = rf"(?:[:=][^\W\d]+[. ]{_VALUE})"
_WITH_MONTH = rf"{_YEARS}:{_PERIODS}(?::{_DAYS})?"
_IN_A_SENTENCE = re.compile(
    rf"""(?<![^\s“])
    (?:(?:[^\W\d]+\.{_VALUE}{_LOWER}+|(?:v|no|Nr|pt)\.{_VALUE}|{_YEARS}{_LOWER}+)(?:\ \({_DATES}\))?
      |[\w./:]*\d[\w./:]*\ \({_WITH_MONTH}\)
      |{_WITH_MONTH})
    (?=[.,;:?”)]?(?:\s|$))""",
    re.VERBOSE,
)


@dataclass(frozen=True)
class Name:
    """An issue's name in its parts."""

    numbers: str = ""
    dates: str = ""

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.numbers, self.dates)))


def _number_in_words(text: str) -> str:
    match = _NUMBER.fullmatch(text)
    if not match:
        return text
    first, _slash, last = match["value"].partition("/")
    is_a_run = first.isdecimal() and last.isdecimal() and int(last) > int(first) + 1
    value = f"{first}–{last}" if is_a_run else match["value"]
    return f"{_SPELT_OUT.get(match['caption'], match['caption'])} {value}"


def _numbers_in_words(text: str) -> str:
    main, _equals, parallel = text.partition("=")
    parts = main.split(":")
    between = "" if all(_HAN.search(part) for part in parts) else ", "
    words = between.join(map(_number_in_words, parts))
    return f"{words} ({_numbers_in_words(parallel)})" if parallel else words


def _period_in_words(name: str) -> str:
    return str(_SEASONS.get(name) or MONTHS[_MONTHS.index(name) + 1])


def _periods_in_words(years: list[str], periods: list[str]) -> str:
    first = _period_in_words(periods[0])
    last = _period_in_words(periods[-1])
    if len(periods) == 1:
        return f"{first} {'/'.join(years)}"
    months = [_MONTHS.index(name) for name in periods if name in _MONTHS]
    is_a_run = len(months) == 2 and (months[1] - months[0]) % 12 > 1
    between = "–" if is_a_run else "/"
    if len(years) == 2 and months and months[0] > months[-1]:
        return f"{first} {years[0]}{between}{last} {years[1]}"
    return f"{first}{between}{last} {'/'.join(years)}"


def _day_in_words(day: date) -> str:
    english = (get_language() or "en").startswith("en")
    return date_format(day, "j F Y" if english else None)


def _days_in_words(years: list[str], months: list[str], days: list[str]) -> str:
    try:
        first = date(int(years[0]), _MONTHS.index(months[0]) + 1, int(days[0]))
        last = date(int(years[-1]), _MONTHS.index(months[-1]) + 1, int(days[-1]))
    except (ValueError, IndexError):  # no year, a season, or a day that the calendar lacks
        return f"{'/'.join(days)} {_periods_in_words(years, months)}"
    if len(years) == 2 and len(months) == 1:  # a split year, which names no one day
        return f"{'/'.join(days)} {_periods_in_words(years, months)}"
    if first == last:
        return _day_in_words(first)
    if len(months) == 1:
        return f"{first.day}–{_day_in_words(last)}"
    return f"{_day_in_words(first)} – {_day_in_words(last)}"


def _dates_in_words(text: str) -> str:
    match = _DATE_PARTS.fullmatch(text)
    if not match or not match[2]:
        return text
    years = match[1].split("/") if match[1] else []
    periods = match[2].split("/")
    if match[3]:
        words = _days_in_words(years, periods, match[3].split("/"))
    else:
        words = _periods_in_words(years, periods)
    return f"{words} ({match[4]})" if match[4] else words.strip()


@lru_cache(maxsize=8192)
def _name_of(label: str, language: str | None) -> Name:
    match = _LABEL.fullmatch(label)
    if not match:
        return Name(label)
    kind = match["kind"] or ""
    if match["alone"]:
        return Name(kind.strip(), _dates_in_words(match["alone"]))
    numbers = match["numbers"]
    dates = match["dates"] or ""
    year, _colon, rest = numbers.partition(":")
    if rest and re.fullmatch(_YEARS, year):  # the year stands in for a volume
        numbers = rest
        dates = ":".join(filter(None, (year, dates)))
    if ": " in numbers:  # a name that staff gave
        return Name(label)
    words = kind + _numbers_in_words(numbers)
    if words != numbers or dates:
        words = words[:1].upper() + words[1:]
    return Name(words, _dates_in_words(dates))


def name_of(label: str) -> Name:
    return _name_of(label, get_language())


def label_in_words(label: str) -> str:
    return str(name_of(label))


def with_labels_in_words(sentence: object) -> str:
    """For a message or a log entry, which names its issues by their labels."""
    return _IN_A_SENTENCE.sub(lambda found: label_in_words(found[0]), str(sentence))


def shown_name(record: object) -> object:
    """What a page calls a record. An issue has other words for people than `str` gives to programs."""
    return getattr(record, "in_words", record)
