"""Tries each likely pattern against the history, and keeps the plainest that fits."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from itertools import islice, pairwise, product

from ..captions import Captions, parse_captions
from ..chronology import Chronology, Conventions, month_number
from ..errors import PatternError
from ..labels import sort_key_of
from ..numerals import number_in
from ..pattern import parse_pattern
from ..predictor import Predicted, Predictor
from ..rules import SEASONS
from ..subfields import Levels, ends_of
from .dates import Dates, daily_schedules, monthly_schedules, yearly_schedules
from .numbers import countings

MOST_HISTORY = 1200
_YEARS_USED = 4  # older issues often followed another pattern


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
        text = self.proposal.pattern
        rules = text.count("$y") - text.count("$yp") + text[text.find("$w") :].count(",")
        return 3 * self.wrong + self.gaps + rules / 100


def _key(levels: Levels, captions: Captions) -> tuple[int | None, ...]:
    """Compares 7 with 07 and Sept. with 09."""
    return tuple(
        month_number(end) if level.unit in ("month", "season") else number_in(end)
        for level in captions.levels
        for end in ends_of(levels.get(level.code, ""))[: 1 if level.unit == "year" else 2]
    )


def _replay(proposal: Proposal, captions: Captions, history: list[Levels]) -> _Fit | None:
    """Predict through the history, starting again after each issue that the pattern gets wrong."""
    wrong = gaps = 0
    pattern = parse_pattern(proposal.pattern)
    predictor = Predictor(pattern, Predicted(history[0]), proposal.conventions)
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
            last = Predictor(pattern, Predicted(levels), proposal.conventions).start
            coming = predictor.after(last)
    return _Fit(replace(proposal, last=last), wrong, gaps) if gaps <= len(history) else None


def _dates(captions: Captions, conventions: Conventions, history: list[Levels]) -> Dates:
    return [Chronology(captions, conventions).read(levels) for levels in history] if captions.dated("year") else []


def _candidates(captions: Captions, history: list[Levels], conventions: Conventions) -> Iterator[Proposal]:
    dates = _dates(captions, conventions, history)
    level = captions.dated("month", "season")
    seasons = conventions if level and month_number(ends_of(history[0][level.code])[0]) in SEASONS else None
    if not dates:
        schedules = [""]
    elif captions.dated("day"):
        conventions = replace(conventions, day=max(first.day for first, _ in dates))
        schedules = list(daily_schedules(dates, conventions))
    else:
        schedules = list(monthly_schedules(dates, seasons) if level else yearly_schedules(dates))
    ways = list(countings(captions, history, [first for first, _ in dates], seasons))
    for schedule, counting in product(dict.fromkeys(schedules), ways):
        frequency, _, rules = schedule.partition("$y")
        text = counting.captions + frequency + counting.changes + (rules and "$y" + rules) + counting.rules
        yield Proposal(text, replace(conventions, volume_offset=counting.offset), Predicted(history[-1]))


def _in_order(captions: Captions, history: list[Levels], conventions: Conventions) -> list[Levels]:
    dates: list[date | None] = [first for first, _ in _dates(captions, conventions, history)] or [None] * len(history)
    keyed = {sort_key_of(captions, levels, day): (levels, day) for levels, day in zip(history, dates, strict=True)}
    ordered = [keyed[key] for key in sorted(keyed)][-MOST_HISTORY:]
    newest = ordered[-1][1]
    recent = [levels for levels, day in ordered if not day or not newest or newest.year - day.year < _YEARS_USED]
    return recent if len(recent) >= 6 else [levels for levels, _ in ordered[-6:]]


def _winter_opens_year(captions: Captions, history: list[Levels]) -> bool:
    """True if, in the order given, a winter is followed by another season of its own year."""
    year, season = captions.dated("year"), captions.dated("month", "season")
    if not year or not season:
        return False
    if captions.numbers:
        history = sorted(
            history, key=lambda levels: (captions.under_year and levels[year.code], sort_key_of(captions, levels, None))
        )
    return any(
        month_number(ends_of(a[season.code])[0]) == 24 and a[year.code] == b[year.code] and a != b
        for a, b in pairwise(history)
    )


def _doubts(best: _Fit, fits: list[_Fit], captions: Captions, history: list[Levels]) -> Iterator[str]:
    dates = _dates(captions, best.proposal.conventions, history)
    if len(history) < 3 or (dates and captions.dated("month", "season") and (dates[-1][1] - dates[0][0]).days < 360):
        yield "The history covers less than a full year or three issues, so yearly exceptions may be missing."
    if len(captions.numbers) > 1 and len({levels[captions.numbers[0].code] for levels in history}) == 1:
        yield "The history shows no change of volume, so where the next begins is a guess."
    if not dates:
        yield "The history has no dates, so only numbers are predicted."
    if best.wrong:
        yield f"{best.wrong} of the past issues do not follow this pattern."
    ahead = max(len(history) // 2, 2)
    own = best.proposal.following(ahead)
    for rival in fits:
        if rival.cost - best.cost < 0.005 and rival.proposal.following(ahead) != own:
            yield f"Another pattern fits as well and predicts otherwise: {rival.proposal.pattern}"
            return


def propose(captions_text: str, history: list[Levels]) -> Proposal:
    captions = parse_captions(captions_text)
    if len(history) < 2:
        raise PatternError("The history does not decide a pattern: at least two past issues are needed.")
    for level in (*captions.numbers, *captions.dates):
        if any(level.code not in levels for levels in history):
            raise PatternError(f"A past issue has no “{level.name}” (${level.code}).")
    conventions = Conventions(winter_first=_winter_opens_year(captions, history))
    history = _in_order(captions, history, conventions)
    if len(history) < 2:
        raise PatternError("The history does not decide a pattern: it names one issue only.")
    fits = []
    for candidate in _candidates(captions, history, conventions):
        try:
            fit = _replay(candidate, captions, history)
        except PatternError:
            continue  # a guess that the engine refuses is simply a wrong guess
        fits += [fit] if fit else []
    if not fits:
        return _irregular(captions, history, conventions)
    best = min(fits, key=lambda fit: fit.cost)
    return replace(best.proposal, doubts=tuple(_doubts(best, fits, captions, history)))


def _irregular(captions: Captions, history: list[Levels], conventions: Conventions) -> Proposal:
    if not captions.numbers:
        raise PatternError("The history does not decide a pattern: its dates follow no rule, and it has no numbers.")
    counting = next(countings(captions, history, [], None))
    doubt = "The dates follow no rule that a pattern can state, so only numbers are predicted."
    return Proposal(counting.captions + "$wx", conventions, Predicted(history[-1]), (doubt,))
