"""Translates between a MARC pattern (field 853) and a librarian's words.

`Words` holds the answers to the pattern editor's questions and writes them as a pattern. `words_of` goes the other way.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import product

from .pattern_choices import COVERS as COVERS
from .pattern_choices import EVERY_FEW_WEEKS
from .pattern_choices import FREQUENCIES as FREQUENCIES
from .pattern_choices import PRESETS as PRESETS
from .pattern_choices import SCHEMES as SCHEMES
from .pattern_choices import SEASONS as SEASONS
from .pattern_choices import WEEKS as WEEKS
from .pattern_summary import describe_pattern as describe_pattern
from .prediction import Level, Pattern, PatternError, parse_captions, parse_pattern
from .prediction import rules as marc
from .prediction.captions import RESTARTS
from .prediction.day_words import Stretch, has_words
from .prediction.notes import Note, issues_a_year
from .prediction.rules import Days
from .prediction.subfields import MAIN_CODES

MONTHS_APART = {"b": 2, "q": 3, "t": 4, "f": 6}


@dataclass
class Words:
    """The answers to the pattern editor's questions."""

    frequency: str = "m"
    covers: str = "year month"
    split_years: bool = False
    weekdays: list[int] = field(default_factory=list)
    weeks: list[int] = field(default_factory=list)
    days: list[int] = field(default_factory=list)
    omitted: list[int] = field(default_factory=list)
    joined: list[int] = field(default_factory=list)
    """Months or seasons that come together with the next."""
    double_numbers: str = ""
    new_volume: list[int] = field(default_factory=list)
    levels: list[Level] = field(default_factory=list)
    parallel: str = ""
    weeks_apart: int = 0
    omitted_dates: list[Days] = field(default_factory=list)
    joined_dates: list[Stretch] = field(default_factory=list)
    all_numbers: bool = False
    holidays: list[Days] | None = None
    """The library's list, if no issue comes on those days."""
    periods_open: int = 0
    """Where each issue is named for all its months, as Jan.–Mar. is: a month with which one begins."""

    def text(self) -> str:
        """The pattern that these answers make."""
        text = self._number_captions() + self._date_captions()
        if self.frequency == EVERY_FEW_WEEKS:
            text += f"$w{issues_a_year(self.weeks_apart)}"
        elif self.frequency:
            text += f"$w{self.frequency}"
        if self.frequency:
            text += self._rules() + self._date_rules() + self._note().subfield()
        return text

    def _number_captions(self) -> str:
        text = ""
        for code, level in zip(MAIN_CODES, self.levels, strict=False):
            text += f"${code}{level.caption}"
            if code != "a" and self.frequency:  # the top level is not counted within another
                text += f"$u{level.per_unit or 'var'}$v{level.continuity or RESTARTS}"
            if level.scheme:
                text += f"$z{level.scheme}"
        if self.parallel:
            text += f"$g{self.parallel}"
        return text

    def _date_captions(self) -> str:
        covers = self.covers.replace("year", "year/year") if self.split_years else self.covers
        year_is_the_volume = any(level.caption == "(year)" for level in self.levels)
        text = ""
        for code, unit in zip("ijk", covers.split(), strict=False):
            if code == "i" and year_is_the_volume:
                continue
            text += f"${code}({unit})"
        return text

    def _rules(self) -> str:
        kind = "s" if "season" in self.covers else "m"
        joined = [f"{period:02}/{_period_after(period):02}" for period in self.joined]
        joined += [f"{first:02}/{last:02}" for first, last in _whole_periods(self.frequency, self.periods_open)]
        double_numbers = self.double_numbers.replace(",", " ").split()
        return (
            _subfield("$x", _two_digits(self.new_volume))
            + self._day_rules()
            + _subfield(f"$yo{kind}", _two_digits(self.omitted))
            + _subfield(f"$yc{kind}", joined)
            + _subfield(f"$yce{len(self.levels)}", double_numbers)
        )

    def _date_rules(self) -> str:
        """Those of the omitted and joined dates that a rule can name. The rest go into the note."""
        values = defaultdict(list)
        for days in self.omitted_dates:
            kind, value = marc.code_of(days)
            if kind:
                values[f"$yo{kind}"].append(value)
        for stretch in self.joined_dates:
            if _fits_a_rule(stretch):
                (kind, first), (_kind, last) = map(marc.code_of, stretch)
                values[f"$yc{kind}"].append(f"{first}/{last}")
        return "".join(_subfield(opening, listed) for opening, listed in values.items())

    def _note(self) -> Note:
        return Note(
            weeks_apart=self.weeks_apart if self.frequency == EVERY_FEW_WEEKS else 0,
            omitted=tuple(days for days in self.omitted_dates if not marc.code_of(days)[0]),
            holidays=None if self.holidays is None else tuple(self.holidays),
            joined=tuple(stretch for stretch in self.joined_dates if not _fits_a_rule(stretch)),
            all_numbers=self.all_numbers,
        )

    def _day_rules(self) -> str:
        """The rules for the days of publication. A daily names the weekdays that it omits instead."""
        weekdays = [marc.WEEKDAYS[day] for day in self.weekdays]
        is_daily = self.frequency == "d"
        nth_weekdays = [f"{week:02}{day}" for week, day in product(self.weeks, weekdays)]
        text = _subfield("$ypw", nth_weekdays)
        if self.days:
            text += _subfield("$ypd", _two_digits(self.days))
        elif not self.weeks and not is_daily:
            text += _subfield("$ypd", weekdays)
        if is_daily and weekdays:
            text += _subfield("$yod", [day for day in marc.WEEKDAYS if day not in weekdays])
        return text


def _fits_a_rule(stretch: Stretch) -> bool:
    first_kind, last_kind = (marc.code_of(days)[0] for days in stretch)
    return bool(first_kind) and first_kind == last_kind


def _whole_periods(frequency: str, opening: int) -> list[tuple[int, int]]:
    """The first and last month of each issue in the year."""
    if not opening or frequency not in MONTHS_APART:
        return []
    length = MONTHS_APART[frequency]
    firsts = sorted(marc.month_after(opening, steps) for steps in range(0, 12, length))
    return [(first, marc.month_after(first, length - 1)) for first in firsts]


def _subfield(opening: str, values: list[str]) -> str:
    return opening + ",".join(values) if values else ""


def _two_digits(numbers: list[int]) -> list[str]:
    return [f"{number:02}" for number in numbers]


def _period_after(period: int) -> int:
    """The next month, or the next season."""
    if period <= 12:
        return marc.month_after(period)
    return marc.SEASONS[(period - marc.SPRING + 1) % 4]


def words_of(text: str) -> Words | None:
    """The editor's answers for a pattern, or None if its questions cannot say all that the pattern does."""
    try:
        words = _read_words(text)
        return words if _say_the_same(words, text) else None
    except PatternError:
        return None


def _read_words(text: str) -> Words:
    captions = parse_captions(text)
    words = Words(
        frequency="",
        covers=" ".join(level.unit for level in captions.dates),
        levels=list(captions.counted),
        parallel=captions.parallel[0].caption if captions.parallel else "",
        split_years=any("/" in level.caption for level in captions.dates),
    )
    if "$w" in text:
        _read_rules(parse_pattern(text), words)
    return words


def _say_the_same(words: Words, text: str) -> bool:
    """Whether the editor offers these answers, and writing them out gives the pattern back."""
    if words.covers not in COVERS or words.frequency not in FREQUENCIES:
        return False
    if "$w" not in text:
        return parse_captions(words.text()).dates == parse_captions(text).dates
    return _essence(words.text()) == _essence(text)


def _read_rules(pattern: Pattern, words: Words) -> None:
    published = _days_ruled(pattern, marc.PUBLISHED)
    omitted = _days_ruled(pattern, marc.OMITTED)
    words.frequency = EVERY_FEW_WEEKS if pattern.note.weeks_apart else pattern.frequency
    words.weeks_apart = pattern.note.weeks_apart
    words.all_numbers = pattern.note.all_numbers
    words.holidays = None if pattern.note.holidays is None else list(pattern.note.holidays)
    dates = [days for days in omitted if has_words(days) and not _is_a_period(days)]
    omitted = [days for days in omitted if days not in dates]
    words.omitted_dates = [*dates, *pattern.note.omitted]
    words.weekdays = _weekdays_of_publication(published, omitted)
    words.weeks = sorted({days.week for days in published if days.week})
    words.days = [days.day for days in published if days.day]
    words.omitted = [_period_of(days) for days in omitted if _period_of(days)]
    _read_joined(pattern, words)
    words.new_volume = [_period_of(days) for days in pattern.changes]
    words.double_numbers = ", ".join(f"{rule.first}/{rule.last}" for rule in pattern.number_rules)


def _read_joined(pattern: Pattern, words: Words) -> None:
    stretches = [(rule.first, rule.last) for rule in pattern.date_rules if rule.last]
    opening = stretches[0][0].month if stretches else 0
    periods = [(Days(month=first), Days(month=last)) for first, last in _whole_periods(pattern.frequency, opening)]
    if periods and all(period in stretches for period in periods):
        words.periods_open = opening
        stretches = [stretch for stretch in stretches if stretch not in periods]
    for first, last in stretches:
        if _is_a_period(first) and _period_of(last) == _period_after(_period_of(first)):
            words.joined.append(_period_of(first))
        elif has_words(first) and has_words(last):
            words.joined_dates.append((first, last))
    words.joined_dates += pattern.note.joined


def _is_a_period(days: Days) -> bool:
    """A whole month, or a season."""
    return bool(_period_of(days)) and not days.exact and not days.week


def _days_ruled(pattern: Pattern, action: str) -> list[Days]:
    return [rule.first for rule in pattern.date_rules if rule.action == action]


def _period_of(days: Days) -> int:
    return days.month or days.season


def _weekdays_of_publication(published: list[Days], omitted: list[Days]) -> list[int]:
    named = {days.weekday for days in published if days.weekday is not None}
    if named:
        return sorted(named)
    closed = {days.weekday for days in omitted if days.weekday is not None}
    if closed:
        return [weekday for weekday in range(7) if weekday not in closed]
    return []


def _essence(text: str) -> tuple[object, ...]:
    """What a pattern means, in a form that is equal for two spellings of it."""
    pattern = parse_pattern(text)
    levels = []
    for level in pattern.captions.levels:
        per_unit = level.per_unit.replace("var", "")
        levels.append((level.code, level.unit or level.caption, per_unit, level.continuity, level.scheme))
    return (
        levels,
        set(pattern.date_rules),
        set(pattern.changes),
        pattern.number_rules,
        pattern.split_years,
        pattern.pieces,
        pattern.note,
    )
