"""Counts volumes, numbers and parts."""

from dataclasses import dataclass

from .captions import Level
from .errors import PatternError
from .numerals import Numerals, numerals_for
from .pattern import Pattern
from .subfields import Levels, ends_of

Span = tuple[int, int]


@dataclass(frozen=True)
class Counter:
    """One level of numbering."""

    level: Level
    numerals: Numerals
    restarts: bool
    per_unit: int
    offset: int
    listed: tuple[int, ...]
    skipped: frozenset[int]
    joined: dict[int, int]

    def read(self, levels: Levels) -> Span:
        value = levels.get(self.level.code)
        if value is None:
            raise PatternError(f"The issue has no “{self.level.name}” (${self.level.code}), which the pattern counts.")
        first, last = (self.numerals.read(end) for end in ends_of(value))
        if first is None or last is None or (last < first and not self.restarts):
            raise PatternError(f"“{value}” cannot be counted on from as a “{self.level.name}”.")
        return first, last

    def write(self, span: Span) -> str:
        first, last = span
        text = self.numerals.write(first)
        return text if first == last else f"{text}/{self.numerals.write(last)}"

    def after(self, number: int) -> Span:
        number = next((n for n in self.listed if n > number), number + 1) if self.listed else number + 1
        while number in self.skipped:
            number += 1
        return number, self.joined.get(number, number)

    def ends_unit(self, span: Span) -> bool:
        if self.listed and self.restarts:
            return span[1] >= self.listed[-1]
        if not self.per_unit:
            return False
        following = self.after(span[1])[0]
        if self.restarts:
            return following > self.per_unit
        return (following - 1 - self.offset) // self.per_unit != (span[0] - 1 - self.offset) // self.per_unit


def counter_for(level: Level, pattern: Pattern, example: Levels, offset: int = 0) -> Counter:
    rules = [rule for rule in pattern.number_rules if rule.code == level.code]
    joined = {rule.first: rule.last for rule in rules if rule.action != "o" and rule.last > rule.first}
    skipped = frozenset(n for rule in rules if rule.action == "o" for n in range(rule.first, rule.last + 1))
    listed = {rule.first for rule in rules if rule.action == "p"}
    value = ends_of(example.get(level.code, ""))[0]
    numerals = numerals_for(level, value)
    per_unit = pattern.unit_size(level)[0]
    restarts = level.continuity == "r" if level.continuity else 0 < (numerals.read(value) or 0) <= per_unit
    in_use = tuple(sorted(listed | set(joined))) if listed else ()
    return Counter(level, numerals, restarts, per_unit, offset, in_use, skipped, joined)


@dataclass(frozen=True)
class Numbering:
    """Levels that carry into one another."""

    counters: tuple[Counter, ...]
    by_calendar: bool = False
    """The calendar, not the count, turns the top level."""
    under_year: bool = False

    def read(self, levels: Levels) -> list[Span]:
        return [counter.read(levels) for counter in self.counters]

    def advance(self, spans: list[Span], new_volume: bool) -> list[Span]:
        counters, turn = self.counters, new_volume and self.by_calendar
        highest = 1 if self.by_calendar and not self.under_year else 0
        moving = 0 if turn else len(counters) - 1
        if moving < highest and not turn:
            return spans
        while moving > highest and counters[moving].ends_unit(spans[moving]):
            moving -= 1
        following = spans[:moving]
        for index in range(moving, len(counters)):
            fresh = counters[index].restarts and (index > moving or (turn and self.under_year))
            following.append(counters[index].after(0 if fresh else spans[index][1]))
        return following

    def place(self, spans: list[Span]) -> int:
        """How many issues come before this one in its volume, as far as the numbers tell."""
        skip = 0 if self.under_year or len(self.counters) == 1 else 1
        place = 0
        for counter, (first, _) in zip(self.counters[skip:], spans[skip:], strict=True):
            before = first - 1 - counter.offset
            if counter.restarts and (counter.listed or counter.joined or counter.skipped):
                before, number = 0, counter.after(0)[1]
                while number < min(first, 1000):
                    before, number = before + 1, counter.after(number)[1]
            elif counter.per_unit and not counter.restarts:
                before %= counter.per_unit
            place = place * counter.per_unit + before
        return max(place, 0)
