"""The dailies and weeklies that are due at a desk."""

from contextlib import suppress
from datetime import timedelta

from django.utils import timezone

from serials.models import Kind, Pattern, Piece, State
from serials.prediction import PatternError, parse_pattern

from .records import MANY_PIECES
from .searching import at_desk

DAYS_BACK = timedelta(4)  # so that the weekend's papers are there after a Monday holiday
MOST_LISTED = 200


def _frequent(texts: list[str]) -> list[str]:
    found = []
    for text in texts:
        with suppress(PatternError):
            if parse_pattern(text).at_least_weekly:
                found.append(text)
    return found


def expected_today(location: str = "") -> list[Piece]:
    """Today's, and those of the last few days that have not come."""
    patterns = Pattern.objects.filter(current=True, predicts=True, kind=Kind.MAIN)
    texts = _frequent(list(patterns.values_list("text", flat=True).distinct()))
    if not texts:
        return []
    copies = at_desk(location).filter(title__in=patterns.filter(text__in=texts).values("title"))
    today = timezone.localdate()
    due = MANY_PIECES.filter(
        subscription__in=copies, state=State.EXPECTED, expected_date__range=(today - DAYS_BACK, today)
    )
    order = ("-expected_date", "subscription__title__sort_name", "subscription", "issue__sort_key")
    return list(due.order_by(*order)[:MOST_LISTED])
