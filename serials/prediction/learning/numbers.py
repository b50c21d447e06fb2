"""Ways of counting that could have produced a run of numbers, the likeliest first."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby, pairwise

from ..captions import Captions, Level
from ..chronology import Conventions
from ..numerals import numerals_for, numerals_like
from ..subfields import Levels, ends_of

Spans = list[tuple[int, int]]


@dataclass(frozen=True)
class Counting:
    captions: str
    """The captions with their $u, $v and $z."""
    changes: str = ""
    rules: str = ""
    offset: int = 0


def _spans(level: Level, history: list[Levels]) -> Spans:
    numerals = numerals_for(level, ends_of(history[-1].get(level.code, ""))[0])
    ends = (ends_of(levels.get(level.code, "")) for levels in history)
    return [(numerals.read(first) or 0, numerals.read(last) or 0) for first, last in ends]


def _scheme(level: Level, history: list[Levels]) -> str:
    if level.scheme:
        return f"$z{level.scheme}"
    found = [numerals_like(ends_of(levels.get(level.code, ""))[0]) for levels in history]
    styles, case = {numerals.style for numerals in found}, "b" if found[0].lower else "c"
    if level.unit or "digits" in styles:
        return ""
    lettered = "letters" in styles and all(len(levels.get(level.code, "")) == 1 for levels in history)
    return f"$zb{case}Latn" if lettered else f"$za{case}rn##" if "roman" in styles else ""


def _restarts(before: Spans, after: Spans) -> bool:
    # A new volume's first issue may still bear the old volume's number, so the middle issue is asked too.
    reached = max(before[-1][1], before[len(before) // 2][1])
    return after[0][0] <= reached


def _count(parents: list[object], spans: Spans) -> tuple[str, int, int]:
    """A level's $v, its $u (0 if no unit was seen to end) and where running numbers turn."""
    units = [[span for _, span in run] for _, run in groupby(zip(parents, spans, strict=True), lambda pair: pair[0])]
    if len(units) == 1:
        return "r", 0, 0
    if any(_restarts(before, after) for before, after in pairwise(units)):
        return "r", max(unit[-1][1] for unit in units), 0
    whole = [after[-1][1] - before[-1][1] for before, after in pairwise(units[:-1])]
    size = max(whole or [unit[-1][1] - unit[0][0] + 1 for unit in units])
    return "c", max(size, 1), (units[-1][0][0] - 1) % max(size, 1)


def _changes(turns: list[tuple[date, date]], seasons: Conventions | None) -> Iterator[str]:
    """$x values for volumes that turned between each pair of dates."""
    if not turns:
        return
    if all((before.year, before.month) != (after.year, after.month) for before, after in turns):
        months = sorted({after.month for _, after in turns})
        yield "$x" + ",".join(str(seasons.season_of(month)) if seasons else f"{month:02}" for month in months)
    windows: list[set[str]] = []
    for before, after in turns:
        days = {f"{after - timedelta(days=n):%m%d}" for n in range(min((after - before).days, 366))} - {"0229"}
        shared = next((window for window in windows if window & days), None)
        if shared:
            shared &= days
        elif days:
            windows.append(days)
    if windows and not seasons:
        points = (min(window, key=lambda day: (day[2:] != "01", -int(day))) for window in windows)
        yield "$x" + ",".join(sorted(point.removesuffix("01") if point[2:] == "01" else point for point in points))


def countings(
    captions: Captions, history: list[Levels], dates: list[date], seasons: Conventions | None
) -> Iterator[Counting]:
    text, rules, listed, offset = "", "", "", 0
    year = captions.dated("year") if captions.under_year else None
    for level in captions.levels:
        text += f"${level.code}{level.caption}"
        family = captions.numbers if level in captions.numbers else captions.parallel
        if level not in family:
            continue
        above = [other.code for other in (year, *family) if other and family[0].code <= "f" and other.code < level.code]
        above = above or [other.code for other in family if other.code < level.code]
        spans = _spans(level, history)
        if above:
            continuity, size, turn = _count([[levels.get(code) for code in above] for levels in history], spans)
            text += f"$u{size or 'var'}$v{continuity}"
            offset = turn if captions.numbers[1:2] == (level,) else offset
            starts = Counter(spans)
            if continuity == "r" and level.code <= "f" and min(starts.values()) > 1 and len(starts) < size:
                listed = f"$ype{ord(level.code) - 96}" + ",".join(
                    "/".join(map(str, sorted({*span}))) for span in sorted(starts)
                )
            joined = sorted({span for span in spans if span[1] > span[0]})
            if joined and continuity == "r" and level.code <= "f":
                rules += f"$yce{ord(level.code) - 96}" + ",".join(f"{first}/{last}" for first, last in joined)
        text += _scheme(level, history)
    for changes in _likely_changes(captions, history, dates, seasons):
        for number_rules in dict.fromkeys([rules, "", listed]):
            yield Counting(text, changes, number_rules, 0 if changes else offset)


def _likely_changes(
    captions: Captions, history: list[Levels], dates: list[date], seasons: Conventions | None
) -> list[str]:
    if not captions.numbers or not dates:
        return [""]
    top = captions.levels[0].code
    turns = [(dates[i], dates[i + 1]) for i in range(len(dates) - 1) if history[i].get(top) != history[i + 1].get(top)]
    changes = list(dict.fromkeys(_changes(turns, seasons)))
    if len(captions.numbers) == 1 and not captions.under_year:
        return ["", *changes]
    by_month = [change for change in changes if all(len(point) == 2 for point in change[2:].split(","))]
    return [*by_month, "", *(change for change in changes if change not in by_month)] if turns else ["$x01", ""]
