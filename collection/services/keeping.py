"""Which issues are older than a subscription keeps, and withdrawing them."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from dateutil.relativedelta import relativedelta
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from collection.models import Deed
from core.access import Role, lock
from core.errors import Refusal
from core.rights import needs
from serials.models import Kind, Piece, State, Subscription
from serials.models.pieces import ProcessStatus
from serials.models.subscriptions import Keep
from serials.services.items import change_process_status
from serials.services.records import PIECES, SUBSCRIPTIONS
from serials.services.stored_issues import conventions_of, description_of

from .cards import cards_of
from .deeds import note_deed

WITHDRAWAL = "withdrawal"


def _last_day_of(piece: Piece) -> date | None:
    """A December/January issue is also of the new year. One with no date goes by its arrival."""
    issue = piece.issue
    first = issue.cover_date or piece.received_date
    if not any("/" in value for value in issue.levels.values()):
        return first
    period = description_of(issue, conventions_of(issue.pattern)).period
    if not period or not first:
        return first
    return max(first, period.last.replace(day=1))


def _kept_from(subscription: Subscription, today: date) -> date:
    count = subscription.keep_count or 0
    if subscription.keep == Keep.MONTHS:
        return today - relativedelta(months=count)
    return date(max(today.year - count, 1), 1, 1)


def _too_old(subscription: Subscription, held: Sequence[Piece], today: date) -> list[Piece]:
    """An index is kept whatever its age."""
    dated = [piece for piece in held if piece.issue.kind != Kind.INDEX]
    if subscription.keep != Keep.ISSUES:
        since = _kept_from(subscription, today)
        return [piece for piece in dated if (_last_day_of(piece) or date.max) < since]
    numbered = [piece for piece in dated if piece.issue.kind == Kind.MAIN and not piece.issue.special]
    old = numbered[: -(subscription.keep_count or 1)]
    if not old:
        return []
    since = numbered[len(old)].own_date or date.min
    extras = [piece for piece in dated if piece.issue.kind != Kind.MAIN or piece.issue.special]
    return old + [piece for piece in extras if (piece.own_date or date.max) < since]


def to_pull(subscription: Subscription, card: Sequence[Piece], today: date) -> list[list[Piece]]:
    """Each is one thing on the shelf: a loose issue, or a volume in which every issue is too old."""
    if not subscription.keep:
        return []
    held = [piece for piece in card if piece.held]
    old = {piece.pk for piece in _too_old(subscription, held, today)}
    things: dict[tuple[str, int], list[Piece]] = {}
    for piece in held:
        things.setdefault(("volume", piece.volume_id) if piece.volume_id else ("piece", piece.pk), []).append(piece)
    return [thing for thing in things.values() if all(piece.pk in old and not piece.at_bindery for piece in thing)]


@needs(Role.RECEIVING)
@transaction.atomic
def withdraw(piece_ids: Sequence[int]) -> Deed:
    """Each key names a thing to pull by its first piece. The rule is asked again, since a list may be days old."""
    named = lock(PIECES, piece_ids)
    subscriptions = list(SUBSCRIPTIONS.filter(pk__in={piece.subscription_id for piece in named}))
    cards = cards_of(subscriptions)
    today = timezone.localdate()
    things = {thing[0].pk: thing for one in subscriptions for thing in to_pull(one, cards[one.pk], today)}
    for piece in named:
        if piece.pk not in things:
            raise Refusal(_("{issue} is to be kept now, or has gone already.").format(issue=piece))
    pieces = lock(PIECES, [piece.pk for key in piece_ids for piece in things[key]])
    before = [[piece.pk, piece.process_status] for piece in pieces]
    change_process_status(pieces, ProcessStatus.WITHDRAWN)
    return note_deed(WITHDRAWAL, _("Issues withdrawn: {count}").format(count=len(pieces)), before)


@needs(Role.RECEIVING)
@transaction.atomic
def put_statuses_back(before: Sequence[Sequence[Any]], now: str = ProcessStatus.WITHDRAWN) -> None:
    """`before` has each piece's key and its status. One that has had another than `now` since is left alone."""
    statuses = {row[0]: row[1] for row in before}
    pieces = lock(PIECES, Piece.objects.filter(pk__in=statuses).values_list("pk", flat=True))
    unchanged = [piece for piece in pieces if piece.process_status == now and piece.state == State.RECEIVED]
    for status in set(statuses.values()):
        change_process_status([piece for piece in unchanged if statuses[piece.pk] == status], status)
