"""Holds back in its budget what each open order may still cost."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal

from django.utils import timezone

from acquisitions import signals
from acquisitions.events import OrderEvent
from acquisitions.models import InvoiceLine, LedgerEntry, Order
from acquisitions.models.budgets import ZERO
from acquisitions.models.ledger import FIGURES
from core.bulk import update_records
from core.events import announce
from core.phrases import in_english

from .ledger import Rates, converted, differences, enter, place_for, standing

BOOKKEEPING = ("encumbered", "period", "first_period", "awaits_renewal", "renewed_until", "rolled_to")
"""The fields of an order that only the services set."""
_MOSTLY_AHEAD = timedelta(183)
# A credit note frees money, so it never brings an estimate back.
BILLED = InvoiceLine.objects.filter(invoice__voided=None, invoice__for_information=False, amount__gte=0)


def _billed(orders: Sequence[Order]) -> dict[int | None, list[InvoiceLine]]:
    lines = defaultdict(list)
    for line in BILLED.filter(order__in=orders).select_related("invoice"):
        lines[line.order_id].append(line)
    return lines


def open_periods(order: Order, billed: Sequence[InvoiceLine]) -> list[int]:
    paid = {line.order_period for line in billed}
    return [number for number in range(order.first_period, order.period + 1) if number not in paid]


def _left_of(order: Order, billed: Sequence[InvoiceLine]) -> Decimal:
    """Invoiced in another currency, what is left cannot be worked out, so nothing is held."""
    if any(line.invoice.currency != order.currency for line in billed):
        return ZERO
    return max((order.price or ZERO) - sum(line.amount for line in billed), ZERO)


def estimate_for(order: Order, billed: Sequence[InvoiceLine]) -> Decimal:
    """In the order's own currency."""
    if not order.budget_id or order.ended or not order.price:
        return ZERO
    if order.kind == Order.Kind.SERIAL:
        return order.price * len(open_periods(order, billed))
    if order.kind == Order.Kind.STANDING:
        return _left_of(order, [line for line in billed if line.order_period == order.period])
    return ZERO if billed and not order.outstanding else _left_of(order, billed)


def encumber(orders: Sequence[Order], moved: Sequence[Order] = (), note: str = "") -> None:
    """Brings the ledger into line with these locked orders. It finds by itself which of them have `moved`."""
    if not orders:
        return
    billed = _billed(orders)
    rates = Rates()
    stored = defaultdict(list)
    for entry in LedgerEntry.objects.filter(order__in=orders, kind__in=FIGURES["encumbered"]):
        stored[entry.order_id].append(entry)
    entries = []
    changed = []
    for order in orders:
        order.encumbered = estimate_for(order, billed[order.pk])
        wanted = {}
        if order.budget:
            into = order.budget.currency
            place = place_for(order.budget.pk, order.pk, order.currency, into, rates.get(order.currency, into))
            wanted[place] = order.encumbered
        own = differences(standing(stored[order.pk]), converted(wanted), *FIGURES["encumbered"])
        if own:
            entries += own
            changed.append(order)
    for entry in entries:
        entry.note = in_english(note)
    enter(entries)
    update_records(changed, ["encumbered"])
    announce(signals.encumbrances_changed, [OrderEvent(order, note, order=order) for order in changed])


def follow_new_budget(order: Order, old: Order) -> None:
    """A serial or standing order that moves to another budget holds a period back there. The caller saves it."""
    if order.kind == Order.Kind.MONOGRAPH or not old.budget or not order.budget:
        return
    still_open = open_periods(order, _billed([order])[order.pk])
    new_year = old.budget.is_earlier_than(order.budget)
    renewed_ahead = (order.renewed_until or date.min) > timezone.localdate() + _MOSTLY_AHEAD
    keeps_its_period = order.period in still_open and (not new_year or (renewed_ahead and not order.awaits_renewal))
    if not keeps_its_period:
        order.period += 1
        order.awaits_renewal = True
    if new_year:
        order.first_period = order.period


def open_next_period(order: Order, ended: date | None, until: date) -> None:
    """One of its subscriptions is renewed. Its other copies' renewals are for the same period, and add nothing."""
    if order.renewed_until and (ended or date.min) < order.renewed_until:
        return
    if not order.awaits_renewal:
        order.period += 1
    order.awaits_renewal = False
    order.renewed_until = until
    order.save(update_fields=["period", "awaits_renewal", "renewed_until"])
