"""Suggests schedules that could have produced a run of dates, as $w and $y text, the plainest first.

These are only guesses. Each is later replayed against the history, so a wrong one costs nothing but time.
"""

from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import chain, pairwise
from statistics import median_low

from ..chronology import Conventions, month_number
from ..errors import PatternError
from ..frequency import schedule_for
from ..notes import MOST_WEEKS_APART, every_so_many_weeks
from ..pattern import parse_pattern
from ..rules import SEASONS, WEEKDAYS, month_after
from ..subfields import ends_of
from .omissions import omissions
from .omissions import weeks_of as weeks_of

Dates = list[tuple[date, date]]
"""The first and last date that each issue covers."""

_BY_MONTHS = {1: "m", 2: "b", 3: "q", 4: "t", 6: "f", 12: "a", 24: "g", 36: "h"}
_BY_COUNT = {1: "a", 2: "f", 3: "t", 4: "q", 6: "b", 12: "m", 24: "s", 26: "e", 52: "w", 53: "w"}
_BY_DAYS_A_MONTH = {2: "$ws", 3: "$wj"}
_DAYS_IN_A_MONTH = 30.4
_MOST_NTH_WEEKDAYS = 4
_COMBINATIONS_TRIED = 3
_FEWEST_IN_STEP = 6
# Which of a day's names in `weeks_of` to take: the week counted from the month's start, or from its end.
_FROM_START = 0
_FROM_END = -1


def _rule(prefix: str, values: list[str]) -> str:
    return f"$y{prefix}{','.join(values)}" if values else ""


def _frequency(per_year: int) -> str:
    """The $w for so many issues a year: a letter if there is one, or else the number."""
    return f"$w{_BY_COUNT.get(per_year, per_year)}"


def yearly_schedules(dates: Dates) -> Iterator[str]:
    """Suggests schedules for covers that show only a year."""
    counts = Counter(first.year for first, _ in dates)
    most = min(max(counts.values()), 366)
    if most == 1:
        yield from ("$wa", "$wg", "$wh")
    else:
        yield _frequency(most)
        yield from (f"$w{code}" for count, code in _BY_COUNT.items() if most < count <= 12)


def monthly_schedules(dates: Dates, seasons: Conventions | None) -> Iterator[str]:
    """Suggests schedules for covers that show a month or, given `seasons`, a season."""
    issues_in = Counter((first.year, first.month) for first, _ in dates)
    if max(issues_in.values()) > 1:
        yield from ("$ws", "$wj", "$we", "$ww")
        if not seasons:
            yield from _uneven_months(issues_in)
        return
    spans = sorted({(first.month, last.month) for first, last in dates})
    # Only a list of seasons can say that winter opens the year.
    if not (seasons and seasons.winter_first):
        yield from _stepped_schedules(dates, spans, seasons)
    listed = [_span_name(span, seasons) for span in spans]
    yield _frequency(len(spans)) + _rule("ps" if seasons else "pm", listed)


def _span_name(span: tuple[int, int], seasons: Conventions | None) -> str:
    """A month or a season as $y writes it, or two joined by a slash."""
    names = []
    for month in dict.fromkeys(span):
        names.append(str(seasons.season_of(month)) if seasons else f"{month:02}")
    return "/".join(names)


def _stepped_schedules(dates: Dates, spans: list[tuple[int, int]], seasons: Conventions | None) -> Iterator[str]:
    """An issue every so many months, with some combined or omitted."""
    kind = "s" if seasons else "m"
    joined = [_span_name(span, seasons) for span in spans if span[0] != span[1]]
    combined = _rule("c" + kind, joined)
    steps = []
    for (before, _), (after, _) in pairwise(dates):
        steps.append((after.year - before.year) * 12 + after.month - before.month)
    for step in dict.fromkeys([median_low(steps), min(steps), 3 if seasons else 1]):
        if step in _BY_MONTHS:
            yield f"$w{_BY_MONTHS[step]}" + combined

    year = sorted(seasons.month_of(season) for season in SEASONS) if seasons else list(range(1, 13))
    covered = _months_covered(spans)
    omitted = [_span_name((month, month), seasons) for month in year if month not in covered]
    if 0 < len(omitted) <= len(year) // 3:
        yield ("$wq" if seasons else "$wm") + _rule("o" + kind, omitted) + combined


def _months_covered(spans: list[tuple[int, int]]) -> set[int]:
    covered = set()
    for first, last in spans:
        for later in range((last - first) % 12 + 1):
            covered.add(month_after(first, later))
    return covered


def _uneven_months(issues_in: Counter[tuple[int, int]]) -> Iterator[str]:
    """For a title with two issues in certain months, as at 14 or 18 a year. The days are nominal."""
    doubled = [month for month, count in issues_in.items() if count > 1]
    if len(doubled) < 2 or max(issues_in.values()) > 2:
        return
    days = {f"{month:02}01" for _, month in issues_in}
    days.update(f"{month:02}15" for _, month in doubled)
    if 12 < len(days) < 24:
        yield f"$w{len(days)}" + _rule("pd", sorted(days))


def mixed_schedule(values: list[str]) -> str:
    """The schedule for covers of which some name a month and some a season. Empty for any other covers."""
    months = []
    seasons = []
    for name in sorted({_period_name(value) for value in values}):
        if name.startswith("2"):  # seasons are 21 to 24
            seasons.append(name)
        else:
            months.append(name)
    if not months or not seasons:
        return ""
    return f"$w{len(months) + len(seasons)}" + _rule("pm", months) + _rule("ps", seasons)


def _period_name(value: str) -> str:
    """A cover's month or season as $y writes it, so that July/Aug. is 07/08."""
    first, last = (f"{month_number(end) or 0:02}" for end in ends_of(value))
    return first if first == last else f"{first}/{last}"


def dates_by_place(years: list[int]) -> Dates:
    """Spreads issues that show only a year over its months. Empty unless there are two to twelve a year."""
    counts = Counter(years)
    most = max(counts.values())
    if not 1 < most <= 12:
        return []
    # A first year that is short lacks its start, not its end.
    next_place = Counter({years[0]: most - counts[years[0]]})
    dates = []
    for year in years:
        day = date(year, next_place[year] * 12 // most + 1, 1)
        dates.append((day, day))
        next_place[year] += 1
    return dates


def _nth_weekdays(days: list[date]) -> Iterator[list[str]]:
    """Short lists of nth weekdays, such as 01mo and 03mo, that hold all the days."""
    names_by_day = []
    for day in days:
        weekday = WEEKDAYS[day.weekday()]
        names_by_day.append([week + weekday for week in weeks_of(day)])
    for prefer_end in (False, True):
        chosen = _covering_names(names_by_day, prefer_end)
        weekdays = {name[2:] for name in chosen}
        if len(weekdays) == 1:
            yield sorted(chosen)


def _covering_names(names_by_day: list[list[str]], prefer_end: bool) -> list[str]:
    """Takes the commonest name until every day has one. Empty if that takes too many."""
    chosen: list[str] = []
    left = names_by_day
    while left:
        if len(chosen) == _MOST_NTH_WEEKDAYS:
            return []
        counts = Counter(chain.from_iterable(left))
        # Weeks 97 to 99 count from the month's end.
        best = max(counts, key=lambda name: (counts[name], name.startswith("9") == prefer_end))
        chosen.append(best)
        left = [names for names in left if best not in names]
    return chosen


def _plain_daily_schedules(days: list[date]) -> Iterator[str]:
    """Schedules with nothing omitted or combined: by weekday, by nth weekday, by day of the month, then by date."""
    gap = median_low((after - before).days for before, after in pairwise(days))
    slow = _slow_frequencies(days, gap)
    yield from _weekday_schedules(days, gap)

    for names in _nth_weekdays(days):
        if len(names) == 4 and gap == 7:
            yield "$w48" + _rule("pw", names)  # a weekly that rests in a month's fifth week
        else:
            yield from _days_each_month("pw", names, slow)

    days_of_month = sorted({f"{day.day:02}" for day in days})
    if len(days_of_month) <= 3:
        yield from _days_each_month("pd", days_of_month, slow)
    yield from slow or ["$ws"]  # the same day each month, or the last of a short one

    fixed = sorted({f"{day:%m%d}" for day in days})
    if len(fixed) <= len(days) * 2 // 3:
        yield f"$w{len(fixed)}" + _rule("pd", fixed)


def _slow_frequencies(days: list[date], gap: int) -> list[str]:
    """The monthly or slower schedules that suit issues which are usually `gap` days apart."""
    slow = [f"$w{code}" for step, code in _BY_MONTHS.items() if abs(gap - step * _DAYS_IN_A_MONTH) < 8]
    if gap > 45:
        months = sorted({f"{day.month:02}" for day in days})
        slow.append(_frequency(len(months)) + _rule("pm", months))
    return slow


def _weekday_schedules(days: list[date], gap: int) -> Iterator[str]:
    numbers = {day.weekday() for day in days}
    weekdays = [WEEKDAYS[number] for number in sorted(numbers)]
    if len(weekdays) == 1 and gap in (7, 14):
        frequency = "$ww" if gap == 7 else "$we"
        yield frequency + _rule("pd", weekdays)
    elif len(weekdays) == 1 and gap % 7 == 0 and _keeps_to(gap, days):
        yield every_so_many_weeks(gap // 7) + _rule("pd", weekdays)
    elif gap < 7 and len(weekdays) > 3:
        yield "$wd" + _rule("od", [day for day in WEEKDAYS if day not in weekdays])
    elif gap < 7:
        frequency = "$wc" if len(weekdays) == 2 else "$wi"
        yield frequency + _rule("pd", weekdays)


def _keeps_to(gap: int, days: list[date]) -> bool:
    """Whether every issue falls in step. The first Monday of each month soon falls out of a step of four weeks."""
    in_step = all((day - days[0]).days % gap == 0 for day in days)
    return in_step and len(days) >= _FEWEST_IN_STEP and 0 < gap <= 7 * MOST_WEEKS_APART


def _days_each_month(prefix: str, names: list[str], slow: list[str]) -> list[str]:
    """Two or three days a month have a frequency of their own. Any other number is tried with the slow ones."""
    rule = _rule(prefix, names)
    if len(names) in _BY_DAYS_A_MONTH:
        return [_BY_DAYS_A_MONTH[len(names)] + rule]
    return [frequency + rule for frequency in slow]


def _combinations(dates: Dates) -> Iterator[str]:
    """Rules that could name the combined issues: by month, then the shortest by weekday, date or nth weekday."""
    doubles = [(first, last) for first, last in dates if last > first]
    if not doubles:
        yield ""
        return
    if all(first.day == last.day or last - first > timedelta(days=24) for first, last in doubles):
        yield _rule("cm", sorted({f"{first:%m}/{last:%m}" for first, last in doubles}))
    by_weekday = {f"{WEEKDAYS[first.weekday()]}/{WEEKDAYS[last.weekday()]}" for first, last in doubles}
    by_date = {f"{first:%m%d}/{last:%m%d}" for first, last in doubles}
    options = [
        _rule("cd", sorted(by_weekday)),
        _rule("cd", sorted(by_date)),
        _combined_by_week(doubles, _FROM_END, _FROM_END),
        _combined_by_week(doubles, _FROM_START, _FROM_START),
        _combined_by_week(doubles, _FROM_END, _FROM_START),
    ]
    shortest_first = sorted(dict.fromkeys(options), key=lambda text: text.count(","))
    yield from shortest_first[:_COMBINATIONS_TRIED]


def _combined_by_week(doubles: Dates, first_counted: int, last_counted: int) -> str:
    pairs = {f"{_week_name(first, first_counted)}/{_week_name(last, last_counted)}" for first, last in doubles}
    return _rule("cw", sorted(pairs))


def _week_name(day: date, counted: int) -> str:
    return f"{day:%m}{weeks_of(day)[counted]}{WEEKDAYS[day.weekday()]}"


def _last_years_dates(days: list[date]) -> Iterator[str]:
    """The last year's dates as a list, where the year before shows nearly all of them too."""
    year_ago = days[-1] - timedelta(days=365)
    recent = {f"{day:%m%d}" for day in days if day > year_ago}
    earlier = {f"{day:%m%d}" for day in days if day <= year_ago}
    if len(recent) <= 24 and len(recent & earlier) >= len(recent) * 3 / 4:
        yield f"$w{len(recent)}" + _rule("pd", sorted(recent))


def daily_schedules(dates: Dates, conventions: Conventions) -> Iterator[str]:
    """Suggests schedules for covers that show a day."""
    published = set(chain.from_iterable(dates))
    if len(published) < 2:
        return
    days = sorted(published)
    for plain in dict.fromkeys([*_plain_daily_schedules(days), *_last_years_dates(days)]):
        for combined in _combinations(dates):
            try:
                schedule = schedule_for(parse_pattern("$a(year)" + plain + combined), conventions, *dates[0])
            except PatternError:
                continue  # a guess that the engine refuses is simply a wrong guess
            yield plain + combined
            for omitted in omissions(schedule, published):
                yield plain + omitted + combined
