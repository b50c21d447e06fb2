"""Works out from a known issue what a title's pattern leaves open.

A pattern does not say whether winter opens or closes the year, whether 2025/2026 is on every cover or only on the one
at the turn of the year, or whether the calendar begins a new volume. One real cover usually tells.
"""

from dataclasses import replace
from datetime import date

from .captions import Captions, Level
from .chronology import FIRST_YEAR_ONLY, PLAIN_YEAR, SPLIT_YEAR, Chronology, Conventions, month_number, years_of
from .pattern import QUARTERLY, Pattern
from .rules import OMITTED, PUBLISHED, SEASONS, SUMMER, WINTER, Days
from .subfields import Levels, ends_of

_VOLUME_WORDS = {
    "v",
    "vol",
    "volume",
    "t",
    "tome",
    "bd",
    "band",
    "jahrg",
    "jg",
    "jahrgang",
    "année",
    "año",
    "anno",
    "巻",
    "卷",
}
_NUMBER_WORDS = {
    "no",
    "nos",
    "nr",
    "n",
    "num",
    "núm",
    "n.º",
    "nº",
    "number",
    "issue",
    "iss",
    "heft",
    "h",
    "fasc",
    "release",
    "№",
    "号",
    "號",
    "期",
}
_WINTER_FIRST_MONTHS = (1, 2, 4, 7, 10)  # a seasonal issue dated in one of these belongs to a year that opens in winter
_ACADEMIC_YEAR_OPENS = 7


def _periods(captions: Captions, levels: Levels) -> tuple[int, int]:
    """The first and last month or season on the cover, with 0 for one that is absent or unreadable."""
    level = captions.dated("month", "season")
    if not level:
        return 0, 0
    first, last = ends_of(levels.get(level.code, ""))
    return month_number(first) or 0, month_number(last) or 0


def year_style_of(captions: Captions, levels: Levels) -> str:
    """How this cover dates an issue at the turn of the year. Any other cover gives the plain style."""
    year = captions.dated("year")
    first, last = _periods(captions, levels)
    if not year or year.code not in levels or not first or not last:
        return PLAIN_YEAR
    if "/" in levels[year.code]:
        return SPLIT_YEAR if last == WINTER else PLAIN_YEAR
    months_cross_the_year = last < first <= 12
    return FIRST_YEAR_ONLY if months_cross_the_year else PLAIN_YEAR


def _winter_opens_year(pattern: Pattern, conventions: Conventions, levels: Levels, day: date | None) -> bool:
    """Judges by the order of the pattern's seasons, or else by the known issue's date, or else by its number."""
    captions = pattern.captions
    turning_season = SUMMER if conventions.southern else WINTER
    listed = [rule.first.season for rule in pattern.date_rules if rule.action == PUBLISHED and rule.first.season]
    if len(listed) > 1:
        return listed[0] == turning_season
    if not captions.dated("season"):
        return False
    if day:
        return day.month in _WINTER_FIRST_MONTHS
    season, _ = _periods(captions, levels)
    if not captions.numbers or season not in SEASONS or pattern.changes != (Days(month=1),):
        return False
    number_if_winter_first = (season - turning_season) % 4 + 1
    return levels.get(captions.numbers[-1].code) == str(number_if_winter_first)


def chronology_for(pattern: Pattern, conventions: Conventions, levels: Levels, day: date | None) -> Chronology:
    """Makes the chronology that writes dates as the known issue does. `levels` and `day` are that issue's."""
    captions = pattern.captions
    if conventions.winter_first is None:
        conventions = replace(conventions, winter_first=_winter_opens_year(pattern, conventions, levels, day))
    if not pattern.split_years and not conventions.winter_first and not conventions.year_style:
        conventions = replace(conventions, year_style=year_style_of(captions, levels))
    season_months = _season_months(pattern, conventions, levels)
    year_span = _year_span(pattern, conventions, levels)
    if not year_span:
        return Chronology(captions, conventions, season_months)
    return Chronology(captions, conventions, season_months, year_span, _split_year_opens(pattern, conventions))


def _year_span(pattern: Pattern, conventions: Conventions, levels: Levels) -> int:
    """How far apart the two years on every cover are, or 0 if covers show one year."""
    year = pattern.captions.dated("year")
    if not year:
        return 0
    span = 0
    if year.code in levels:
        first, last = years_of(levels[year.code])
        span = last - first
    only_at_the_turn = conventions.year_style or _one_issue_spans_years(pattern, levels)
    if pattern.split_years or (span and not only_at_the_turn):
        return max(span, 1)
    return 0


def _split_year_opens(pattern: Pattern, conventions: Conventions) -> int:
    """The month in which a year such as 2025/2026 begins."""
    if pattern.changes:
        change = pattern.changes[0]
        return change.month or conventions.month_of(change.season)
    return _ACADEMIC_YEAR_OPENS if pattern.captions.dated("month", "season") else 1


def _season_months(pattern: Pattern, conventions: Conventions, levels: Levels) -> frozenset[int]:
    """The months whose issue is named for a season: all or none, unless the rules name months."""
    ends = []
    for rule in pattern.date_rules:
        if rule.action != OMITTED:
            ends += [rule.first, rule.last or rule.first]
    if any(end.month for end in ends):
        return frozenset(conventions.month_of(end.season) for end in ends if end.season)
    period, _ = _periods(pattern.captions, levels)
    seasonal = period in SEASONS if period else bool(pattern.captions.dated("season"))
    return frozenset(range(1, 13)) if seasonal else frozenset()


def _one_issue_spans_years(pattern: Pattern, levels: Levels) -> bool:
    """True for a December/January issue or a double annual, as against a title dated 2025/2026 throughout."""
    if pattern.captions.dated("month", "season"):
        first, last = _periods(pattern.captions, levels)
        return first > last
    doubled = any("/" in levels.get(level.code, "") for level in pattern.captions.numbers)
    return doubled or any(rule.last and rule.last.month < rule.first.month for rule in pattern.date_rules)


def names_a_number(level: Level) -> bool:
    """Whether the level's caption is a usual word for an issue's number, such as “no.” or “Heft”."""
    return level.name.strip(". ").lower() in _NUMBER_WORDS


def is_a_caption(word: str) -> bool:
    """Whether the word, in lower case and with no full stop, is a usual one for a volume or a number."""
    return word in _VOLUME_WORDS or word in _NUMBER_WORDS


def calendar_turns_volume(pattern: Pattern) -> bool:
    """Whether a new volume begins at a point in the year ($x), as against after a count of issues ($u)."""
    numbers = pattern.captions.numbers
    if pattern.captions.under_year:
        return True
    if not pattern.changes or not numbers:
        return False
    if len(numbers) > 1:
        return True
    # With one level of numbering, $x may be meant or a stray; the caption and the frequency decide.
    word = numbers[0].name.strip(". ").lower()
    if word in _VOLUME_WORDS:
        return True
    return not names_a_number(numbers[0]) and pattern.per_year <= QUARTERLY
