"""Tells a librarian what the learner discounted, and what the history leaves open."""

from collections.abc import Iterator, Sequence

from formats.translation import gettext as _

from ..labels import label_of
from ..subfields import Levels
from .holes import lone_holes
from .misfits import Kind
from .past import Past
from .replay import replay
from .search import Finding

_MOST_NAMED = 3


def doubts_about(finding: Finding, past: Past) -> Iterator[str]:
    yield from _thin_history(past)
    yield from _older_issues(finding, past)
    yield from _exceptions(finding, past)
    yield from _unproven_omissions(finding, past)


def _thin_history(past: Past) -> Iterator[str]:
    under_a_year = False
    if past.shows_months:
        under_a_year = (max(past.dates)[1] - min(past.dates)[0]).days < 360
    if len(past.issues) < 3 or under_a_year:
        yield _("The history covers less than a full year or three issues, so yearly exceptions may be missing.")
    numbers = past.captions.numbers
    if len(numbers) > 1 and len({levels[numbers[0].code] for levels in past.issues}) == 1:
        yield _("The history shows no change of volume, so where the next begins is a guess.")
    if not past.dates:
        yield _("The history has no dates, so only numbers are predicted.")


def _older_issues(finding: Finding, past: Past) -> Iterator[str]:
    if finding.since or _earlier_years_differ(finding, past):
        first = label_of(past.captions, past.issues[finding.since])
        yield _(
            "The issues before {first} came out or were numbered differently, so the pattern follows the later ones."
        ).format(first=first)


def _earlier_years_differ(finding: Finding, past: Past) -> bool:
    """Whether the issues too old to learn from depart from the pattern, other than by being incomplete."""
    if not past.earlier:
        return False
    fit = replay(finding.fit.candidate, past.earlier)
    return fit is None or any(misfit.kind is not Kind.GAP for misfit in fit.misfits)


def _exceptions(finding: Finding, past: Past) -> Iterator[str]:
    misdated = _issues_with(finding, past, Kind.DAY_OFF, Kind.STRAY_DATE)
    if len(misdated) == 1:
        yield _("The date of {issues} does not fit the other issues, so it was ignored.").format(
            issues=_named(past, misdated)
        )
    elif misdated:
        yield _("The dates of {issues} do not fit the usual schedule, so they were ignored.").format(
            issues=_named(past, misdated)
        )

    irregular = _issues_with(finding, past, Kind.ODD_ISSUE, Kind.FRESH_START, Kind.OFF_SCHEDULE)
    if irregular:
        yield _("The run of numbers or dates breaks at {issues}; the pattern does not repeat this.").format(
            issues=_named(past, irregular)
        )
    if past.extras:
        yield _("Supplements and extra parts were left out and are not predicted: {issues}.").format(
            issues=_named(past, past.extras)
        )

    missing = sum(misfit.missing for misfit in finding.misfits)
    if missing > 1:
        yield _("The history lacks {missing} issues that this pattern expects; they may never have come out.").format(
            missing=missing
        )


def _unproven_omissions(finding: Finding, past: Past) -> Iterator[str]:
    following = []
    for hole in lone_holes(finding.fit, past):
        later = (place for place in past.believable if past.dates[place][0] > hole)
        place = next(later, past.believable[-1])
        if past.issues[place] not in following:
            following.append(past.issues[place])
    if following:
        names = _named(past, following)
        yield _(
            "The pattern repeats the break before {names}, which was seen only once; a date may be wrong instead."
        ).format(names=names)


def _issues_with(finding: Finding, past: Past, *kinds: Kind) -> list[Levels]:
    return [past.issues[misfit.place] for misfit in finding.misfits if misfit.kind in kinds]


def _named(past: Past, issues: Sequence[Levels]) -> str:
    """The issues' labels as a phrase, cut short where there are many."""
    names = [label_of(past.captions, levels) for levels in issues[:_MOST_NAMED]]
    if len(issues) > _MOST_NAMED:
        names.append(_("{count} more").format(count=len(issues) - _MOST_NAMED))
    if len(names) == 1:
        return names[0]
    return _("{issues} and {last}").format(issues=", ".join(names[:-1]), last=names[-1])
