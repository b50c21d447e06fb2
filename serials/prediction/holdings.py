"""A holdings statement in Z39.71 form: ranges, with a comma for a gap and a semicolon for a break."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum

from .captions import Captions
from .numerals import number_in
from .subfields import Levels


class Shelf(Enum):
    HELD = "held"
    LACKING = "lacking"
    NOT_PUBLISHED = "not published"


@dataclass(frozen=True)
class Holding:
    label: str
    shelf: Shelf
    leap: str = ""
    """The mark for numbers before this one of which there is no record."""
    volume: str = ""
    """The name of its volume, such as v.10(2026), where that is held whole."""


def statement_of(holdings: Iterable[Holding]) -> str:
    runs: list[tuple[str, list[Holding]]] = []
    mark = ""
    for holding in holdings:
        mark = "," if "," in (mark, holding.leap) else mark or holding.leap
        if holding.shelf is not Shelf.HELD:
            mark = "," if holding.shelf is Shelf.LACKING else mark or ";"
            continue
        if mark or not runs:
            runs.append((mark if runs else "", []))
        runs[-1][1].append(holding)
        mark = ""
    return "".join(mark + _range_of(run) for mark, run in runs)


def _range_of(run: list[Holding]) -> str:
    first, last = (one.volume or one.label.replace(" (", "(") for one in (run[0], run[-1]))
    return first if first == last else f"{first}-{last}"


def comes_next(captions: Captions, before: Levels, after: Levels) -> bool:
    """Whether the numbers can follow one another. At a change of volume they may still leave room."""
    levels = [
        level for level in captions.levels if level in captions.numbers or (level.unit == "year" and level.code < "g")
    ]
    codes = [level.code for level in levels or captions.dates if before.get(level.code) and after.get(level.code)]
    ends = [number_in(re.split("[/,-]", before[code].rstrip("-"))[-1]) or 0 for code in codes]
    starts = [number_in(after[code]) or 0 for code in codes]
    for place, (end, start) in enumerate(zip(ends, starts, strict=True)):
        if start != end:
            lower = zip(ends[place + 1 :], starts[place + 1 :], strict=True)
            return start == end + 1 and all(first in (1, last + 1) for last, first in lower)
    return True
