from typing import Any

from django.dispatch import receiver
from django.utils.translation import gettext as _

from core.errors import Refusal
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
    Round.objects.filter(piece__in=[event.facts["piece"] for event in events if not event.facts["damaged"]]).delete()


@receiver(signals.receipts_moved)
def _follow_the_copy(events: list[Event], **signal: Any) -> None:
    for event in events:
        Round.objects.filter(piece=event.facts["source"]).update(piece=event.facts["target"])


@receiver(signals.volumes_bound)
def _keep_loans_unbound(events: list[Event], **signal: Any) -> None:
    volumes = [event.facts["volume"] for event in events if "volume" in event.facts]
    if way := Round.objects.filter(piece__volume__in=volumes, state=Round.State.OUT).first():
        raise Refusal(_("{issue} is still with {reader}.").format(issue=way.piece, reader=way.holder))


@receiver(signals.subscriptions_continued)
def _carry_over(events: list[Event], **signal: Any) -> None:
    for event in events:
        copy_lists(event.record, event.facts["successor"])
