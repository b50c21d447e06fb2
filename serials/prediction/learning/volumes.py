"""Suggests countings for a history in which volumes changed their size, or once turned out of time."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import pairwise
from statistics import median_low

from .dates import dates_by_place
from .numbers import Counting, countings
from .past import Past

_SIZE = re.compile(r"\$u[^$]*")


def plain_countings(past: Past, placed: bool) -> list[Counting]:
    """Countings that take the history at its word. `placed` spreads issues that show only a year over it."""
    days = _days(past) if past.shows_months or placed else []
    return list(countings(past.captions, past.issues, days, past.seasons_in(past.issues)))


def tolerant_countings(past: Past) -> list[Counting]:
    """Countings that some part of the history suggests, the recent parts first."""
    days = _days(past)
    turns = _turns(past)
    guesses: list[Counting] = []
    for part in _parts(turns, len(past.issues)):
        issues = past.issues[part]
        guesses.extend(countings(past.captions, issues, days[part], past.seasons_in(issues)))

    if days and turns and len(past.captions.counted) > 1:
        from_january = _with_changes(guesses, _even_changes(days, turns, [1]))
        recent_months = [days[turn].month for turn in turns[-3:]]
        from_turns = _with_changes(guesses, _even_changes(days, turns, recent_months))
        # A volume that opened with the year will do so again, whatever the month of the first issue.
        if _volume_opened_last_year(days, turns):
            guesses = from_january + guesses + from_turns
        else:
            guesses = guesses + from_turns + from_january
    return _distinct(guesses)


def _days(past: Past) -> list[date]:
    if past.shows_months:
        return [first for first, _ in past.dates]
    years = [first.year for first, _ in past.dates]
    return [first for first, _ in dates_by_place(years)] if years else []


def _turns(past: Past) -> list[int]:
    """The places of the issues that open a volume."""
    top = past.captions.levels[0].code
    turns = []
    for place, (before, after) in enumerate(pairwise(past.issues), start=1):
        if before.get(top) != after.get(top):
            turns.append(place)
    return turns


def _volume_opened_last_year(days: list[date], turns: list[int]) -> bool:
    """Whether the latest year that the history sees begin also began a volume."""
    for place in range(len(days) - 1, 0, -1):
        if days[place].year == days[place - 1].year + 1:
            return place in turns
    return False


def _parts(turns: list[int], size: int) -> Iterator[slice]:
    """From just before each of the last turns; then everything; then all but the last volume."""
    for turn in reversed(turns[-3:]):
        yield slice(turn - 1, size)
    yield slice(0, size)
    if len(turns) > 1:
        yield slice(0, turns[-1])


def _even_changes(days: list[date], turns: list[int], months: list[int]) -> list[str]:
    """$x values that cut the year into equal volumes, one of which opens in one of the months."""
    lengths = [round((days[after] - days[before]).days / 30.4) for before, after in pairwise(turns)]
    likely_lengths = [lengths[-1], median_low(lengths), max(lengths)] if lengths else []
    changes = []
    for length in (*likely_lengths, 12):
        if length not in (1, 2, 3, 4, 6, 12):
            continue
        for month in months:
            openings = range((month - 1) % length + 1, 13, length)
            changes.append("$x" + ",".join(f"{opening:02}" for opening in openings))
    return list(dict.fromkeys(changes))


def _with_changes(guesses: list[Counting], changes: list[str]) -> list[Counting]:
    changed = []
    for change in changes:
        for counting in guesses:
            changed.append(replace(counting, changes=change, offset=0))
    return changed


def _distinct(guesses: list[Counting]) -> list[Counting]:
    """Where $x turns the volume, countings that differ only in its size predict alike."""
    kept: dict[Counting, Counting] = {}
    for counting in guesses:
        key = counting
        if counting.changes:
            key = replace(counting, captions=_SIZE.sub("", counting.captions, count=1))
        kept.setdefault(key, counting)
    return list(kept.values())
