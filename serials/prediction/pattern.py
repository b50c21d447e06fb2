"""A whole 853, checked so that whatever it accepts can be predicted from."""

from dataclasses import dataclass, replace
from functools import lru_cache

from .captions import Captions, Level, parse_captions
from .errors import PatternError
from .rules import DateRule, Days, NumberRule, parse_days, parse_rule
from .subfields import LEVEL_CODES, is_number, split_subfields

PER_YEAR = {
    "d": 365, "i": 156, "c": 104, "w": 52, "j": 36, "e": 26, "s": 24,
    "m": 12, "b": 6, "q": 4, "t": 3, "f": 2, "a": 1, "g": 1, "h": 1,
}  # fmt: skip
IRREGULAR = ("x", "k")
_KNOWN_CODES = LEVEL_CODES + "uvwxyzpotn2368"


@dataclass(frozen=True)
class Pattern:
    captions: Captions
    frequency: str
    changes: tuple[Days, ...]
    date_rules: tuple[DateRule, ...]
    number_rules: tuple[NumberRule, ...]
    split_years: bool
    pieces: int

    @property
    def scheduled(self) -> bool:
        """False for a title that has numbers and no dates to predict."""
        if self.frequency in IRREGULAR:
            return False
        return bool(self.frequency) or any(rule.action == "p" for rule in self.date_rules)

    @property
    def per_year(self) -> int:
        return int(self.frequency) if is_number(self.frequency) else PER_YEAR.get(self.frequency, 12)

    def unit_size(self, level: Level) -> tuple[int, int]:
        """How many numbers, and how many pieces, make one of the level above. $u may count either."""
        count = int(level.per_unit) if is_number(level.per_unit) else 0
        rules = [rule for rule in self.number_rules if rule.code == level.code]
        extra = sum(rule.last - rule.first + (rule.action == "o") for rule in rules)
        beyond = any(rule.last > count for rule in rules if rule.action == "c") and level.continuity != "c"
        if count and (beyond or (self.per_year % count and self.per_year % (count + extra) == 0)):
            return count + extra, count
        listed = any(rule.action == "p" for rule in rules)
        return count, count if listed else count - extra


@lru_cache(maxsize=1024)
def parse_pattern(text: str) -> Pattern:
    found: dict[str, list[str]] = {code: [] for code in _KNOWN_CODES}
    for code, value in split_subfields(text):
        if code not in found:
            raise PatternError(f"${code} has no meaning in a pattern.")
        found[code].append(value)
    captions = parse_captions(text)
    years = [rule for rule in found["y"] if rule[1:2] == "y"]
    rules = [rule for value in found["y"] if value not in years for rule in parse_rule(value)]
    pattern = Pattern(
        captions=captions,
        frequency=_frequency(found["w"]),
        changes=tuple(_change(point.strip(". ")) for value in found["x"] for point in value.split(",")),
        date_rules=tuple(rule for rule in rules if isinstance(rule, DateRule)),
        number_rules=tuple(rule for rule in rules if isinstance(rule, NumberRule)),
        split_years=bool(years) or any("/" in level.caption for level in captions.dates if level.unit == "year"),
        pieces=_pieces(found["p"]),
    )
    _check_counting(pattern)
    _check_dates(pattern)
    return _fall_back_on_count(pattern)


def _frequency(values: list[str]) -> str:
    if len(set(values)) > 1:
        raise PatternError("The pattern gives two frequencies ($w).")
    value = values[0].rstrip(".").lower() if values else ""
    if value in ("u", "z"):
        raise PatternError(f"The frequency is given as unknown ($w{value}). Say how often the title comes.")
    if is_number(value) and 0 < int(value) <= 366:
        return str(int(value))
    if value and value not in PER_YEAR and value not in IRREGULAR:
        raise PatternError(f"“{value}” ($w) is neither a frequency nor a number of issues a year from 1 to 366.")
    return value


def _change(point: str) -> Days:
    try:
        return parse_days("d" if len(point) == 4 else "s" if len(point) == 2 and point[0] == "2" else "m", point)
    except PatternError:
        raise PatternError(f"A new volume cannot begin at “{point}” ($x). Give a month, season or day.") from None


def _pieces(values: list[str]) -> int:
    if values and not (is_number(values[0]) and 0 < int(values[0]) < 100):
        raise PatternError(f"“{values[0]}” ($p) is not a number of pieces from 1 to 99.")
    return int(values[0]) if values else 1


def _check_counting(pattern: Pattern) -> None:
    for level in pattern.captions.levels:
        if level.per_unit not in ("", "var", "und") and not (is_number(level.per_unit) and int(level.per_unit)):
            raise PatternError(f"“{level.per_unit}” ($u) is not a count of “{level.name}”; give 1 or more, or var.")
        if level.continuity not in ("", "r", "c"):
            raise PatternError(f"“{level.continuity}” ($v) should be r (numbers restart) or c (numbers run on).")
    codes = {level.code for level in pattern.captions.numbers}
    for rule in pattern.number_rules:
        if rule.code not in codes:
            raise PatternError(f"A rule ($y) is about numbers at level ${rule.code}, which the pattern does not have.")


def _check_dates(pattern: Pattern) -> None:
    captions = pattern.captions
    if not pattern.scheduled:
        if captions.dates and not pattern.frequency:
            raise PatternError("The pattern has dates but no frequency ($w). Say how often the title comes.")
        if not captions.numbers:
            raise PatternError("An irregular title with no numbers leaves nothing to predict.")
        return
    for level in captions.levels:
        if level.code in "ijkl" and not level.unit:
            raise PatternError(f"The date level “{level.caption}” is not a year, season, month or day.")
    if captions.dated("day") and not captions.dated("month"):
        raise PatternError("The pattern has a day but no month.")


def _fall_back_on_count(pattern: Pattern) -> Pattern:
    """Where covers show only a year and a volume is a year, the count of issues is all that is known."""
    captions = pattern.captions
    counted = captions.numbers if captions.under_year else captions.numbers[1:]
    yearly = captions.under_year or len(pattern.changes) == 1
    if [level.unit for level in captions.dates] != ["year"] or len(counted) != 1 or not yearly:
        return pattern
    numbers, pieces = pattern.unit_size(counted[0])
    plain = pattern.scheduled and not pattern.date_rules and pattern.pieces == 1
    if plain and 0 < pieces < pattern.per_year and (pieces == numbers or counted[0].continuity != "c"):
        return replace(pattern, frequency=str(pieces))
    return pattern
