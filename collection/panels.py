"""What this app adds to other apps' pages."""

from typing import Any

from django.utils import timezone

from core.access import visible
from core.counts import capped_count
from core.panels import panel
from serials.models import Piece

from .models import Consignment
from .services.cards import cards_of
from .services.keeping import to_pull

_NAMED_AT_THE_DESK = 3


@panel("received", "collection/pull_panel.html", 60)
def take_off_the_shelf(pieces: list[Piece]) -> dict[str, Any] | None:
    subscriptions = list({piece.subscription for piece in pieces if piece.subscription.keep})
    if not subscriptions:
        return None
    cards = cards_of(subscriptions)
    copies = []
    for subscription in sorted(subscriptions, key=str):
        old = [thing[0] for thing in to_pull(subscription, cards[subscription.pk], timezone.localdate())]
        if old:
            named = old[:_NAMED_AT_THE_DESK]
            copies.append((subscription, named, [piece.pk for piece in named], len(old) - len(named)))
    return {"old_copies": copies}


@panel("home_warnings", "collection/warnings.html", 80)
def overdue_at_the_bindery(_record: None) -> dict[str, Any]:
    late = Consignment.objects.filter(returned=None, lot__due__lt=timezone.localdate())
    return {"overdue_volumes": capped_count(visible(late))}
