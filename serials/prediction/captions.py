"""What each level of a pattern is called and what it counts. Lenient, since labels need no schedule."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from .errors import PatternError
from .subfields import LEVEL_CODES, split_subfields

_DATE_WORDS = {
    "year": "year years yr yrs year/year yr./yr jahr année annee año ano anno rok",
    "month": "month months mo mos mon monat mois mes mese",
    "season": "season seasons saison jahreszeit estación",
    "day": "day days tag jour día dia giorno",
}
_DATE_UNITS = {word: unit for unit, words in _DATE_WORDS.items() for word in words.split()}
# In $a to $h these are numbers that the publisher counts; among the dates they follow the calendar.
_CALENDAR_COUNTS = {"week": "week", "wk": "week", "quarter": "quarter", "qtr": "quarter"}
_COUNTING = {"u": "per_unit", "v": "continuity", "z": "scheme"}


@dataclass(frozen=True)
class Level:
    code: str
    caption: str
    unit: str = ""
    """year, month, season, day, week or quarter; empty for a number."""
    per_unit: str = ""
    continuity: str = ""
    scheme: str = ""

    @property
    def name(self) -> str:
        """What to call the level in a form or a message."""
        return self.unit or self.caption.strip("()[]+* ") or "number"


@dataclass(frozen=True)
class Captions:
    levels: tuple[Level, ...]

    @cached_property
    def numbers(self) -> tuple[Level, ...]:
        return tuple(level for level in self.levels if level.code <= "f" and not level.unit)

    @cached_property
    def parallel(self) -> tuple[Level, ...]:
        return tuple(level for level in self.levels if level.code in "gh" and not level.unit)

    @cached_property
    def dates(self) -> tuple[Level, ...]:
        return tuple(level for level in self.levels if level.unit and level.code != "m")

    @cached_property
    def under_year(self) -> bool:
        """True where the year stands in for a volume, as in 2026:no.3."""
        return bool(self.numbers) and any(
            level.unit == "year" and level.code < self.numbers[0].code for level in self.dates
        )

    @cached_property
    def counted(self) -> tuple[Level, ...]:
        """The numbers, with the year where it stands in for a volume."""
        return tuple(level for level in self.levels if level.code <= "f" and (not level.unit or self.under_year))

    def dated(self, *units: str) -> Level | None:
        return next((level for level in self.dates if level.unit in units), None)


def _unit_of(code: str, caption: str) -> str:
    word = caption.strip("()[]+. ").lower()
    if code in "ijkl" and word in _CALENDAR_COUNTS:
        return _CALENDAR_COUNTS[word]
    # A displayed "année" among the numbers is a volume caption, not a date.
    return _DATE_UNITS.get(word, "") if code >= "i" or caption.startswith(("(", "[")) or word == "year" else ""


@lru_cache(maxsize=1024)
def parse_captions(text: str) -> Captions:
    levels: list[Level] = []
    for code, value in split_subfields(text):
        if code in LEVEL_CODES:
            if any(level.code == code for level in levels):
                raise PatternError(f"The pattern has ${code} twice; each level is named once.")
            levels.append(Level(code, value, _unit_of(code, value)))
        elif code in _COUNTING and levels:
            # Cataloguers sometimes put these after the dates; they still mean the last number.
            index = max((i for i, level in enumerate(levels) if level.code < "i"), default=len(levels) - 1)
            levels[index] = replace(levels[index], **{_COUNTING[code]: value if code == "z" else value.rstrip(".")})
    if not levels:
        raise PatternError("The pattern names no volume, number or date.")
    return Captions(tuple(sorted(levels, key=lambda level: level.code)))
