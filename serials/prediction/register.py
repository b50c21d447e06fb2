"""A title's issues, indexed so that those which may be a given one are found without comparing them all."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Generic, TypeVar

from .identity import Description, Match, Precision, compare, dates_agree, numbered_again

T = TypeVar("T")
_WIDEST_INDEXED = 400
_EVERY_KEY = "every key"
Shape = tuple[tuple[int, ...], bool]
"""The places of a description's numbers, and whether it has parallel numbers."""


@dataclass(frozen=True)
class Found(Generic[T]):
    item: T
    description: Description
    match: Match
    """How the description that was sought stands to this one."""


def _keys(description: Description, places: tuple[int, ...]) -> Iterable[Hashable]:
    """Two descriptions that can match share a key: their numbers at these places or, with none, a month."""
    if places:
        numbers = description.numbers.at(places)
        span = range(numbers.first[-1], numbers.last[-1] + 1)
        if numbers.first[:-1] != numbers.last[:-1] or not 0 < len(span) <= _WIDEST_INDEXED:
            return [_EVERY_KEY]
        return [(*numbers.first[:-1], number) for number in span]
    if not (period := description.period):
        return [description.words]
    if period.precision <= Precision.YEAR and period.last.year > period.first.year + 1:
        return [_EVERY_KEY]
    return range(period.first.year * 12 + period.first.month, period.last.year * 12 + period.last.month + 1)


class _Group(Generic[T]):
    """Descriptions of one shape."""

    def __init__(self) -> None:
        self.entries: list[tuple[T, Description]] = []
        self.indexes: dict[tuple[int, ...], dict[Hashable, list[int]]] = {}

    def add(self, item: T, description: Description) -> None:
        self.entries.append((item, description))
        for places in self.indexes:
            self._index(places, len(self.entries) - 1)

    def _index(self, places: tuple[int, ...], position: int) -> None:
        for key in _keys(self.entries[position][1], places):
            self.indexes[places][key].append(position)

    def candidates(self, description: Description, places: tuple[int, ...]) -> list[tuple[T, Description]]:
        if places not in self.indexes:
            self.indexes[places] = defaultdict(list)
            for position in range(len(self.entries)):
                self._index(places, position)
        keys = list(_keys(description, places))
        if _EVERY_KEY in keys:
            return self.entries
        positions: set[int] = set()
        for key in (*keys, _EVERY_KEY):
            positions.update(self.indexes[places].get(key, ()))
        return [self.entries[position] for position in sorted(positions)]


class Register(Generic[T]):
    def __init__(self) -> None:
        self.groups: dict[Shape, _Group[T]] = defaultdict(_Group)
        self.restarts: list[date] = []
        """The dates from which the publisher is known to have used numbers again."""

    def add(self, item: T, description: Description, repeats: bool = False) -> None:
        self.groups[description.numbers.places, bool(description.parallel.places)].add(item, description)
        if repeats and description.period:
            self.restarts.append(description.period.first)

    def related(self, description: Description) -> Iterator[Found[T]]:
        """Everything that shares a number with it or, where numbers cannot be compared, a date."""
        for (places, has_parallel), group in self.groups.items():
            shared = description.numbers.shared_with(places)
            by_parallel = not shared and has_parallel and description.parallel.places
            for item, other in group.entries if by_parallel else group.candidates(description, shared):
                match = compare(description, other)
                if match is not Match.DIFFERENT:
                    yield Found(item, other, match)

    def in_another_run(self, one: Description, other: Description) -> bool:
        """Whether the publisher began the numbers again between two issues that have the same ones."""
        if not one.period or not other.period or dates_agree(one, other):
            return False
        earlier, later = sorted((one.period.first, other.period.first))
        return numbered_again(one, other) or any(earlier < restart <= later for restart in self.restarts)

    def same_issues(self, description: Description) -> list[Found[T]]:
        """What cannot stand beside it as another issue. Those whose dates agree come first."""
        found = [
            other
            for other in self.related(description)
            if other.match.is_one_issue and not self.in_another_run(description, other.description)
        ]
        return sorted(found, key=lambda other: not dates_agree(description, other.description))
