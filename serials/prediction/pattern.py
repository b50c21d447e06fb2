"""Reads a whole pattern (MARC field 853), and refuses one that could not be predicted from."""

from dataclasses import dataclass, field, replace
from functools import lru_cache

from formats.translation import gettext as _

from .captions import RESTARTS, RUNS_ON, Captions, Level, parse_captions
from .errors import PatternError
from .notes import Note, issues_a_year, read_note
from .rules import COMBINED, OMITTED, PUBLISHED, DateRule, Days, NumberRule, parse_days, parse_rule
from .subfields import DATE_CODES, LEVEL_CODES, is_number, split_subfields

# Frequencies, as issues a year.
DAILY = 365
THREE_A_WEEK = 156
TWICE_A_WEEK = 104
WEEKLY = 52
THREE_A_MONTH = 36
FORTNIGHTLY = 26
TWICE_A_MONTH = 24
MONTHLY = 12
QUARTERLY = 4
_FEWEST_IN_A_WEEKLY = 40  # a count leaves out the weeks of a break

PER_YEAR = {
    "d": DAILY,
    "i": THREE_A_WEEK,
    "c": TWICE_A_WEEK,
    "w": WEEKLY,
    "j": THREE_A_MONTH,
    "e": FORTNIGHTLY,
    "s": TWICE_A_MONTH,
    "m": MONTHLY,
    "b": 6,
    "q": QUARTERLY,
    "t": 3,
    "f": 2,
    "a": 1,
    "g": 1,  # every second year
    "h": 1,  # every third year
}
IRREGULAR = ("x", "k")
_KNOWN_CODES = LEVEL_CODES + "uvwxyzpotn2368"


@dataclass(frozen=True)
class Pattern:
    """How a title is numbered and when it comes out."""

    captions: Captions
    frequency: str
    """$w: a letter, or a number of issues a year."""
    changes: tuple[Days, ...]
    """$x: the points in the year at which a new volume begins."""
    date_rules: tuple[DateRule, ...]
    number_rules: tuple[NumberRule, ...]
    split_years: bool
    """Whether every cover shows two years, as 2025/2026."""
    pieces: int
    """$p: how many numbers come out on each date."""
    note: Note = field(default_factory=Note)
    """$n. A title that comes every so many weeks has the frequency of a weekly, which the note thins out."""

    @property
    def scheduled(self) -> bool:
        """False for a title that has numbers and no dates to predict."""
        if self.frequency in IRREGULAR:
            return False
        return bool(self.frequency) or any(rule.action == PUBLISHED for rule in self.date_rules)

    @property
    def per_year(self) -> int:
        """The issues a year that the frequency states, or twelve if it states none."""
        if is_number(self.frequency):
            return int(self.frequency)
        return PER_YEAR.get(self.frequency, MONTHLY)

    @property
    def at_least_weekly(self) -> bool:
        named = [rule.first for rule in self.date_rules if rule.action == PUBLISHED]
        on_weekdays = not self.frequency and any(days.weekday is not None and not days.week for days in named)
        return self.scheduled and not self.note.weeks_apart and (self.per_year >= _FEWEST_IN_A_WEEKLY or on_weekdays)

    def unit_size(self, level: Level) -> tuple[int, int]:
        """How many numbers, and how many pieces, make one of the level above.

        A monthly with a double no.7/8 has twelve numbers in eleven pieces, and cataloguers put either in $u.
        """
        count = int(level.per_unit) if is_number(level.per_unit) else 0
        rules = [rule for rule in self.number_rules if rule.code == level.code]
        spare = _numbers_without_a_piece(rules)
        if count and self._counts_pieces(level, rules, count, spare):
            return count + spare, count
        if any(rule.action == PUBLISHED for rule in rules):
            return count, count
        return count, count - spare

    def _counts_pieces(self, level: Level, rules: list[NumberRule], count: int, spare: int) -> bool:
        """Whether $u is too small to be a count of numbers, or divides the year only as a count of pieces."""
        joins_beyond = any(rule.last > count for rule in rules if rule.action == COMBINED)
        if joins_beyond and level.continuity != RUNS_ON:
            return True
        return self.per_year % count != 0 and self.per_year % (count + spare) == 0


def _numbers_without_a_piece(rules: list[NumberRule]) -> int:
    count = 0
    for rule in rules:
        count += rule.last - rule.first
        if rule.action == OMITTED:
            count += 1
    return count


@lru_cache(maxsize=1024)
def parse_pattern(text: str) -> Pattern:
    """Reads and checks a pattern, raising a PatternError that says what is wrong with it."""
    found = _values_by_code(text)
    captions = parse_captions(text)
    split_years = any("/" in level.caption for level in captions.dates if level.unit == "year")
    rules: list[DateRule | NumberRule] = []
    for value in found["y"]:
        if value[1:2] == "y":  # a rule about years, such as $ypyyyy1/yyy2
            split_years = True
        else:
            rules.extend(parse_rule(value))
    frequency = _frequency(found["w"])
    note = read_note("; ".join(found["n"]))
    if note.weeks_apart and frequency in ("w", str(issues_a_year(note.weeks_apart))):
        frequency = "w"
    else:
        note = replace(note, weeks_apart=0)
    pattern = Pattern(
        captions=captions,
        frequency=frequency,
        note=note,
        changes=_changes(found["x"]),
        date_rules=tuple(rule for rule in rules if isinstance(rule, DateRule)),
        number_rules=tuple(rule for rule in rules if isinstance(rule, NumberRule)),
        split_years=split_years,
        pieces=_pieces(found["p"]),
    )
    _check_counting(pattern)
    _check_dates(pattern)
    return _fall_back_on_count(pattern)


def _values_by_code(text: str) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {code: [] for code in _KNOWN_CODES}
    for code, value in split_subfields(text):
        if code not in found:
            raise PatternError(_("${code} has no meaning in a pattern.").format(code=code))
        found[code].append(value)
    return found


def _frequency(values: list[str]) -> str:
    if len(set(values)) > 1:
        raise PatternError(_("The pattern gives two frequencies ($w)."))
    value = values[0].rstrip(".").lower() if values else ""
    if value in ("u", "z"):
        raise PatternError(
            _("The frequency is given as unknown ($w{value}). Say how often the title comes.").format(value=value)
        )
    if is_number(value) and 0 < int(value) <= 366:
        return str(int(value))
    if value and value not in PER_YEAR and value not in IRREGULAR:
        raise PatternError(
            _("“{value}” ($w) is neither a frequency nor a number of issues a year from 1 to 366.").format(value=value)
        )
    return value


def _changes(values: list[str]) -> tuple[Days, ...]:
    changes = []
    for value in values:
        for point in value.split(","):
            changes.append(_change(point.strip(". ")))
    return tuple(changes)


def _change(point: str) -> Days:
    """Reads one point of $x, whose shape tells a day (0701) from a season (21) and a month (07)."""
    if len(point) == 4:
        kind = "d"
    elif len(point) == 2 and point.startswith("2"):
        kind = "s"
    else:
        kind = "m"
    try:
        return parse_days(kind, point)
    except PatternError:
        raise PatternError(
            _("A new volume cannot begin at “{point}” ($x). Give a month, season or day.").format(point=point)
        ) from None


def _pieces(values: list[str]) -> int:
    if not values:
        return 1
    if not is_number(values[0]) or not 0 < int(values[0]) < 100:
        raise PatternError(_("“{value}” ($p) is not a number of pieces from 1 to 99.").format(value=values[0]))
    return int(values[0])


def _check_counting(pattern: Pattern) -> None:
    for level in pattern.captions.levels:
        is_count = is_number(level.per_unit) and int(level.per_unit) > 0
        if not is_count and level.per_unit not in ("", "var", "und"):
            raise PatternError(
                _("“{per_unit}” ($u) is not a count of “{name}”; give 1 or more, or var.").format(
                    per_unit=level.per_unit, name=level.name
                )
            )
        if level.continuity not in ("", RESTARTS, RUNS_ON):
            raise PatternError(
                _("“{continuity}” ($v) should be r (numbers restart) or c (numbers run on).").format(
                    continuity=level.continuity
                )
            )
    codes = {level.code for level in pattern.captions.numbers}
    for rule in pattern.number_rules:
        if rule.code not in codes:
            raise PatternError(
                _("A rule ($y) is about numbers at level ${code}, which the pattern does not have.").format(
                    code=rule.code
                )
            )


def _check_dates(pattern: Pattern) -> None:
    captions = pattern.captions
    if not pattern.scheduled:
        if captions.dates and not pattern.frequency:
            raise PatternError(_("The pattern has dates but no frequency ($w). Say how often the title comes."))
        if not captions.numbers:
            raise PatternError(_("An irregular title with no numbers leaves nothing to predict."))
        return
    for level in captions.levels:
        if level.code in DATE_CODES and not level.unit:
            raise PatternError(
                _("The date level “{caption}” is not a year, season, month or day.").format(caption=level.caption)
            )
    if captions.dated("day") and not captions.dated("month"):
        raise PatternError(_("The pattern has a day but no month."))


def _fall_back_on_count(pattern: Pattern) -> Pattern:
    """Takes the frequency from $u where covers show only a year and a volume is a year.

    Nothing on such a cover tells the month, so the count of issues is all that is known.
    """
    captions = pattern.captions
    within_volume = captions.numbers if captions.under_year else captions.numbers[1:]
    shows_only_year = [level.unit for level in captions.dates] == ["year"]
    volume_is_a_year = captions.under_year or len(pattern.changes) == 1
    if not shows_only_year or not volume_is_a_year or len(within_volume) != 1:
        return pattern
    if not pattern.scheduled or pattern.date_rules or pattern.note != Note() or pattern.pieces != 1:
        return pattern
    level = within_volume[0]
    numbers, pieces = pattern.unit_size(level)
    same_every_year = pieces == numbers or level.continuity != RUNS_ON
    if same_every_year and 0 < pieces < pattern.per_year:
        return replace(pattern, frequency=str(pieces))
    return pattern
