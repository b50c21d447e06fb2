"""Saves orders, and records their status and arrival."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta

from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions import signals
from acquisitions.events import BudgetLacking, OrderArrived, OrderEvent, OrderValueChanged
from acquisitions.models import Order
from core.access import SUBSCRIBERS, Role, lock, require_branch
from core.bulk import save_records
from core.changes import changed_fields, describe_changes, in_words
from core.errors import Refusal
from core.events import Changed, announce
from core.models import Library
from core.rights import needs
from core.turns import take_turn

from .budgets import budget_shortfalls, encumber

ORDERS = Order.objects.select_related("title", "vendor", "budget", "branch")
_COSTING_FIELDS = {"budget", "currency", "price", "status"}
_SIGNAL_OF_FIELD = {
    "status": signals.order_statuses_set,
    "next_claim_date": signals.order_claim_dates_changed,
    "price": signals.order_prices_set,
    "vendor": signals.order_vendors_changed,
    "title": signals.orders_moved,
}


def _number(orders: Sequence[Order]) -> None:
    """Gives each order that has no number the next free one."""
    unnumbered = [order for order in orders if not order.number]
    if not unnumbered:
        return
    take_turn("order numbers")
    serial = Order.objects.aggregate(last=Max("pk"))["last"] or 0
    taken = set(Order.objects.filter(number__startswith="PO-").values_list("number", flat=True))
    taken |= {order.number for order in orders}
    for order in unnumbered:
        while not order.number or order.number in taken:
            serial += 1
            order.number = f"PO-{serial:05}"


def _apply_status(order: Order, old: Order | None, library: Library) -> None:
    if old and old.status == order.status:
        return
    if old and order.status not in old.next_statuses:
        message = _("An order that is “{old}” cannot become “{new}”.")
        raise Refusal(message.format(old=old.get_status_display(), new=order.get_status_display()), "status")
    order.status_date = timezone.localdate()
    if order.status == Order.Status.SENT:
        order.order_date = order.order_date or order.status_date
        if order.awaited and not order.next_claim_date:
            days = order.vendor.order_delivery_days
            order.next_claim_date = order.order_date + timedelta(library.order_delivery_days if days is None else days)


def _fields_set(order: Order, old: Order | None) -> list[str]:
    """The fields to log. Of a new order, that is only its price."""
    if old:
        return changed_fields(old, order)
    return [] if order.price is None else ["price"]


def _announce_changes(saved: Sequence[tuple[Order, Order | None, list[str]]], note: str) -> None:
    """Takes each order with its stored state and the fields that differ. Some fields have a log type of their own."""
    created = []
    changed = []
    by_signal = defaultdict(list)
    for order, old, fields in saved:
        if not old:
            created.append(OrderEvent(order, note, order=order))
        for name in fields:
            if name in _SIGNAL_OF_FIELD:
                was = in_words(old, name) if old else ""
                event = OrderValueChanged(order, note, order=order, old=was, new=in_words(order, name))
                by_signal[_SIGNAL_OF_FIELD[name]].append(event)
        others = [name for name in fields if name not in _SIGNAL_OF_FIELD]
        if old and others:
            changed.append(Changed(order, note, changes=describe_changes(old, order, others)))
    announce(signals.orders_created, created)
    for signal, events in by_signal.items():
        announce(signal, events)
    announce(signals.orders_changed, changed)


@needs(Role.ACQUISITIONS)
@transaction.atomic
def save_orders(orders: Sequence[Order], note: str = "") -> list[BudgetLacking]:
    """Returns an event for each order whose budget is lacking, which warns and does not refuse."""
    stored = {order.pk: order for order in lock(ORDERS, [order.pk for order in orders if order.pk])}
    library = Library.current()
    saved = []
    costed = []
    moved = []
    _number(orders)
    for order in orders:
        old = stored.get(order.pk)
        if not old or old.branch_id != order.branch_id:
            require_branch(order.branch_id)
        order.currency = order.currency or library.currency
        _apply_status(order, old, library)
        fields = _fields_set(order, old)
        saved.append((order, old, fields))
        if "budget" in fields or "currency" in fields:
            moved.append(order)
        if not old or _COSTING_FIELDS.intersection(fields):
            costed.append(order)
    save_records(orders)
    _announce_changes(saved, note)
    encumber(costed, moved)
    lacking = budget_shortfalls(costed)
    announce(signals.budgets_lacking, lacking)
    return lacking


@needs(Role.ACQUISITIONS)
@transaction.atomic
def set_order_status(order_ids: Sequence[int], status: str, note: str = "") -> list[BudgetLacking]:
    orders = lock(ORDERS, order_ids)
    for order in orders:
        order.status = status
    return save_orders(orders, note)


@needs(*SUBSCRIBERS)
@transaction.atomic
def record_arrival(order_id: int, copies: int, day: date, note: str = "") -> None:
    """A negative number takes back an arrival entered by mistake."""
    order = lock(ORDERS, [order_id])[0]
    if order.status != Order.Status.SENT:
        raise Refusal(_("Only an order that has been sent can arrive."))
    if not copies or not -order.arrived <= copies <= order.outstanding:
        raise Refusal(_("{count} of this order's copies are outstanding.").format(count=order.outstanding), "copies")
    order.arrived += copies
    order.save(update_fields=["arrived"])
    announce(signals.orders_arrived, [OrderArrived(order, note, order=order, copies=copies, day=day)])
