"""Reads what each level of a pattern is called ("v.", "no.", "(year)") and what it counts.

Nothing here checks the schedule, so issues can be labelled even from a pattern that cannot predict.
"""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from formats.translation import gettext as _

from .errors import PatternError
from .subfields import DATE_CODES, LEVEL_CODES, MAIN_CODES, OTHER_CALENDAR_CODE, PARALLEL_CODES, split_subfields

RESTARTS = "r"
RUNS_ON = "c"
NUMBER_PLACE = "#"

_YEAR_WORDS = (
    "year",
    "years",
    "yr",
    "yrs",
    "year/year",
    "yr./yr",
    "jahr",
    "année",
    "annee",
    "año",
    "ano",
    "anno",
    "rok",
)
_DATE_UNITS = {
    **dict.fromkeys(_YEAR_WORDS, "year"),
    **dict.fromkeys(("month", "months", "mo", "mos", "mon", "monat", "mois", "mes", "mese"), "month"),
    **dict.fromkeys(("season", "seasons", "saison", "jahreszeit", "estación"), "season"),
    **dict.fromkeys(("day", "days", "tag", "jour", "día", "dia", "giorno"), "day"),
}
# In $a to $h these are numbers that the publisher counts; among the dates they follow the calendar.
_CALENDAR_COUNTS = {"week": "week", "wk": "week", "quarter": "quarter", "qtr": "quarter"}
_COUNTING_CODES = ("u", "v", "z")


@dataclass(frozen=True)
class Level:
    """One part of an issue's name, such as its volume, its number or its month."""

    code: str
    caption: str
    unit: str = ""
    """year, month, season, day, week or quarter; empty for a number."""
    per_unit: str = ""
    """$u: how many of this level make one of the level above."""
    continuity: str = ""
    """$v: whether the count restarts when the level above changes, or runs on."""
    scheme: str = ""
    """$z: the numerals in which the level is written."""

    @property
    def surrounds(self) -> bool:
        """Whether the caption shows where its number goes, as 第#巻 and #号 do."""
        return self.caption.partition(NUMBER_PLACE)[2].isalpha()

    @property
    def name(self) -> str:
        """What to call the level in a form or a message."""
        if self.surrounds:
            return self.caption.partition(NUMBER_PLACE)[2]
        return self.unit or self.caption.strip("()[]+* ") or "number"


@dataclass(frozen=True)
class Captions:
    """All the levels of a pattern, in the order of their letters."""

    levels: tuple[Level, ...]

    @cached_property
    def numbers(self) -> tuple[Level, ...]:
        """The main numbering, from the volume down."""
        return tuple(level for level in self.levels if level.code in MAIN_CODES and not level.unit)

    @cached_property
    def parallel(self) -> tuple[Level, ...]:
        """A second numbering beside the main one, such as a whole number."""
        return tuple(level for level in self.levels if level.code in PARALLEL_CODES and not level.unit)

    @cached_property
    def dates(self) -> tuple[Level, ...]:
        """The levels that follow our calendar, whatever their letter."""
        return tuple(level for level in self.levels if level.unit and level.code != OTHER_CALENDAR_CODE)

    @cached_property
    def under_year(self) -> bool:
        """True where the year stands in for a volume, as in 2026:no.3."""
        if not self.numbers:
            return False
        top_number = self.numbers[0]
        return any(level.unit == "year" and level.code < top_number.code for level in self.dates)

    @cached_property
    def counted(self) -> tuple[Level, ...]:
        """The numbers, with the year where it stands in for a volume."""
        if self.under_year:
            return tuple(level for level in self.levels if level.code in MAIN_CODES)
        return self.numbers

    def dated(self, *units: str) -> Level | None:
        """The first date level that is in one of these units, if there is one."""
        for level in self.dates:
            if level.unit in units:
                return level
        return None


def _unit_of(code: str, caption: str) -> str:
    word = caption.strip("()[]+. ").lower()
    if code in DATE_CODES and word in _CALENDAR_COUNTS:
        return _CALENDAR_COUNTS[word]
    # A displayed "année" among the numbers is a volume caption, not a date.
    displayed = not caption.startswith(("(", "["))
    if _is_numbering(code) and displayed and word != "year":
        return ""
    return _DATE_UNITS.get(word, "")


def _is_numbering(code: str) -> bool:
    return code in MAIN_CODES or code in PARALLEL_CODES


def _place_of_last_number(levels: list[Level]) -> int:
    places = [place for place, level in enumerate(levels) if _is_numbering(level.code)]
    return places[-1] if places else len(levels) - 1


def _with_counting(level: Level, code: str, value: str) -> Level:
    if code == "u":
        return replace(level, per_unit=value.rstrip("."))
    if code == "v":
        return replace(level, continuity=value.rstrip("."))
    return replace(level, scheme=value)


@lru_cache(maxsize=1024)
def parse_captions(text: str) -> Captions:
    """Reads the levels of a pattern, passing over its frequency and rules."""
    levels: list[Level] = []
    for code, value in split_subfields(text):
        if code in LEVEL_CODES:
            if any(level.code == code for level in levels):
                raise PatternError(_("The pattern has ${code} twice; each level is named once.").format(code=code))
            levels.append(Level(code, value, _unit_of(code, value)))
        elif code in _COUNTING_CODES and levels:
            # Cataloguers sometimes put these after the dates; they still mean the last number.
            place = _place_of_last_number(levels)
            levels[place] = _with_counting(levels[place], code, value)
    if not levels:
        raise PatternError(_("The pattern names no volume, number or date."))
    return Captions(tuple(sorted(levels, key=lambda level: level.code)))
