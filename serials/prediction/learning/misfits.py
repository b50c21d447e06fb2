"""The ways in which a past issue can depart from a pattern, and how much each counts against the pattern."""

import re
from dataclasses import dataclass
from enum import Enum, auto


class Kind(Enum):
    GAP = auto()  # issues are missing before this one
    DAY_OFF = auto()  # the expected number, dated a few days off
    STRAY_DATE = auto()  # the expected number, dated further off
    ODD_ISSUE = auto()  # an extra issue or a mistyped number, after which the count goes on as before
    FRESH_START = auto()  # a break or a jump, from which the count goes on
    OFF_SCHEDULE = auto()  # the same, at an issue whose date the schedule lacks, such as a combined one


_COSTS = {
    Kind.GAP: 0.7,
    Kind.DAY_OFF: 0.5,
    Kind.STRAY_DATE: 1.0,
    Kind.ODD_ISSUE: 1.1,
    Kind.FRESH_START: 1.0,
    Kind.OFF_SCHEDULE: 1.0,
}
_COST_PER_MISSING_ISSUE = 0.05
# A rule is cheaper than one misfit, so that a habit is kept. A one-off is not: its rule fails in the other year.
_COST_PER_RULE = 0.26
_COST_PER_FURTHER_BREAK = 0.1  # only enough to settle a tie: one summer break is likelier than two
_OMITTED_MONTHS = re.compile(r"\$yom([\d,]+)")


@dataclass(frozen=True)
class Misfit:
    place: int
    """The issue's index in the history."""
    kind: Kind
    missing: int = 0
    on_time: bool = False
    """Whether the issue bears the date that was due, so that only its number is amiss."""

    @property
    def cost(self) -> float:
        return _COSTS[self.kind] + self.missing * _COST_PER_MISSING_ISSUE


def rules_named(pattern: str) -> int:
    """How many exceptions and further dates the pattern's $y spells out."""
    rules = "$y" + pattern.partition("$y")[2]
    return rules.count(",") + rules.count("$yo") + rules.count("$yc") + rules.count("$ype")


def cost_of_rules(pattern: str) -> float:
    return rules_named(pattern) * _COST_PER_RULE + _further_breaks(pattern) * _COST_PER_FURTHER_BREAK


def _further_breaks(pattern: str) -> int:
    """How many runs of omitted months there are after the first."""
    match = _OMITTED_MONTHS.search(pattern)
    if not match:
        return 0
    months = {int(month) for month in match[1].split(",")}
    last_months = [month for month in months if month % 12 + 1 not in months]
    return max(len(last_months) - 1, 0)
