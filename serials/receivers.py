"""How serials follow changes in the apps below."""

from django.dispatch import receiver

from acquisitions import signals as acquisitions
from acquisitions.events import LetterDelivered, LetterEvent, OrderValueChanged
from acquisitions.models import Letter
from core import signals as core
from core.actor import for_all_branches
from core.events import FieldsChanged
from core.models import ClaimIntervals

from .models import Piece
from .services import claim_counts, claim_dates
from .services.records import SUBSCRIPTIONS
from .services.subscriptions import save_subscriptions

_TIMING = {*ClaimIntervals.INTERVALS, "claim_window_days"}


def _timing_changed(events: list[FieldsChanged]) -> list[int]:
    """The keys of the records whose claim intervals were edited."""
    return [event.record.pk for event in events if event.record and _TIMING.intersection(event.fields)]


@receiver(acquisitions.vendors_changed)
def _follow_vendors_intervals(events: list[FieldsChanged], **rest: object) -> None:
    vendors = _timing_changed(events)
    if vendors:
        claim_dates.reschedule(Piece.objects.filter(subscription__vendor__in=vendors))


@receiver(core.titles_changed)
def _follow_titles_intervals(events: list[FieldsChanged], **rest: object) -> None:
    titles = _timing_changed(events)
    if titles:
        claim_dates.reschedule(Piece.objects.filter(subscription__title__in=titles))


@receiver(core.library_changed)
def _follow_librarys_intervals(events: list[FieldsChanged], **rest: object) -> None:
    if _timing_changed(events):
        claim_dates.reschedule(Piece.objects.all())


@receiver(acquisitions.order_vendors_changed)
def _follow_order(events: list[OrderValueChanged], **rest: object) -> None:
    with for_all_branches():
        linked = SUBSCRIPTIONS.filter(order__in=[event.record for event in events])
        save_subscriptions(list(linked.select_for_update(of=["self"], no_key=True)), events[0].note)


@receiver(acquisitions.letters_delivered)
def _start_intervals(events: list[LetterDelivered], **rest: object) -> None:
    letters = [event.letter for event in events if event.first]
    claim_counts.release_claims([letter for letter in letters if letter.kind == Letter.Kind.SERIAL])


@receiver(acquisitions.letters_voided)
def _take_claims_back(events: list[LetterEvent], **rest: object) -> None:
    for event in events:
        claim_counts.take_claims_back(event.letter, event.note)
