"""A title's first pattern, guessed from one cover and its frequency."""

from datetime import date

from django.utils.translation import gettext as _

from core.errors import Refusal
from formats.cover_text import WINTER, CoverText
from formats.frequencies import Frequency

from .pattern_words import MONTHS_APART, Words
from .prediction import Captions, Level, Levels, Predicted, parse_captions
from .prediction.captions import RESTARTS, RUNS_ON
from .prediction.numerals import number_in
from .prediction.pattern import FORTNIGHTLY, MONTHLY, PER_YEAR
from .prediction.rules import SEASONS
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


def _numbering(cover: CoverText, per_year: int) -> list[Level]:
    levels = [Level("", "(year)")] if cover.counts_within_the_year else []
    for caption, value in cover.numbers:
        # A weekly has a no. 53 in some years.
        runs_on = 0 < per_year + per_year // 50 < (number_in(value) or 0)
        count = str(per_year) if per_year and value == cover.numbers[-1][1] else ""
        levels.append(Level("", caption, per_unit=count, continuity=RUNS_ON if runs_on else RESTARTS))
    return levels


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


def first_plan(cover: CoverText, frequency: Frequency, today: date) -> Plan:
    code = frequency.code
    if code == "x":
        words = Words("x" if cover.numbers else "", "" if cover.numbers else _covers_show(cover))
        words.levels = [Level("", caption, continuity=RUNS_ON) for caption, _value in cover.numbers]
        levels = levels_of(cover, parse_captions(words.text()), today)
        return Plan(words.text(), Predicted(levels) if cover.numbers else None)
    per_year = frequency.per_year or (int(code) if code.isdigit() else PER_YEAR[code])
    day = _date_of(cover, per_year, today)
    words = Words(code, _covers_show(cover), levels=_numbering(cover, per_year))
    words.new_volume = _volume_opens(cover, per_year, day)
    months = (cover.periods[-1] - cover.periods[0]) % 12 + 1 if words.covers == "year month" else 0
    if months == MONTHS_APART.get(code):
        words.periods_open = cover.periods[0]
    text = words.text() + frequency.rule
    return Plan(text, Predicted(levels_of(cover, parse_captions(text), today), day))
