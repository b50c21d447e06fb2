"""Sums a pattern up in one line."""

from collections.abc import Iterable

from django.utils.dates import MONTHS, WEEKDAYS
from django.utils.text import get_text_list
from django.utils.translation import gettext_lazy as _

from .pattern_choices import FREQUENCIES, SEASONS, WEEKS
from .prediction import Pattern, PatternError, parse_pattern
from .prediction import rules as marc
from .prediction.captions import RUNS_ON
from .prediction.day_words import write_days, write_stretch
from .prediction.rules import Days


def frequency_of(text: str) -> str:
    """For a list's column: Monthly, or Irregular."""
    try:
        pattern = parse_pattern(text)
    except PatternError:
        return ""
    return _frequency_in_words(pattern) if pattern.scheduled else str(_("Irregular"))


def describe_pattern(text: str) -> str:
    """Sums a pattern up, for example: Monthly, July and August together, new volume in January."""
    try:
        pattern = parse_pattern(text)
    except PatternError:
        return str(FREQUENCIES[""])
    parts = [_frequency_in_words(pattern), *_date_rules_in_words(pattern), *_note_in_words(pattern)]
    if pattern.changes:
        parts.append(_("new volume in {months}").format(months=_list_in_words(pattern.changes)))
    if any(level.continuity == RUNS_ON for level in pattern.captions.numbers):
        parts.append(str(_("numbers run on")))
    return ", ".join(parts)


def _frequency_in_words(pattern: Pattern) -> str:
    if pattern.scheduled and not pattern.frequency:
        return str(_("On set dates"))
    if pattern.note.weeks_apart:
        return _("Every {count} weeks").format(count=pattern.note.weeks_apart)
    if pattern.frequency.isdigit():
        return _("{count} issues a year").format(count=pattern.frequency)
    return str(FREQUENCIES.get(pattern.frequency, FREQUENCIES["x"]))


def _date_rules_in_words(pattern: Pattern) -> list[str]:
    phrases = []
    published = [rule.first for rule in pattern.date_rules if rule.action == marc.PUBLISHED]
    if published:
        phrases.append(_("published: {days}").format(days=_list_in_words(published)))
    omitted = [rule.first for rule in pattern.date_rules if rule.action == marc.OMITTED and not rule.last]
    dates = [days for days in omitted if days.month and days.day]
    others = [days for days in omitted if days not in dates]
    if others:
        phrases.append(_("none for {days}").format(days=_list_in_words(others)))
    if dates:
        phrases.append(_("none for {days}").format(days=write_days(dates)))
    for rule in pattern.date_rules:
        if not rule.last:
            continue
        if rule.action == marc.OMITTED:
            phrase = _("none from {first} to {last}")
        elif rule.first.season or rule.last == Days(month=marc.month_after(rule.first.month)):
            phrase = _("{first} and {last} together")
        else:
            phrase = _("{first} to {last} together")
        phrases.append(phrase.format(first=_days_in_words(rule.first), last=_days_in_words(rule.last)))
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


def _note_in_words(pattern: Pattern) -> list[str]:
    note = pattern.note
    phrases = []
    if note.holidays is not None:
        phrases.append(str(_("none on holidays")))
    if note.omitted:
        phrases.append(_("none for {days}").format(days=write_days(note.omitted)))
    for stretch in note.joined:
        phrases.append(_("{days} together").format(days=write_stretch(stretch)))
    return phrases
