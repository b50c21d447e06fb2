"""What this app adds to other apps' pages."""

from typing import Any

from django.utils import timezone

from core.access import visible
from core.counts import capped_count
from core.panels import panel
from serials.models import BoundVolume, Piece
from serials.models.pieces import HELD
from serials.services.binding import volume_that_lacks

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


@panel("received", "collection/latecomers.html", 55)
def lacking_from_a_volume(pieces: list[Piece]) -> dict[str, Any] | None:
    """Only an issue that is overdue can have missed its volume."""
    today = timezone.localdate()
    late = [piece for piece in pieces if not piece.volume_id and (piece.expected_date or today) < today]
    if not late:
        return None
    volumes = list(BoundVolume.objects.filter(subscription__in={piece.subscription_id for piece in late}))
    latecomers = []
    for piece in late:
        own = [volume for volume in volumes if volume.subscription_id == piece.subscription_id]
        if volume := volume_that_lacks(piece, own):
            latecomers.append((piece, volume))
    return {"latecomers": latecomers}


@panel("volume", "collection/latecomers.html", 10)
def come_since_it_was_bound(volume: BoundVolume) -> dict[str, Any] | None:
    if not volume.missing:
        return None
    loose = volume.subscription.pieces.filter(HELD, volume=None).select_related("issue")
    return {"latecomers": [(piece, volume) for piece in loose if volume_that_lacks(piece, [volume])]}
