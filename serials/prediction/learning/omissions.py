"""Suggests yearly rules, as $yo text, for the dates on which a schedule expected an issue and none came."""

import calendar
from collections.abc import Iterator
from datetime import date

from ..rules import LAST_WEEK, THIRD_LAST_WEEK, WEEKDAYS, days_in, parse_days
from ..schedule import Schedule, issue_dates

Rule = tuple[str, str]
"""The kind of a $y value (m, w or d) and the value."""

# An issue missing once on one of these days was dropped for the date, not for its week.
_HOLIDAYS = {("d", day) for day in ("0101", "0501", "0704", "0714", "0815", "1111", "1225")}


def is_holiday(day: date) -> bool:
    return ("d", f"{day:%m%d}") in _HOLIDAYS


def weeks_of(day: date) -> list[str]:
    """The day's week of the month, counted from the start and from the end."""
    weeks = [f"{(day.day + 6) // 7:02}"]
    days_left = calendar.monthrange(day.year, day.month)[1] - day.day
    from_end = LAST_WEEK - days_left // 7
    if from_end >= THIRD_LAST_WEEK:
        weeks.append(str(from_end))
    return weeks


def omissions(schedule: Schedule, published: set[date]) -> Iterator[str]:
    """Sets of rules that touch no published date: the likeliest, a rival, and one of habits only."""
    start = min(published)
    end = max(published)
    years = range(start.year, end.year + 1)
    scheduled: set[date] = set()
    for year in years:
        scheduled.update(first for first, _ in issue_dates(schedule, year))
    due = {day for day in scheduled if start <= day <= end}
    missing = due - published
    if not 0 < len(missing) <= len(due) // 2:
        return

    # A history that stops just short of a date hints that it was omitted too.
    just_after = {day for day in scheduled if 0 < (day - end).days < 8}
    just_before = {day for day in scheduled if 0 < (start - day).days < 8}
    days_of = _harmless_rules(missing, published, years)
    likeliest = sorted(days_of, key=lambda rule: (not days_of[rule] & just_after, rule not in _HOLIDAYS))
    yield _covering(missing, likeliest, days_of)
    # The rival turns the ties round, except that no week is likelier than a whole month.
    rival = likeliest[::-1]
    rival.sort(key=lambda rule: rule[0] != "m")
    yield _covering(missing, rival, days_of)

    # A stray date leaves a hole too, but only once.
    absent = missing | just_after | just_before
    habits = [rule for rule in likeliest if rule in _HOLIDAYS or len(days_of[rule] & absent) > 1]
    yield _covering(missing, habits, days_of)


def _rules_naming(day: date) -> list[Rule]:
    weekday = WEEKDAYS[day.weekday()]
    weeks = [("w", f"{day:%m}{week}{weekday}") for week in weeks_of(day)]
    # At a tie the earlier wins: the year's last issue is likelier dropped than December's fourth.
    if day.month == 12:
        weeks.reverse()
    return [("m", f"{day:%m}"), *weeks, ("d", f"{day:%m%d}")]


def _harmless_rules(missing: set[date], published: set[date], years: range) -> dict[Rule, set[date]]:
    """Each rule that names a missing date and no published one, with all the dates that it names."""
    days_of = {}
    for day in sorted(missing):
        for rule in _rules_naming(day):
            named: set[date] = set()
            for year in years:
                named.update(map(date.fromordinal, days_in(parse_days(*rule), year)))
            if not named & published:
                days_of[rule] = named
    return days_of


def _covering(missing: set[date], rules: list[Rule], days_of: dict[Rule, set[date]]) -> str:
    """Takes the rule that accounts for most of the dates left, until none accounts for any."""
    chosen = []
    left = set(missing)
    while rules:
        best = max(rules, key=lambda rule: len(days_of[rule] & left))
        if not days_of[best] & left:
            break
        left -= days_of[best]
        chosen.append(best)

    text = ""
    for kind in "mdw":
        values = sorted(value for its_kind, value in chosen if its_kind == kind)
        if values:
            text += f"$yo{kind}" + ",".join(values)
    return text
