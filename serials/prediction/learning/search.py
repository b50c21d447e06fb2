"""Pairs schedules with ways of counting, and ranks the pairs by how well they replay the history."""

from dataclasses import dataclass, replace

from .chance import fits_by_chance
from .habit import weigh
from .holes import hides_a_stray
from .misfits import Kind, Misfit, rules_named
from .numbers import Counting
from .past import Past
from .replay import Candidate, Fit, replay
from .timetables import Timetable, plain_timetables, tolerant_timetables
from .volumes import plain_countings, tolerant_countings

_FEW_RULES = 3
_COUNTINGS_KEPT = 4


@dataclass(frozen=True)
class Finding:
    """A pattern that the history bears out. The lower its cost, the better it fits."""

    fit: Fit
    cost: float
    since: int
    """The place of the first issue that the pattern accounts for; those before it kept an older habit."""

    @property
    def misfits(self) -> list[Misfit]:
        """Those that the older habit does not excuse."""
        if not self.since:
            return self.fit.misfits
        return [misfit for misfit in self.fit.misfits if misfit.place > self.since]


def search(past: Past) -> list[Finding]:
    """The patterns that the history bears out, the best first."""
    fits = _exact_fits(past)
    # Enough exceptions can fit any stray date exactly, so only a pattern with few ends the search.
    if not any(_is_plain(fit.candidate.pattern) for fit in fits):
        fits += _tolerant_fits(past)
    findings = []
    for verdict in weigh([(fit.candidate.pattern, fit.misfits) for fit in fits], past):
        finding = Finding(fits[verdict.trial], verdict.cost, verdict.since)
        older = None if verdict.older_trial is None else fits[verdict.older_trial]
        if _is_credible(finding, past) and not fits_by_chance(finding.fit, finding.since, older, past):
            findings.append(finding)
    return findings


def _is_plain(pattern: str) -> bool:
    return "$yo" not in pattern or rules_named(pattern) <= _FEW_RULES


def _candidate(timetable: Timetable, counting: Counting) -> Candidate:
    frequency, mark, rules = timetable.schedule.partition("$y")
    pattern = counting.captions + frequency + counting.changes + mark + rules + counting.rules
    conventions = replace(timetable.conventions, volume_offset=counting.offset)
    return Candidate(pattern, conventions, timetable.anchor)


def _exact_fits(past: Past) -> list[Fit]:
    """A regular title is settled here, quickly, since a wrong guess is dropped at its first misfit."""
    if past.dates != sorted(past.dates):
        return []
    countings_if_placed = {placed: plain_countings(past, placed) for placed in (True, False)}
    fits = []
    for timetable in plain_timetables(past):
        placed = timetable.anchor.date is not None
        for counting in countings_if_placed[placed]:
            fit = replay(_candidate(timetable, counting), past, exactly=True)
            if fit and not hides_a_stray(fit, past):
                fits.append(fit)
    return fits


def _tolerant_fits(past: Past) -> list[Fit]:
    """Trying every pair is slow, so the leading schedules choose the countings that the others are tried with."""
    leading, others = tolerant_timetables(past)
    tried = _try_pairs(leading, tolerant_countings(past), past)
    verdicts = weigh([(fit.candidate.pattern, fit.misfits) for _, fit in tried], past)
    ranked = dict.fromkeys(tried[verdict.trial][0] for verdict in verdicts)
    tried += _try_pairs(others, list(ranked)[:_COUNTINGS_KEPT], past)
    return [fit for _, fit in tried if not hides_a_stray(fit, past)]


def _try_pairs(timetables: list[Timetable], countings: list[Counting], past: Past) -> list[tuple[Counting, Fit]]:
    tried = []
    for timetable in timetables:
        for counting in countings:
            fit = replay(_candidate(timetable, counting), past)
            if fit:
                tried.append((counting, fit))
    return tried


def _is_credible(finding: Finding, past: Past) -> bool:
    """Whether the misfits are few enough to be exceptions. A cover day may wander throughout."""
    count = len(past.issues) - finding.since
    missing = 0
    strays = 0
    wrong = 0
    for misfit in finding.misfits:
        missing += misfit.missing
        if misfit.kind is Kind.STRAY_DATE:
            strays += 1
        elif misfit.kind in (Kind.ODD_ISSUE, Kind.FRESH_START, Kind.OFF_SCHEDULE):
            wrong += 1
    most_wrong = count // 6
    most_faults = count // 4
    # Two years of a quarterly are only eight issues, and may still hold a few faults.
    if count >= 8:
        most_wrong = max(most_wrong, 2)
        most_faults = max(most_faults, 3)
    return missing <= count and wrong <= most_wrong and strays + wrong <= most_faults
