"""What MARC's rules cannot say, kept in a pattern's note ($n), where other systems show it as plain words.

`$w17$nevery 3 weeks; not on Good Friday` is such a pattern. A clause that is not one of ours is passed over.
"""

import re
from contextlib import suppress
from dataclasses import dataclass, replace

from .day_words import Stretch, read_days, read_stretches, write_days, write_stretch
from .errors import PatternError
from .rules import Days
from .subfields import split_subfields

MOST_WEEKS_APART = 52
_EVERY = re.compile(r"every ([0-9]{1,2}) weeks")
_ALL_NUMBERS = "a joined issue uses all its numbers"
_NOT_ON = "not on "
_HOLIDAYS = "not on holidays:"
_JOINED = "joined: "


@dataclass(frozen=True)
class Note:
    weeks_apart: int = 0
    """For a title that comes every three weeks or more."""
    omitted: tuple[Days, ...] = ()
    """Days that go by Easter, or that hold for one year only."""
    holidays: tuple[Days, ...] | None = None
    """A copy of the library's list. None if the title takes no notice of it."""
    joined: tuple[Stretch, ...] = ()
    all_numbers: bool = False
    """An issue that joins two dates uses up two numbers."""

    def __str__(self) -> str:
        clauses = []
        if self.weeks_apart:
            clauses.append(f"every {self.weeks_apart} weeks")
        if self.omitted:
            clauses.append(_NOT_ON + write_days(self.omitted))
        if self.holidays is not None:
            clauses.append(f"{_HOLIDAYS} {write_days(self.holidays)}".strip())
        if self.joined:
            clauses.append(_JOINED + ", ".join(map(write_stretch, self.joined)))
        if self.all_numbers:
            clauses.append(_ALL_NUMBERS)
        return "; ".join(clauses)

    def subfield(self) -> str:
        return f"$n{self}" if str(self) else ""


def issues_a_year(weeks_apart: int) -> int:
    """What stands in $w for a title that comes every so many weeks."""
    return round(365.25 / 7 / weeks_apart)


def every_so_many_weeks(weeks_apart: int) -> str:
    return f"$w{issues_a_year(weeks_apart)}{Note(weeks_apart).subfield()}"


def _with_clause(note: Note, clause: str) -> Note:
    every = _EVERY.fullmatch(clause)
    if every and 2 < int(every[1]) <= MOST_WEEKS_APART:
        return replace(note, weeks_apart=int(every[1]))
    if clause == _ALL_NUMBERS:
        return replace(note, all_numbers=True)
    if clause.startswith(_HOLIDAYS):
        return replace(note, holidays=tuple(read_days(clause.removeprefix(_HOLIDAYS))))
    if clause.startswith(_NOT_ON):
        return replace(note, omitted=tuple(read_days(clause.removeprefix(_NOT_ON))))
    if clause.startswith(_JOINED):
        return replace(note, joined=tuple(read_stretches(clause.removeprefix(_JOINED))))
    return note


def read_note(text: str) -> Note:
    note = Note()
    for clause in text.split(";"):
        with suppress(PatternError):  # a cataloguer's own words may begin as ours do
            note = _with_clause(note, clause.strip())
    return note


def with_holidays(pattern: str, holidays: list[Days]) -> str:
    """The pattern with a fresh copy of the library's list, and all else as it was written."""
    fresh = str(Note(holidays=tuple(holidays)))
    parts = []
    for code, value in split_subfields(pattern):
        if code == "n":
            clauses = [clause.strip() for clause in value.split(";")]
            value = "; ".join(fresh if clause.startswith(_HOLIDAYS) else clause for clause in clauses)
        parts.append(f"${code}{value}")
    return "".join(parts)
