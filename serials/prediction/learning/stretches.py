"""Makes parts and tidied copies of a history's dates. One of them should show the schedule without its strays."""

import calendar
from collections import Counter
from collections.abc import Callable, Iterator
from datetime import date
from itertools import pairwise
from statistics import median_low

from .past import Past

Stretch = dict[int, tuple[date, date]]
"""Dates by the place of their issue in the history."""

_LAST_FEW = (2, 3, 4, 6, 12)
_SAME_TIME_OF_YEAR = 10  # days


def stretches(past: Past) -> Iterator[Stretch]:
    seen = []
    whole = {place: past.dates[place] for place in past.believable}
    for part in _parts(whole):
        copies = [part, _without_shared_dates(part), _without_lone_doubles(part)]
        if past.captions.dated("day") and len(part) > 2:
            copies.extend(_on_usual_days(part))
            copies.extend(_on_usual_days(_without_lone_doubles(part)))
        for stretch in copies:
            if len(stretch) > 1 and stretch not in seen:
                seen.append(stretch)
                yield stretch


def _parts(whole: Stretch) -> Iterator[Stretch]:
    """All of it, the last twelve months, the first twelve, and the last few issues."""
    yield whole
    issues = list(whole.items())
    first_month = _month_count(issues[0][1][0])
    last_month = _month_count(issues[-1][1][0])
    last_year = issues[-1][1][0].year
    yield {place: span for place, span in issues if _month_count(span[0]) > last_month - 12}
    yield {place: span for place, span in issues if span[0].year == last_year}
    yield {place: span for place, span in issues if _month_count(span[0]) < first_month + 12}
    for count in _LAST_FEW:
        yield dict(issues[-count:])
    yield dict(issues[:4])


def _month_count(day: date) -> int:
    return day.year * 12 + day.month


def _without_shared_dates(part: Stretch) -> Stretch:
    places = {span: place for place, span in part.items()}
    return {place: span for span, place in places.items()}


def _without_lone_doubles(part: Stretch) -> Stretch:
    """A combined issue that no other year repeats is cut to its first date."""
    doubles = [first for first, last in part.values() if last > first]
    tidied = {}
    for place, (first, last) in part.items():
        if last > first and not any(_years_apart(first, other) for other in doubles):
            last = first
        tidied[place] = (first, last)
    return tidied


def _years_apart(day: date, other: date) -> bool:
    days = abs((day - other).days)
    years = round(days / 365.25)
    return years > 0 and abs(days - years * 365.25) <= _SAME_TIME_OF_YEAR


def _on_usual_days(part: Stretch) -> Iterator[Stretch]:
    """The dates as they would be if the title kept to its weekdays, or to its days of the month."""
    gap = median_low((after[0] - before[0]).days for before, after in pairwise(part.values()))
    yield _without_rare(part, date.weekday)
    if gap > 20:
        yield _without_rare(part, lambda day: (day.weekday(), (day.day - 1) // 7))
        yield _on_commonest_day(part)
    elif gap > 7:
        yield _without_rare(part, lambda day: day.day)


def _without_rare(part: Stretch, trait: Callable[[date], object]) -> Stretch:
    counts = Counter(trait(first) for first, _ in part.values())
    rare = max(counts.values()) / 3
    return {place: span for place, span in part.items() if counts[trait(span[0])] > rare}


def _on_commonest_day(part: Stretch) -> Stretch:
    newest_first = [first.day for first, _ in reversed(part.values())]
    usual = Counter(newest_first).most_common(1)[0][0]

    def moved(day: date) -> date:
        return day.replace(day=min(usual, calendar.monthrange(day.year, day.month)[1]))

    return {place: (moved(first), moved(last)) for place, (first, last) in part.items()}
