"""How far one copy's holdings go: its last issue, whether that is on its card, in a bound volume or in a text."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from itertools import islice

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from core.errors import Refusal
from serials.earlier_holdings import holdings_lines
from serials.models import Issue, Pattern, State, Subscription
from serials.prediction import Levels, PatternError, Predicted, parse_captions, parse_pattern
from serials.prediction.identity import Description, Match, compare, dates_agree, describe
from serials.prediction.labels import sort_key_of
from serials.prediction.statements import is_left_open, last_year_named, levels_under, reaches_past, unread_parts
from serials.services.already_held import is_stated, stretches_of
from serials.services.expecting import AHEAD, MOST_AT_ONCE
from serials.services.patterns import Plan
from serials.services.stored_issues import ISSUES, description_of

from .unread_text import might_reach_past

_OPEN = gettext_noop("The holdings end in an open range, so the last issue is not known.")
_VAGUE = gettext_noop("The holdings go further than the last single issue that they name.")
_UNREAD = gettext_noop("The holdings say “{part}”, which could not be read and may name later issues.")
_SUMMARY = gettext_noop("The holdings end in a volume or year that may be held only in part.")
_MOST_TRIED = 20
_MOST_UNDATED = 2000


@dataclass(frozen=True)
class Reach:
    last: Predicted | None = None
    doubt: str = ""
    """Why the copy may hold later issues too."""
    has_unread_text: bool = False
    """Some of its recent holdings cannot be told issue by issue."""

    @property
    def day(self) -> date | None:
        return self.last.date if self.last else None


def _same_rhythm(text: str, other: str) -> bool:
    """An issue of the years when a title was quarterly is no place for its monthly pattern to start."""
    if "$w" not in other or text == other:
        return True
    try:
        return parse_pattern(text).per_year == parse_pattern(other).per_year
    except PatternError:
        return False


def as_a_start(issue: Issue, text: str) -> Predicted | None:
    """The issue under another pattern's captions. None if that pattern cannot go on from it."""
    levels = levels_under(parse_captions(text), issue.pattern.captions, issue.levels)
    if levels is None or not _same_rhythm(text, issue.pattern.text):
        return None
    # The first of January may only stand for a cover that names its year.
    is_exact = issue.cover_date is not None and (issue.cover_date.month, issue.cover_date.day) != (1, 1)
    has_no_year = not issue.pattern.captions.dated("year")
    return Predicted(levels, issue.cover_date if is_exact or has_no_year else None)


class _Holdings:
    def __init__(self, subscription: Subscription, kind: str, plan: Plan) -> None:
        self.subscription, self.kind, self.plan = subscription, kind, plan
        self.captions = parse_captions(plan.text)
        own = ISSUES.filter(
            kind=kind, pieces__subscription=subscription, pieces__state__in=(State.RECEIVED, State.NOT_PUBLISHED)
        )
        self.issues = list(own.order_by("-sort_key"))
        self.items = [description_of(issue, plan.conventions) for issue in self.issues]
        self.stretches = stretches_of(subscription, Pattern(kind=kind, text=plan.text), plan.conventions)
        lines = holdings_lines(subscription.earlier_holdings)
        self.text = "\n".join(line.text for line in lines if line.kind == kind and line.published)

    def describe(self, issue: Predicted) -> Description:
        return describe(self.captions, issue.levels, issue.date, self.plan.conventions)

    def _named_issues(self, ends: Iterable[Levels]) -> list[Predicted]:
        starts = (as_a_start(issue, self.plan.text) for issue in self.issues)
        named = list(islice(filter(None, starts), _MOST_TRIED))
        in_the_text = [stretch.last_issue(self.captions) for stretch in self.stretches]
        return named + [Predicted(levels) for levels in (*in_the_text, *ends) if levels]

    def latest_start(self, ends: Iterable[Levels]) -> Pattern | None:
        """The pattern, started from the latest issue that is named in full."""
        started = []
        for issue in self._named_issues(ends):
            with suppress(Refusal):
                plan = replace(self.plan, start=issue, in_hand=True)
                started.append(plan.pattern(self.subscription.title, self.kind))
        return max(
            started,
            key=lambda pattern: sort_key_of(self.captions, pattern.start_levels, pattern.start_date),
            default=None,
        )

    def last_covered(self, pattern: Pattern) -> Predicted:
        """Counts on from the pattern's start, through the volumes and years that are held whole."""
        last, horizon = pattern.start, timezone.localdate() + AHEAD
        start = self.describe(last)
        volumes = [item for item in self.items if compare(item, start) is Match.HOLDS or reaches_past(item, start)]
        if not volumes and not self.stretches:
            return last
        with suppress(PatternError):
            for issue in islice(pattern.predictor().after(), MOST_AT_ONCE if last.date else _MOST_UNDATED):
                if issue.date and issue.date > horizon:
                    break
                coming = self.describe(issue)
                bound = any(
                    compare(volume, coming) is Match.HOLDS and dates_agree(volume, coming) for volume in volumes
                )
                if bound or is_stated(self.subscription, self.stretches, coming):
                    last = issue
        return last

    def goes_past(self, last: Predicted, ends: Iterable[Levels]) -> bool:
        marks = self.items + [stretch.last or stretch.first for stretch in self.stretches]
        marks += [self.describe(Predicted(levels)) for levels in ends]
        issue = self.describe(last)
        if issue.period and issue.period.last.year < last_year_named(self.text) <= timezone.localdate().year:
            return True
        return any(reaches_past(mark, issue) for mark in marks)

    def unread_past(self, issue: Predicted) -> str:
        """The first part of the text that cannot be read and may go on after the issue."""
        description, per_year = self.describe(issue), parse_pattern(self.plan.text).per_year
        parts = unread_parts(self.text, self.captions.counted)
        return next((part for part in parts if might_reach_past(part, description, int(per_year) or 1)), "")

    def doubt_after(self, pattern: Pattern, last: Predicted) -> str:
        """Why the text may cover the issue that follows the last."""
        if part := self.unread_past(last):
            return _(_UNREAD).format(part=part)
        with suppress(PatternError):
            following = self.describe(next(pattern.predictor().after(last)))
            if any(stretch.covers(following) for stretch in self.stretches):
                return _(_SUMMARY)
        return ""


def _is_up_to_date(pattern: Pattern, last: Predicted) -> bool:
    with suppress(PatternError):
        following = next(pattern.predictor().after(last))
        return following.date is not None and following.date >= timezone.localdate().replace(day=1)
    return False


def reach_of(subscription: Subscription, kind: str, plan: Plan, ends: Sequence[Levels] = ()) -> Reach:
    """`plan` needs no start. `ends` are where the file's ranges end, in case their text cannot be read again."""
    try:
        holdings = _Holdings(subscription, kind, plan)
    except PatternError:
        return Reach()
    is_open = is_left_open(holdings.text)
    pattern = holdings.latest_start(ends)
    if not pattern:
        return Reach(doubt=_(_OPEN) if is_open else "")
    last = holdings.last_covered(pattern)
    is_behind = not _is_up_to_date(pattern, last)
    if is_open and is_behind:
        return Reach(doubt=_(_OPEN))
    doubt = holdings.doubt_after(pattern, last) if is_behind else ""
    if holdings.goes_past(last, ends):
        doubt = doubt or _(_VAGUE)
    return Reach(last, doubt, has_unread_text=bool(holdings.unread_past(last)))
