"""The library's list of holidays, and the patterns that follow it."""

from dataclasses import replace
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from core.errors import Refusal
from core.models import Library
from core.rights import needs
from core.services.setup import save_library
from serials.models import Pattern
from serials.prediction import PatternError, Predicted, parse_pattern
from serials.prediction.day_words import read_days
from serials.prediction.notes import with_holidays
from serials.prediction.rules import Days

from .patterns import Plan, set_pattern
from .stored_issues import TitleIssues


def library_holidays() -> list[Days]:
    return read_days(Library.current().holidays)


@needs()
@transaction.atomic
def set_holidays(text: str) -> int:
    """The new list holds from tomorrow. Returns the number of patterns that it has changed."""
    try:
        holidays = read_days(text)
    except PatternError as error:
        raise Refusal(str(error), "holidays") from error
    library = Library.current()
    library.holidays = text
    save_library(library)
    noted = Pattern.objects.filter(current=True, predicts=True, text__contains="holidays:").select_related("title")
    behind = [
        one for one in noted.order_by("title") if parse_pattern(one.text).note.holidays not in (None, tuple(holidays))
    ]
    for pattern in behind:
        set_pattern(pattern.title, pattern.kind, _plan_with(pattern, holidays))
    return len(behind)


def _plan_with(pattern: Pattern, holidays: list[Days]) -> Plan:
    """Goes on from the last issue that is out or has come, so that no issue of the past changes its number."""
    plan = Plan(with_holidays(pattern.text, holidays), pattern.start, conventions=pattern.conventions)
    today = timezone.localdate()
    stored = TitleIssues(pattern.title_id, pattern.kind)
    own = [issue for issue in stored.live if issue.pattern_id == pattern.pk and issue.predicted and not issue.fate]
    out = [issue for issue in own if issue.pk in stored.seen or (issue.cover_date or today) <= today]
    earlier = [issue for issue in stored.live if issue.predicted and not issue.fate and issue not in own]
    last = next(reversed(out or earlier), None)
    if last and last.cover_date:
        start = Predicted(last.levels, last.cover_date)
        return replace(plan, start=start, in_hand=True, since=last.cover_date + timedelta(1))
    starts_before_its_issues = not own or own[0].cover_date != pattern.start_date
    since = own[0].cover_date if own else None
    return replace(plan, in_hand=starts_before_its_issues, since=since)
