"""Writes what a library holds as a statement in Z39.71 form, such as v.1(2020)-v.3(2022),v.5(2024).

Issues held one after another make a range. A comma marks a gap (issues that came out and are lacking), and a semicolon
marks a break (issues that never came out).
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum

from .captions import Captions, Level
from .numerals import number_in
from .subfields import MAIN_CODES, Levels

_GAP = ","
_BREAK = ";"


class Shelf(Enum):
    """Whether the library has an issue, and if not, whether it ever came out."""

    HELD = "held"
    LACKING = "lacking"
    NOT_PUBLISHED = "not published"


@dataclass(frozen=True)
class Holding:
    """One issue, as the statement needs to know it."""

    label: str
    shelf: Shelf
    leap: str = ""
    """The mark for numbers before this one of which there is no record."""
    volume: str = ""
    """The name of its volume, such as v.10(2026), where that is held whole."""


def statement_of(holdings: Iterable[Holding]) -> str:
    """Writes the statement for issues that are given in order of publication."""
    runs: list[tuple[str, list[Holding]]] = []  # each with the mark that goes before it
    mark = ""
    for holding in holdings:
        mark = _stronger_mark(mark, holding.leap)
        if holding.shelf is not Shelf.HELD:
            mark = _stronger_mark(mark, _GAP if holding.shelf is Shelf.LACKING else _BREAK)
            continue
        if not runs:
            runs.append(("", [holding]))
        elif mark:
            runs.append((mark, [holding]))
        else:
            _, run = runs[-1]
            run.append(holding)
        mark = ""
    return "".join(mark + _range_of(run) for mark, run in runs)


def _stronger_mark(earlier: str, later: str) -> str:
    """Only one mark stands between two ranges, and a gap outweighs a break."""
    return _GAP if later == _GAP else earlier or later


def _range_of(run: list[Holding]) -> str:
    first = _name_of(run[0])
    last = _name_of(run[-1])
    return first if first == last else f"{first}-{last}"


def _name_of(holding: Holding) -> str:
    return holding.volume or holding.label.replace(" (", "(")


def comes_next(captions: Captions, before: Levels, after: Levels) -> bool:
    """Whether the numbers can follow one another. At a change of volume they may still leave room."""
    turned = False
    for level in _ordering_levels(captions):
        if not before.get(level.code) or not after.get(level.code):
            continue
        end = _last_number_in(before[level.code])
        start = number_in(after[level.code]) or 0
        if turned:
            # Under a level that went up, the count starts again or runs on.
            if start not in (1, end + 1):
                return False
        elif start == end + 1:
            turned = True
        elif start != end:
            return False
    return True


def _ordering_levels(captions: Captions) -> tuple[Level, ...]:
    """The numbers, with any year among them. A title that has neither goes by its dates."""
    levels = tuple(level for level in captions.levels if level.code in MAIN_CODES and level.unit in ("", "year"))
    return levels or captions.dates


def _last_number_in(value: str) -> int:
    parts = re.split("[/,-]", value.rstrip("-"))
    return number_in(parts[-1]) or 0
