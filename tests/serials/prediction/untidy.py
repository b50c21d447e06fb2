"""Invented journals with the faults and changes of real issue lists. They use none of the engine's code.

Each kind makes three calendar years: two to show the learner, with the fault in them, and the third as the answer.
"""

import calendar
from dataclasses import dataclass, replace
from datetime import date, timedelta

KINDS = {}


@dataclass
class Issue:
    volume: int
    number: int | str
    day: date
    until: date | None = None


@dataclass
class Case:
    captions: str
    history: list[str]
    answer: list[str]


def kind(make):
    KINDS[make.__name__.replace("_", " ")] = make
    return make


def invent(name, rng):
    return KINDS[name](rng, rng.randint(1995, 2030))


def months_on(day, months):
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def every_months(year, step, first_month=1, day=1):
    return [months_on(date(year, first_month, day), later) for later in range(0, 37 - first_month, step)]


def every_weeks(year, weekday, step=1):
    day = date(year, 1, 1)
    day += timedelta(days=(weekday - day.weekday()) % 7)
    days = []
    while day.year < year + 3:
        days.append(day)
        day += timedelta(weeks=step)
    return days


def twice_a_month(year, days=(1, 15)):
    return sorted(every_months(year, 1, day=days[0]) + every_months(year, 1, day=days[1]))


def slow_days(rng, year, steps=(1, 1, 1, 2, 3, 3)):
    step = rng.choice(steps)
    return every_months(year, step, rng.randint(1, step))


def dated_days(rng, year):
    """For a journal whose covers show the day."""
    weekly = every_weeks(year, rng.randrange(7))
    fortnightly = every_weeks(year, rng.randrange(7), 2)
    monthly = every_months(year, 1, day=rng.choice([1, 15]))
    return rng.choice([weekly, weekly, fortnightly, twice_a_month(year), monthly, monthly])


def numbered(rng, days, turns=(1,), running=None, opens_volume=None):
    """Volumes open in the months of `turns`, or where `opens_volume(day, issues so far in the volume)` says."""
    if running is None:
        running = rng.random() < 0.2
    volume = rng.randint(2, 90)
    number = rng.randint(100, 900) if running else 0
    issues = []
    size = 0
    for day in days:
        if issues and (opens_volume(day, size) if opens_volume else passes_a_turn(issues[-1].day, day, turns)):
            volume += 1
            size = 0
            if not running:
                number = 0
        number += 1
        size += 1
        issues.append(Issue(volume, number, day))
    return issues


def passes_a_turn(before, after, turns):
    return any(before < date(year, month, 1) <= after for month in turns for year in (before.year, after.year))


def cover(issue, shows_day):
    last = issue.until or issue.day
    text = f"$a{issue.volume}$b{issue.number}"
    for code, form in [("i", "%Y"), ("j", "%m"), ("k", "%d")][: 3 if shows_day else 2]:
        text += f"${code}" + "/".join(dict.fromkeys([issue.day.strftime(form), last.strftime(form)]))
    return text


def split(issues, year):
    return [one for one in issues if one.day.year < year + 2], [one for one in issues if one.day.year == year + 2]


def case(shown, third, shows_day=False):
    captions = "$av.$bno.$i(year)$j(month)" + ("$k(day)" if shows_day else "")
    return Case(captions, [cover(one, shows_day) for one in shown], [cover(one, shows_day) for one in third])


def days_off(rng, day):
    return day + timedelta(days=rng.choice([-3, -2, -1, -1, 1, 1, 2, 3]))


def month_off(rng, day):
    return months_on(day, rng.choice([-2, -1, -1, 1, 1, 3]))


def year_off(rng, day):
    return months_on(day, 12 * rng.choice([-10, -1, -1, 1, 1, 18]))


def with_strays(rng, issues, year, slips, shows_day, places=None):
    shown, third = split(issues, year)
    if places is None:
        places = rng.sample(range(len(shown)), rng.randint(1, min(3, len(shown) // 4)))
    for place in places:
        shown[place] = replace(shown[place], day=rng.choice(slips)(rng, shown[place].day), until=None)
    return case(shown, third, shows_day)


def any_journal(rng, year):
    shows_day = rng.random() < 0.3
    days = dated_days(rng, year) if shows_day else slow_days(rng, year)
    return numbered(rng, days), shows_day


def combine(issues, place, both_numbers):
    """Joins an issue and the next. With one number for the two, the later numbers move down."""
    first = issues[place]
    second = issues.pop(place + 1)
    first.until = second.day
    if both_numbers:
        first.number = f"{first.number}/{second.number}"
        return
    for later in issues[place + 1 :]:
        if later.volume == first.volume:
            later.number -= 1


@kind
def regular(rng, year):
    issues, shows_day = any_journal(rng, year)
    return case(*split(issues, year), shows_day)


@kind
def dates_a_few_days_off(rng, year):
    return with_strays(rng, numbered(rng, dated_days(rng, year)), year, [days_off], True)


@kind
def months_mistyped(rng, year):
    issues, shows_day = any_journal(rng, year)
    return with_strays(rng, issues, year, [month_off], shows_day)


@kind
def years_mistyped(rng, year):
    issues, shows_day = any_journal(rng, year)
    return with_strays(rng, issues, year, [year_off], shows_day)


@kind
def stray_first_or_last_date(rng, year):
    issues, shows_day = any_journal(rng, year)
    slips = [month_off, year_off, days_off] if shows_day else [month_off, year_off]
    return with_strays(rng, issues, year, slips, shows_day, places=[rng.choice([0, -1])])


@kind
def one_issue_a_month_late(rng, year):
    shown, third = split(numbered(rng, slow_days(rng, year, steps=(2, 3))), year)
    late = rng.choice(shown)
    late.day = months_on(late.day, 1)
    return case(shown, third)


@kind
def two_issues_in_one_month(rng, year):
    shown, third = split(numbered(rng, slow_days(rng, year)), year)
    place = rng.randrange(1, len(shown))
    shown[place].day = shown[place - 1].day
    return case(shown, third)


@kind
def wandering_cover_day(rng, year):
    """Half the covers show another day. The answer has the usual one, since no other can be known."""
    shown, third = split(numbered(rng, every_months(year, 1, day=rng.choice([1, 15]))), year)
    for issue in rng.sample(shown, 12):
        issue.day = issue.day.replace(day=rng.randint(2, 28))
    return case(shown, third, True)


@kind
def one_combined_issue(rng, year):
    issues = numbered(rng, slow_days(rng, year), running=False)
    per_year = len(issues) // 3
    combine(issues, rng.choice([0, per_year]) + rng.randrange(per_year - 1), rng.random() < 0.7)
    return case(*split(issues, year))


@kind
def yearly_double_and_a_stray(rng, year):
    issues = numbered(rng, every_months(year, 1), running=False)
    month = rng.choice([0, 5, 6, 10])
    both_numbers = rng.random() < 0.5
    for january in (24, 12, 0):
        combine(issues, january + month, both_numbers)
    singles = [place for place in range(22) if not issues[place].until]
    return with_strays(rng, issues, year, [month_off, year_off], False, places=[rng.choice(singles)])


@kind
def yearly_break_and_a_stray(rng, year):
    months = rng.choice([(1, 2, 3, 4, 5, 6, 9, 10, 11, 12), (1, 2, 3, 4, 5, 6, 7, 9, 10, 11, 12), (2, 4, 6, 9, 11)])
    issues = numbered(rng, [day for day in every_months(year, 1) if day.month in months])
    return with_strays(rng, issues, year, [month_off, year_off], False, places=[rng.randrange(2 * len(months))])


@kind
def one_extra_issue(rng, year):
    shown, third = split(numbered(rng, slow_days(rng, year), running=False), year)
    host = rng.choice(shown)
    beyond = len(third) + 1
    number = rng.choice([beyond, beyond, "Suppl 1", f"{host.number} Pt 2", f"{host.number} Suppl", "S1"])
    shown.insert(shown.index(host) + 1, Issue(host.volume, number, host.day))
    return case(shown, third)


@kind
def one_missing_issue(rng, year):
    issues, shows_day = any_journal(rng, year)
    shown, third = split(issues, year)
    del shown[rng.randrange(len(shown) - 1)]
    return case(shown, third, shows_day)


@kind
def one_mistyped_number(rng, year):
    shown, third = split(numbered(rng, slow_days(rng, year)), year)
    issue = rng.choice(shown[1:-1])
    if rng.random() < 0.5:
        issue.volume += rng.choice([-1, 1, 10])
    else:
        issue.number += rng.choice([1, 10, 20])
    return case(shown, third)


@kind
def volume_turned_late_once(rng, year):
    days = slow_days(rng, year)
    late = days[rng.choice([1, 2])]
    openings = [late, *days[:: len(days) // 3]]
    return case(*split(numbered(rng, days, opens_volume=lambda day, size: day in openings), year))


@kind
def several_volumes_a_year_and_strays(rng, year):
    shows_day = rng.random() < 0.4
    days = every_weeks(year, rng.randrange(7)) if shows_day else every_months(year, 1)
    issues = numbered(rng, days, turns=rng.choice([(1, 7), (1, 5, 9), (1, 4, 7, 10)]))
    return with_strays(rng, issues, year, [month_off, year_off], shows_day)


@kind
def volume_size_changed(rng, year):
    old, new = rng.choice([(12, 6), (6, 12), (6, 4), (4, 6), (6, 3), (12, 4)])

    def opens_volume(day, size):
        return size >= (old if day <= date(year + 1, 1, 1) else new)

    return case(*split(numbered(rng, every_months(year, 1), opens_volume=opens_volume), year))


def with_new_frequency(rng, year, months_ago):
    old, new = rng.choice([(1, 2), (1, 3), (2, 1), (3, 1), (3, 2), (2, 3)])
    change = months_on(date(year + 2, 1, 1), -months_ago)
    days = [day for day in slow_days(rng, year, steps=(old,)) if day < change]
    days += [day for day in slow_days(rng, year, steps=(new,)) if day >= change]
    return case(*split(numbered(rng, days), year))


@kind
def frequency_changed_at_the_new_year(rng, year):
    return with_new_frequency(rng, year, 12)


@kind
def frequency_changed_in_mid_year(rng, year):
    return with_new_frequency(rng, year, rng.choice([6, 7, 8, 9, 10, 14, 16, 18, 20]))


@kind
def quarterly_months_shifted(rng, year):
    old, new = rng.sample([1, 2, 3], 2)
    change = rng.randint(2, 6)
    days = every_months(year, 3, old)[:change] + every_months(year, 3, new)[change:]
    return case(*split(numbered(rng, days), year))


@kind
def numbers_begin_or_cease_to_restart(rng, year):
    days = slow_days(rng, year)
    turns = rng.choice([(1,), (1, 7)])
    old = numbered(rng, days, turns, running=False)
    new = numbered(rng, days, turns, running=True)
    if rng.random() < 0.5:
        old, new = new, old
    for issue, renumbered in zip(old, new, strict=True):
        if issue.day.year > year:
            issue.number = renumbered.number
    return case(*split(old, year))


@kind
def numbering_jumped(rng, year):
    running = rng.random() < 0.5
    issues = numbered(rng, slow_days(rng, year), running=running)
    per_year = len(issues) // 3
    jump = rng.choice([1, 5, 100])
    if running:
        for issue in issues[rng.randrange(1, 2 * per_year - 1) :]:
            issue.number += jump
    else:
        jump = rng.choice([jump, -issues[0].volume])  # or a new series starts from v.1
        for issue in issues[per_year:]:
            issue.volume += jump
    return case(*split(issues, year))


def year_end_break(year, weekday):
    return [day for day in every_weeks(year, weekday) if (day.month, day.day) < (12, 25)]


@kind
def weekly_with_a_year_end_break(rng, year):
    return case(*split(numbered(rng, year_end_break(year, rng.randrange(7))), year), True)


@kind
def weekly_with_a_year_end_break_and_strays(rng, year):
    issues = numbered(rng, year_end_break(year, rng.randrange(7)))
    return with_strays(rng, issues, year, [days_off, month_off], True)


@kind
def weekly_with_a_year_end_double_and_a_stray(rng, year):
    issues = numbered(rng, every_weeks(year, rng.randrange(7)), running=False)
    for volume_year in (year + 2, year + 1, year):
        last = max(place for place, issue in enumerate(issues) if issue.day.year == volume_year)
        combine(issues, last - 1, both_numbers=False)
    return with_strays(rng, issues, year, [days_off], True, places=[rng.choice([*range(48), *range(54, 98)])])


@kind
def weekly_with_a_new_weekday(rng, year):
    old, new = rng.sample(range(7), 2)
    change = months_on(date(year + 2, 1, 1), -rng.randint(3, 20))
    days = [day for day in every_weeks(year, old) if day < change]
    days += [day for day in every_weeks(year, new) if day >= change]
    return case(*split(numbered(rng, days), year), True)


@kind
def semimonthly_with_strays(rng, year):
    shows_day = rng.random() < 0.5
    days = twice_a_month(year, rng.choice([(1, 15), (10, 25), (5, 20)]))
    issues = numbered(rng, days, turns=rng.choice([(1,), (1, 7)]))
    return with_strays(rng, issues, year, [days_off, month_off] if shows_day else [month_off], shows_day)


@kind
def monthly_became_semimonthly(rng, year):
    days = [day for day in twice_a_month(year) if day.year > year or day.day == 1]
    return case(*split(numbered(rng, days), year), rng.random() < 0.5)


@kind
def two_issues_in_certain_months(rng, year):
    doubled = rng.sample(range(1, 13), rng.choice([2, 4, 6]))
    days = [day for day in twice_a_month(year) if day.day == 1 or day.month in doubled]
    return case(*split(numbered(rng, days), year))
