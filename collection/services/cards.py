"""Reads the cards of many subscriptions at once."""

from collections import defaultdict
from collections.abc import Sequence

from serials.models import Piece, State, Subscription


def cards_of(subscriptions: Sequence[Subscription]) -> dict[int, list[Piece]]:
    """By subscription, in order of kind and publication."""
    by_key = {subscription.pk: subscription for subscription in subscriptions}
    pieces = Piece.objects.filter(subscription__in=by_key).exclude(state=State.COMBINED)
    cards = defaultdict(list)
    for piece in pieces.select_related("issue", "volume").order_by("issue__kind", "issue__sort_key", "pk"):
        piece.subscription = by_key[piece.subscription_id]
        cards[piece.subscription_id].append(piece)
    return cards
