"""Buys one issue that never came or has been lost. The order's arrival and the issue's receipt are one event."""

from datetime import date

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions.models import Arrival, Order
from acquisitions.services.arrivals import add_arrival, take_back_copies
from acquisitions.services.orders import save_orders, set_order_status
from acquisitions.services.records import ORDERS
from core.access import CORRESPONDENTS, lock
from core.actor import for_all_branches
from core.errors import Refusal
from core.events import Described, announce
from core.phrases import composed, in_english
from core.rights import needs
from serials import signals
from serials.models import Piece, State, Subscription

from .claim_dates import save_pieces
from .owing import locked, state_when_awaited
from .receiving import receive_pieces, replace_lost, undo_receipts
from .records import PIECES


@needs(*CORRESPONDENTS)
@transaction.atomic
def buy_again(piece_id: int, note: str = "") -> Order:
    """Opens an order for the one issue, and stops claiming it."""
    piece = lock(PIECES, [piece_id])[0]
    subscription = piece.subscription
    if not subscription.vendor:
        raise Refusal(_("{name} has no vendor to buy from.").format(name=subscription))
    if piece.bought_on and piece.bought_on.outstanding and not piece.bought_on.ended:
        raise Refusal(_("Order {order} is open for {issue} already.").format(order=piece.bought_on, issue=piece))
    outstanding = piece.claimable or (piece.lost and piece.state != State.REORDERED)
    if not outstanding:
        raise Refusal(_("{issue} is not outstanding.").format(issue=piece))
    if piece.bought_on and piece.bought_on.cancelled and not piece.bought_on.arrived and piece.state != State.RECEIVED:
        # One issue has one order, which is placed again, so that two cannot be open for it.
        set_order_status([piece.bought_on.pk], Order.Status.NEW, note)
        return ORDERS.get(pk=piece.bought_on.pk)
    order = Order(title=subscription.title, vendor=subscription.vendor, branch=subscription.branch)
    order.volume = piece.issue.label
    order.note = in_english(_("Replacement for {issue}").format(issue=piece))
    order.budget = subscription.order.budget if subscription.order else None
    save_orders([order])
    if piece.lost:
        replace_lost(piece)
    piece.bought_on = order
    _set_state(piece, State.REORDERED, _("bought again on order {order}").format(order=order), note)
    return order


def _set_state(piece: Piece, state: str, what: str, note: str = "") -> None:
    piece.state = state
    save_pieces([piece], ["state", "bought_on"])
    announce(
        signals.issues_modified,
        [Described(piece.subscription, note, what=composed("{piece}: {what}", piece=piece, what=what))],
    )


def _bought_on(order: Order) -> Piece | None:
    pieces = locked(PIECES.filter(bought_on=order))
    return pieces[0] if pieces else None


def came_as_bought(piece: Piece) -> bool:
    return piece.state == State.RECEIVED and (piece.before_receipt or {}).get("state") == State.REORDERED


def follow_purchase_status(order: Order) -> None:
    """An issue whose order ends empty-handed is missing again, so that it is not forgotten."""
    piece = _bought_on(order)
    if not piece or order.arrived:
        return
    if order.ended and piece.state == State.REORDERED:
        state = State.UNAVAILABLE if piece.lost else state_when_awaited(piece)
        _set_state(piece, state, _("order {order} has ended without it").format(order=order))
    elif not order.ended and (piece.claimable or piece.state == State.UNAVAILABLE):
        _set_state(piece, State.REORDERED, _("bought again on order {order}").format(order=order))


def follow_purchase_arrival(order: Order, day: date) -> None:
    piece = _bought_on(order)
    if not piece:
        return
    with for_all_branches():
        if order.arrived and piece.receivable:
            receive_pieces([piece.pk], acknowledged=True, day=day)
        elif not order.arrived and came_as_bought(piece):
            undo_receipts([piece.pk])


def _order_of(piece: Piece) -> Order | None:
    with for_all_branches():
        return lock(ORDERS, [piece.bought_on_id])[0] if piece.bought_on_id else None


def count_as_purchase(piece: Piece) -> None:
    order = _order_of(piece)
    if order and not order.arrived and came_as_bought(piece):
        add_arrival(Arrival(order=order, date=piece.received_date or timezone.localdate(), copies=1))


def uncount_purchase(piece: Piece) -> None:
    order = _order_of(piece)
    if order and order.arrived and piece.state == State.REORDERED:
        take_back_copies(order, order.arrived, timezone.localdate())
        follow_purchase_status(order)


def follow_undo(subscription: Subscription) -> None:
    """An undo may have moved a receipt to a bought issue, or away from one."""
    for piece in PIECES.filter(subscription=subscription, bought_on__isnull=False):
        count_as_purchase(piece)
        uncount_purchase(piece)
