"""Days of the year in plain English, read and written: 25 December, Good Friday, last Monday of May, week 52.

The pattern editor, the library's holidays and a pattern's note all use these words. German, French and Spanish are
read too, and written back in English.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, timedelta

from formats.translation import gettext as _

from .errors import PatternError
from .foreign_days import MONTHS, WEEKDAYS, day_in_english
from .rules import LAST_WEEK, LEAP_YEAR, Days, month_after

Stretch = tuple[Days, Days]
"""The first and the last day, week or month of a run."""

_WEEKS = {"first": 1, "second": 2, "third": 3, "fourth": 4, "fifth": 5, "last": LAST_WEEK}
_AFTER_EASTER = {
    "Maundy Thursday": -3,
    "Good Friday": -2,
    "Holy Saturday": -1,
    "Easter Sunday": 0,
    "Easter Monday": 1,
    "Ascension Day": 39,
    "Whit Sunday": 49,
    "Whit Monday": 50,
    "Corpus Christi": 60,
}
_OTHER_NAMES = {
    "christmas": "25 december",
    "christmas day": "25 december",
    "christmas eve": "24 december",
    "boxing day": "26 december",
    "new year's day": "1 january",
    "new year's eve": "31 december",
    "ascension": "ascension day",
    "pentecost": "whit sunday",
}
_FEASTS = {name.lower(): days for name, days in _AFTER_EASTER.items()}
_MOST_FROM_EASTER = 80  # so that the day stays within Easter's own year
_LONGEST_RUN = 120

_EASTER = re.compile(r"(?P<orthodox>orthodox )?(?:easter(?: ?(?P<shift>[+-] ?[0-9]{1,3}))?|(?P<feast>[a-z ]+))")
_DAY_FIRST = re.compile(r"(?:(?P<day>[0-9]{1,2})(?:st|nd|rd|th)? ?)?(?P<month>[a-z]{3,})(?: (?P<year>[12][0-9]{3}))?")
_MONTH_FIRST = re.compile(r"(?P<month>[a-z]{3,}) (?P<day>[0-9]{1,2})(?:st|nd|rd|th)?(?: (?P<year>[12][0-9]{3}))?")
_NTH_WEEKDAY = re.compile(r"(?:the )?(?P<week>[a-z]+) (?P<weekday>[a-z]+) (?:of|in) (?P<month>[a-z]+)")
_WEEK_OF_YEAR = re.compile(r"weeks? ([0-9]{1,2})")
_BETWEEN_ENDS = re.compile(r"\s+(?:to|and|bis|und|au|à|et|al|a|y)\s+|\s*[-–—/]\s*")


def _place_among(names: Sequence[str], word: str) -> int | None:
    fitting = [place for place, name in enumerate(names) if len(word) > 2 and name.lower().startswith(word)]
    return fitting[0] if fitting else None


def _around_easter(text: str) -> Days | None:
    match = _EASTER.fullmatch(text)
    if not match or (match["feast"] and match["feast"] not in _FEASTS):
        return None
    shift = _FEASTS[match["feast"]] if match["feast"] else int((match["shift"] or "0").replace(" ", ""))
    if abs(shift) > _MOST_FROM_EASTER:
        return None
    return Days(easter=shift, orthodox=bool(match["orthodox"]))


def _in_a_month(text: str) -> Days | None:
    match = _DAY_FIRST.fullmatch(text) or _MONTH_FIRST.fullmatch(text)
    place = _place_among(MONTHS, match["month"]) if match else None
    if not match or place is None:
        return None
    year = int(match["year"] or 0)
    try:
        date(year or LEAP_YEAR, place + 1, int(match["day"] or 1))
    except ValueError:
        return None
    return Days(month=place + 1, day=int(match["day"] or 0), year=year)


def _nth_weekday(text: str) -> Days | None:
    match = _NTH_WEEKDAY.fullmatch(text)
    if not match or match["week"] not in _WEEKS:
        return None
    weekday = _place_among(WEEKDAYS, match["weekday"])
    month = _place_among(MONTHS, match["month"])
    if weekday is None or month is None:
        return None
    return Days(month=month + 1, week=_WEEKS[match["week"]], weekday=weekday)


def _week_of_year(text: str) -> Days | None:
    match = _WEEK_OF_YEAR.fullmatch(text)
    return Days(week_of_year=int(match[1])) if match and 1 <= int(match[1]) <= 53 else None


def _named_in_english(text: str) -> Days | None:
    text = _OTHER_NAMES.get(text, text)
    return _around_easter(text) or _in_a_month(text) or _nth_weekday(text) or _week_of_year(text)


def _days_named(text: str) -> Days | None:
    text = " ".join(text.lower().replace(".", " ").replace("’", "'").split())
    return _named_in_english(text) or _named_in_english(day_in_english(text))


def _not_understood(text: str) -> PatternError:
    return PatternError(
        _(
            "“{text}” is not a day that Serialdesk knows. Write it as 25 December, 8 May 2027, Good Friday, "
            "Easter +39, last Monday of May or week 52."
        ).format(text=text.strip())
    )


def read_stretch(text: str) -> Stretch:
    """One day, week or month, or two with “to” or a dash between them."""
    if alone := _days_named(text):
        return alone, alone
    ends = _BETWEEN_ENDS.split(text.strip())
    if len(ends) != 2:
        raise _not_understood(text)
    first = _days_named(ends[0])
    last = _days_named(ends[1])
    if first and first.week_of_year and not last:  # weeks 31-32
        last = _days_named(f"week {ends[1]}")
    if last and last.day and not first:  # 24-26 December
        first = _days_named(f"{ends[0]} {MONTHS[last.month - 1]}")
    if not first or not last:
        raise _not_understood(text)
    if last.year and not first.year:
        year = last.year if (first.month, first.day) <= (last.month, last.day) else last.year - 1
        first = replace(first, year=year)
    if bool(first.year) != bool(last.year):
        raise PatternError(_("“{text}” gives a year for one end only.").format(text=text.strip()))
    if first.year and (first.year, first.month, first.day) > (last.year, last.month, last.day):
        raise PatternError(_("“{text}” ends before it begins.").format(text=text.strip()))
    return first, last


def read_stretches(text: str) -> list[Stretch]:
    """A list with commas or line breaks between its items."""
    text = re.sub(r",(?= ?[12][0-9]{3}\b)", "", text)  # May 8, 2027
    return [read_stretch(item) for item in re.split(r"[,;\n]", text) if item.strip()]


def _following(days: Days) -> Days | None:
    """The next day, week or month. None for an nth weekday, which has no such neighbour."""
    if days.easter is not None:
        return replace(days, easter=days.easter + 1)
    if days.week_of_year:
        return Days(week_of_year=days.week_of_year % 53 + 1)
    if days.week or not days.month:
        return None
    if not days.day:
        turns = days.year and days.month == 12
        return Days(month=month_after(days.month), year=days.year + 1 if turns else days.year)
    following = date(days.year or LEAP_YEAR, days.month, days.day) + timedelta(1)
    return Days(month=following.month, day=following.day, year=following.year if days.year else 0)


def read_days(text: str) -> list[Days]:
    """Each day, week or month in a list, with every run spelt out."""
    found = []
    for first, last in read_stretches(text):
        run = [first]
        while run[-1] != last:
            following = _following(run[-1])
            if not following or len(run) > _LONGEST_RUN:
                stretch = write_stretch((first, last))
                raise PatternError(
                    _("“{stretch}” is not a run of days, weeks or months, or is too long a one.").format(
                        stretch=stretch
                    )
                )
            run.append(following)
        found += run
    return list(dict.fromkeys(found))


def _write(days: Days) -> str:
    if days.easter is not None:
        feasts = {shift: name for name, shift in _AFTER_EASTER.items()}
        name = feasts.get(days.easter, f"Easter {days.easter:+}")
        return f"Orthodox {name}" if days.orthodox else name
    if days.week_of_year:
        return f"week {days.week_of_year}"
    month = MONTHS[days.month - 1]
    if days.week and days.weekday is not None:
        nth = next(word for word, week in _WEEKS.items() if week == days.week)
        return f"{nth} {WEEKDAYS[days.weekday]} of {month}"
    return " ".join(str(part) for part in (days.day, month, days.year) if part)


def has_words(days: Days) -> bool:
    """Whether these words can name the days. They cannot name every Monday, or a season."""
    if days.easter is not None or days.week_of_year:
        return True
    if days.week or days.weekday is not None:
        return bool(days.month) and days.weekday is not None and days.week in _WEEKS.values()
    return bool(days.month)


def write_stretch(stretch: Stretch) -> str:
    first, last = stretch
    return _write(first) if first == last else f"{_write(first)} to {_write(last)}"


def write_days(listed: Iterable[Days]) -> str:
    """Three or more in a row are written as a run."""
    runs: list[list[Days]] = []
    for days in listed:
        if runs and days.easter is None and _following(runs[-1][-1]) == days:
            runs[-1].append(days)
        else:
            runs.append([days])
    items: list[str] = []
    for run in runs:
        items += [write_stretch((run[0], run[-1]))] if len(run) > 2 else map(_write, run)
    return ", ".join(items)
