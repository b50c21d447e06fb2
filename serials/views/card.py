"""Lays a subscription's pieces out as its check-in card: a row for each year, and a column for each month."""

import calendar
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple

from django.utils import timezone
from django.utils.dates import WEEKDAYS_ABBR

from serials.models import Kind, State, Subscription
from serials.models.pieces import CLAIMABLE

from .cells import Cell

YEARS_ON_CARD = 4
UNDATED = 0
_MOST_IN_A_COLUMN = 10  # a month with more issues is drawn as a calendar
_MOST_IN_A_LOW_ROW = 27  # three years of a weekly would push its issue out of view
_NEAR_THE_TURN = timedelta(21)


class Entry(NamedTuple):
    """As little of a piece as it takes to place it, since decades of a daily are many."""

    pk: int
    kind: str
    state: str
    day: date | None
    expected: date | None

    @property
    def year(self) -> int:
        return self.day.year if self.day else UNDATED


@dataclass
class Month:
    first: date
    cells: list[Cell] = field(default_factory=list)
    days: dict[int, list[Cell]] = field(default_factory=lambda: defaultdict(list))

    @staticmethod
    def weekdays() -> list[str]:
        return [str(name)[:2] for name in WEEKDAYS_ABBR.values()]

    def calendar(self) -> list[tuple[int, list[Cell]]]:
        """Each day from the Monday on which its first week begins. A day of another month is 0."""
        days = calendar.Calendar().itermonthdays(self.first.year, self.first.month)
        return [(day, self.days.get(day, [])) for day in days]


@dataclass
class Year:
    number: int
    is_calendar: bool
    received: int
    lacking: int
    months: list[Month] = field(default_factory=list)
    undated: list[Cell] = field(default_factory=list)

    @property
    def folded(self) -> bool:
        return not self.months and not self.undated


def entries_of(subscription: Subscription) -> list[Entry]:
    """In order of publication. A part of a joined issue has no cell of its own."""
    rows = subscription.pieces.exclude(state=State.COMBINED).order_by("issue__sort_key", "pk")
    columns = ("pk", "issue__kind", "state", "issue__cover_date", "received_date", "expected_date")
    return [
        Entry(pk, kind, state, cover or received, expected)
        for pk, kind, state, cover, received, expected in rows.values_list(*columns)
    ]


def _calendar_years(entries: Sequence[Entry]) -> set[int]:
    in_month = Counter((entry.day.year, entry.day.month) for entry in entries if entry.day)
    return {year for (year, _month), count in in_month.items() if count > _MOST_IN_A_COLUMN}


def _cells(subscription: Subscription, entries: Sequence[Entry]) -> dict[int, Cell]:
    pieces = subscription.pieces.select_related("issue")
    return {piece.pk: Cell(piece) for piece in pieces.filter(pk__in=[entry.pk for entry in entries])}


def _fill(year: Year, entries: Sequence[Entry], cells: dict[int, Cell]) -> None:
    months = {}
    if year.number != UNDATED and not year.is_calendar:
        months = {number: Month(date(year.number, number, 1)) for number in range(1, 13)}
    for entry in entries:
        if not entry.day:
            year.undated.append(cells[entry.pk])
            continue
        month = months.setdefault(entry.day.month, Month(entry.day.replace(day=1)))
        month.cells.append(cells[entry.pk])
        month.days[entry.day.day].append(cells[entry.pk])
    year.months = [months[number] for number in sorted(months)]


def _years(subscription: Subscription, entries: Sequence[Entry], is_shown: Callable[[Entry], bool]) -> list[Year]:
    """A year of which nothing is shown is folded. The undated come last."""
    today = timezone.localdate()
    calendars = _calendar_years(entries)
    cells = _cells(subscription, [entry for entry in entries if is_shown(entry)])
    by_year = defaultdict(list)
    for entry in entries:
        by_year[entry.year].append(entry)
    years = []
    for number in sorted(by_year, key=lambda number: (number == UNDATED, number)):
        own = by_year[number]
        received = sum(entry.state == State.RECEIVED for entry in own)
        lacking = sum(
            entry.state in (*CLAIMABLE, State.UNAVAILABLE) and (entry.expected or today) < today for entry in own
        )
        years.append(Year(number, number in calendars, received, lacking))
        if shown := [entry for entry in own if entry.pk in cells]:
            _fill(years[-1], shown, cells)
    return years


def _years_open(entries: Sequence[Entry]) -> set[int]:
    """The latest few, or for a daily the present one."""
    numbers = sorted({entry.year for entry in entries})
    calendars = _calendar_years(entries)
    begun = [number for number in numbers if number <= timezone.localdate().year] or numbers[:1]
    return {UNDATED, begun[-1], *(number for number in numbers[-YEARS_ON_CARD:] if number not in calendars)}


def whole_card(subscription: Subscription, every_year: bool, also: int | None) -> list[tuple[str, list[Year]]]:
    """For the subscription's page: each kind's name and its years. `also` is a folded year to open."""
    entries = entries_of(subscription)
    card = []
    for kind, name in Kind.choices:
        if own := [entry for entry in entries if entry.kind == kind]:
            opened = {entry.year for entry in own} if every_year else _years_open(own) | {also or UNDATED}
            card.append((str(name), _years(subscription, own, _is_of(opened))))
    return card


def _is_of(years: set[int]) -> Callable[[Entry], bool]:
    return lambda entry: entry.year in years


def _months_between(one: date, other: date) -> int:
    return abs((one.year - other.year) * 12 + one.month - other.month)


@dataclass
class DeskCard:
    """The part of the card around one issue, and the issues to which the arrow keys lead from it."""

    years: list[Year]
    moves: dict[str, int]
    is_calendar: bool


def desk_card(subscription: Subscription, kind: str, piece_id: int | None) -> DeskCard:
    entries = [entry for entry in entries_of(subscription) if entry.kind == kind]
    place = next((place for place, entry in enumerate(entries) if entry.pk == piece_id), len(entries))
    dated = [entry.day for entry in entries[: place + 1] if entry.day]
    middle = dated[-1] if dated else timezone.localdate()
    calendars = _calendar_years(entries)
    is_tall = sum(entry.year == middle.year for entry in entries) > _MOST_IN_A_LOW_ROW

    def is_near(entry: Entry) -> bool:
        if not entry.day:
            return True
        if entry.year in calendars:
            return _months_between(entry.day, middle) <= 1
        if is_tall:
            return entry.year in ((middle - _NEAR_THE_TURN).year, (middle + _NEAR_THE_TURN).year)
        return abs(entry.year - middle.year) <= 1

    years = [year for year in _years(subscription, entries, is_near) if not year.folded]
    leap = timedelta(7 if middle.year in calendars else 365)
    earlier = entries[:place]
    later = entries[place + 1 :]
    moves = {
        "ArrowLeft": earlier[-1:],
        "ArrowRight": later[:1],
        "ArrowUp": [entry for entry in earlier if entry.day and entry.day <= middle - leap][-1:],
        "ArrowDown": [entry for entry in later if entry.day and entry.day >= middle + leap][:1],
    }
    return DeskCard(years, {key: found[0].pk for key, found in moves.items() if found}, middle.year in calendars)
