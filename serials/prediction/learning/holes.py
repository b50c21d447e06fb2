"""Finds omission rules that rest on one hole in the history, which a stray date may have left."""

from dataclasses import replace
from datetime import date, timedelta

from ..rules import Days, days_in
from ..schedule import Schedule, issue_dates
from .omissions import is_holiday
from .past import Past
from .replay import Fit

_OVER_A_YEAR = timedelta(days=396)  # the same time of year, and the issue beyond it


def lone_holes(fit: Fit, past: Past) -> list[date]:
    """The dates that the pattern omits by a rule which no other date in the history bears out."""
    if "$yo" not in fit.candidate.pattern or not past.shows_months:
        return []
    schedule = fit.candidate.schedule
    start = past.believable_dates[0][0]
    end = past.believable_dates[-1][0]
    if not past.captions.dated("day"):
        end = end.replace(day=28)
    years = range(start.year - 1, end.year + 2)
    due = _first_dates(replace(schedule, omitted=()), years)
    kept = _first_dates(schedule, years)
    # A history that stops just short of an omitted date bears the rule out too.
    before = max((day for day in kept if day < start), default=start)
    after = min((day for day in kept if day > end), default=end)

    holes = set()
    for rule in schedule.omitted:
        omitted = _named_by(rule, due, years)
        inside = [day for day in omitted if start < day < end]
        around = [day for day in omitted if before < day < after]
        if len(inside) == 1 and (len(around) == 1 or _is_at_an_end(inside[0], past)):
            holes.add(inside[0])
    return sorted(holes)


def hides_a_stray(fit: Fit, past: Past) -> bool:
    """Whether a rule only makes room for an early first date or a late last one, where another year had no break."""
    for hole in lone_holes(fit, past):
        start = past.believable_dates[0][0]
        end = past.believable_dates[-1][0]
        seen_in_another_year = max(hole - start, end - hole) > _OVER_A_YEAR
        if seen_in_another_year and _is_at_an_end(hole, past) and not is_holiday(hole):
            return True
    return False


def _first_dates(schedule: Schedule, years: range) -> list[date]:
    dates: list[date] = []
    for year in years:
        dates.extend(first for first, _ in issue_dates(schedule, year))
    return dates


def _named_by(rule: Days, due: list[date], years: range) -> list[date]:
    named: set[int] = set()
    for year in years:
        named.update(days_in(rule, year))
    return [day for day in due if day.toordinal() in named]


def _is_at_an_end(hole: date, past: Past) -> bool:
    """Whether the hole lies between the first two issues or the last two."""
    dates = past.believable_dates
    return hole < dates[1][0] or hole > dates[-2][0]
