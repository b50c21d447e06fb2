"""Finds an imported title a pattern to go on with."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from core.bulk import batches
from core.errors import Refusal
from core.models import Title
from exchange.report import Report
from serials.models import Issue, Kind, Pattern, Subscription
from serials.prediction import Levels, PatternError, Predicted
from serials.prediction.numerals import number_in
from serials.services.expecting import expect_afresh
from serials.services.learning import learn_from_past
from serials.services.patterns import Plan

STALE = timedelta(2 * 365)


def _holds_later(pattern: Pattern) -> bool:
    """Whether some item, such as a bound volume with no date, reaches past the pattern's starting issue."""

    def reach(levels: Levels) -> list[int]:
        return [number_in(re.split("[/,-]", levels.get(level.code, ""))[-1]) or 0 for level in pattern.captions.numbers]

    undated = Issue.objects.filter(title=pattern.title_id, kind=pattern.kind, cover_date=None)
    return any(reach(levels) > reach(pattern.start_levels) for levels in undated.values_list("levels", flat=True))


def _usable(title: Title, kind: str, text: str, last: Predicted | None) -> tuple[Pattern | None, str]:
    if not text or not last:
        return None, "The records name no issue to go on from." * bool(text)
    try:
        pattern = Plan(text, last, in_hand=True).pattern(title, kind)
    except Refusal as refusal:
        return None, str(refusal)
    if "$w" not in text and "$yp" not in text:
        return None, "The imported pattern has no frequency."
    if _holds_later(pattern):
        return pattern, "An item with no date has later numbers than the last dated issue."
    stale = pattern.start_date and pattern.start_date < timezone.localdate() - STALE
    return pattern, f"The last known issue is from {pattern.start_date:%Y}." if stale else ""


def _learnt(title: Title, kind: str) -> tuple[Pattern | None, str]:
    with suppress(PatternError, Refusal):
        proposal = learn_from_past(title.pk, kind)
        pattern = Pattern(title=title, kind=kind, text=proposal.pattern, **asdict(proposal.conventions))
        pattern.start_levels, pattern.start_date = proposal.last.levels, proposal.last.date
        return pattern, " ".join(["Proposed from the imported issues.", *proposal.doubts])
    return None, ""


def settle_pattern(
    title: Title, kind: str, report: Report, text: str = "", last: Predicted | None = None, guess: str = ""
) -> None:
    """Take the source's own pattern if it can predict; else propose one for review, from the issues or `guess`."""
    current = Pattern.objects.filter(title=title, kind=kind, current=True)
    if (
        current.filter(predicts=True).exists()
        or current.exclude(review="").exists()
        or current.exclude(start_levels={}).exists()
    ):
        return
    pattern, doubt = _usable(title, kind, text, last)
    if not pattern:
        pattern, reason = _learnt(title, kind)
        if not pattern and guess:
            pattern, reason = Pattern(title=title, kind=kind, text=guess), "Proposed from the frequency in the record."
            pattern.start_levels, pattern.start_date = (last.levels, last.date) if last else ({}, None)
        doubt = f"{doubt} {reason}".strip()
    if pattern:
        pattern.predicts, pattern.review = not doubt, doubt
        pattern.pk = current.filter(text=pattern.text).values_list("pk", flat=True).first()
        current.update(current=False)
        pattern.save()
        report.created["patterns"] += 1
        if pattern.predicts:
            expect_afresh([title.pk])


def propose_patterns(subscriptions: Iterable[Subscription], report: Report) -> None:
    running = {one.title_id for one in subscriptions if one.status in Subscription.RUNNING}
    for ids in batches(sorted(running), 200):
        with transaction.atomic():
            for title in Title.objects.filter(pk__in=ids):
                settle_pattern(title, Kind.MAIN, report)
