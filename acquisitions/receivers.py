"""How order claims follow what happens to their letters."""

from django.dispatch import receiver

from . import signals
from .events import LetterDelivered, LetterEvent
from .models import Letter
from .services.order_claims import release_order_claims, take_order_claims_back


@receiver(signals.letters_delivered)
def _start_intervals(events: list[LetterDelivered], **rest: object) -> None:
    letters = [event.letter for event in events if event.letter.kind == Letter.Kind.ORDER]
    if letters:
        release_order_claims(letters)


@receiver(signals.letters_voided)
def _take_claims_back(events: list[LetterEvent], **rest: object) -> None:
    for event in events:
        take_order_claims_back(event.letter, event.note)
