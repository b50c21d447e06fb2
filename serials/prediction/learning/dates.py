"""Schedules that could have produced a run of dates, as $w and $y text, the plainest first."""

import calendar
from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import pairwise
from statistics import median_low

from ..chronology import Conventions, month_number
from ..frequency import schedule_for
from ..pattern import parse_pattern
from ..rules import WEEKDAYS, days_in, parse_days
from ..schedule import issue_dates
from ..subfields import ends_of

Dates = list[tuple[date, date]]
# An issue missing once on one of these days was dropped for the date, not for its week.
_HOLIDAYS = {("d", day) for day in ("0101", "0501", "0704", "0714", "0815", "1111", "1225")}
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
    kind, year = ("s", sorted(seasons.month_of(s) for s in range(21, 25))) if seasons else ("m", list(range(1, 13)))

    def name(month: int) -> str:
        return str(seasons.season_of(month)) if seasons else f"{month:02}"

    most = max(Counter((first.year, first.month) for first, _ in dates).values())
    if most > 1:
        yield from ("$ws", "$wj", "$we", "$ww")
        return
    opens_with_winter = bool(seasons and seasons.winter_first)
    spans = sorted({(first.month, last.month) for first, last in dates})
    joined = [f"{name(first)}/{name(last)}" for first, last in spans if first != last]
    steps = [(b.year - a.year) * 12 + b.month - a.month for (a, _), (b, _) in pairwise(dates)]
    if not opens_with_winter:
        for step in dict.fromkeys([median_low(steps), min(steps), 3 if seasons else 1]):
            if step in _BY_MONTHS:
                yield f"$w{_BY_MONTHS[step]}" + _rule("c" + kind, joined)
        covered = {(first + later - 1) % 12 + 1 for first, last in spans for later in range((last - first) % 12 + 1)}
        omitted = [name(month) for month in year if month not in covered]
        if 0 < len(omitted) <= len(year) // 3:
            yield f"$w{'q' if seasons else 'm'}" + _rule("o" + kind, omitted) + _rule("c" + kind, joined)
    listed = [name(first) if first == last else f"{name(first)}/{name(last)}" for first, last in spans]
    yield f"$w{_BY_COUNT.get(len(spans), len(spans))}" + _rule("p" + kind, listed)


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


def weeks_of(day: date) -> list[str]:
    """The day's week of the month, counted from the start and from the end."""
    from_end = 99 - (calendar.monthrange(day.year, day.month)[1] - day.day) // 7
    return [f"{(day.day + 6) // 7:02}"] + ([str(from_end)] if from_end >= 97 else [])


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
        yield from (start + _rule("pw", names) for start in several.get(len(names), slow))
    numbers = sorted({day.day for day in days})
    if len(numbers) <= 3:
        yield from (start + _rule("pd", [f"{n:02}" for n in numbers]) for start in several.get(len(numbers), slow))
    yield from slow or ["$ws"]  # the same day each month, or the last of a short one
    fixed = sorted({f"{day:%m%d}" for day in days})
    if len(fixed) <= len(days) * 2 // 3:
        yield f"$w{len(fixed)}" + _rule("pd", fixed)


def _rules_naming(day: date) -> list[tuple[str, str]]:
    weekday = WEEKDAYS[day.weekday()]
    weeks = [("w", f"{day:%m}{week}{weekday}") for week in weeks_of(day)]
    # At a tie the earlier wins: the year's last issue is likelier dropped than December's fourth.
    weeks = weeks[::-1] if day.month == 12 else weeks
    return [("m", f"{day:%m}"), *weeks, ("d", f"{day:%m%d}")]


def _omissions(missing: set[date], published: set[date], years: range, just_after: set[date]) -> Iterator[str]:
    """Yearly rules that account for missing dates and touch no published one: the likeliest set, then a rival."""
    hits = {}
    for day in sorted(missing):
        for kind, value in _rules_naming(day):
            days = {date.fromordinal(n) for year in years for n in days_in(parse_days(kind, value), year)}
            if not days & published:
                hits[kind, value] = days
    # A history that stops just short of a date hints that it was omitted too.
    likeliest = sorted(hits, key=lambda rule: (not hits[rule] & just_after, rule not in _HOLIDAYS))
    for rules in (likeliest, likeliest[::-1]):
        chosen, left = [], missing
        while rules and hits[best := max(rules, key=lambda rule: len(hits[rule] & left))] & left:
            left = left - hits[best]
            chosen.append(best)
        yield "".join(_rule("o" + kind, sorted(value for k, value in chosen if k == kind)) for kind in "mdw")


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


def daily_schedules(dates: Dates, conventions: Conventions) -> Iterator[str]:
    """For covers that show a day."""
    start, end = dates[0][0], dates[-1][1]
    years, published = range(start.year, end.year + 1), {day for pair in dates for day in pair}
    for plain in dict.fromkeys(_plain_daily_schedules(sorted(published))) if len(published) > 1 else ():
        for combined in _combinations(dates):
            schedule = schedule_for(parse_pattern("$a(year)" + plain + combined), conventions, *dates[0])
            coming = {first for year in years for first, _ in issue_dates(schedule, year) if start <= first}
            due, just_after = {day for day in coming if day <= end}, {day for day in coming if 0 < (day - end).days < 8}
            yield plain + combined
            if 0 < len(due - published) <= len(due) // 2:
                yield from (
                    plain + rules + combined for rules in _omissions(due - published, published, years, just_after)
                )
