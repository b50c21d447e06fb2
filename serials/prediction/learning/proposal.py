"""Turns the pattern that fits a history best into a proposal, with its doubts."""

import re
from dataclasses import dataclass, replace
from itertools import groupby, islice

from formats.translation import gettext

from ..captions import parse_captions
from ..chronology import Conventions
from ..errors import PatternError
from ..numerals import number_in
from ..pattern import parse_pattern
from ..predictor import Predicted, Predictor
from ..subfields import Levels, ends_of
from .doubts import doubts_about
from .numbers import countings
from .past import Past, read_past
from .search import Finding, search

_SAME_COST = 0.005
_TWO_YEARS_OF_A_DAILY = 732


@dataclass(frozen=True)
class Proposal:
    pattern: str
    conventions: Conventions
    last: Predicted
    doubts: tuple[str, ...] = ()
    """Why the history does not decide; empty where it does."""

    def following(self, count: int) -> list[Predicted]:
        return list(islice(Predictor(parse_pattern(self.pattern), self.last, self.conventions).after(), count))


def propose(captions_text: str, history: list[Levels]) -> Proposal:
    """Finds the pattern that fits the past issues best. Where no schedule fits, it predicts numbers only."""
    past = read_past(parse_captions(captions_text), history)
    findings = search(past)
    if not findings:
        return _irregular(past)
    best = findings[0]
    doubts = list(doubts_about(best, past))
    rival = _rival(findings, past)
    if rival:
        doubts.append(
            gettext("Another pattern fits as well and predicts otherwise: {pattern}").format(pattern=rival.pattern)
        )
    proposal = _proposal_from(best)
    if best.fit.misfits and past.shows_months:
        proposal = _with_coming_volume_size(proposal)
    return replace(proposal, doubts=tuple(doubts))


def _proposal_from(finding: Finding) -> Proposal:
    candidate = finding.fit.candidate
    return Proposal(candidate.pattern, candidate.conventions, finding.fit.last)


def _rival(findings: list[Finding], past: Past) -> Proposal | None:
    """A pattern that fits as well as the best and predicts other issues."""
    count = max(len(past.issues) // 2, 2)

    def foreseen(finding: Finding) -> list[Levels]:
        return [issue.levels for issue in _proposal_from(finding).following(count)]

    best = findings[0]
    expected = foreseen(best)
    for finding in findings[1:]:
        if finding.cost - best.cost >= _SAME_COST or _counts_one_year(finding, best):
            continue
        if foreseen(finding) != expected:
            return _proposal_from(finding)
    return None


def _counts_one_year(finding: Finding, best: Finding) -> bool:
    """A weekly or daily whose volume is a year long always fits that year's count too, which is no evidence for it."""
    by_calendar = parse_pattern(best.fit.candidate.pattern)
    by_count = parse_pattern(finding.fit.candidate.pattern)
    return by_calendar.per_year > 24 and len(by_calendar.changes) == 1 and not by_count.changes


def _with_coming_volume_size(proposal: Proposal) -> Proposal:
    """Where $x turns the volume, $u may still count an older or an odd one. Count the next whole volume instead."""
    pattern = parse_pattern(proposal.pattern)
    if not pattern.changes or len(pattern.captions.numbers) != 2 or pattern.captions.under_year:
        return proposal
    volume, number = pattern.captions.numbers
    coming = proposal.following(min(3 * pattern.per_year, _TWO_YEARS_OF_A_DAILY))
    volumes = [list(issues) for _, issues in groupby(coming, lambda issue: issue.levels[volume.code])]
    if len(volumes) < 3:
        return proposal
    whole = volumes[1]
    size = len(whole)
    if number.continuity == "r":
        size = number_in(ends_of(whole[-1].levels[number.code])[1]) or size
    return replace(proposal, pattern=re.sub(r"\$u[^$]*", f"$u{size}", proposal.pattern, count=1))


def _irregular(past: Past) -> Proposal:
    if not past.captions.numbers:
        raise PatternError(
            gettext("The history does not decide a pattern: its dates follow no rule, and it has no numbers.")
        )
    counting = next(countings(past.captions, past.issues, [], None))
    doubt = gettext("The dates follow no rule that a pattern can state, so only numbers are predicted.")
    return Proposal(counting.captions + "$wx", past.conventions, Predicted(past.issues[-1]), (doubt,))
