"""Finds an imported title a pattern to go on with."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict
from datetime import date, timedelta

from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from core.errors import Refusal
from core.models import Title
from core.pacing import paced
from core.phrases import in_english, joined
from exchange.report import Report
from serials.models import Kind, Pattern, State, Subscription
from serials.prediction import PatternError, Predicted
from serials.prediction.identity import Match, compare, dates_agree, describe
from serials.prediction.statements import reaches_past
from serials.services.expecting import expect_afresh
from serials.services.learning import learn_from_past
from serials.services.patterns import LONG_AGO, Plan
from serials.services.stored_issues import ISSUES, conventions_of, description_of

STALE = timedelta(2 * 365)


def has_a_frequency(text: str) -> bool:
    return "$w" in text or "$yp" in text


def is_stale(pattern: Pattern, last: Predicted, until: date = date.max) -> bool:
    """Whether going on from this issue would make years of issues late, for a copy that runs `until` then."""
    end = min(timezone.localdate(), until)
    if not last.date or last.date >= end - STALE:
        return False
    try:
        following = next(pattern.predictor().after(last))
    except PatternError:
        return True
    # A title that comes every third year is not overdue after two.
    return following.date is None or following.date < end - LONG_AGO


def is_settled(pattern: Pattern | None) -> bool:
    """Whether it is more than the captions of some imported issues."""
    return pattern is not None and bool(pattern.predicts or pattern.review or pattern.start_levels)


def make_current(pattern: Pattern, report: Report) -> None:
    """Issues that were imported under the same text stay with it."""
    current = Pattern.objects.filter(title=pattern.title_id, kind=pattern.kind, current=True)
    pattern.pk = current.filter(text=pattern.text).values_list("pk", flat=True).first()
    current.update(current=False, review="")
    pattern.save()
    report.created["patterns"] += 1


def _holds_later(pattern: Pattern) -> bool:
    """Whether some item, such as a bound volume, reaches past the pattern's starting issue."""
    conventions, following = conventions_of(pattern), next(pattern.predictor().after())
    start = describe(pattern.captions, pattern.start_levels, pattern.start_date, conventions)
    first = describe(pattern.captions, following.levels, following.date, conventions)
    issues = ISSUES.filter(title=pattern.title_id, kind=pattern.kind, pieces__state=State.RECEIVED)
    since = (pattern.start_date or date.min).replace(month=1, day=1)
    for issue in issues.filter(Q(cover_date=None) | Q(cover_date__gte=since) | Q(pieces__process_status="bound")):
        item = description_of(issue, conventions)
        if reaches_past(item, start) or (compare(item, first) is Match.HOLDS and dates_agree(item, first)):
            return True
    return False


def _usable(title: Title, kind: str, text: str, last: Predicted | None) -> tuple[Pattern | None, str]:
    if not text or not last:
        return None, _("The records name no issue to go on from.") if text else ""
    try:
        pattern = Plan(text, last, in_hand=True).pattern(title, kind)
    except Refusal as refusal:
        return None, str(refusal)
    if not has_a_frequency(text):
        return None, _("The imported pattern has no frequency.")
    if _holds_later(pattern):
        return pattern, _("An item, such as a bound volume, goes further than the last single issue.")
    if is_stale(pattern, pattern.start):
        return pattern, _("The last known issue is from {year}.").format(year=f"{pattern.start_date:%Y}")
    return pattern, ""


def _learnt(title: Title, kind: str) -> tuple[Pattern | None, str]:
    with suppress(PatternError, Refusal):
        proposal = learn_from_past(title.pk, kind)
        pattern = Pattern(title=title, kind=kind, text=proposal.pattern, **asdict(proposal.conventions))
        pattern.start_levels, pattern.start_date = proposal.last.levels, proposal.last.date
        return pattern, joined(" ", [_("Proposed from the imported issues."), *proposal.doubts])
    return None, ""


def _proposed(title: Title, kind: str, last: Predicted | None, guess: str) -> tuple[Pattern | None, str]:
    pattern, reason = _learnt(title, kind)
    if pattern or not guess:
        return pattern, reason
    pattern = Pattern(title=title, kind=kind, text=guess)
    if last:
        pattern.start_levels, pattern.start_date = last.levels, last.date
    return pattern, _("Proposed from the frequency in the record.")


def settle_pattern(
    title: Title,
    kind: str,
    report: Report,
    text: str = "",
    last: Predicted | None = None,
    guess: str = "",
    doubt: str = "",
) -> Pattern | None:
    """Take the source's own pattern if it can predict; else propose one for review, from the issues or `guess`.

    `doubt` is the caller's reason not to trust `last`. Returns the pattern if one was saved.
    """
    present = Pattern.objects.filter(title=title, kind=kind, current=True).first()
    if present and is_settled(present) and not present.review:
        return None
    pattern, fault = _usable(title, kind, text, last)
    review = doubt or fault
    # A proposal gives way only to another pattern that leaves no doubt.
    if present and present.review and (not pattern or review or pattern.start == present.start):
        return None
    if not pattern and doubt:
        pattern = Pattern(title=title, kind=kind, text=text)
    elif not pattern:
        pattern, reason = _proposed(title, kind, last, guess)
        review = f"{review} {reason}".strip()
    if pattern:
        pattern.predicts, pattern.review = not review, in_english(review)
        make_current(pattern, report)
        if pattern.predicts:
            expect_afresh([title.pk])
    return pattern


def propose_patterns(subscriptions: Iterable[Subscription], report: Report) -> None:
    running = {copy.title_id for copy in subscriptions if copy.status in Subscription.RUNNING}
    for ids in paced(sorted(running), 200):
        with transaction.atomic():
            for title in Title.objects.filter(pk__in=ids):
                settle_pattern(title, Kind.MAIN, report)
