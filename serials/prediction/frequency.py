"""Turns a pattern's frequency and rules, with one known issue, into a schedule."""

from dataclasses import replace
from datetime import date, timedelta

from .chronology import Conventions
from .errors import PatternError
from .pattern import PER_YEAR, Pattern
from .rules import Days
from .schedule import Cycle, Schedule, week_index
from .subfields import is_number

_YEARS_APART = {"g": 2, "h": 3}


def schedule_for(pattern: Pattern, conventions: Conventions, first: date, last: date) -> Schedule:
    """`first` and `last` are the dates that the known issue covers."""
    per_year = _nominal_count(pattern)
    published, omitted, combined = _sorted_rules(pattern, conventions, whole_seasons=per_year > 12)
    if per_year <= 12:
        published = [_as_one_day(days, first) for days in published]
    within = [days for days in published if not days.exact]
    usual = [days for days in published if days.exact and not days.month]
    fixed = [days for days in published if days.exact and days.month]
    if not usual and (within or not fixed):
        usual = _usual_days(per_year, first, conventions.day or first.day)
    if not published and per_year not in PER_YEAR.values():
        usual, within = _evenly(per_year, pattern, conventions, usual)
    # A weekly's combined dates mark a stretch of its own days; elsewhere they are days of publication.
    fixed += [end for span in combined for end in span if end.exact and not (end.day and per_year in (26, 52))]
    step = 12 // per_year if 12 % per_year == 0 and not within and not fixed else 1
    if step > 1 and not combined and (last.month - first.month) % 12 == step - 1:
        combined = [(Days(month=m), Days(month=(m + step - 2) % 12 + 1)) for m in _months(first.month, step)]
    apart = _YEARS_APART.get(pattern.frequency, 1)
    return Schedule(
        usual=tuple(usual),
        within=tuple(within),
        fixed=tuple(fixed),
        omitted=tuple(omitted),
        combined=tuple(combined),
        weeks=_fortnights(usual, first) if per_year == 26 else Cycle(),
        months=Cycle(step, first.month % step),
        years=Cycle(apart, first.year % apart),
        monthly=per_year <= 12 and len(usual) == 1 and not fixed and not _weekly(usual[0]),
    )


def _months(start: int, step: int) -> list[int]:
    return [month for month in range(1, 13) if (month - start) % step == 0]


def _weekly(days: Days) -> bool:
    return days.weekday is not None and not days.week


def _nominal_count(pattern: Pattern) -> int:
    """Issues a year before any is omitted or combined."""
    count = pattern.per_year
    thinned = any(rule.action != "p" for rule in pattern.date_rules)
    if not pattern.frequency and any(_weekly(rule.first) for rule in pattern.date_rules if rule.action == "p"):
        return 52
    if pattern.captions.dated("season") and count < 4 and not any(rule.action == "p" for rule in pattern.date_rules):
        if thinned and (count == 3 or is_number(pattern.frequency)):
            return 4
        if count == 3:
            raise PatternError("With three issues a year named for seasons, say which three ($yps).")
    if is_number(pattern.frequency):
        usual = (1, 2, 3, 4, 6, 12, 24, 26, 52, 365)
        lost = sum(rule.action == "o" or rule.last is not None for rule in pattern.date_rules if rule.first.month)
        if thinned and count + lost == 12:
            return 12
        if thinned:
            return next((n for n in usual if n > count or n == count == 52), 365)
        return {53: 52, 366: 365}.get(count, count)
    return count


def _sorted_rules(
    pattern: Pattern, conventions: Conventions, whole_seasons: bool
) -> tuple[list[Days], list[Days], list[tuple[Days, Days]]]:
    def months(days: Days, whole: bool) -> list[Days]:
        if not days.season:
            return [days]
        opening = conventions.month_of(days.season)
        return [Days(month=(opening + later - 1) % 12 + 1) for later in range(3 if whole else 1)]

    published, omitted, combined = [], [], []
    for rule in pattern.date_rules:
        ends = [rule.first, rule.last] if rule.last else [rule.first]
        if rule.action == "o":
            if rule.last and rule.first == Days(month=rule.first.month) and rule.first.month:
                length = (rule.last.month - rule.first.month) % 12 + 1
                ends = [Days(month=(rule.first.month + later - 1) % 12 + 1) for later in range(length)]
            omitted += [days for end in ends for days in months(end, whole=True)]
            continue
        if rule.action == "p":
            published += [days for end in ends for days in months(end, whole_seasons)]
        if rule.last:
            combined.append((months(rule.first, whole_seasons)[0], months(rule.last, whole_seasons)[-1]))
    return published, omitted, combined


def _as_one_day(days: Days, known: date) -> Days:
    """For a monthly or slower title, a weekday or a week names one day in it."""
    if _weekly(days) and not days.month:
        return replace(days, week=min((known.day + 6) // 7, 4))
    if days.week and days.weekday is None:
        return replace(days, weekday=known.weekday())
    if days.week_of_year:
        day = date(2001, 1, 1) + timedelta(weeks=days.week_of_year - 1)
        return Days(month=day.month, day=day.day)
    return days


def _usual_days(per_year: int, known: date, day: int) -> list[Days]:
    weekday = known.weekday()
    weekdays = {
        365: range(7),
        156: (0, 2, 4) if weekday in (0, 2, 4) else (1, 3, 5) if weekday < 6 else (6, 2, 4),
        104: (weekday % 3, weekday % 3 + 3) if weekday < 6 else (6, 2),
        52: (weekday,),
        26: (weekday,),
    }
    if per_year in weekdays:
        return [Days(weekday=number) for number in weekdays[per_year]]
    days = [day]
    if per_year == 24:
        days = [1, 15] if day == 15 else [day, day + 15 if day < 15 else day - 15]
    elif per_year == 36:
        days = [(min(day, 30) - 1) % 10 + start for start in (1, 11, 21)]
    return [Days(day=number, or_last=True) for number in days]


def _evenly(count: int, pattern: Pattern, conventions: Conventions, usual: list[Days]) -> tuple[list[Days], list[Days]]:
    """A bare number of issues a year is spread over the year, from where the volume opens."""
    if count > 12:
        dates = (date(2001, 1, 1) + timedelta(days=index * 365 // count) for index in range(count))
        return [Days(month=day.month, day=day.day) for day in dates], []
    change = pattern.changes[0] if pattern.changes else Days(month=1)
    opening = change.month or conventions.month_of(change.season)
    return usual, [Days(month=(opening - 1 + index * 12 // count) % 12 + 1) for index in range(count)]


def _fortnights(usual: list[Days], known: date) -> Cycle:
    if not usual or not all(_weekly(days) for days in usual):
        return Cycle()
    near = (known + timedelta(days=shift) for shift in (0, -1, 1, -2, 2, -3, 3))
    on_pattern = next(day for day in near if any(days.weekday == day.weekday() for days in usual))
    return Cycle(2, week_index(on_pattern) % 2)
