"""Schedules tied to an issue that sets their weekday or months, and a shortlist of them by dates alone."""

from bisect import bisect_left
from dataclasses import dataclass, replace
from datetime import date

from ..chronology import Chronology, Conventions
from ..errors import PatternError
from ..frequency import schedule_for
from ..pattern import parse_pattern
from ..predictor import Predicted
from ..schedule import Schedule, issue_dates
from .dates import Dates, daily_schedules, dates_by_place, mixed_schedule, monthly_schedules, yearly_schedules
from .habit import weigh
from .misfits import Kind, Misfit
from .past import Past
from .stretches import Stretch, stretches

_SHORTLIST = 10


@dataclass(frozen=True)
class Timetable:
    """A guessed schedule, with the issue that ties it to the calendar."""

    schedule: str
    """The $w and $y text."""
    conventions: Conventions
    anchor: Predicted


def plain_timetables(past: Past) -> list[Timetable]:
    """Timetables that take every date at its word, each tied to the first issue."""
    first = Predicted(past.issues[0])
    if not past.dates:
        return [Timetable("", past.conventions, first)]
    whole = dict(enumerate(past.dates))
    conventions = _conventions(past, whole)
    schedules = _schedules(past, whole)
    timetables = []
    for anchor in _first_issue_anchors(past):
        for schedule in schedules:
            timetables.append(Timetable(schedule, conventions, anchor))
    return timetables


def tolerant_timetables(past: Past) -> tuple[list[Timetable], list[Timetable]]:
    """Timetables that allow for stray dates and a change of habit: the leading ones, and the runners-up."""
    if not past.dates:
        return plain_timetables(past), []
    if not past.shows_months:
        return _timetables_by_year(past), []

    timetables = []
    trials = []
    for (text, schedule), timetable in _timetables_by_stretch(past).items():
        timetables.append(timetable)
        trials.append((text, _date_misfits(schedule, past)))
    verdicts = weigh(trials, past)[:_SHORTLIST]
    leading = [verdict.trial for verdict in verdicts[:1]]
    # A change of habit can be judged only beside the older habit.
    for verdict in verdicts[:2]:
        if verdict.older_trial is not None and verdict.older_trial not in leading:
            leading.append(verdict.older_trial)
    others = [verdict.trial for verdict in verdicts if verdict.trial not in leading]
    return [timetables[index] for index in leading], [timetables[index] for index in others]


def _first_issue_anchors(past: Past) -> list[Predicted]:
    anchors = [Predicted(past.issues[0])]
    if not past.shows_months:
        placed = dates_by_place([first.year for first, _ in past.dates])
        if placed:
            anchors.insert(0, Predicted(past.issues[0], placed[0][0]))
    return anchors


def _conventions(past: Past, stretch: Stretch) -> Conventions:
    if not past.captions.dated("day"):
        return past.conventions
    return replace(past.conventions, day=max(first.day for first, _ in stretch.values()))


def _schedules(past: Past, stretch: Stretch) -> list[str]:
    dates = list(stretch.values())
    issues = [past.issues[place] for place in stretch]
    period = past.captions.dated("month", "season")
    if past.captions.dated("day"):
        schedules = daily_schedules(dates, _conventions(past, stretch))
    elif period:
        mixed = mixed_schedule([levels[period.code] for levels in issues])
        if mixed:
            return [mixed]
        schedules = monthly_schedules(dates, past.seasons_in(issues))
    else:
        schedules = yearly_schedules(dates)
    return list(dict.fromkeys(schedules))


def _timetables_by_year(past: Past) -> list[Timetable]:
    """For covers that show only a year: each year's count of issues is a frequency to try, the newest first."""
    years: dict[int, Dates] = {}
    for span in reversed(past.dates):
        years.setdefault(span[0].year, []).append(span)
    schedules: list[str] = []
    for dates in years.values():
        schedules.extend(yearly_schedules(dates))
    timetables = []
    for anchor in _first_issue_anchors(past):
        for schedule in list(dict.fromkeys(schedules))[:_SHORTLIST]:
            timetables.append(Timetable(schedule, past.conventions, anchor))
    return timetables


def _timetables_by_stretch(past: Past) -> dict[tuple[str, Schedule], Timetable]:
    """Every schedule that some stretch suggests, once for each set of dates that it can give."""
    found: dict[tuple[str, Schedule], Timetable] = {}
    for stretch in stretches(past):
        conventions = _conventions(past, stretch)
        places = list(stretch)
        # Any one of these may be the stray.
        anchor_places = [places[-1], places[len(places) // 2], places[0]]
        for text in _schedules(past, stretch):
            for place in anchor_places:
                try:
                    schedule = schedule_for(parse_pattern("$a(year)" + text), conventions, *stretch[place])
                except PatternError:
                    continue
                if (text, schedule) not in found:
                    found[text, schedule] = Timetable(text, conventions, _anchor(past, place, stretch[place]))
    return found


def _anchor(past: Past, place: int, span: tuple[date, date]) -> Predicted:
    """The issue at a place, with the day that a tidied stretch gives it."""
    levels = dict(past.issues[place])
    if past.captions.dated("day"):
        written = Chronology(past.captions, past.conventions).write(*span)
        for level in past.captions.dates:
            if level.unit != "year":
                levels[level.code] = written[level.code]
    return Predicted(levels)


def _date_misfits(schedule: Schedule, past: Past) -> list[Misfit]:
    """A quick estimate that leaves the numbers out: issues on no scheduled date, and dates with no issue."""
    due = _due_dates(schedule, past)
    stray = Kind.DAY_OFF if past.captions.dated("day") else Kind.STRAY_DATE
    believable = set(past.believable)
    misfits = []
    next_due = bisect_left(due, past.believable_dates[0])
    strays_since = 0
    for place, span in enumerate(past.dates):
        index = bisect_left(due, span, lo=next_due)
        if place not in believable or index == len(due) or due[index] != span:
            misfits.append(Misfit(place, stray))
            strays_since += 1
            continue
        missing = index - next_due - strays_since
        if missing > 0:
            misfits.append(Misfit(place, Kind.GAP, missing))
        next_due = index + 1
        strays_since = 0
    return misfits


def _due_dates(schedule: Schedule, past: Past) -> Dates:
    """The schedule's dates over the years of the history, as exactly as covers show them."""
    due: Dates = []
    for year in range(past.believable_dates[0][0].year, past.believable_dates[-1][0].year + 1):
        due.extend(issue_dates(schedule, year))
    if past.captions.dated("day"):
        return due
    return [(first.replace(day=1), last.replace(day=1)) for first, last in due]
