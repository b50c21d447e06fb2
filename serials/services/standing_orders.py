"""Counts each volume that is checked in as an arrival of its standing order."""

from django.utils import timezone

from acquisitions.models import Arrival, Order
from acquisitions.services.arrivals import add_arrival, take_back_copies
from acquisitions.services.records import ORDERS
from core.access import lock
from core.actor import for_all_branches
from serials.models import Kind, Piece, Subscription

from .records import PIECES


def _standing_order_of(subscription: Subscription) -> Order | None:
    if not subscription.order or subscription.order.kind != Order.Kind.STANDING:
        return None
    with for_all_branches():
        return lock(ORDERS, [subscription.order.pk])[0]


def _count(order: Order, piece: Piece) -> None:
    day = piece.received_date or timezone.localdate()
    add_arrival(Arrival(order=order, date=day, copies=1, volume=piece.issue.label, piece_key=piece.pk))


def count_as_arrival(piece: Piece) -> None:
    """A good copy that replaces a damaged one is no further arrival."""
    order = _standing_order_of(piece.subscription) if piece.issue.kind == Kind.MAIN else None
    if order and order.status == Order.Status.SENT and not order.arrivals.filter(piece_key=piece.pk).exists():
        _count(order, piece)


def uncount_arrival(piece: Piece) -> None:
    order = _standing_order_of(piece.subscription)
    if order and not piece.seen and order.arrivals.filter(piece_key=piece.pk).exists():
        take_back_copies(order, 1, timezone.localdate(), piece_key=piece.pk)


def follow_undo(subscription: Subscription) -> None:
    """An undo may have put a receipt back on another issue, and its arrival goes with it."""
    order = _standing_order_of(subscription)
    if not order:
        return
    arrivals = list(order.arrivals.exclude(piece_key=None))
    counted = {arrival.piece_key or 0 for arrival in arrivals}
    pieces = Piece.objects.in_bulk(counted)
    for arrival in arrivals:
        if arrival.piece_key in pieces and pieces[arrival.piece_key].seen:
            continue
        take_back_copies(order, 1, timezone.localdate(), piece_key=arrival.piece_key)
        same_day = PIECES.filter(subscription__order=order, issue__kind=Kind.MAIN, received_date=arrival.date)
        instead = same_day.exclude(pk__in=counted).order_by("pk").first()
        if instead:
            counted.add(instead.pk)
            _count(order, instead)
