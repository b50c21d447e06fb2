"""Whether holdings text that cannot be read might name issues after a given one."""

import re

from serials.prediction.identity import VOLUME, Description
from serials.prediction.statements import last_year_named, reaches_past, read_statement

_GOES_ON = re.compile(r"(?i)\b(current\w*|date|present|ongoing|latest|last|recent|since|seit|laufend|continu\w+)\b")
_HAS_NO_END = re.compile(r"(?i)\b(from|ab|complete|all)\b")
_OPEN_BEFORE_WORDS = re.compile(r"[\d)]\s*[-–]\D*$")
_NAMES_VOLUMES = re.compile(r"(?i)\b(v|vols?|volumes?|jg|bd|t)\b")
_YEARS_AHEAD = 3


def _numbers_might_be_later(part: str, last: Description, per_year: int) -> bool:
    numbers = [int(digits) for digits in re.findall(r"\d{1,9}", part)]
    if not numbers or not last.numbers.places:
        return bool(numbers)
    if min(numbers) > max(last.numbers.last) + _YEARS_AHEAD * per_year:
        return False  # the title has not come so far, so they count something else
    are_volumes = last.numbers.places[0] == VOLUME and _NAMES_VOLUMES.search(part)
    if are_volumes or len(last.numbers.places) == 1:
        return max(numbers) >= last.numbers.last[0]
    return True


def _named_as_lacking(part: str) -> list[Description]:
    """The ends of what a clause such as “lacks v.8:no.9” names."""
    word, _space, rest = part.partition(" ")
    stretches = read_statement(rest) if word.lower().startswith(("lack", "missing", "want", "except")) else []
    return [stretch.last for stretch in stretches if stretch.last]


def might_reach_past(part: str, last: Description, per_year: int) -> bool:
    if lacking := _named_as_lacking(part):  # a gap after the last issue suggests that others are held round it
        return any(reaches_past(stretch, last) for stretch in lacking)
    if _GOES_ON.search(part) or _OPEN_BEFORE_WORDS.search(part):
        return True
    if _HAS_NO_END.search(part) and len(re.findall(r"\d+", part)) < 2:
        return True
    year = last_year_named(part)
    if year and last.period:
        is_a_split_year = bool(re.search(rf"{year}[/-]\d\d(?!\d)", part))
        return year + is_a_split_year >= last.period.last.year
    return _numbers_might_be_later(part, last, per_year)
