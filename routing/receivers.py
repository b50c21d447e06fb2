"""How routing follows what happens to issues and subscriptions."""

from django.dispatch import receiver
from django.utils.translation import gettext as _

from core.errors import Refusal
from serials import signals
from serials.events import BindingEvent, PieceEvent, ReceiptMoved, ReceiptUndone, SubscriptionContinued
from serials.models import Subscription

from .models import Round
from .services.lists import copy_lists
from .services.rounds import route_pieces


@receiver(signals.pieces_received)
def _route(events: list[PieceEvent], **rest: object) -> None:
    route_pieces([event.piece for event in events])


@receiver(signals.receipts_undone)
def _call_off(events: list[ReceiptUndone], **rest: object) -> None:
    never_came = [event.piece for event in events if not event.damaged]
    Round.objects.filter(piece__in=never_came).delete()


@receiver(signals.receipts_moved)
def _follow_the_copy(events: list[ReceiptMoved], **rest: object) -> None:
    for event in events:
        Round.objects.filter(piece=event.source).update(piece=event.target)


@receiver(signals.volumes_bound)
def _keep_loans_unbound(events: list[BindingEvent], **rest: object) -> None:
    volumes = [event.volume for event in events if event.volume]
    out = Round.objects.filter(piece__volume__in=volumes, state=Round.State.OUT).first()
    if out:
        raise Refusal(_("{issue} is still with {reader}.").format(issue=out.piece, reader=out.holder))


@receiver(signals.subscriptions_continued)
def _carry_over(events: list[SubscriptionContinued], **rest: object) -> None:
    for event in events:
        if isinstance(event.record, Subscription):
            copy_lists(event.record, event.successor)
