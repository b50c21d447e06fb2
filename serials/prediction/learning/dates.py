"""Schedules that could have produced a run of dates, as $w and $y text, the plainest first."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import pairwise
from statistics import median_low

from ..chronology import Conventions, month_number
from ..errors import PatternError
from ..frequency import schedule_for
from ..pattern import parse_pattern
from ..rules import SEASONS, WEEKDAYS
from ..subfields import ends_of
from .omissions import omissions
from .omissions import weeks_of as weeks_of

Dates = list[tuple[date, date]]
_BY_MONTHS = {1: "m", 2: "b", 3: "q", 4: "t", 6: "f", 12: "a", 24: "g", 36: "h"}
_BY_COUNT = {1: "a", 2: "f", 3: "t", 4: "q", 6: "b", 12: "m", 24: "s", 26: "e", 52: "w", 53: "w"}


def _rule(prefix: str, values: list[str]) -> str:
    return f"$y{prefix}{','.join(values)}" if values else ""


def yearly_schedules(dates: Dates) -> Iterator[str]:
    """For covers that show only a year."""
    counts = Counter(first.year for first, _ in dates)
    most = min(max(counts.values()), 366)
    if most == 1:
        yield from ("$wa", "$wg", "$wh")
    else:
        yield "$w" + _BY_COUNT.get(most, str(most))
        yield from (f"$w{code}" for count, code in _BY_COUNT.items() if most < count <= 12)


def monthly_schedules(dates: Dates, seasons: Conventions | None) -> Iterator[str]:
    """For covers that show a month or, given `seasons`, a season."""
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
    yield f"$w{_BY_COUNT.get(len(spans), len(spans))}" + _rule("ps" if seasons else "pm", listed)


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
    covered = set()
    for first, last in spans:
        for later in range((last - first) % 12 + 1):
            covered.add((first + later - 1) % 12 + 1)
    omitted = [_span_name((month, month), seasons) for month in year if month not in covered]
    if 0 < len(omitted) <= len(year) // 3:
        yield ("$wq" if seasons else "$wm") + _rule("o" + kind, omitted) + combined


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
    """For covers of which some name a month and some a season."""
    named = {"/".join(dict.fromkeys(f"{month_number(end) or 0:02}" for end in ends_of(value))) for value in values}
    months, seasons = (sorted(value for value in named if (value > "2") == seasonal) for seasonal in (False, True))
    return f"$w{len(named)}{_rule('pm', months)}{_rule('ps', seasons)}" if months and seasons else ""


def dates_by_place(years: list[int]) -> Dates:
    """Where covers show only a year, its issues are spread over it. A first year that is short lacks its start."""
    counts, seen = Counter(years), Counter[int]()
    most, dates = max(counts.values()), []
    for year in years if 1 < most <= 12 else ():
        place = seen[year] + (most - counts[year]) * (year == years[0])
        seen[year] += 1
        dates.append((date(year, place * 12 // most + 1, 1),) * 2)
    return dates


def _nth_weekdays(days: list[date]) -> Iterator[list[str]]:
    """Short lists of nth weekdays that hold all the days."""
    names = [[week + WEEKDAYS[day.weekday()] for week in weeks_of(day)] for day in days]
    for prefer_end in (False, True):
        chosen, left = list[str](), names
        while left and len(chosen) < 4:
            counts = Counter(name for options in left for name in options)
            best = max(counts, key=lambda name: (counts[name], (name[0] == "9") == prefer_end))
            chosen.append(best)
            left = [options for options in left if best not in options]
        if not left and len({name[2:] for name in chosen}) == 1:
            yield sorted(chosen)


def _plain_daily_schedules(days: list[date]) -> Iterator[str]:
    weekdays = [WEEKDAYS[number] for number in sorted({day.weekday() for day in days})]
    gap = median_low((b - a).days for a, b in pairwise(days))
    months = sorted({day.month for day in days})
    slow = [f"$w{code}" for step, code in _BY_MONTHS.items() if abs(gap - step * 30.4) < 8]
    if gap > 45:
        slow.append(f"$w{_BY_COUNT.get(len(months), len(months))}" + _rule("pm", [f"{month:02}" for month in months]))
    if len(weekdays) == 1 and gap in (7, 14):
        yield f"$w{'w' if gap == 7 else 'e'}$ypd{weekdays[0]}"
    elif gap < 7 and len(weekdays) > 3:
        yield "$wd" + _rule("od", [day for day in WEEKDAYS if day not in weekdays])
    elif gap < 7:
        yield f"$w{'c' if len(weekdays) == 2 else 'i'}" + _rule("pd", weekdays)
    several = {2: ["$ws"], 3: ["$wj"]}
    for names in _nth_weekdays(days):
        # Four a month is a weekly that rests in a month's fifth week.
        starts = ["$w48"] if len(names) == 4 and gap == 7 else several.get(len(names), slow)
        yield from (start + _rule("pw", names) for start in starts)
    numbers = sorted({day.day for day in days})
    if len(numbers) <= 3:
        yield from (start + _rule("pd", [f"{n:02}" for n in numbers]) for start in several.get(len(numbers), slow))
    yield from slow or ["$ws"]  # the same day each month, or the last of a short one
    fixed = sorted({f"{day:%m%d}" for day in days})
    if len(fixed) <= len(days) * 2 // 3:
        yield f"$w{len(fixed)}" + _rule("pd", fixed)


def _combinations(dates: Dates) -> Iterator[str]:
    doubles = [(first, last) for first, last in dates if last > first]
    if not doubles:
        yield ""
        return
    if all(first.day == last.day or last - first > timedelta(days=24) for first, last in doubles):
        yield _rule("cm", sorted({f"{first:%m}/{last:%m}" for first, last in doubles}))
    spellings = [
        {f"{WEEKDAYS[first.weekday()]}/{WEEKDAYS[last.weekday()]}" for first, last in doubles},
        {f"{first:%m%d}/{last:%m%d}" for first, last in doubles},
    ]
    options = [_rule("cd", sorted(values)) for values in spellings]
    for ends in ((-1, -1), (0, 0), (-1, 0)):
        pairs = {
            "/".join(
                f"{day:%m}{weeks_of(day)[end]}{WEEKDAYS[day.weekday()]}" for day, end in zip(pair, ends, strict=True)
            )
            for pair in doubles
        }
        options.append(_rule("cw", sorted(pairs)))
    yield from sorted(dict.fromkeys(options), key=lambda text: text.count(","))[:3]


def _last_years_dates(days: list[date]) -> Iterator[str]:
    """The last year's dates as a list, where the year before shows nearly all of them too."""
    year_ago = days[-1] - timedelta(days=365)
    recent = {f"{day:%m%d}" for day in days if day > year_ago}
    earlier = {f"{day:%m%d}" for day in days if day <= year_ago}
    if len(recent) <= 24 and len(recent & earlier) >= len(recent) * 3 / 4:
        yield f"$w{len(recent)}" + _rule("pd", sorted(recent))


def daily_schedules(dates: Dates, conventions: Conventions) -> Iterator[str]:
    """For covers that show a day."""
    published = {day for span in dates for day in span}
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
