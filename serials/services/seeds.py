"""The pattern and last issue from which another library system, or our own import, can go on."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from serials.models import Kind, Pattern, Piece, State, Subscription
from serials.prediction import format_levels


@dataclass(frozen=True)
class Seed:
    text: str
    last_issue: str
    last_date: date | None
    in_hand: bool


def seeds_of(subscriptions: Sequence[Subscription]) -> dict[int, Seed]:
    """The issue named is the newest that has come or, where none has, the first that is expected."""
    title_ids = {subscription.title_id for subscription in subscriptions}
    current = Pattern.objects.filter(title__in=title_ids, kind=Kind.MAIN, current=True, review="")
    patterns = {pattern.title_id: pattern for pattern in current}
    pieces = Piece.objects.filter(subscription__in=subscriptions, issue__pattern__in=current, issue__special=False)
    rows = pieces.order_by("issue__sort_key").values_list("subscription", "state", "issue__levels", "issue__cover_date")
    starts = {}
    for pk, state, levels, day in rows.iterator():
        if state == State.RECEIVED or pk not in starts:
            starts[pk] = (levels, day, state == State.RECEIVED)
    seeds = {}
    for subscription in subscriptions:
        if pattern := patterns.get(subscription.title_id):
            levels, day, in_hand = starts.get(subscription.pk, (pattern.start_levels, pattern.start_date, True))
            seeds[subscription.pk] = Seed(pattern.text, format_levels(levels), day, in_hand)
    return seeds
