"""Turns a pattern's frequency and rules, with one known issue, into a schedule.

A pattern seldom says everything: "weekly" names no weekday, and "quarterly" no months. Whatever the rules leave open
is taken from the known issue.
"""

from dataclasses import replace
from datetime import date, timedelta

from formats.translation import gettext as _

from .chronology import Conventions
from .errors import PatternError
from .pattern import (
    DAILY,
    FORTNIGHTLY,
    MONTHLY,
    PER_YEAR,
    QUARTERLY,
    THREE_A_MONTH,
    THREE_A_WEEK,
    TWICE_A_MONTH,
    TWICE_A_WEEK,
    WEEKLY,
    Pattern,
)
from .rules import OMITTED, PUBLISHED, DateRule, Days, month_after
from .schedule import Cycle, Schedule, week_index
from .subfields import is_number

_YEARS_APART = {"g": 2, "h": 3}
_USUAL_COUNTS = (1, 2, 3, QUARTERLY, 6, MONTHLY, TWICE_A_MONTH, FORTNIGHTLY, WEEKLY, DAILY)
_LONG_YEAR_COUNTS = {53: WEEKLY, 366: DAILY}
_COMMON_NEW_YEAR = date(2001, 1, 1)  # any year without a 29 February would do
_MONDAY, _TUESDAY, _WEDNESDAY, _THURSDAY, _FRIDAY, _SATURDAY, _SUNDAY = range(7)

_Combined = list[tuple[Days, Days]]


def schedule_for(pattern: Pattern, conventions: Conventions, first: date, last: date) -> Schedule:
    """Works out a title's schedule. `first` and `last` are the dates that the known issue covers."""
    per_year = _nominal_count(pattern)
    published, omitted, combined = _sorted_rules(pattern, conventions, whole_seasons=per_year > MONTHLY)
    if per_year <= MONTHLY:
        published = [_as_one_day(days, first) for days in published]

    usual, within, fixed = _sorted_days(published)
    if not usual and (within or not fixed):
        usual = _usual_days(per_year, first, conventions.day or first.day)
    if not published and per_year not in PER_YEAR.values():
        usual, within = _evenly(per_year, pattern, conventions, usual)
    fixed += _days_named_by(combined, per_year)

    months_apart = 1 if within or fixed else _months_apart(per_year)
    years_apart = _YEARS_APART.get(pattern.frequency, 1)
    weeks_apart = 2 if per_year == FORTNIGHTLY else pattern.note.weeks_apart
    combined = combined or _combined_like(first, last, months_apart)
    return Schedule(
        usual=tuple(usual),
        within=tuple(within),
        fixed=tuple(fixed),
        omitted=(*omitted, *pattern.note.omitted, *(pattern.note.holidays or ())),
        combined=(*combined, *pattern.note.joined),
        weeks=_cycle_of_weeks(weeks_apart, usual, first),
        months=Cycle(months_apart, first.month % months_apart),
        years=Cycle(years_apart, first.year % years_apart),
        monthly=per_year <= MONTHLY and _one_day_a_month(usual, fixed),
    )


def _sorted_days(published: list[Days]) -> tuple[list[Days], list[Days], list[Days]]:
    """Sorts the published days into a schedule's `usual`, `within` and `fixed`."""
    usual = []
    within = []
    fixed = []
    for days in published:
        if not days.exact:
            within.append(days)
        elif days.month:
            fixed.append(days)
        else:
            usual.append(days)
    return usual, within, fixed


def _days_named_by(combined: _Combined, per_year: int) -> list[Days]:
    """The ends of combined issues that are days of publication in their own right."""
    named = []
    for ends in combined:
        for end in ends:
            # A weekly's combined dates only mark a stretch of its own days.
            marks_a_stretch = end.day and per_year in (FORTNIGHTLY, WEEKLY, TWICE_A_WEEK, THREE_A_WEEK)
            if end.exact and not marks_a_stretch:
                named.append(end)
    return named


def _months_apart(per_year: int) -> int:
    return 12 // per_year if 12 % per_year == 0 else 1


def _combined_like(first: date, last: date, months_apart: int) -> _Combined:
    """If the known issue is named for its whole period, as a quarterly's Jan./Mar. is, so are all the others."""
    further_months = months_apart - 1
    if not further_months or (last.month - first.month) % 12 != further_months:
        return []
    openings = [month for month in range(1, 13) if (month - first.month) % months_apart == 0]
    return [(Days(month=month), Days(month=month_after(month, further_months))) for month in openings]


def _one_day_a_month(usual: list[Days], fixed: list[Days]) -> bool:
    return len(usual) == 1 and not fixed and not _weekly(usual[0])


def _weekly(days: Days) -> bool:
    return days.weekday is not None and not days.week


def _nominal_count(pattern: Pattern) -> int:
    """Issues a year before any is omitted or combined."""
    count = pattern.per_year
    published = [rule.first for rule in pattern.date_rules if rule.action == PUBLISHED]
    thinned = len(published) < len(pattern.date_rules)  # the other rules omit or combine
    is_count = is_number(pattern.frequency)
    if not pattern.frequency and any(_weekly(days) for days in published):
        return WEEKLY
    if count < QUARTERLY and not published and pattern.captions.dated("season"):
        if thinned and (count == 3 or is_count):
            return QUARTERLY
        if count == 3:
            raise PatternError(_("With three issues a year named for seasons, say which three ($yps)."))
    if is_count and thinned:
        return _count_before_thinning(count, pattern.date_rules)
    return _LONG_YEAR_COUNTS.get(count, count)


def _count_before_thinning(count: int, rules: tuple[DateRule, ...]) -> int:
    """A number in $w counts the issues that are left, so 11 a year with August omitted is a monthly."""
    losses = [rule for rule in rules if rule.first.month and (rule.action == OMITTED or rule.last)]
    if count + len(losses) == MONTHLY:
        return MONTHLY
    if count == WEEKLY:
        return WEEKLY
    for usual_count in _USUAL_COUNTS:
        if usual_count > count:
            return usual_count
    return DAILY


def _sorted_rules(
    pattern: Pattern, conventions: Conventions, whole_seasons: bool
) -> tuple[list[Days], list[Days], _Combined]:
    """Sorts the date rules into published, omitted and combined days, with seasons turned into months."""
    published = []
    omitted = []
    combined = []
    for rule in pattern.date_rules:
        if rule.action == OMITTED:
            for days in _omitted_by(rule):
                omitted += _without_season(days, conventions, whole=True)
            continue
        opening = _without_season(rule.first, conventions, whole_seasons)
        closing = _without_season(rule.last, conventions, whole_seasons) if rule.last else []
        if rule.action == PUBLISHED:
            published += opening + closing
        if closing:
            combined.append((opening[0], closing[-1]))
    return published, omitted, combined


def _omitted_by(rule: DateRule) -> list[Days]:
    """Two months, as in 06/08, omit those between them too. Any other pair omits only its ends."""
    if not rule.last:
        return [rule.first]
    month = rule.first.month
    if month and rule.first == Days(month=month):
        length = (rule.last.month - month) % 12 + 1
        return _run_of_months(month, length)
    return [rule.first, rule.last]


def _without_season(days: Days, conventions: Conventions, whole: bool) -> list[Days]:
    """A season becomes its opening month, or all three if `whole`. Other days stay as they are."""
    if not days.season:
        return [days]
    return _run_of_months(conventions.month_of(days.season), 3 if whole else 1)


def _run_of_months(opening: int, length: int) -> list[Days]:
    return [Days(month=month_after(opening, steps)) for steps in range(length)]


def _as_one_day(days: Days, known: date) -> Days:
    """For a monthly or slower title, a weekday or a week names one day in it."""
    if _weekly(days) and not days.month:
        week = (known.day + 6) // 7
        return replace(days, week=min(week, 4))  # not every month has a fifth
    if days.week and days.weekday is None:
        return replace(days, weekday=known.weekday())
    if days.week_of_year:
        day = _COMMON_NEW_YEAR + timedelta(weeks=days.week_of_year - 1)
        return Days(month=day.month, day=day.day)
    return days


def _usual_days(per_year: int, known: date, day: int) -> list[Days]:
    """The days of publication where no rule names any, chosen to suit the known issue."""
    weekdays = _usual_weekdays(per_year, known.weekday())
    if weekdays:
        return [Days(weekday=weekday) for weekday in weekdays]
    return [Days(day=number, or_last=True) for number in _usual_days_of_month(per_year, day)]


def _usual_weekdays(per_year: int, known: int) -> tuple[int, ...]:
    """Empty for a frequency that does not go by the week."""
    if per_year == DAILY:
        return tuple(range(7))
    if per_year in (WEEKLY, FORTNIGHTLY):
        return (known,)
    if per_year == THREE_A_WEEK:
        if known == _SUNDAY:
            return (_SUNDAY, _WEDNESDAY, _FRIDAY)
        if known in (_MONDAY, _WEDNESDAY, _FRIDAY):
            return (_MONDAY, _WEDNESDAY, _FRIDAY)
        return (_TUESDAY, _THURSDAY, _SATURDAY)
    if per_year == TWICE_A_WEEK:
        if known == _SUNDAY:
            return (_SUNDAY, _WEDNESDAY)
        earlier = known % 3  # the two are three days apart
        return (earlier, earlier + 3)
    return ()


def _usual_days_of_month(per_year: int, known: int) -> list[int]:
    if per_year == TWICE_A_MONTH:
        if known == 15:
            return [1, 15]
        other = known + 15 if known < 15 else known - 15
        return [known, other]
    if per_year == THREE_A_MONTH:
        earliest = (min(known, 30) - 1) % 10 + 1
        return [earliest, earliest + 10, earliest + 20]
    return [known]


def _evenly(count: int, pattern: Pattern, conventions: Conventions, usual: list[Days]) -> tuple[list[Days], list[Days]]:
    """Spreads a bare number of issues over the year, giving a schedule's `usual` and `within`."""
    if count > MONTHLY:
        dates = [_COMMON_NEW_YEAR + timedelta(days=index * 365 // count) for index in range(count)]
        return [Days(month=day.month, day=day.day) for day in dates], []
    change = pattern.changes[0] if pattern.changes else Days(month=1)
    opening = change.month or conventions.month_of(change.season)
    months = [month_after(opening, index * 12 // count) for index in range(count)]
    return usual, [Days(month=month) for month in months]


def _cycle_of_weeks(length: int, usual: list[Days], known: date) -> Cycle:
    """Every nth week, in step with the day of publication that is nearest to the known issue."""
    if not length or not usual or not all(_weekly(days) for days in usual):
        return Cycle()
    weekdays = {days.weekday for days in usual}
    nearest_first = (known + timedelta(days=shift) for shift in (0, -1, 1, -2, 2, -3, 3))
    nearest = next(day for day in nearest_first if day.weekday() in weekdays)
    return Cycle(length, week_index(nearest) % length)
