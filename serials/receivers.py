"""How serials follow changes in the apps below, and how orders follow the desk."""

from django.db.models import Q
from django.dispatch import receiver

from acquisitions import signals as acquisitions
from acquisitions.events import (
    LetterDelivered,
    LetterEvent,
    LineDropped,
    OrderArrived,
    OrderStatusSet,
    OrderValueChanged,
    OrderVendorChanged,
    VendorsMerged,
)
from acquisitions.models import Letter, Order, Vendor
from acquisitions.services.matching import match_again
from core import signals as core
from core.events import FieldsChanged, TypedEvent
from core.models import ClaimIntervals

from . import signals
from .events import ActionUndone, PieceEvent, ReceiptMoved, ReceiptUndone
from .models import Piece, Subscription
from .services import buying, claim_counts, claim_dates, order_links, standing_orders
from .services.vendor_changes import follow_vendor_merge

_TIMING = {*ClaimIntervals.INTERVALS, "claim_window_days"}


def _timing_changed(events: list[FieldsChanged]) -> list[int]:
    """The keys of the records whose claim intervals were edited."""
    return [event.record.pk for event in events if event.record and _TIMING.intersection(event.fields)]


@receiver(acquisitions.vendors_changed)
def _follow_vendors_intervals(events: list[FieldsChanged], **rest: object) -> None:
    vendors = _timing_changed(events)
    if vendors:
        theirs = Subscription.objects.filter(Q(vendor__in=vendors) | Q(former_supplies__vendor__in=vendors))
        claim_dates.reschedule(Piece.objects.filter(subscription__in=theirs))


@receiver(acquisitions.vendors_merged)
def _follow_merged_vendors(events: list[VendorsMerged], **rest: object) -> None:
    for event in events:
        if isinstance(event.record, Vendor):
            follow_vendor_merge(event.record)


@receiver([signals.subscriptions_created, signals.subscriptions_changed])
def _match_invoice_lines(events: list[TypedEvent], **rest: object) -> None:
    """An invoice may name an order by its subscription's reference."""
    records = [event.record for event in events if isinstance(event.record, Subscription)]
    vendors = {record.vendor_id for record in records if record.order_id and record.vendor_reference}
    if vendors:
        match_again(vendors)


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
def _follow_orders_vendor(events: list[OrderValueChanged], **rest: object) -> None:
    for event in events:
        if isinstance(event, OrderVendorChanged):
            order_links.follow_orders_vendor(event.order, event.change, event.former_reference, event.note)


@receiver(acquisitions.order_statuses_set)
def _follow_orders_status(events: list[OrderValueChanged], **rest: object) -> None:
    for event in events:
        if event.order.kind == Order.Kind.MONOGRAPH:
            buying.follow_purchase_status(event.order)
        elif event.order.ended and isinstance(event, OrderStatusSet):
            order_links.end_with_order(event.order, event.ending, event.note)


@receiver(acquisitions.orders_arrived)
def _receive_what_was_bought(events: list[OrderArrived], **rest: object) -> None:
    for event in events:
        buying.follow_purchase_arrival(event.order, event.day)


def _count_arrival(piece: Piece) -> None:
    if buying.came_as_bought(piece):
        buying.count_as_purchase(piece)
    else:
        standing_orders.count_as_arrival(piece)


def _uncount_arrival(piece: Piece) -> None:
    buying.uncount_purchase(piece)
    standing_orders.uncount_arrival(piece)


@receiver(signals.pieces_received)
def _count_arrivals(events: list[PieceEvent], **rest: object) -> None:
    for event in events:
        _count_arrival(event.piece)


@receiver(signals.receipts_undone)
def _uncount_arrivals(events: list[ReceiptUndone], **rest: object) -> None:
    for event in events:
        if not event.damaged:
            _uncount_arrival(event.piece)


@receiver(signals.receipts_moved)
def _move_arrivals(events: list[ReceiptMoved], **rest: object) -> None:
    for event in events:
        _uncount_arrival(event.source)
        _count_arrival(event.target)


@receiver(signals.actions_undone)
def _follow_undo(events: list[ActionUndone], **rest: object) -> None:
    for event in events:
        if isinstance(event.record, Subscription):
            buying.follow_undo(event.record)
            standing_orders.follow_undo(event.record)


@receiver(acquisitions.lines_dropped)
def _let_pieces_go(events: list[LineDropped], **rest: object) -> None:
    letter = events[0].letter
    if letter.kind == Letter.Kind.SERIAL:
        claim_counts.remove_dropped_claims(letter, {event.reference: event.why for event in events})
    keys = [int(event.reference[1:]) for event in events if event.reference.startswith("S")]
    Subscription.letters.through.objects.filter(letter=letter, subscription__in=keys).delete()


@receiver(acquisitions.letters_delivered)
def _start_intervals(events: list[LetterDelivered], **rest: object) -> None:
    letters = [event.letter for event in events if event.first]
    claim_counts.release_claims([letter for letter in letters if letter.kind == Letter.Kind.SERIAL])


@receiver(acquisitions.letters_voided)
def _take_claims_back(events: list[LetterEvent], **rest: object) -> None:
    for event in events:
        claim_counts.take_claims_back(event.letter, event.note)
