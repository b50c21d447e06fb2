"""Ties an invoice's lines to their orders, budgets and periods."""

from collections.abc import Iterable, Sequence

from django.utils.translation import gettext as _

from acquisitions import signals
from acquisitions.events import BudgetOverspent, OrderInvoiced
from acquisitions.models import Budget, Invoice, InvoiceLine, Order
from core.access import lock
from core.actor import for_all_branches
from core.bulk import save_records
from core.errors import Refusal
from core.events import announce

from .charging import charge
from .encumbrances import BILLED, encumber, open_periods
from .records import ORDERS


def may_bill(vendor_id: int, order: Order) -> bool:
    return order.vendor_id == vendor_id or order.former_vendors.filter(pk=vendor_id).exists()


def _usual_budget(invoice: Invoice, order: Order) -> Budget | None:
    """A credit goes back to the budget that was charged, which may be last year's."""
    if (invoice.total or 0) >= 0:
        return order.budget
    billed = BILLED.filter(order=order, budget__isnull=False).exclude(invoice=invoice).order_by("pk")
    charged = billed.filter(invoice=invoice.credits_id or 0).last() or billed.last()
    return charged.budget if charged else order.budget


def period_paid_by(line: InvoiceLine, order: Order) -> int:
    """The oldest period that no other invoice has paid. What is charged to a past year's budget pays for none."""
    if line.budget and order.budget and line.budget.is_earlier_than(order.budget):
        return 0
    if order.kind != Order.Kind.SERIAL or order.first_period == order.period:
        return order.period
    still_open = open_periods(order, list(BILLED.filter(order=order).exclude(invoice=line.invoice)))
    return still_open[0] if still_open else order.period


def _tie(line: InvoiceLine, old: InvoiceLine | None, order: Order | None) -> None:
    invoice = line.invoice
    has_new_order = line.order_id != (old.order_id if old else None)
    if order and has_new_order and not may_bill(invoice.vendor_id, order):
        raise Refusal(_("Order {order} was placed with {vendor}.").format(order=order, vendor=order.vendor))
    if old and old.order and has_new_order:
        line.unmatched_by_hand = not order and may_bill(invoice.vendor_id, old.order)
        if line.budget_id == old.budget_id and (order or old.budget_id == old.order.budget_id):
            line.budget = None  # it came with the old order
    if order and not line.budget_id and (has_new_order or not invoice.held or (old and old.budget_id)):
        line.budget = _usual_budget(invoice, order)
    if order and (has_new_order or not old or line.budget_id != old.budget_id):
        line.order_period = period_paid_by(line, order)


def save_lines(invoice: Invoice, lines: Sequence[InvoiceLine] = (), removed: Sequence[InvoiceLine] = ()) -> list[Order]:
    """`lines` are the new and the changed ones. Returns the orders that they are or were for."""
    stored = invoice.lines.select_related("order").in_bulk()
    before = [stored[line.pk] for line in (*lines, *removed) if line.pk in stored]
    touched = {line.order_id for line in (*lines, *before) if line.order_id}
    orders = {order.pk: order for order in lock(ORDERS, touched)}
    for line in lines:
        line.invoice = invoice
        _tie(line, stored.get(line.pk), orders.get(line.order_id or 0))
    invoice.lines.filter(pk__in=[line.pk for line in removed]).delete()
    save_records(lines)
    # A changed line is logged as taken back and entered again, so that the entries add up.
    unchanged = {line.pk for line in lines if _bills_the_same(line, stored.get(line.pk))}
    amounts = [(line, -line.amount) for line in before] + [(line, line.amount) for line in lines]
    events = [
        OrderInvoiced(orders[line.order_id], invoice=invoice, amount=amount, budget=line.budget)
        for line, amount in amounts
        if line.order_id and line.pk not in unchanged
    ]
    announce(signals.orders_invoiced, events)
    return list(orders.values())


def _bills_the_same(line: InvoiceLine, old: InvoiceLine | None) -> bool:
    return old is not None and (old.order_id, old.amount) == (line.order_id, line.amount)


def settle(
    invoice: Invoice, order_ids: Iterable[int], note: str = "", forget_rates: bool = False
) -> list[BudgetOverspent]:
    """Brings the ledger into line with a locked invoice and with these of its orders."""
    with for_all_branches():
        encumber(lock(ORDERS, order_ids), note=_("Invoice {invoice}").format(invoice=invoice))
    return charge(invoice, note, forget_rates)


def orders_on(invoice: Invoice) -> list[int]:
    return list(invoice.lines.filter(order__isnull=False).values_list("order", flat=True))


def charge_waiting_lines(orders: Sequence[Order]) -> None:
    """These orders have been given a budget, so the lines that were entered before that are charged to it."""
    waiting = InvoiceLine.objects.filter(order__in=orders, budget=None, invoice__held=False, invoice__voided=None)
    for invoice in lock(Invoice.objects.select_related("vendor"), waiting.values_list("invoice", flat=True)):
        with for_all_branches():
            save_lines(invoice, list(waiting.filter(invoice=invoice)))
        charge(invoice)
