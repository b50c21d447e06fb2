"""Suggests ways of counting that could have produced a run of numbers, the likeliest first."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

from ..captions import RESTARTS, RUNS_ON, Captions, Level
from ..chronology import Conventions
from ..numerals import numerals_for, numerals_like
from ..subfields import MAIN_CODES, Levels, ends_of

Spans = list[tuple[int, int]]
"""The first and last number of each issue, at one level."""

_Turns = list[tuple[date, date]]
"""For each change of volume, the dates of the issues before and after it."""


@dataclass(frozen=True)
class Counting:
    """The parts of a pattern that concern its numbers."""

    captions: str
    """The captions with their $u, $v and $z."""
    changes: str = ""
    """The $x text."""
    rules: str = ""
    """The $y text about numbers."""
    offset: int = 0
    """Becomes `Conventions.volume_offset`."""


def countings(
    captions: Captions, history: list[Levels], dates: list[date], seasons: Conventions | None
) -> Iterator[Counting]:
    """Suggests countings for the issues. `dates` has one date for each, or is empty; `seasons` is for a seasonal."""
    text = ""
    combined = ""
    listed = ""
    offset = 0
    for level in captions.levels:
        text += f"${level.code}{level.caption}"
        if level not in captions.numbers and level not in captions.parallel:
            continue
        spans = _spans(level, history)
        above = _codes_above(level, captions)
        if above:
            continuity, size, turn = _count(_units(above, history, spans))
            text += f"$u{size or 'var'}$v{continuity}"
            if captions.numbers[1:2] == (level,):
                offset = turn
            if continuity == RESTARTS and level.code in MAIN_CODES:
                listed = _listing_rule(level, spans, size) or listed
                combined += _combining_rule(level, spans)
        text += _scheme(level, history)
    for changes in _likely_changes(captions, history, dates, seasons):
        for number_rules in dict.fromkeys([combined, "", listed]):
            yield Counting(text, changes, number_rules, 0 if changes else offset)


def _first_value(level: Level, levels: Levels) -> str:
    return ends_of(levels.get(level.code, ""))[0]


def _spans(level: Level, history: list[Levels]) -> Spans:
    numerals = numerals_for(level, _first_value(level, history[-1]))
    spans = []
    for levels in history:
        first, last = ends_of(levels.get(level.code, ""))
        spans.append((numerals.read(first) or 0, numerals.read(last) or 0))
    return spans


def _scheme(level: Level, history: list[Levels]) -> str:
    """The $z text for a level that is written in letters or Roman numerals."""
    if level.scheme:
        return f"$z{level.scheme}"
    found = [numerals_like(_first_value(level, levels)) for levels in history]
    styles = {numerals.style for numerals in found}
    case = "b" if found[0].lower else "c"
    if level.unit or "digits" in styles:
        return ""
    if "letters" in styles and all(len(levels.get(level.code, "")) == 1 for levels in history):
        return f"$zb{case}Latn"
    if "roman" in styles:
        return f"$za{case}rn##"
    return ""


def _codes_above(level: Level, captions: Captions) -> list[str]:
    """The levels within which this one is counted."""
    family = captions.parallel
    if level in captions.numbers:
        year = captions.dated("year") if captions.under_year else None
        family = (year, *captions.numbers) if year else captions.numbers
    return [other.code for other in family if other.code < level.code]


def _units(above: list[str], history: list[Levels], spans: Spans) -> list[Spans]:
    """Groups a level's numbers into runs during which the levels above stay the same."""
    units: list[Spans] = []
    previous_parents = None
    for levels, span in zip(history, spans, strict=True):
        parents = [levels.get(code) for code in above]
        if parents != previous_parents:
            units.append([])
        units[-1].append(span)
        previous_parents = parents
    return units


def _opening_number(unit: Spans) -> int:
    return unit[0][0]


def _closing_number(unit: Spans) -> int:
    return unit[-1][1]


def _restarts(before: Spans, after: Spans) -> bool:
    # A new volume's first issue may still bear the old volume's number, so the middle issue is asked too.
    _, middle_number = before[len(before) // 2]
    return _opening_number(after) <= max(_closing_number(before), middle_number)


def _count(units: list[Spans]) -> tuple[str, int, int]:
    """A level's $v, its $u (0 if no unit was seen to end) and where running numbers turn."""
    if len(units) == 1:
        return RESTARTS, 0, 0
    if any(_restarts(before, after) for before, after in pairwise(units)):
        return RESTARTS, max(_closing_number(unit) for unit in units), 0
    # The first and last units may be incomplete, so they are measured only if there are no others.
    sizes = [_closing_number(after) - _closing_number(before) for before, after in pairwise(units[:-1])]
    if not sizes:
        sizes = [_closing_number(unit) - _opening_number(unit) + 1 for unit in units]
    size = max(*sizes, 1)
    return RUNS_ON, size, (_opening_number(units[-1]) - 1) % size


def _listing_rule(level: Level, spans: Spans, size: int) -> str:
    """A rule that lists a volume's issues, where there are fewer than its numbers and each was seen twice."""
    times_seen = Counter(spans)
    if min(times_seen.values()) > 1 and len(times_seen) < size:
        return _number_rule("p", level, sorted(times_seen))
    return ""


def _combining_rule(level: Level, spans: Spans) -> str:
    joined = {(first, last) for first, last in spans if last > first}
    return _number_rule("c", level, sorted(joined)) if joined else ""


def _number_rule(action: str, level: Level, spans: Spans) -> str:
    depth = MAIN_CODES.index(level.code) + 1
    values = []
    for span in spans:
        low, high = sorted(span)
        values.append(str(low) if low == high else f"{low}/{high}")
    return f"$y{action}e{depth}" + ",".join(values)


def _likely_changes(
    captions: Captions, history: list[Levels], dates: list[date], seasons: Conventions | None
) -> list[str]:
    """The $x texts to try, in order. An empty one leaves the volume to the count of issues."""
    if not captions.numbers or not dates:
        return [""]
    turns = _turns(captions, history, dates)
    changes = list(dict.fromkeys(_changes(turns, seasons)))
    if len(captions.numbers) == 1 and not captions.under_year:
        return ["", *changes]
    if not turns:
        return ["$x01", ""]
    by_month = [change for change in changes if _names_no_day(change)]
    by_day = [change for change in changes if change not in by_month]
    return [*by_month, "", *by_day]


def _turns(captions: Captions, history: list[Levels], dates: list[date]) -> _Turns:
    top = captions.levels[0].code
    turns = []
    for place in range(1, len(dates)):
        if history[place - 1].get(top) != history[place].get(top):
            turns.append((dates[place - 1], dates[place]))
    return turns


def _names_no_day(change: str) -> bool:
    return all(len(point) == 2 for point in change.removeprefix("$x").split(","))


def _changes(turns: _Turns, seasons: Conventions | None) -> Iterator[str]:
    """$x texts that explain the turns: first by the months of the new volumes, then by days between the issues."""
    if not turns:
        return
    if all((before.year, before.month) != (after.year, after.month) for before, after in turns):
        months = sorted({after.month for _, after in turns})
        yield "$x" + ",".join(str(seasons.season_of(month)) if seasons else f"{month:02}" for month in months)
    windows = _windows(turns)
    if windows and not seasons:
        yield "$x" + ",".join(sorted(_likeliest_point(window) for window in windows))


def _windows(turns: _Turns) -> list[set[str]]:
    """For each yearly change of volume, the days (as MMDD) on which it could fall. Each further year narrows them."""
    windows: list[set[str]] = []
    for before, after in turns:
        length = min((after - before).days, 366)
        days = {f"{after - timedelta(days=back):%m%d}" for back in range(length)}
        days.discard("0229")
        shared = next((window for window in windows if window & days), None)
        if shared:
            shared.intersection_update(days)
        elif days:
            windows.append(days)
    return windows


def _likeliest_point(window: set[str]) -> str:
    """The last month that begins in the window, or else the window's last day."""
    months = [day[:2] for day in window if day.endswith("01")]
    return max(months or window)
