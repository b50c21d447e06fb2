"""One volume, number or date as people write it: 8, 08, ８, VIII, no. 8, 9-10."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from .captions import Captions, Level
from .chronology import month_number
from .errors import PatternError
from .habits import is_a_caption, names_a_number
from .numerals import Numerals, from_roman, numerals_for
from .subfields import Levels, is_number

NO_NUMBER = -1
_BETWEEN = re.compile(r"\s*(?:[/+&,‐-―−-]|\band\b)\s*")
_DASH = re.compile("[‐-―−-]")
_AFFIXED = re.compile(r"(\D*)([0-9]{1,9})(.*)")
_ORDINAL_ENDINGS = ("st", "nd", "rd", "th")


@dataclass(frozen=True, slots=True)
class Count:
    number: int
    mark: str = ""
    """What sets 8a or S8 apart from 8."""


def plain(text: str) -> str:
    """With the digits and letters of a plain keyboard, and no brackets."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text)
        text = "".join(str(unicodedata.decimal(letter, letter)) for letter in text)
    return re.sub(r"[<>\[\]$]", "", text).strip()


def parts_of(value: str) -> list[str]:
    """The values that a span names: 9 and 11 for 9/11."""
    if is_number(value):
        return [value]
    return [part for part in _BETWEEN.split(plain(value)) if part]


def is_a_range(value: str) -> bool:
    """In a catalogue, 1-6 is six issues kept together, where 1/6 is one issue."""
    return bool(_DASH.search(value))


def _without_caption(level: Level, text: str) -> str:
    match = _AFFIXED.fullmatch(text)
    if not match:
        return text
    if level.surrounds and match[3] == level.name:
        return match[2]
    word = match[1].strip(" .#°º").lower()
    opens_the_caption = level.surrounds and level.caption.startswith(word)
    if not word or opens_the_caption or word == level.name.strip(". ").lower() or is_a_caption(word):
        return match[2] + match[3]
    return text


def _numerals(level: Level, text: str) -> Numerals:
    # A lone L or C is a letter among parts, but no journal letters its volumes that far.
    counts_far = level.code == "a" or names_a_number(level)
    if not level.scheme and counts_far and text in ("L", "C") and from_roman(text):
        return Numerals("roman")
    try:
        return numerals_for(level, text)
    except PatternError:
        return Numerals()


@lru_cache(maxsize=8192)
def count_of(level: Level, text: str) -> Count:
    """The value of one part of a span."""
    text = _without_caption(level, text).rstrip(".")
    if match := _AFFIXED.fullmatch(text):
        ending = "" if match[3].lower() in _ORDINAL_ENDINGS else match[3]
        return Count(int(match[2]), re.sub(r"\W", "", match[1] + ending).lower())
    number = _numerals(level, text).read(text) or from_roman(text)
    return Count(number) if number else Count(NO_NUMBER, text.lower())


def _tidy_number(level: Level, text: str, example: str) -> str:
    count = count_of(level, text)
    if count.mark:
        return _without_caption(level, text)
    # The title keeps its own way of writing numbers, whichever way they are typed.
    numerals = _numerals(level, example or text)
    return str(count.number) if numerals.style == "digits" else numerals.write(count.number)


def _tidy_part(level: Level, text: str, example: str) -> str:
    if level.unit in ("month", "season"):
        month = month_number(text)
        return f"{month:02}" if month else text
    if level.unit in ("day", "week"):
        digits = re.sub(r"(st|nd|rd|th|\.)$", "", text)
        return f"{int(digits):02}" if is_number(digits) else text
    return text if level.unit else _tidy_number(level, text, example)


def _with_century(years: list[str]) -> list[str]:
    first, last = years[0], years[-1]
    if is_number(first) and is_number(last) and (len(first), len(last)) == (4, 2):
        year = int(first) // 100 * 100 + int(last)
        return [first, str(year if year >= int(first) else year + 100)]
    return years


def tidy_levels(captions: Captions, levels: Levels, example: Levels | None = None) -> Levels:
    """A typed cover, written as prediction would write it. `example` is another issue of the title."""
    tidied = {code: plain(value) for code, value in levels.items() if parts_of(value)}
    for level in captions.levels:
        if level.code not in tidied:
            continue
        sample = next(iter(parts_of((example or {}).get(level.code, ""))), "")
        parts = [_tidy_part(level, part, sample) for part in parts_of(tidied[level.code])]
        if level.unit == "year":
            parts = _with_century(parts)
        if not level.unit and any(count_of(level, part).number == NO_NUMBER for part in parts):
            continue  # words, in which a hyphen or a comma is no span
        tidied[level.code] = span_of(parts[0], parts[-1])
    return _with_both_volumes(captions, tidied)


def _with_both_volumes(captions: Captions, levels: Levels) -> Levels:
    """v.10:no.12/1 is v.10/11:no.12/1."""
    if len(captions.numbers) != 2 or any(level.code not in levels for level in captions.numbers):
        return levels
    volume, number = captions.numbers
    numbers, own = parts_of(levels[number.code]), levels[volume.code]
    wraps = NO_NUMBER < count_of(number, numbers[-1]).number < count_of(number, numbers[0]).number
    if not wraps or len(parts_of(own)) > 1 or count_of(volume, own).mark:
        return levels
    following = _tidy_number(volume, str(count_of(volume, own).number + 1), own)
    return levels | {volume.code: span_of(own, following)}


def span_of(first: str, last: str) -> str:
    return first if first == last else f"{first}/{last}"
