from typing import Any

from django.dispatch import receiver

from core.events import Event
from serials import signals

from .models import Round
from .services.lists import copy_lists
from .services.rounds import route_pieces


@receiver(signals.pieces_received)
def _route(events: list[Event], **signal: Any) -> None:
    route_pieces([event.facts["piece"] for event in events])


@receiver(signals.receipts_undone)
def _call_off(events: list[Event], **signal: Any) -> None:
    Round.objects.filter(piece__in=[event.facts["piece"] for event in events]).delete()


@receiver(signals.subscriptions_continued)
def _carry_over(events: list[Event], **signal: Any) -> None:
    for event in events:
        copy_lists(event.record, event.facts["successor"])
