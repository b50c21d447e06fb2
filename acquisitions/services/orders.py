"""Saves orders, and records their status and their vendor."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta

from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions import signals
from acquisitions.events import (
    BudgetLacking,
    Ending,
    OrderEvent,
    OrderStatusSet,
    OrderValueChanged,
    OrderVendorChanged,
    VendorChange,
)
from acquisitions.models import Order, OrderClaim
from acquisitions.models.orders import ENDED
from core.access import Role, lock, require_branch
from core.actor import current_actor, for_all_branches
from core.bulk import save_records
from core.changes import changed_fields, describe_changes, in_words
from core.errors import Refusal
from core.events import Changed, FieldsChanged, announce
from core.models import Library
from core.rights import needs
from core.turns import take_turn

from .arrivals import record_arrival as record_arrival
from .budgets import budget_shortfalls
from .encumbrances import BOOKKEEPING, encumber, follow_new_budget, open_next_period
from .invoice_lines import charge_waiting_lines
from .matching import match_again
from .records import ORDERS as ORDERS

_COSTING_FIELDS = {"budget", "currency", "price", "status", "kind", "quantity"}
_MATCHING_FIELDS = {"number", "vendor", "vendor_reference", "title", "status"}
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


def first_claim_date(order: Order, sent: date, library: Library) -> date:
    days = order.vendor.order_delivery_days
    return sent + timedelta(library.order_delivery_days if days is None else days)


def _apply_status(order: Order, old: Order | None, library: Library, taking_back: bool) -> None:
    if old and old.status == order.status:
        return
    if old and order.status not in old.next_statuses and not taking_back:
        message = _("An order that is “{old}” cannot become “{new}”.")
        raise Refusal(message.format(old=old.get_status_display(), new=order.get_status_display()), "status")
    order.status_date = timezone.localdate()
    if order.status == Order.Status.SENT and not taking_back:
        order.order_date = order.order_date or order.status_date
        if order.awaited and not order.next_claim_date:
            order.next_claim_date = first_claim_date(order, order.order_date, library)


def _apply_vendor(order: Order, old: Order, library: Library, change: VendorChange) -> None:
    """A new vendor has its own reference, its own time to deliver, and has never been asked."""
    if order.vendor_reference == old.vendor_reference and not change.keeps_reference:
        order.vendor_reference = ""
    if order.awaited and order.next_claim_date and order.next_claim_date == old.next_claim_date:
        order.next_claim_date = first_claim_date(order, change.day or timezone.localdate(), library)
    order.promised_date = None
    order.claims.update(settled=True)
    order.former_vendors.add(old.vendor)


def _note_what_is_awaited(order: Order, old: Order | None) -> None:
    if order.kind != Order.Kind.STANDING or not order.next_claim_date:
        order.awaits_volume = False
    elif old and old.next_claim_date != order.next_claim_date:
        order.awaits_volume = True


def _keep_the_books(order: Order, old: Order) -> None:
    """The caller's copy of the order may be older than its last invoice or renewal."""
    for name in BOOKKEEPING:
        setattr(order, name, getattr(old, name))
    if order.budget_id != old.budget_id:
        follow_new_budget(order, old)


def require_all_its_branches(order: Order) -> None:
    """For a change that concerns all its subscriptions."""
    branch_ids = current_actor().branch_ids
    if branch_ids is not None and order.subscriptions.filter(branch__isnull=False).exclude(branch__in=branch_ids):
        message = _("Order {order} is also for another branch. Ask someone who works for them all.")
        raise Refusal(message.format(order=order))


def _fields_set(order: Order, old: Order | None) -> list[str]:
    """The fields to log. Of a new order, that is only its price."""
    if old:
        return changed_fields(old, order)
    return [] if order.price is None else ["price"]


def _value_changed(
    order: Order, old: Order | None, name: str, note: str, ending: Ending, change: VendorChange
) -> OrderValueChanged:
    was = in_words(old, name) if old else ""
    now = in_words(order, name)
    if name == "status":
        return OrderStatusSet(order, note, order=order, old=was, new=now, ending=ending)
    if name == "vendor" and old:
        reference = old.vendor_reference
        return OrderVendorChanged(order, note, order=order, old=was, new=now, change=change, former_reference=reference)
    return OrderValueChanged(order, note, order=order, old=was, new=now)


def _announce_changes(
    saved: Sequence[tuple[Order, Order | None, list[str]]], note: str, ending: Ending, change: VendorChange
) -> None:
    """Takes each order with its stored state and the fields that differ. Some fields have a log type of their own."""
    created = []
    changed: list[Changed] = []
    by_signal = defaultdict(list)
    for order, old, fields in saved:
        if not old:
            created.append(OrderEvent(order, note, order=order))
        for name in fields:
            if name in _SIGNAL_OF_FIELD:
                by_signal[_SIGNAL_OF_FIELD[name]].append(_value_changed(order, old, name, note, ending, change))
        others = [name for name in fields if name not in _SIGNAL_OF_FIELD]
        if old and others:
            changed.append(FieldsChanged(order, note, fields=others, changes=describe_changes(old, order, others)))
        elif old and note and not fields:
            changed.append(FieldsChanged(order, note, fields=[], changes=_("Saved with no change.")))
    announce(signals.orders_created, created)
    for signal, events in by_signal.items():
        announce(signal, events)
    announce(signals.orders_changed, changed)


@needs(Role.ACQUISITIONS)
@transaction.atomic
def save_orders(
    orders: Sequence[Order],
    note: str = "",
    ending: Ending | None = None,
    change: VendorChange | None = None,
    taking_back: bool = False,
) -> list[BudgetLacking]:
    """Returns an event for each order whose budget is lacking, which warns and does not refuse.

    `taking_back` puts a status back as it was, which the rules for changing a status would not allow.
    """
    change = change or VendorChange()
    stored = {order.pk: order for order in lock(ORDERS, [order.pk for order in orders if order.pk])}
    library = Library.current()
    saved = []
    costed = []
    budgeted = []
    renamed = []
    _number(orders)
    for order in orders:
        old = stored.get(order.pk)
        if not old or old.branch_id != order.branch_id:
            require_branch(order.branch_id)
        order.currency = order.currency or library.currency
        if old:
            _keep_the_books(order, old)
        _apply_status(order, old, library, taking_back)
        if old and old.vendor_id != order.vendor_id:
            _apply_vendor(order, old, library, change)
        _note_what_is_awaited(order, old)
        fields = _fields_set(order, old)
        if old and {"status", "vendor", "branch", "price", "currency", "budget"}.intersection(fields):
            require_all_its_branches(old)
        saved.append((order, old, fields))
        if "budget" in fields and order.budget_id:
            budgeted.append(order)
        if not old or _MATCHING_FIELDS.intersection(fields):
            renamed.append(order)
        if not old or _COSTING_FIELDS.intersection(fields) or old.arrived != order.arrived:
            costed.append(order)
    save_records(orders)
    _announce_changes(saved, note, ending or Ending(), change)
    encumber(costed, note=note)
    if budgeted:
        charge_waiting_lines(budgeted)
    if renamed:
        match_again(order.vendor_id for order in renamed)
    lacking = budget_shortfalls(costed)
    announce(signals.budgets_lacking, lacking)
    return lacking


@needs(Role.ACQUISITIONS)
@transaction.atomic
def set_order_status(
    order_ids: Sequence[int], status: str, note: str = "", ending: Ending | None = None
) -> list[BudgetLacking]:
    orders = lock(ORDERS, order_ids)
    placed_again = [order for order in orders if order.ended and status not in ENDED]
    for order in placed_again:
        order.order_date = None
        order.next_claim_date = None
        order.promised_date = None
        order.superseded_letter = order.letters.aggregate(last=Max("pk"))["last"] or 0
    OrderClaim.objects.filter(order__in=placed_again).update(settled=True)
    for order in orders:
        order.status = status
    return save_orders(orders, note, ending)


def encumber_renewals(renewals: Sequence[tuple[int, date | None, date]]) -> list[BudgetLacking]:
    """Each is an order's key, with the old and the new end date of one of its subscriptions."""
    with for_all_branches():
        orders = {order.pk: order for order in lock(ORDERS, [order_id for order_id, _ended, _until in renewals])}
    for order_id, ended, until in renewals:
        open_next_period(orders[order_id], ended, until)
    encumber(list(orders.values()), note=_("Renewal."))
    lacking = budget_shortfalls([order for order in orders.values() if order.encumbered])
    announce(signals.budgets_lacking, lacking)
    return lacking
