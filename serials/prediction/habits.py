"""What a known issue shows about a title that its pattern leaves open."""

from dataclasses import replace
from datetime import date

from .captions import Captions, Level
from .chronology import Chronology, Conventions, month_number, years_of
from .pattern import Pattern
from .rules import SEASONS, Days
from .subfields import Levels, ends_of

_VOLUME_WORDS = {"v", "vol", "volume", "t", "tome", "bd", "band", "jahrg", "jg", "jahrgang", "année", "año", "anno"}
_NUMBER_WORDS = {"no", "nos", "nr", "n", "num", "núm", "number", "issue", "iss", "heft", "h", "fasc", "№"}


def _named(captions: Captions, levels: Levels) -> list[int | None]:
    level = captions.dated("month", "season")
    return [month_number(end) for end in ends_of(levels.get(level.code, ""))] if level else []


def year_style_of(captions: Captions, levels: Levels) -> str:
    year, named = captions.dated("year"), _named(captions, levels)
    if not year or year.code not in levels or not all(named) or not named:
        return ""
    if "/" in levels[year.code]:
        return "split" * (named[1] == 24)
    return "first" * ((named[1] or 0) < (named[0] or 0) <= 12)


def _winter_opens_year(pattern: Pattern, conventions: Conventions, levels: Levels, day: date | None) -> bool:
    turning, captions = 22 if conventions.southern else 24, pattern.captions
    listed = [rule.first.season for rule in pattern.date_rules if rule.action == "p" and rule.first.season]
    if len(listed) > 1 or not captions.dated("season"):
        return listed[:1] == [turning] and len(listed) > 1
    if day:
        return day.month in (1, 2, 4, 7, 10)
    season, number = _named(captions, levels)[0], levels.get(captions.numbers[-1].code) if captions.numbers else ""
    return pattern.changes == (Days(month=1),) and season in SEASONS and number == str((season - turning) % 4 + 1)


def chronology_for(pattern: Pattern, conventions: Conventions, levels: Levels, day: date | None) -> Chronology:
    captions, named = pattern.captions, _named(pattern.captions, levels)
    if conventions.winter_first is None:
        conventions = replace(conventions, winter_first=_winter_opens_year(pattern, conventions, levels, day))
    if not pattern.split_years and not conventions.winter_first:
        conventions = replace(conventions, year_style=conventions.year_style or year_style_of(captions, levels))
    chronology = Chronology(captions, conventions, _season_months(pattern, conventions, named))
    year = captions.dated("year")
    if not year or (year.code not in levels and not pattern.split_years):
        return chronology
    first, last = years_of(levels[year.code]) if year.code in levels else (0, 0)
    at_the_turn = conventions.year_style or _one_issue_spans_years(pattern, levels, named)
    if not pattern.split_years and (last == first or at_the_turn):
        return chronology
    change = pattern.changes[0] if pattern.changes else None
    opens = (change.month or conventions.month_of(change.season)) if change else 7 if named else 1
    return replace(chronology, year_span=max(last - first, 1), year_opens=opens)


def _season_months(pattern: Pattern, conventions: Conventions, named: list[int | None]) -> frozenset[int]:
    published = [rule for rule in pattern.date_rules if rule.action != "o"]
    ends = [end for rule in published for end in (rule.first, rule.last) if end]
    seasons = frozenset(conventions.month_of(end.season) for end in ends if end.season)
    if any(end.month for end in ends):
        return seasons
    seasonal = named[0] in SEASONS if named and named[0] else bool(pattern.captions.dated("season"))
    return frozenset(range(1, 13)) if seasonal else frozenset()


def _one_issue_spans_years(pattern: Pattern, levels: Levels, named: list[int | None]) -> bool:
    """True for a December/January issue or a double annual, as against a title dated 2025/2026 throughout."""
    if named:
        return (named[0] or 0) > (named[1] or 0)
    doubled = any("/" in levels.get(level.code, "") for level in pattern.captions.numbers)
    return doubled or any(rule.last and rule.last.month < rule.first.month for rule in pattern.date_rules)


def names_a_number(level: Level) -> bool:
    return level.name.strip(". ").lower() in _NUMBER_WORDS


def is_a_caption(word: str) -> bool:
    """Whether the word, in lower case and with no full stop, is a usual one for a volume or a number."""
    return word in _VOLUME_WORDS or word in _NUMBER_WORDS


def calendar_turns_volume(pattern: Pattern) -> bool:
    """With one level of numbering, $x may be meant or a stray; the caption and the frequency decide."""
    numbers = pattern.captions.numbers
    if pattern.captions.under_year:
        return True
    if not pattern.changes or not numbers:
        return False
    word = numbers[0].name.strip(". ").lower()
    return len(numbers) > 1 or word in _VOLUME_WORDS or (not names_a_number(numbers[0]) and pattern.per_year <= 4)
