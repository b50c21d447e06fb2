"""Keeps the pull list, the list of what is ready to bind, and the public statements up to date.

Whatever changes a card marks its subscription as stale. A page works the stale ones out before it reads, and the
nightly job does so for the rules that go by the calendar.
"""

from collections.abc import Sequence
from datetime import date, timedelta

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet, prefetch_related_objects
from django.utils import timezone

from collection.models import Pull, ReadyUnit, ShelfReview, Statement
from core.pacing import paced
from core.turns import take_turn
from serials.models import Kind, Piece, Subscription
from serials.services.holdings import holdings_of
from serials.services.records import SUBSCRIPTIONS

from .cards import cards_of
from .keeping import to_pull
from .units import Unit, ready_units

_WITH_A_RULE = ~Q(keep="") | ~Q(bind="")
_A_STATEMENT_LASTS = timedelta(7)


def mark_stale(subscriptions: QuerySet[Subscription] | Sequence[int]) -> None:
    for model in (ShelfReview, Statement, Pull, ReadyUnit):
        model.objects.filter(subscription__in=subscriptions).delete()


def _place(subscription: Subscription, location: str, piece: Piece) -> str:
    parts = (subscription.branch or "", location, subscription.call_number, subscription.title.sort_name)
    where = "  ".join(str(part).casefold()[:90] for part in parts)
    return f"{where}  {subscription.pk:010} {piece.issue.sort_key}"[:500]


def _pull(subscription: Subscription, first: Piece) -> Pull:
    location = (first.volume and subscription.bound_location) or subscription.unbound_location
    place = _place(subscription, location, first)
    label = str(first.volume or first)[:500]
    return Pull(piece=first, subscription=subscription, label=label, location=location, place=place)


def _ready(subscription: Subscription, unit: Unit) -> ReadyUnit:
    first = unit.pieces[0]
    return ReadyUnit(
        piece=first,
        subscription=subscription,
        label=unit.label,
        place=_place(subscription, subscription.unbound_location, first),
        first_key=first.issue.sort_key,
        last_key=unit.pieces[-1].issue.sort_key,
        count=len(unit.held),
        missing="\n".join(map(str, unit.missing)),
        partial=unit.partial,
    )


@transaction.atomic
def _review(ids: Sequence[int], today: date) -> None:
    take_turn("shelf lists")
    subscriptions = list(SUBSCRIPTIONS.filter(pk__in=ids))
    cards = cards_of(subscriptions)
    prefetch_related_objects([piece.issue for card in cards.values() for piece in card], "pattern")
    for model in (ShelfReview, Pull, ReadyUnit):
        model.objects.filter(subscription__in=ids).delete()
    ShelfReview.objects.bulk_create(ShelfReview(subscription=one, day=today) for one in subscriptions)
    Pull.objects.bulk_create(
        _pull(one, thing[0]) for one in subscriptions for thing in to_pull(one, cards[one.pk], today)
    )
    ReadyUnit.objects.bulk_create(
        _ready(one, unit) for one in subscriptions for unit in ready_units(one, cards[one.pk], today)
    )


def review_shelves() -> None:
    today = timezone.localdate()
    reviewed = ShelfReview.objects.filter(subscription=OuterRef("pk"), day=today)
    stale = Subscription.objects.filter(_WITH_A_RULE, ~Exists(reviewed)).values_list("pk", flat=True)
    for ids in paced(list(stale), 200):
        _review(ids, today)


def _fresh_statements() -> QuerySet[Statement]:
    return Statement.objects.filter(until__gte=timezone.localdate())


@transaction.atomic
def _state(ids: Sequence[int]) -> None:
    take_turn("shelf lists")
    today = timezone.localdate()
    statements = []
    for subscription in Subscription.objects.filter(pk__in=ids):
        text = holdings_of(subscription, public=True).get(Kind.MAIN, "")
        # An open range in earlier holdings closes on the day that an issue is overdue.
        until = today if subscription.earlier_holdings else today + _A_STATEMENT_LASTS
        statements.append(Statement(subscription=subscription, text=text, until=until))
    Statement.objects.filter(subscription__in=ids).delete()
    Statement.objects.bulk_create(statements)


def bring_statements_up_to_date(subscriptions: QuerySet[Subscription]) -> None:
    stale = subscriptions.filter(~Exists(_fresh_statements().filter(subscription=OuterRef("pk"))))
    for ids in paced(list(stale.values_list("pk", flat=True)), 50):
        _state(ids)
