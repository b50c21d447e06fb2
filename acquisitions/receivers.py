"""How orders and their claims follow their letters, and how the books follow budgets and titles."""

from django.db.models.signals import post_save
from django.dispatch import receiver

from core import signals as core
from core.events import FieldsChanged

from . import signals
from .events import LetterDelivered, LetterEvent, LineDropped
from .models import Budget, Letter, Order
from .services.budgets import follow_allocation
from .services.matching import match_again
from .services.order_claims import release_order_claims, remove_order_claims, take_order_claims_back
from .services.order_letters import mark_orders_sent, mark_orders_unsent
from .services.records import ORDER_CLAIMS


@receiver(signals.letters_delivered)
def _start_intervals(events: list[LetterDelivered], **rest: object) -> None:
    letters = [event.letter for event in events if event.letter.kind == Letter.Kind.ORDER]
    if letters:
        release_order_claims(letters)
    for event in events:
        if event.first and event.letter.kind == Letter.Kind.PURCHASE:
            mark_orders_sent(event.letter)


@receiver(signals.lines_dropped)
def _let_orders_go(events: list[LineDropped], **rest: object) -> None:
    for event in events:
        if event.reference.startswith("O"):
            order_id = int(event.reference[1:])
            event.letter.orders.remove(order_id)
            remove_order_claims(list(ORDER_CLAIMS.filter(letter=event.letter, order=order_id)), event.why)


@receiver(signals.letters_voided)
def _take_claims_back(events: list[LetterEvent], **rest: object) -> None:
    for event in events:
        take_order_claims_back(event.letter, event.note)
        if event.letter.kind == Letter.Kind.PURCHASE and event.letter.left:
            mark_orders_unsent(event.letter)


@receiver(post_save, sender=Budget)
def _enter_allocation(instance: Budget, raw: bool, **rest: object) -> None:
    """On every save, since scripts and imports make budgets without a service."""
    if not raw:
        follow_allocation(instance)


@receiver(core.titles_changed)
def _match_by_new_issns(events: list[FieldsChanged], **rest: object) -> None:
    titles = [event.record.pk for event in events if event.record and {"issn", "other_issns"} & set(event.fields)]
    if titles:
        match_again(Order.objects.filter(title__in=titles).values_list("vendor", flat=True))
