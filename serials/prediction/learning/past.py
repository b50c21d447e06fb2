"""Puts past issues in order, and reads their dates the way that the title writes them."""

from dataclasses import dataclass, replace
from itertools import pairwise

from ..captions import Captions
from ..chronology import Chronology, Conventions, month_number, years_of
from ..errors import PatternError
from ..habits import year_style_of
from ..labels import sort_key_of
from ..subfields import Levels, ends_of
from .dates import Dates

MOST_ISSUES = 1200
_YEARS_USED = 4  # older issues often followed another pattern


@dataclass(frozen=True)
class Past:
    captions: Captions
    conventions: Conventions
    issues: list[Levels]
    dates: Dates
    """Empty where covers show no year."""


def _chronology(captions: Captions, history: list[Levels]) -> Chronology:
    year, period = captions.dated("year"), captions.dated("month", "season")
    if not year or not period:
        return Chronology(captions, Conventions(winter_first=False))
    if captions.numbers:
        history = sorted(
            history, key=lambda one: (captions.under_year and one[year.code], sort_key_of(captions, one, None))
        )
    named = [month_number(ends_of(levels[period.code])[0]) or 1 for levels in history]
    spans = [last - first for first, last in (years_of(levels[year.code]) for levels in history)]
    turns = [before[year.code] != after[year.code] for before, after in pairwise(history)]
    if all(spans) and not all(turns):  # an academic year
        conventions = Conventions(winter_first=False)
        opening = named[turns.index(True) + 1 if any(turns) else 0]
        levels = tuple(replace(level, caption="(year/year)") if level is year else level for level in captions.levels)
        opens = opening if opening <= 12 else conventions.month_of(opening)
        return Chronology(Captions(levels), conventions, year_span=spans[0], year_opens=opens)
    style = next(filter(None, (year_style_of(captions, levels) for levels in history)), "")
    # Winter opens the year if another season of the same year follows it.
    winter_first = any(season == 24 and not turn for season, turn in zip(named, turns, strict=False))
    return Chronology(captions, Conventions(winter_first=winter_first, year_style=style))


def read_past(captions: Captions, history: list[Levels]) -> Past:
    for level in (*captions.numbers, *captions.dates):
        if any(level.code not in levels for levels in history):
            raise PatternError(f"A past issue has no “{level.name}” (${level.code}).")
    chronology, dated = _chronology(captions, history), captions.dated("year")
    read = [(levels, chronology.read(levels) if dated else None) for levels in history]
    keyed = {sort_key_of(captions, levels, span and span[0]): (levels, span) for levels, span in read}
    ordered = [keyed[key] for key in sorted(keyed)][-MOST_ISSUES:]
    if len(ordered) < 2:
        raise PatternError("The history does not decide a pattern: at least two past issues are needed.")
    newest = max((span[0].year for _, span in ordered if span), default=0)
    recent = [(levels, span) for levels, span in ordered if not span or newest - span[0].year < _YEARS_USED]
    kept = recent if len(recent) >= 6 else ordered[-6:]
    return Past(
        chronology.captions, chronology.conventions, [levels for levels, _ in kept], [span for _, span in kept if span]
    )
