"""Whether anything can have come out between two issues, and which volumes are whole.

A holdings statement must never say that the library has what it lacks, so a run goes on only where that is shown.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from itertools import groupby, pairwise

from .captions import Captions
from .holdings import Holding, Shelf
from .identity import VOLUME, Description, Precision
from .labels import label_of
from .subfields import Levels, is_number
from .values import parts_of, span_of

GAP, BREAK = ",", ";"
_SLACK = {Precision.YEAR: timedelta(3), Precision.MONTH: timedelta(3), Precision.DAY: timedelta()}


@dataclass(frozen=True)
class Listed:
    """One of a title's issues, with where one copy stands on it."""

    label: str
    shelf: Shelf
    captions: Captions
    levels: Levels
    description: Description
    schedule: int | None = None
    """Issues that one dated pattern predicted share this, and nothing came out between them unlisted."""
    leaves_out_numbers: bool = False
    """Its pattern says that some numbers are not used."""

    @property
    def volume(self) -> int | None:
        """None unless it is an issue within one volume."""
        numbers = self.description.numbers
        within_one = len(numbers.places) > 1 and numbers.first[0] == numbers.last[0]
        return numbers.first[0] if within_one and numbers.places[0] == VOLUME else None


def _distance(before: Description, after: Description) -> timedelta | None:
    """The time between the end of one cover's period and the start of the next, where both are as exact."""
    if not before.period or not after.period or before.period.precision != after.period.precision:
        return None
    if before.period.precision is Precision.GUESS or before.period.words or after.period.words:
        return None
    return after.period.first - before.period.last


class Continuity:
    """What a title's issues show about its habits."""

    def __init__(self, issues: Sequence[Listed]) -> None:
        highest: dict[int, int] = {}
        for issue in issues:
            if issue.volume is not None:
                highest[issue.volume] = max(highest.get(issue.volume, 0), issue.description.numbers.last[1])
        top = max(highest.values(), default=0)
        self.volume_size = top if top > 1 and Counter(highest.values())[top] > 1 else None
        """The highest number, if two volumes have reached it."""
        steps = Counter[timedelta]()
        for before, after in pairwise(issues):
            distance = _distance(before.description, after.description)
            follows = not before.description.numbers.places or self._counts_on(before.description, after.description)
            if distance and distance > timedelta() and follows:
                steps[distance] += 1
        numbered = any(issue.description.numbers.places for issue in issues)
        # With no numbers to prove that two issues are neighbours, one distance alone is no habit.
        self.step = min(steps) if steps and (numbered or steps.total() > 2) else timedelta(1)

    @staticmethod
    def _counts_on(before: Description, after: Description) -> bool:
        ours, theirs = before.numbers, after.numbers
        return bool(ours.places) and ours.places == theirs.places and theirs.first[-1] == ours.last[-1] + 1

    def _dates_follow(self, before: Description, after: Description) -> bool:
        distance = _distance(before, after)
        if distance is None or not before.period:
            return False
        return distance <= self.step + _SLACK[before.period.precision]

    def ends_its_volume(self, issue: Listed) -> bool:
        numbers = issue.description.numbers
        if len(numbers.places) != 2:
            return False
        size = issue.captions.numbers[-1].per_unit
        if is_number(size) and issue.captions.numbers[-1].continuity != "c":
            return numbers.last[-1] == int(size)
        return numbers.last[-1] == self.volume_size

    def _numbers_follow(self, before: Listed, after: Listed, scheduled: bool) -> bool:
        ours, theirs = before.description.numbers, after.description.numbers
        shared = ours.shared_with(theirs.places)
        ends, starts = ours.at(shared).last, theirs.at(shared).first
        turn = next((place for place in range(len(shared)) if ends[place] != starts[place]), None)
        if turn is None:
            return True  # a repeated number, or 8a after 8
        if starts[turn] != ends[turn] + 1:
            return False
        lower = list(zip(ours.last[turn + 1 :], theirs.first[turn + 1 :], strict=False))
        if lower and all(start == end + 1 for end, start in lower):
            return True  # the numbers run on through the volumes
        if any(start != 1 for start in theirs.first[turn + 1 :]):
            return False
        if scheduled or len(ours.places) == turn + 1 or self.ends_its_volume(before):
            return True
        by_month = before.description.period and before.description.period.precision >= Precision.MONTH
        return bool(by_month) and self._dates_follow(before.description, after.description)

    def mark_between(self, before: Listed, after: Listed) -> str:
        """Empty where one follows the other; a break where only the numbering jumped; otherwise a gap."""
        ours, theirs = before.description, after.description
        scheduled = before.schedule is not None and before.schedule == after.schedule
        if not ours.numbers.shared_with(theirs.numbers.places):
            return "" if scheduled or self._dates_follow(ours, theirs) else GAP
        if (scheduled and after.leaves_out_numbers) or self._numbers_follow(before, after, scheduled):
            return ""
        if scheduled:
            return BREAK
        both_predicted = before.schedule is not None and after.schedule is not None
        return BREAK if both_predicted and self._dates_follow(ours, theirs) else GAP


def _in_order(issues: Sequence[Listed]) -> list[Listed]:
    """Where dates cannot tell, as with no.105 (2009:Spring) and no.106 (2009), the numbers do."""
    ordered: list[Listed] = []
    for issue in issues:
        place = len(ordered)
        while place and _belongs_before(issue.description, ordered[place - 1].description):
            place -= 1
        ordered.insert(place, issue)
    return ordered


def _belongs_before(one: Description, other: Description) -> bool:
    shared = one.numbers.shared_with(other.numbers.places)
    if not shared or not one.numbers.at(shared).precedes(other.numbers.at(shared)):
        return False
    return not one.period or not other.period or one.period.overlaps(other.period)


def _volume_name(issues: Sequence[Listed]) -> str:
    captions = issues[0].captions
    top, year = captions.counted[0], captions.dated("year")
    levels = {top.code: issues[0].levels[top.code]}
    first, last = (parts_of(issue.levels.get(year.code, "")) if year else [] for issue in (issues[0], issues[-1]))
    if year and first and last and year != top:
        levels[year.code] = span_of(first[0], last[-1])
    return label_of(captions, levels).replace(" (", "(")


def _is_whole(issues: Sequence[Listed], marks: Sequence[str], start: int, end: int, continuity: Continuity) -> bool:
    """Whether the issues from `start` up to `end`, which share a volume, are all of it and all held."""
    own = issues[start:end]
    if len(own) < 2 or any(issue.shelf is not Shelf.HELD for issue in own) or any(marks[start + 1 : end]):
        return False
    if sum(issue.volume == own[0].volume for issue in issues) > len(own):
        return False
    after_another = start > 0 and not marks[start] and issues[start - 1].volume is not None
    opens = after_another or all(number == 1 for number in own[0].description.numbers.first[1:])
    if end == len(issues):
        return opens and continuity.ends_its_volume(own[-1])
    following = issues[end].description.numbers
    in_the_next_volume = bool(following.places) and following.first[0] != own[0].volume
    return opens and in_the_next_volume and (not marks[end] or continuity.ends_its_volume(own[-1]))


def holdings_from(listed: Sequence[Listed], prefix: str = "") -> list[Holding]:
    """`prefix` goes before the name of a whole volume, as it does before each label."""
    issues = _in_order(listed)
    continuity = Continuity(issues)
    marks = ["", *(continuity.mark_between(before, after) for before, after in pairwise(issues))]
    holdings: list[Holding] = []
    for volume, group in groupby(issues, lambda issue: issue.volume):
        own, start = list(group), len(holdings)
        whole = volume is not None and _is_whole(issues, marks, start, start + len(own), continuity)
        name = prefix + _volume_name(own) if whole else ""
        for place, issue in enumerate(own, start):
            holdings.append(Holding(issue.label, issue.shelf, marks[place], name))
    return holdings
