"""Tries each likely pattern against the history, and keeps the plainest that fits."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice, product

from ..captions import Captions, parse_captions
from ..chronology import Conventions, month_number
from ..errors import PatternError
from ..numerals import number_in
from ..pattern import parse_pattern
from ..predictor import Predicted, Predictor
from ..rules import SEASONS
from ..subfields import Levels, ends_of
from .dates import daily_schedules, dates_by_place, mixed_schedule, monthly_schedules, yearly_schedules
from .numbers import countings
from .past import Past, read_past


@dataclass(frozen=True)
class Proposal:
    pattern: str
    conventions: Conventions
    last: Predicted
    doubts: tuple[str, ...] = ()
    """Why the history does not decide; empty where it does."""

    def following(self, count: int) -> list[Predicted]:
        return list(islice(Predictor(parse_pattern(self.pattern), self.last, self.conventions).after(), count))


@dataclass(frozen=True)
class _Fit:
    proposal: Proposal
    wrong: int
    gaps: int

    @property
    def cost(self) -> float:
        """A rule must explain more than a missing issue would."""
        rules = "$y" + self.proposal.pattern.partition("$y")[2]
        named = rules.count(",") + rules.count("$yo") + rules.count("$yc") + rules.count("$ype")
        return 3 * self.wrong + self.gaps + named / 100


def _key(levels: Levels, captions: Captions) -> tuple[int | None, ...]:
    """Compares 7 with 07, Sept. with 09 and 2025/26 with 2025/2026."""
    return tuple(
        month_number(end) if level.unit in ("month", "season") else number_in(end[-2:] if level.unit == "year" else end)
        for level in captions.levels
        for end in ends_of(levels.get(level.code, ""))
    )


def _replay(candidate: Proposal, captions: Captions, history: list[Levels]) -> _Fit | None:
    """Predict through the history from its first issue, starting again after each that the pattern gets wrong."""
    wrong = gaps = 0
    pattern = parse_pattern(candidate.pattern)
    predictor = Predictor(pattern, candidate.last, candidate.conventions)
    coming, last = predictor.after(), predictor.start
    for levels in history[1:]:
        key = _key(levels, captions)
        for skipped, issue in enumerate(islice(coming, 14)):
            if _key(issue.levels, captions) == key:
                gaps, last = gaps + skipped, issue
                break
        else:
            wrong += 1
            if wrong > len(history) // 6:
                return None
            last = Predictor(pattern, Predicted(levels), candidate.conventions).start
            coming = predictor.after(last)
    return _Fit(replace(candidate, last=last), wrong, gaps) if gaps <= len(history) else None


def _candidates(past: Past) -> Iterator[Proposal]:
    """Each starts from the first issue of the history."""
    captions, history, dates, conventions = past.captions, past.issues, past.dates, past.conventions
    level = captions.dated("month", "season")
    values = [levels[level.code] for levels in history] if level else []
    seasons = conventions if values and all(month_number(ends_of(v)[0]) in SEASONS for v in values) else None
    if not dates:
        schedules = [""]
    elif captions.dated("day"):
        conventions = replace(conventions, day=max(first.day for first, _ in dates))
        schedules = list(daily_schedules(dates, conventions))
    elif level:
        schedules = [mixed] if (mixed := mixed_schedule(values)) else list(monthly_schedules(dates, seasons))
    else:
        schedules = list(yearly_schedules(dates))
    readings = [(Predicted(history[0]), dates if level else [])]
    if dates and not level and (placed := dates_by_place([first.year for first, _ in dates])):
        readings.insert(0, (Predicted(history[0], placed[0][0]), placed))
    for start, known in readings:
        ways = list(countings(captions, history, [first for first, _ in known], seasons))
        for schedule, counting in product(dict.fromkeys(schedules), ways):
            frequency, _, rules = schedule.partition("$y")
            text = counting.captions + frequency + counting.changes + (rules and "$y" + rules) + counting.rules
            yield Proposal(text, replace(conventions, volume_offset=counting.offset), start)


def _doubts(best: _Fit, fits: list[_Fit], past: Past) -> Iterator[str]:
    captions, history, dates = past.captions, past.issues, past.dates
    if len(history) < 3 or (dates and captions.dated("month", "season") and (dates[-1][1] - dates[0][0]).days < 360):
        yield "The history covers less than a full year or three issues, so yearly exceptions may be missing."
    if len(captions.numbers) > 1 and len({levels[captions.numbers[0].code] for levels in history}) == 1:
        yield "The history shows no change of volume, so where the next begins is a guess."
    if not dates:
        yield "The history has no dates, so only numbers are predicted."
    if best.wrong:
        yield f"{best.wrong} of the past issues do not follow this pattern."
    if best.gaps > 1:
        yield f"The history lacks {best.gaps} issues that this pattern expects; they may never have come out."
    ahead = max(len(history) // 2, 2)

    def foreseen(fit: _Fit) -> list[Levels]:
        return [issue.levels for issue in fit.proposal.following(ahead)]

    if rival := next((fit for fit in fits if fit.cost - best.cost < 0.005 and foreseen(fit) != foreseen(best)), None):
        yield f"Another pattern fits as well and predicts otherwise: {rival.proposal.pattern}"


def propose(captions_text: str, history: list[Levels]) -> Proposal:
    past, fits = read_past(parse_captions(captions_text), history), []
    for candidate in _candidates(past):
        try:
            fit = _replay(candidate, past.captions, past.issues)
        except PatternError:
            continue  # a guess that the engine refuses is simply a wrong guess
        fits += [fit] if fit else []
    if not fits:
        return _irregular(past.captions, past.issues, past.conventions)
    best = min(fits, key=lambda fit: fit.cost)
    return replace(best.proposal, doubts=tuple(_doubts(best, fits, past)))


def _irregular(captions: Captions, history: list[Levels], conventions: Conventions) -> Proposal:
    if not captions.numbers:
        raise PatternError("The history does not decide a pattern: its dates follow no rule, and it has no numbers.")
    counting = next(countings(captions, history, [], None))
    doubt = "The dates follow no rule that a pattern can state, so only numbers are predicted."
    return Proposal(counting.captions + "$wx", conventions, Predicted(history[-1]), (doubt,))
