"""Counts volumes, numbers and parts.

The levels work like the wheels of an odometer. The lowest moves with each issue, and when it has completed its unit
(twelve numbers to a volume, say) the level above moves too. In many titles the calendar moves the top level instead.
"""

from dataclasses import dataclass

from formats.translation import gettext

from .captions import RESTARTS, Level
from .errors import PatternError
from .numerals import Numerals, numerals_for
from .pattern import Pattern
from .rules import OMITTED, PUBLISHED
from .subfields import Levels, ends_of

Span = tuple[int, int]
"""The first and last number of an issue at one level: (7, 8) for no.7/8, and (7, 7) for no.7."""

_FURTHEST_COUNTED = 1000  # a bound on the search for an issue's place


@dataclass(frozen=True)
class Counter:
    """One level of numbering."""

    level: Level
    numerals: Numerals
    restarts: bool
    """Whether the count starts again when the level above moves."""
    per_unit: int
    """How many numbers make one of the level above; 0 if that is not known."""
    offset: int
    """Running numbers complete a unit this many numbers after a multiple of `per_unit`."""
    listed: tuple[int, ...]
    """The numbers that are published, where a rule lists them."""
    skipped: frozenset[int]
    joined: dict[int, int]
    """The last number of each combined issue, by its first."""

    def read(self, levels: Levels) -> Span:
        value = levels.get(self.level.code)
        if value is None:
            raise PatternError(
                gettext("The issue has no “{name}” (${code}), which the pattern counts.").format(
                    name=self.level.name, code=self.level.code
                )
            )
        first, last = map(self.numerals.read, ends_of(value))
        if first is None or last is None or (last < first and not self.restarts):
            raise PatternError(
                gettext("“{value}” cannot be counted on from as a “{name}”.").format(value=value, name=self.level.name)
            )
        return first, last

    def write(self, span: Span) -> str:
        first, last = span
        text = self.numerals.write(first)
        return text if first == last else f"{text}/{self.numerals.write(last)}"

    def after(self, number: int) -> Span:
        """The numbers of the issue that follows this number. After 0 comes the first of a unit."""
        following = number + 1
        for listed in self.listed:
            if listed > number:
                following = listed
                break
        while following in self.skipped:
            following += 1
        return following, self.joined.get(following, following)

    def ends_unit(self, span: Span) -> bool:
        """Whether this is the last issue before the level above moves."""
        first, last = span
        if self.listed and self.restarts:
            return last >= self.listed[-1]
        if not self.per_unit:
            return False
        following = self.after(last)[0]
        if self.restarts:
            return following > self.per_unit
        this_unit = (first - 1 - self.offset) // self.per_unit
        next_unit = (following - 1 - self.offset) // self.per_unit
        return next_unit != this_unit

    def issues_before(self, number: int) -> int:
        """How many issues come before this number in its unit."""
        if self.restarts and (self.listed or self.joined or self.skipped):
            count = 0
            reached = self.after(0)[1]
            while reached < min(number, _FURTHEST_COUNTED):
                count += 1
                reached = self.after(reached)[1]
            return count
        count = number - 1 - self.offset
        if self.per_unit and not self.restarts:
            return count % self.per_unit
        return count


def counter_for(level: Level, pattern: Pattern, example: Levels, offset: int = 0) -> Counter:
    """Makes the counter for a level. `example` is a known issue, which shows what the pattern leaves out."""
    listed, skipped, joined = _sorted_rules(level, pattern)
    value = ends_of(example.get(level.code, ""))[0]
    numerals = numerals_for(level, value)
    per_unit, _pieces = pattern.unit_size(level)
    if level.continuity:
        restarts = level.continuity == RESTARTS
    else:
        # A number higher than a volume holds must have run on.
        number = numerals.read(value) or 0
        restarts = 0 < number <= per_unit
    return Counter(level, numerals, restarts, per_unit, offset, listed, skipped, joined)


def _sorted_rules(level: Level, pattern: Pattern) -> tuple[tuple[int, ...], frozenset[int], dict[int, int]]:
    """Sorts the rules about a level into a counter's `listed`, `skipped` and `joined`."""
    listed: set[int] = set()
    skipped: set[int] = set()
    joined = {}
    for rule in pattern.number_rules:
        if rule.code != level.code:
            continue
        if rule.action == OMITTED:
            skipped.update(range(rule.first, rule.last + 1))
        elif rule.last > rule.first:
            joined[rule.first] = rule.last
        if rule.action == PUBLISHED:
            listed.add(rule.first)
    if listed:
        listed.update(joined)
    return tuple(sorted(listed)), frozenset(skipped), joined


@dataclass(frozen=True)
class Numbering:
    """Levels that carry into one another, from the top one down."""

    counters: tuple[Counter, ...]
    by_calendar: bool = False
    """The calendar, not the count, turns the top level."""
    under_year: bool = False
    """The year stands in for a volume, so the volume has no counter here."""

    def read(self, levels: Levels) -> list[Span]:
        return [counter.read(levels) for counter in self.counters]

    def advance(self, spans: list[Span], new_volume: bool) -> list[Span]:
        """The next issue's numbers. `new_volume` says that the calendar has passed a change of volume."""
        counters = self.counters
        calendar_turns = new_volume and self.by_calendar

        # Find the highest level that moves.
        moving = 0
        if not calendar_turns:
            highest_counted = 1 if self.by_calendar and not self.under_year else 0
            moving = len(counters) - 1
            if moving < highest_counted:
                return spans  # the only level is a volume, which waits for the calendar
            while moving > highest_counted and counters[moving].ends_unit(spans[moving]):
                moving -= 1

        following = spans[:moving]
        above_moved = calendar_turns and self.under_year
        for index in range(moving, len(counters)):
            counter = counters[index]
            previous = 0 if above_moved and counter.restarts else spans[index][1]
            following.append(counter.after(previous))
            above_moved = True
        return following

    def widen(self, spans: list[Span], further: int) -> list[Span]:
        """An issue's numbers with those of the next few. It stops short of a new volume."""
        for _ in range(further):
            *above, (_first, last) = self.advance(spans, new_volume=False)
            if above != spans[:-1]:
                break
            spans = [*above, (spans[-1][0], last)]
        return spans

    def place(self, spans: list[Span]) -> int:
        """How many issues come before this one in its volume, as far as the numbers tell."""
        below_volume = 0 if self.under_year or len(self.counters) == 1 else 1
        place = 0
        for counter, (first, _) in zip(self.counters[below_volume:], spans[below_volume:], strict=True):
            place = place * counter.per_unit + counter.issues_before(first)
        return max(place, 0)
