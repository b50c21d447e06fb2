"""How orders and their claims follow what happens to their letters."""

from django.dispatch import receiver

from . import signals
from .events import LetterDelivered, LetterEvent, LineDropped
from .models import Letter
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
