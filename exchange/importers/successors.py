"""A file may not know that a title has changed. Issues dated after the change belong to the copy's successor."""

from collections.abc import Collection
from datetime import date

from django.utils.translation import gettext as _

from exchange.report import Report
from serials.models import Pattern, State, Subscription
from serials.services.already_held import AlreadyHeld
from serials.services.claim_dates import save_pieces
from serials.services.records import MANY_PIECES, SUBSCRIPTIONS
from serials.services.title_line import change_of, later_titles

Line = list[tuple[date, Subscription]]
"""A copy's successors in order, each with the first cover date that is its."""


def _line_of(subscription: Subscription) -> Line:
    line: Line = []
    for _title in later_titles(subscription.title_id):
        if not (change := change_of(subscription.title_id)):
            break
        heirs = list(SUBSCRIPTIONS.filter(title=change[0], branch=subscription.branch_id).order_by("pk"))
        namesakes = [heir for heir in heirs if heir.copy == subscription.copy]
        if not namesakes:
            break
        beside_it = [heir for heir in namesakes if heir.unbound_location == subscription.unbound_location]
        subscription = (beside_it or namesakes)[0]
        line.append((change[1], subscription))
    return line


def successors_of(subscriptions: Collection[Subscription]) -> dict[int, Line]:
    """By subscription, for those whose title has changed."""
    ended = Pattern.objects.filter(title__in={copy.title_id for copy in subscriptions}, ends__isnull=False)
    changed = set(ended.values_list("title", flat=True))
    return {copy.pk: _line_of(copy) for copy in subscriptions if copy.title_id in changed}


def spare_successors(subscription: Subscription, report: Report, place: int) -> None:
    """Its text may run on past the change, and what that holds must not be claimed under the new title."""
    heirs = [heir for _day, heir in successors_of([subscription]).get(subscription.pk, [])]
    if not heirs:
        return
    held = AlreadyHeld([subscription.pk])
    awaited = MANY_PIECES.filter(subscription__in=heirs, state=State.EXPECTED).prefetch_related("issue__pattern")
    covered = [piece for piece in awaited if held.covers(subscription, piece.issue)]
    for piece in covered:
        piece.state = State.CANCELLED  # if it were deleted, it would be predicted again
        report.warn(
            place,
            _("{subscription}: {piece} is held under the former title, so it is not expected.").format(
                subscription=piece.subscription, piece=piece
            ),
        )
    save_pieces(covered, ["state"])
