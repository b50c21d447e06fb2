"""What a known issue shows about a title that its pattern leaves open."""

from dataclasses import replace

from .chronology import Chronology, Conventions, month_number, years_of
from .pattern import Pattern
from .rules import SEASONS
from .subfields import Levels, ends_of

_VOLUME_WORDS = {"v", "vol", "volume", "t", "tome", "bd", "band", "jahrg", "jg", "jahrgang", "année", "año", "anno"}
_NUMBER_WORDS = {"no", "nos", "nr", "n", "num", "núm", "number", "issue", "iss", "heft", "h", "fasc", "№"}


def chronology_for(pattern: Pattern, conventions: Conventions, levels: Levels) -> Chronology:
    captions = pattern.captions
    listed = [rule for rule in pattern.date_rules if rule.action == "p" and rule.first.season]
    if conventions.winter_first is None:
        turning = 22 if conventions.southern else 24
        conventions = replace(conventions, winter_first=len(listed) > 1 and listed[0].first.season == turning)
    level = captions.dated("month", "season")
    named = [month_number(end) for end in ends_of(levels.get(level.code, ""))] if level else []
    chronology = Chronology(captions, conventions, _season_months(pattern, conventions, named))
    year = captions.dated("year")
    if not year or (year.code not in levels and not pattern.split_years):
        return chronology
    first, last = years_of(levels[year.code]) if year.code in levels else (0, 0)
    if not pattern.split_years:
        if named == [24, 24] and last > first and not conventions.winter_first:
            return replace(chronology, split_winter=True)
        if last == first or _one_issue_spans_years(pattern, levels, named):
            return chronology
    change = pattern.changes[0] if pattern.changes else None
    opens = (change.month or conventions.month_of(change.season)) if change else 7 if level else 1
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


def calendar_turns_volume(pattern: Pattern) -> bool:
    """With one level of numbering, $x may be meant or a stray; the caption and the frequency decide."""
    numbers = pattern.captions.numbers
    if pattern.captions.under_year:
        return True
    if not pattern.changes or not numbers:
        return False
    word = numbers[0].name.strip(". ").lower()
    return len(numbers) > 1 or word in _VOLUME_WORDS or (word not in _NUMBER_WORDS and pattern.per_year <= 4)
