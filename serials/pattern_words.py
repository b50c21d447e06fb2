"""Patterns in a librarian's words, and the way between those and an 853."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from django.utils.dates import MONTHS, WEEKDAYS
from django.utils.text import get_text_list
from django.utils.translation import gettext_lazy as _

from .prediction import Level, PatternError, parse_captions, parse_pattern
from .prediction import rules as marc
from .prediction.rules import Days

FREQUENCIES = {
    "d": _("Daily"), "i": _("Three times a week"), "c": _("Twice a week"), "w": _("Weekly"),
    "e": _("Every two weeks"), "j": _("Three times a month"), "s": _("Twice a month"), "m": _("Monthly"),
    "b": _("Every two months"), "q": _("Quarterly"), "t": _("Three times a year"), "f": _("Twice a year"),
    "a": _("Yearly"), "g": _("Every two years"), "h": _("Every three years"),
    "x": _("Irregular: predict the number only"), "": _("No pattern: type each issue"),
}  # fmt: skip
SEASONS = {21: _("spring"), 22: _("summer"), 23: _("autumn"), 24: _("winter")}
WEEKS = {
    1: _("first"),
    2: _("second"),
    3: _("third"),
    4: _("fourth"),
    5: _("fifth"),
    97: _("third from last"),
    98: _("next to last"),
    99: _("last"),
}
COVERS = {
    "year month": _("Year and month"), "year month day": _("Year, month and day"), "year season": _("Year and season"),
    "year": _("Year only"), "": _("No date"),
}  # fmt: skip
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
    """The editor's answers."""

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
        parts = []
        for code, level in zip("abcdef", self.levels, strict=False):
            parts.append(f"${code}{level.caption}")
            parts += [f"$u{level.per_unit or 'var'}$v{level.continuity or 'r'}"] * (
                code != "a" and bool(self.frequency)
            )
            parts += [f"$z{level.scheme}"] * bool(level.scheme)
        parts += [f"$g{self.parallel}"] * bool(self.parallel)
        units = self.covers.replace("year", "year/year" if self.split_years else "year").split()
        taken = any(level.caption == "(year)" for level in self.levels)
        parts += [f"${code}({unit})" for code, unit in zip("ijk", units, strict=False) if not (taken and code == "i")]
        return "".join(parts) + (f"$w{self.frequency}{self._rules()}" if self.frequency else "")

    def _rules(self) -> str:
        kind = "s" if "season" in self.covers else "m"
        weekdays = [marc.WEEKDAYS[day] for day in self.weekdays]
        rules: dict[str, Iterable[str]] = {
            "$x": (f"{month:02}" for month in self.new_volume),
            "$ypw": (f"{week:02}{day}" for week in self.weeks for day in weekdays),
            "$ypd": [f"{day:02}" for day in self.days] or (() if self.weeks or self.frequency == "d" else weekdays),
            "$yod": (day for day in marc.WEEKDAYS if self.frequency == "d" and weekdays and day not in weekdays),
            f"$yo{kind}": (f"{month:02}" for month in self.omitted),
            f"$yc{kind}": (f"{month:02}/{_after(month):02}" for month in self.joined),
            f"$yce{len(self.levels)}": self.double_numbers.replace(",", " ").split(),
        }
        return "".join(code + text for code, values in rules.items() if (text := ",".join(values)))


def _after(month: int) -> int:
    return month % 12 + 1 if month <= 12 else (month - 20) % 4 + 21


def words_of(text: str) -> Words | None:
    """None if the editor's questions cannot say all that the pattern does."""
    with suppress(PatternError):
        captions = parse_captions(text)
        words = Words(
            frequency="",
            covers=" ".join(level.unit for level in captions.dates),
            levels=list(captions.counted),
            parallel="".join(level.caption for level in captions.parallel[:1]),
            split_years=any("/" in level.caption for level in captions.dates),
        )
        if "$w" not in text:
            return words if words.covers in COVERS and parse_captions(words.text()).dates == captions.dates else None
        _read_rules(text, words)
        if words.frequency in FREQUENCIES and words.covers in COVERS and _essence(words.text()) == _essence(text):
            return words
    return None


def _read_rules(text: str, words: Words) -> None:
    pattern = parse_pattern(text)
    published = [rule.first for rule in pattern.date_rules if rule.action == "p"]
    omitted = [rule.first for rule in pattern.date_rules if rule.action == "o"]
    closed = {days.weekday for days in omitted if days.weekday is not None}
    words.frequency = pattern.frequency
    words.weekdays = sorted(
        {d.weekday for d in published if d.weekday is not None} or (set(range(7)) - closed if closed else ())
    )
    words.weeks = sorted({days.week for days in published if days.week})
    words.days = [days.day for days in published if days.day]
    words.omitted = [days.month or days.season for days in omitted if days.month or days.season]
    words.joined = [rule.first.month or rule.first.season for rule in pattern.date_rules if rule.last]
    words.new_volume = [days.month or days.season for days in pattern.changes]
    words.double_numbers = ", ".join(f"{rule.first}/{rule.last}" for rule in pattern.number_rules)


def _essence(text: str) -> tuple[object, ...]:
    pattern = parse_pattern(text)
    levels = [
        (n.code, n.unit or n.caption, n.per_unit.replace("var", ""), n.continuity, n.scheme)
        for n in pattern.captions.levels
    ]
    return (
        levels,
        set(pattern.date_rules),
        set(pattern.changes),
        pattern.number_rules,
        pattern.split_years,
        pattern.pieces,
    )


def _days_in_words(days: Days) -> str:
    period = str(SEASONS[days.season] if days.season else MONTHS.get(days.month, ""))
    if days.week_of_year:
        return _("week {number}").format(number=days.week_of_year)
    if days.day:
        return f"{days.day} {period}" if period else _("day {number}").format(number=days.day)
    unit = _("week") if days.weekday is None else WEEKDAYS[days.weekday]
    part = (
        _("the {nth} {day}").format(nth=WEEKS[days.week], day=unit)
        if days.week
        else ""
        if days.weekday is None
        else str(unit)
    )
    return _("{part} of {month}").format(part=part, month=period) if part and period else part or period


def describe_pattern(text: str) -> str:
    """For example: Monthly, July and August together, new volume in January."""
    try:
        pattern = parse_pattern(text)
    except PatternError:
        return str(FREQUENCIES[""])
    counted = (
        _("{count} issues a year").format(count=pattern.frequency) if pattern.frequency.isdigit() else FREQUENCIES["x"]
    )
    parts = [
        FREQUENCIES.get(pattern.frequency, counted) if pattern.frequency or not pattern.scheduled else _("On set dates")
    ]
    for action, phrase in (("p", _("published: {days}")), ("o", _("none for {days}"))):
        named: list[Any] = [_days_in_words(rule.first) for rule in pattern.date_rules if rule.action == action]
        if named:
            parts.append(phrase.format(days=get_text_list(named, _("and"))))
    for rule in pattern.date_rules:
        if rule.last and rule.action != "o":
            parts.append(
                _("{first} and {last} together").format(
                    first=_days_in_words(rule.first), last=_days_in_words(rule.last)
                )
            )
    if pattern.changes:
        parts.append(
            _("new volume in {months}").format(months=get_text_list([*map(_days_in_words, pattern.changes)], _("and")))
        )
    if any(level.continuity == "c" for level in pattern.captions.numbers):
        parts.append(_("numbers run on"))
    return ", ".join(map(str, parts))
