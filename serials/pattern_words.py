"""Translates between a MARC pattern (field 853) and a librarian's words.

`Words` holds the answers to the pattern editor's questions and writes them as a pattern. `words_of` goes the other
way, and `describe_pattern` sums a pattern up in one line.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import product

from django.utils.dates import MONTHS, WEEKDAYS
from django.utils.text import get_text_list
from django.utils.translation import gettext_lazy as _

from .prediction import Level, Pattern, PatternError, parse_captions, parse_pattern
from .prediction import rules as marc
from .prediction.captions import RESTARTS, RUNS_ON
from .prediction.rules import Days
from .prediction.subfields import MAIN_CODES

FREQUENCIES = {
    "d": _("Daily"),
    "i": _("Three times a week"),
    "c": _("Twice a week"),
    "w": _("Weekly"),
    "e": _("Every two weeks"),
    "j": _("Three times a month"),
    "s": _("Twice a month"),
    "m": _("Monthly"),
    "b": _("Every two months"),
    "q": _("Quarterly"),
    "t": _("Three times a year"),
    "f": _("Twice a year"),
    "a": _("Yearly"),
    "g": _("Every two years"),
    "h": _("Every three years"),
    "x": _("Irregular: predict the number only"),
    "": _("No pattern: type each issue"),
}
SEASONS = {marc.SPRING: _("spring"), marc.SUMMER: _("summer"), marc.AUTUMN: _("autumn"), marc.WINTER: _("winter")}
WEEKS = {
    1: _("first"),
    2: _("second"),
    3: _("third"),
    4: _("fourth"),
    5: _("fifth"),
    marc.THIRD_LAST_WEEK: _("third from last"),
    marc.SECOND_LAST_WEEK: _("next to last"),
    marc.LAST_WEEK: _("last"),
}
COVERS = {
    "year month": _("Year and month"),
    "year month day": _("Year, month and day"),
    "year season": _("Year and season"),
    "year": _("Year only"),
    "": _("No date"),
}
SCHEMES = {"": _("1, 2, 3"), "acrn##": _("I, II, III"), "bcLatn": _("A, B, C")}
_BASE = "$av.$bno.$u{}$vr$i(year)$j"
PRESETS = {
    _BASE.format(12) + "(month)$wm$x01": _("Monthly"),
    _BASE.format(11) + "(month)$wm$x01$ycm07/08": _("Monthly, July and August together"),
    _BASE.format(6) + "(month)$wb$x01": _("Every two months"),
    _BASE.format(4) + "(month)$wq$x01": _("Quarterly"),
    _BASE.format(4) + "(season)$wq": _("By season"),
    _BASE.format(52) + "(month)$k(day)$ww$x01": _("Weekly"),
    "$ano.$i(year)$j(month)$k(day)$wd$yodsu": _("Daily but Sundays"),
    "$av.$i(year)$wa": _("Yearly"),
    "$ano.$wx": _("Irregular"),
}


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

    def text(self) -> str:
        """The pattern that these answers make."""
        text = self._number_captions() + self._date_captions()
        if self.frequency:
            text += f"$w{self.frequency}{self._rules()}"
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
        double_numbers = self.double_numbers.replace(",", " ").split()
        return (
            _subfield("$x", _two_digits(self.new_volume))
            + self._day_rules()
            + _subfield(f"$yo{kind}", _two_digits(self.omitted))
            + _subfield(f"$yc{kind}", joined)
            + _subfield(f"$yce{len(self.levels)}", double_numbers)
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
    words.frequency = pattern.frequency
    words.weekdays = _weekdays_of_publication(published, omitted)
    words.weeks = sorted({days.week for days in published if days.week})
    words.days = [days.day for days in published if days.day]
    words.omitted = [_period_of(days) for days in omitted if _period_of(days)]
    words.joined = [_period_of(rule.first) for rule in pattern.date_rules if rule.last]
    words.new_volume = [_period_of(days) for days in pattern.changes]
    words.double_numbers = ", ".join(f"{rule.first}/{rule.last}" for rule in pattern.number_rules)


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
    )


def describe_pattern(text: str) -> str:
    """Sums a pattern up, for example: Monthly, July and August together, new volume in January."""
    try:
        pattern = parse_pattern(text)
    except PatternError:
        return str(FREQUENCIES[""])
    parts = [_frequency_in_words(pattern), *_date_rules_in_words(pattern)]
    if pattern.changes:
        parts.append(_("new volume in {months}").format(months=_list_in_words(pattern.changes)))
    if any(level.continuity == RUNS_ON for level in pattern.captions.numbers):
        parts.append(str(_("numbers run on")))
    return ", ".join(parts)


def _frequency_in_words(pattern: Pattern) -> str:
    if pattern.scheduled and not pattern.frequency:
        return str(_("On set dates"))
    if pattern.frequency.isdigit():
        return _("{count} issues a year").format(count=pattern.frequency)
    return str(FREQUENCIES.get(pattern.frequency, FREQUENCIES["x"]))


def _date_rules_in_words(pattern: Pattern) -> list[str]:
    phrases = []
    published = _days_ruled(pattern, marc.PUBLISHED)
    if published:
        phrases.append(_("published: {days}").format(days=_list_in_words(published)))
    omitted = _days_ruled(pattern, marc.OMITTED)
    if omitted:
        phrases.append(_("none for {days}").format(days=_list_in_words(omitted)))
    for rule in pattern.date_rules:
        if rule.last and rule.action != marc.OMITTED:
            first = _days_in_words(rule.first)
            last = _days_in_words(rule.last)
            phrases.append(_("{first} and {last} together").format(first=first, last=last))
    return phrases


def _list_in_words(listed: Iterable[Days]) -> str:
    return str(get_text_list([_days_in_words(days) for days in listed], _("and")))


def _days_in_words(days: Days) -> str:
    if days.week_of_year:
        return _("week {number}").format(number=days.week_of_year)
    period = str(SEASONS[days.season] if days.season else MONTHS.get(days.month, ""))
    if days.day:
        return f"{days.day} {period}" if period else _("day {number}").format(number=days.day)
    part = _part_of_month_in_words(days)
    if part and period:
        return _("{part} of {month}").format(part=part, month=period)
    return part or period


def _part_of_month_in_words(days: Days) -> str:
    """For example: Monday, the first Monday, or the last week."""
    weekday = "" if days.weekday is None else str(WEEKDAYS[days.weekday])
    if days.week:
        return _("the {nth} {day}").format(nth=WEEKS[days.week], day=weekday or _("week"))
    return weekday
