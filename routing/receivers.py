"""How routing follows what happens to issues and subscriptions."""

from django.dispatch import receiver
from django.utils.translation import gettext as _

from acquisitions import signals as acquisitions
from acquisitions.events import LetterDelivered
from acquisitions.models import Letter
from core.errors import Refusal
from serials import signals
from serials.events import (
    ActionUndone,
    BindingEvent,
    PieceEvent,
    ProcessStatusChanged,
    ReceiptMoved,
    ReceiptUndone,
    SubscriptionContinued,
)
from serials.models import Piece, Subscription

from .models import Round
from .services import losses
from .services.lists import copy_lists
from .services.notices import give_notice
from .services.reminders import count_reminders
from .services.sending import route_pieces


@receiver(signals.pieces_received)
def _route(events: list[PieceEvent], **rest: object) -> None:
    replacing = [event.piece for event in events if _replaces_a_copy(event.piece)]
    if replacing:
        Round.objects.filter(piece__in=replacing).update(of_an_earlier_copy=True)
    route_pieces([event.piece for event in events if getattr(event, "routed", True)])
    give_notice([event.piece for event in events if event.piece not in replacing])


def _replaces_a_copy(piece: Piece) -> bool:
    return bool(piece.damaged_date or (piece.before_receipt or {}).get("lost"))


@receiver(signals.receipts_undone)
def _call_off(events: list[ReceiptUndone], **rest: object) -> None:
    never_came = [event.piece for event in events if not event.damaged]
    Round.objects.filter(piece__in=never_came, of_an_earlier_copy=False).delete()


@receiver(signals.process_statuses_changed)
def _follow_losses(events: list[ProcessStatusChanged], **rest: object) -> None:
    leaving = [event.piece for event in events if event.piece.withdrawn or event.piece.at_bindery]
    if out := Round.objects.filter(piece__in=leaving, state=Round.State.OUT, of_an_earlier_copy=False).first():
        raise Refusal(_("{issue} is still with {reader}.").format(issue=out.piece, reader=out.holder))
    losses.follow_losses([event.piece for event in events])


@receiver(signals.actions_undone)
def _follow_undo(events: list[ActionUndone], **rest: object) -> None:
    for event in events:
        if isinstance(event.record, Subscription):
            losses.follow_undo(event.record)


@receiver(acquisitions.letters_delivered)
def _count_reminders(events: list[LetterDelivered], **rest: object) -> None:
    count_reminders([event.letter for event in events if event.first and event.letter.kind == Letter.Kind.REMINDER])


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
