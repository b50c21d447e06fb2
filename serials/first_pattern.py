"""A title's first pattern, guessed from one cover and its frequency."""

import re
from datetime import date

from django.utils.translation import gettext as _

from core.errors import Refusal
from formats.cover_text import WINTER, CoverText
from formats.frequencies import Frequency

from .pattern_words import MONTHS_APART, Words
from .prediction import Captions, Level, Levels, Predicted, parse_captions
from .prediction.captions import RESTARTS, RUNS_ON
from .prediction.notes import Note
from .prediction.numerals import number_in
from .prediction.pattern import FORTNIGHTLY, MONTHLY, PER_YEAR
from .prediction.rules import SEASONS, Days
from .prediction.subfields import ends_of
from .services.patterns import Plan


def _years(cover: CoverText, today: date) -> list[int]:
    """A cover that names a month and no year is of the nearest such month."""
    years = cover.years
    if not years and cover.periods:
        months_ahead = cover.periods[0] - today.month if cover.periods[0] not in SEASONS else 0
        years = [today.year - round(months_ahead / 12)]
    # 28 December to 3 January 2027 names only the year in which it ends.
    if len(years) == 1 and cover.days and cover.periods[0] > cover.periods[-1]:
        return [years[0] - 1, years[0]]
    return years


def levels_of(cover: CoverText, captions: Captions, today: date) -> Levels:
    """The cover under these captions. Where it has fewer numbers than they do, it has the lowest."""
    pairs = zip(reversed(captions.numbers), reversed(cover.numbers), strict=False)
    levels = {level.code: value for level, (_caption, value) in pairs}
    parts = {"year": _years(cover, today), "month": cover.periods, "season": cover.periods, "day": cover.days}
    for level in captions.dates:
        if values := parts.get(level.unit):
            levels[level.code] = "/".join(dict.fromkeys(f"{value:02}" for value in values))
    return dict(sorted(levels.items()))


def _covers_show(cover: CoverText) -> str:
    if cover.days:
        return "year month day"
    if cover.periods:
        return "year season" if cover.periods[0] in SEASONS else "year month"
    return "year" if cover.years else ""


def _lowest_span(cover: CoverText) -> tuple[int, int]:
    """The first and last of the issue's own numbers; zeros if it has none."""
    first, last = ends_of(cover.numbers[-1][1]) if cover.numbers else ("", "")
    return number_in(first) or 0, number_in(last) or 0


def _numbers_are_months(cover: CoverText, per_year: int) -> bool:
    """As with Heft 11-12 of six a year, or December's no. 12 of eleven."""
    first, last = _lowest_span(cover)
    if not first or per_year >= MONTHLY or last > 12:
        return False
    if cover.periods:
        return (first, last) == (cover.periods[0], cover.periods[-1]) and (last > per_year or last > first)
    return last > per_year and (last - first + 1) * per_year == 12 and last % (last - first + 1) == 0


def _counts_within_the_year(cover: CoverText, per_year: int) -> bool:
    """Whether a number with no volume is the issue's place in its year, and so starts again in January."""
    if cover.counts_within_the_year or len(cover.numbers) != 1 or per_year < 2:
        return cover.counts_within_the_year
    first, _last = _lowest_span(cover)
    if _numbers_are_months(cover, per_year):
        return True
    if not cover.periods or cover.periods[0] in SEASONS:
        return bool(cover.years) and not cover.periods and 0 < first <= per_year + per_year // 50
    day = cover.days[0] if cover.days else 1
    place = (cover.periods[0] - 1 + (day - 1) / 31) / 12 * per_year + 1
    leeway = 0.9 if per_year <= MONTHLY else 2 + per_year / 25 + (0 if cover.days else per_year / 12)
    return abs(first - place) <= leeway


def _numbering(cover: CoverText, per_year: int) -> list[Level]:
    within_the_year = _counts_within_the_year(cover, per_year)
    levels = [Level("", "(year)")] if within_the_year else []
    in_a_unit = 12 if _numbers_are_months(cover, per_year) else per_year
    for caption, value in cover.numbers:
        # A weekly has a no. 53 in some years.
        runs_on = not within_the_year and 0 < in_a_unit + in_a_unit // 50 < (number_in(value) or 0)
        count = str(in_a_unit) if value == cover.numbers[-1][1] else ""
        levels.append(Level("", caption, per_unit=count, continuity=RUNS_ON if runs_on else RESTARTS))
    return levels


def _rule_for_numbers(cover: CoverText, frequency: Frequency, depth: int) -> str:
    """Where numbers are months, they are joined and left out as the months are."""
    first, last = _lowest_span(cover)
    length = last - first + 1
    if length == MONTHS_APART.get(frequency.code):
        return f"$yce{depth}" + ",".join(f"{month}/{month + length - 1}" for month in range(1, 13, length))
    rule = re.fullmatch(r"\$y([oc])m(.*)", frequency.rule)
    return f"$y{rule[1]}e{depth}" + re.sub(r"\b0", "", rule[2]) if rule else ""


def _winter_opens_the_year(cover: CoverText, year: int, today: date) -> bool:
    season = cover.periods[0]
    if season == WINTER:
        return len(cover.years) < 2 and (year > today.year or (year == today.year and today.month <= 6))
    number = number_in(cover.numbers[-1][1]) if len(cover.numbers) > 1 else None
    return number == season - SEASONS[0] + 2


def _date_of(cover: CoverText, per_year: int, today: date) -> date | None:
    """None leaves it to the engine, which goes by the issue's number."""
    years = _years(cover, today)
    if not years:
        return today
    if not cover.periods and _numbers_are_months(cover, per_year):
        return date(years[0], _lowest_span(cover)[0], 1)
    if not cover.periods:
        return today if per_year > MONTHLY and years[0] == today.year else None
    period = cover.periods[0]
    if period in SEASONS:
        opening = ((period - WINTER) % 4) * 3 + 1
        return date(years[0], opening, 1) if _winter_opens_the_year(cover, years[0], today) else None
    is_this_month = (years[0], period) == (today.year, today.month)
    day = cover.days[0] if cover.days else today.day if is_this_month and per_year > MONTHLY else 1
    try:
        return date(years[0], period, day)
    except ValueError:
        raise Refusal(_("The calendar has no such day."), "cover") from None


def _volume_opens(cover: CoverText, per_year: int, day: date | None) -> list[int]:
    """A year has no fixed number of days or weeks, so the volume of such a title follows the calendar."""
    number = number_in(cover.numbers[-1][1]) if len(cover.numbers) > 1 else None
    if not number or not day or (per_year < FORTNIGHTLY and 12 % per_year == 0):
        return []
    months_run = round((number - 1) * 12 / per_year - (day.day - 1) / 30)
    if number > per_year + per_year // 50:
        return [1]
    return [(day.month - 1 - months_run) % 12 + 1]


def _per_year(frequency: Frequency) -> int:
    code = frequency.code
    return frequency.per_year or (int(code) if code.isdigit() else PER_YEAR.get(code, 0))


def guesses_in(cover: CoverText, frequency: Frequency) -> list[str]:
    """What the first pattern assumes that neither the cover nor the frequency says."""
    per_year = _per_year(frequency)
    if not per_year:
        return []
    guesses = []
    levels = _numbering(cover, per_year)
    if len(cover.numbers) == 1 and len(levels) == 2 and not cover.counts_within_the_year:
        guesses.append(_("The numbers are taken to start again at 1 each year."))
    if len(cover.numbers) > 1 and levels[-1].continuity == RUNS_ON:
        guesses.append(_("The numbers are taken to run on from one volume to the next."))
    if frequency.code.isdigit() and not frequency.rule and per_year < MONTHLY:
        guesses.append(
            _(
                "Which months have an issue is a guess. Name them if you can, as in “monthly except June and "
                "December” or “monthly, January/February and July/August combined”."
            )
        )
    return guesses


def first_plan(cover: CoverText, frequency: Frequency, today: date, holidays: list[Days] | None = None) -> Plan:
    code = frequency.code
    if code == "x":
        words = Words("x" if cover.numbers else "", "" if cover.numbers else _covers_show(cover))
        words.levels = [Level("", caption, continuity=RUNS_ON) for caption, _value in cover.numbers]
        levels = levels_of(cover, parse_captions(words.text()), today)
        return Plan(words.text(), Predicted(levels) if cover.numbers else None)
    per_year = _per_year(frequency)
    day = _date_of(cover, per_year, today)
    words = Words(code, _covers_show(cover), levels=_numbering(cover, per_year))
    by_month = _numbers_are_months(cover, per_year)
    words.new_volume = [] if by_month else _volume_opens(cover, per_year, day)
    months = (cover.periods[-1] - cover.periods[0]) % 12 + 1 if words.covers == "year month" else 0
    if months == MONTHS_APART.get(code):
        words.periods_open = cover.periods[0]
    text = words.text() + frequency.rule
    if by_month:
        text += _rule_for_numbers(cover, frequency, len(words.levels))
    if holidays is not None:
        text += f"; {Note(holidays=tuple(holidays))}" if "$n" in text else Note(holidays=tuple(holidays)).subfield()
    return Plan(text, Predicted(levels_of(cover, parse_captions(text), today), day))
