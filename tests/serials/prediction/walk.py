"""Invented journals, dated by walking the calendar a day at a time with none of the engine's code."""

import calendar
from dataclasses import dataclass
from datetime import date, timedelta

NAMES = ["mo", "tu", "we", "th", "fr", "sa", "su"]


@dataclass
class Journal:
    captions: str
    pattern: str
    issues: list

    def of_years(self, *years):
        return [text for day, text in self.issues if day.year in years]


def _schedule(rng):
    """$w and $y text, a test for a day, and whether covers show the day."""
    weekday, step, phase = rng.randrange(7), rng.choice([1, 1, 2, 3, 4, 6]), rng.randrange(12)
    frequency = {1: "m", 2: "b", 3: "q", 4: "t", 6: "f"}[step]
    week, number, days = rng.choice([1, 2, 3, 4, 98, 99]), rng.randint(1, 28), rng.sample(range(7), rng.choice([2, 3]))
    rest = rng.choice([[], [6], [5, 6]])

    def nth(day):
        left = calendar.monthrange(day.year, day.month)[1] - day.day
        return day.weekday() == weekday and week in ((day.day - 1) // 7 + 1, 99 - left // 7)

    monthly = (f"$w{frequency}", lambda day: day.day == 1 and (day.month - phase) % step == 0, False)
    return rng.choice(
        [
            monthly,
            monthly,
            monthly,
            (f"$ww$ypd{NAMES[weekday]}", lambda day: day.weekday() == weekday, True),
            ("$we", lambda day: day.toordinal() % 14 == weekday, True),
            (f"$wm$ypw{week:02}{NAMES[weekday]}", nth, True),
            (f"$w{frequency}$ypd{number:02}", lambda day: day.day == number and (day.month - phase) % step == 0, True),
            ("$ws$ypd01,15", lambda day: day.day in (1, 15), True),
            ("$wc$ypd" + ",".join(NAMES[d] for d in days), lambda day: day.weekday() in days, True),
            ("$wd" + "".join(f"$yod{NAMES[d]}" for d in rest), lambda day: day.weekday() not in rest, True),
        ]
    )


def invent_journal(rng, first_year=2021, years=3):
    schedule, comes_out, daily = _schedule(rng)
    omitted = joined = None
    if schedule[:3] in ("$wm", "$ww", "$ws", "$wd") and rng.random() < 0.4:
        omitted = rng.randint(5, 8)
        schedule += f"$yom{omitted:02}"
    if schedule[:3] == "$wm" and not daily and rng.random() < 0.5:
        joined = rng.choice([1, 3, 9, 11])
        schedule += f"$ycm{joined:02}/{joined + 1:02}"
    changes, restart = rng.choice([[1], [1], [1, 7], [rng.randint(2, 12)]]), rng.random() < 0.7
    volume, number, turn, issues = rng.randint(1, 90), 0, False, []
    day = date(first_year - 1, 1, 1)
    while day.year < first_year + years:
        turn = turn or (day.day == 1 and day.month in changes)
        if comes_out(day) and day.month != omitted and day.month - 1 != joined:
            volume, number = volume + turn, 1 if turn and restart else number + 1
            month = f"{joined:02}/{joined + 1:02}" if day.month == joined else f"{day.month:02}"
            issues.append((day, f"$a{volume}$b{number}$i{day.year}$j{month}" + (f"$k{day.day:02}" if daily else "")))
            turn = False
        day += timedelta(days=1)
    dates = "$i(year)$j(month)" + ("$k(day)" if daily else "")
    counting = f"$uvar$v{'r' if restart else 'c'}"
    pattern = f"$av.$bno.{counting}{dates}{schedule}$x" + ",".join(f"{month:02}" for month in changes)
    return Journal("$av.$bno." + dates, pattern, [issue for issue in issues if issue[0].year >= first_year])
