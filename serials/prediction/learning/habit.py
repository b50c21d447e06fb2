"""Weighs patterns against a history that may have changed its habit once.

A pattern accounts either for the whole history, or for its recent part while another accounts for the rest.
"""

from collections import Counter
from dataclasses import dataclass
from itertools import accumulate, pairwise

from .misfits import Kind, Misfit, cost_of_rules, rules_named
from .past import Past

_COST_OF_CHANGE = 1.4  # more than one misfit and less than two
_COST_OF_NEW_OMISSIONS = 0.6  # two holes left by stray dates look like two newly omitted months
_COST_OF_IGNORING_A_HABIT = 1.0
_RECENT_WEIGHT = 0.1  # the newest misfit counts this much more than the oldest, so ties go to the recent habit
_CONVINCING_ISSUES = 6
_STEADY_SHARE = 0.8
_FEWEST_DAYS = 80  # two issues of a quarterly
_DAYS_TO_SHOW_A_YEAR = 265

Trial = tuple[str, list[Misfit]]
"""A pattern's text, and where the history departs from it."""


@dataclass(frozen=True)
class Verdict:
    trial: int
    """Which of the trials this is about."""
    cost: float
    since: int = 0
    """The place of the first issue that the pattern accounts for."""
    older_trial: int | None = None
    """The trial that accounts best for the issues before that."""


def weigh(trials: list[Trial], past: Past) -> list[Verdict]:
    """A verdict on each trial, the best first. Equals keep their order."""
    size = len(past.issues)
    totals = [_running_costs(trial, past) for trial in trials]
    older = []
    for place in range(size if trials else 0):
        older.append(min((total[place], index) for index, total in enumerate(totals)))

    verdicts = []
    for index, (pattern, misfits) in enumerate(trials):
        total = totals[index]
        best = Verdict(index, total[size])
        change_cost = _COST_OF_CHANGE
        if "$yo" in pattern:
            change_cost += _COST_OF_NEW_OMISSIONS
        for since, first_counted in _possible_starts(misfits):
            if since >= size - 1:
                continue
            older_cost, older_trial = older[since]
            recent_cost = total[0] + total[size] - total[first_counted]
            cost = older_cost + change_cost + recent_cost
            if cost < best.cost and _shows_a_habit(pattern, misfits, since, past):
                best = Verdict(index, cost, since, older_trial)
        verdicts.append(best)
    return sorted(verdicts, key=lambda verdict: round(verdict.cost, 6))


def _running_costs(trial: Trial, past: Past) -> list[float]:
    """For each count of issues from 0 to all, the cost of the pattern's rules and of its misfits among them."""
    pattern, misfits = trial
    size = len(past.issues)
    costs = [0.0] * size
    for place in _repeated_yearly(misfits, past):
        costs[place] += _COST_OF_IGNORING_A_HABIT
    for misfit in misfits:
        costs[misfit.place] += misfit.cost * (1 + _RECENT_WEIGHT * misfit.place / size)
    return list(accumulate(costs, initial=cost_of_rules(pattern)))


def _repeated_yearly(misfits: list[Misfit], past: Past) -> list[int]:
    """The places of misfits that bear the same date in several years. Those are a habit, not strays."""
    if not past.shows_months:
        return []
    places_by_date: dict[tuple[int, int], dict[int, int]] = {}
    for misfit in misfits:
        if misfit.kind is not Kind.GAP:
            day = past.dates[misfit.place][0]
            places_by_date.setdefault((day.month, day.day), {})[day.year] = misfit.place
    repeated: list[int] = []
    for place_by_year in places_by_date.values():
        if len(place_by_year) > 1:
            repeated.extend(place_by_year.values())
    return repeated


def _possible_starts(misfits: list[Misfit]) -> list[tuple[int, int]]:
    """Where a habit could begin, each with the first place at which misfits would count against it."""
    starts = []
    for misfit in misfits:
        after = misfit.place + 1
        if misfit.place and misfit.kind in (Kind.FRESH_START, Kind.GAP):
            starts.append((misfit.place, after))
        starts.append((after, after))
    return starts


def _shows_a_habit(pattern: str, misfits: list[Misfit], since: int, past: Past) -> bool:
    """Whether the issues from `since` on are many and tidy enough not to fit by chance."""
    count = len(past.issues) - since
    faults = sum(1 for misfit in misfits if misfit.place > since)
    if faults > count // 6:
        return False
    if count >= _CONVINCING_ISSUES + 2 * rules_named(pattern):
        return True
    if not past.shows_months:
        return count >= 3
    days = (past.believable_dates[-1][1] - past.dates[since][0]).days
    days_needed = _DAYS_TO_SHOW_A_YEAR if rules_named(pattern) else _FEWEST_DAYS
    # An irregular title has short tidy runs too, so the older issues must have kept a habit of their own.
    return days >= days_needed and _was_steady(past, since)


def _was_steady(past: Past, until: int) -> bool:
    """Whether most of the issues before a place came the same number of months apart."""
    steps: Counter[int] = Counter()
    for (before, _), (after, _) in pairwise(past.dates[:until]):
        steps[round((after - before).days / 30.4)] += 1
    return steps.total() >= 2 and max(steps.values()) >= steps.total() * _STEADY_SHARE
