"""Reads a title's past issues: their dates the way that the title writes them, and which are recent enough to use."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from statistics import median_low

from formats.translation import gettext

from ..captions import Captions
from ..chronology import PLAIN_YEAR, Chronology, Conventions, month_number, years_of
from ..errors import PatternError
from ..habits import year_style_of
from ..rules import SEASONS, WINTER
from ..subfields import Levels, ends_of
from .dates import Dates
from .extras import without_extras
from .order import PastIssue, in_order, numbers_of, rising_places

MOST_ISSUES = 1200
_YEARS_USED = 4  # older issues often followed another pattern
_FEWEST_USED = 6
_FAR_DAYS = 300  # a mistyped year moves a date at least this far


@dataclass(frozen=True)
class Past:
    """A title's history, oldest issue first. An issue's index in it is called its place."""

    captions: Captions
    conventions: Conventions
    issues: list[Levels]
    dates: Dates
    """Empty where covers show no year."""
    extras: tuple[Levels, ...] = ()
    """Supplements and extra parts, which are not among the issues."""
    earlier: "Past | None" = None
    """The issues that are too old to learn from."""

    @cached_property
    def believable(self) -> list[int]:
        """The places of the issues whose dates agree with their order."""
        return _believable_places(self.dates)

    @cached_property
    def believable_dates(self) -> Dates:
        return [self.dates[place] for place in self.believable]

    @property
    def shows_months(self) -> bool:
        """Whether covers place an issue within its year, by a month or a season."""
        return bool(self.dates and self.captions.dated("month", "season"))

    def seasons_in(self, issues: list[Levels]) -> Conventions | None:
        """The title's conventions if all these issues are named for seasons."""
        level = self.captions.dated("month", "season")
        if not level:
            return None
        for levels in issues:
            if month_number(ends_of(levels[level.code])[0]) not in SEASONS:
                return None
        return self.conventions


def read_past(captions: Captions, history: list[Levels]) -> Past:
    """Orders and dates the issues, setting aside supplements and those too old to learn from."""
    for level in (*captions.numbers, *captions.dates):
        if any(level.code not in levels for levels in history):
            raise PatternError(
                gettext("A past issue has no “{name}” (${code}).").format(name=level.name, code=level.code)
            )
    history, extras = without_extras(captions, history)
    chronology = _chronology(captions, history)
    ordered = in_order(captions, _read_dates(chronology, history))[-MOST_ISSUES:]
    if len(ordered) < 2:
        raise PatternError(gettext("The history does not decide a pattern: at least two past issues are needed."))

    issues = [issue.levels for issue in ordered]
    dates = _dates_of(ordered)
    cut = _first_recent_place(dates)
    earlier = None
    if cut:
        earlier = Past(chronology.captions, chronology.conventions, issues[:cut], dates[:cut])
    return Past(chronology.captions, chronology.conventions, issues[cut:], dates[cut:], tuple(extras), earlier)


def _chronology(captions: Captions, history: list[Levels]) -> Chronology:
    year = captions.dated("year")
    period = captions.dated("month", "season")
    if not year or not period or not history:
        return Chronology(captions, Conventions(winter_first=False))
    if captions.numbers:
        history = sorted(history, key=lambda levels: numbers_of(captions, levels))
    periods = [month_number(ends_of(levels[period.code])[0]) or 1 for levels in history]
    years = [years_of(levels[year.code]) for levels in history]
    turns = [before != after for before, after in pairwise(years)]

    if all(last > first for first, last in years) and not all(turns):
        opening = periods[turns.index(True) + 1] if any(turns) else periods[0]
        return _academic_chronology(captions, opening, span=years[0][1] - years[0][0])

    styles = (year_style_of(captions, levels) for levels in history)
    style = next(filter(None, styles), PLAIN_YEAR)
    return Chronology(captions, Conventions(winter_first=_winter_opens_year(periods, turns), year_style=style))


def _academic_chronology(captions: Captions, opening: int, span: int) -> Chronology:
    """For a title dated 2025/2026 throughout, whose year opens in the given month or season."""
    conventions = Conventions(winter_first=False)
    levels = []
    for level in captions.levels:
        levels.append(replace(level, caption="(year/year)") if level is captions.dated("year") else level)
    month = conventions.month_of(opening) if opening in SEASONS else opening
    return Chronology(Captions(tuple(levels)), conventions, year_span=span, year_opens=month)


def _winter_opens_year(periods: list[int], turns: list[bool]) -> bool:
    """Whether winter is followed by an issue of the same year at least as often as it follows one."""
    opens = 0
    closes = 0
    for (before, after), turn in zip(pairwise(periods), turns, strict=True):
        if turn or before == after:
            continue
        if before == WINTER:
            opens += 1
        if after == WINTER:
            closes += 1
    return opens > 0 and opens >= closes


def _read_dates(chronology: Chronology, history: list[Levels]) -> list[PastIssue]:
    """A rare impossible date, such as 31 April, is left unread where the issue's number can place it."""
    if not chronology.captions.dated("year"):
        return [PastIssue(levels, None) for levels in history]
    slips_allowed = len(history) // 8 if chronology.captions.numbers else 0
    issues = []
    for levels in history:
        try:
            span = chronology.read(levels)
        except PatternError:
            if not slips_allowed:
                raise
            slips_allowed -= 1
            span = None
        issues.append(PastIssue(levels, span))
    return issues


def _dates_of(ordered: list[PastIssue]) -> Dates:
    """One span for each issue. An unread one borrows its neighbour's."""
    span = next((issue.span for issue in ordered if issue.span), None)
    if span is None:
        return []
    dates = []
    for issue in ordered:
        span = issue.span or span
        dates.append(span)
    return dates


def _believable_places(dates: Dates) -> list[int]:
    places = rising_places([first for first, _ in dates])
    if len(places) < 4:
        return places
    # A mistyped year at either end breaks no order, but leaves its issue far from the rest.
    gaps = [(dates[after][0] - dates[before][0]).days for before, after in pairwise(places)]
    too_far = median_low(gaps) + _FAR_DAYS
    if gaps[0] > too_far and gaps[0] > max(gaps[1:-1]):
        places = places[1:]
    if gaps[-1] > too_far and gaps[-1] > max(gaps[1:-1]):
        places = places[:-1]
    return places


def _first_recent_place(dates: Dates) -> int:
    if len(dates) <= _FEWEST_USED:
        return 0
    places = _believable_places(dates)
    newest = dates[places[-1]][0].year
    cut = 0
    for place in places:
        if newest - dates[place][0].year >= _YEARS_USED:
            cut = place + 1
    return min(cut, len(dates) - _FEWEST_USED)
