"""Saves invoices and charges their lines to budgets."""

from collections.abc import Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from acquisitions import signals
from acquisitions.events import InvoiceEvent, InvoiceSaved, OrderInvoiced
from acquisitions.models import Invoice, InvoiceLine
from core.access import Role, lock
from core.bulk import save_records
from core.changes import changed_fields, describe_changes
from core.errors import Refusal
from core.events import announce
from core.rights import needs

from .budgets import encumber
from .orders import ORDERS


@needs(Role.ACQUISITIONS)
@transaction.atomic
def save_invoice(
    invoice: Invoice, lines: Sequence[InvoiceLine] = (), removed: Sequence[InvoiceLine] = (), note: str = ""
) -> None:
    """Stores and logs an invoice with its lines. `lines` are the new and the changed ones."""
    old = lock(Invoice.objects.all(), [invoice.pk])[0] if invoice.pk else None
    invoice.save()
    if old:
        fields = changed_fields(old, invoice)
    else:
        fields = ["note"] if invoice.note else []
    others = [name for name in fields if name not in ("note", "payment_status")]
    if not old or others:
        changes = describe_changes(old, invoice, others) if old else ""
        announce(signals.invoices_saved, [InvoiceSaved(invoice, note, invoice=invoice, changes=changes)])
    for name, signal in (("note", signals.invoice_notes_set), ("payment_status", signals.payment_statuses_set)):
        if name in fields:
            announce(signal, [InvoiceEvent(invoice, note, invoice=invoice)])
    _save_lines(invoice, lines, removed, recount="currency" in fields)


def _save_lines(invoice: Invoice, lines: Sequence[InvoiceLine], removed: Sequence[InvoiceLine], recount: bool) -> None:
    stored = invoice.lines.in_bulk()
    before = [stored[line.pk] for line in (*lines, *removed) if line.pk in stored]
    affected = list(stored.values()) if recount else before
    touched = {line.order_id for line in (*lines, *affected) if line.order_id}
    orders = {order.pk: order for order in lock(ORDERS, touched)}
    for line in lines:
        line.invoice = invoice
        order = orders.get(line.order_id or 0)
        if order and order.vendor_id != invoice.vendor_id:
            raise Refusal(_("Order {order} was placed with {vendor}.").format(order=order, vendor=order.vendor))
        if line.pk not in stored or stored[line.pk].order_id != line.order_id:
            line.budget = order.budget if order else None
    invoice.lines.filter(pk__in=[line.pk for line in removed]).delete()
    save_records(lines)
    # A changed line is logged as taken back and entered again, so that the entries add up.
    amounts = [(line, -line.amount) for line in before] + [(line, line.amount) for line in lines]
    events = [
        OrderInvoiced(orders[line.order_id], invoice=invoice, amount=amount, budget=line.budget)
        for line, amount in amounts
        if line.order_id
    ]
    announce(signals.orders_invoiced, events)
    announce(signals.budgets_charged, [event for event in events if event.budget])
    encumber(list(orders.values()))


@needs(Role.ACQUISITIONS)
@transaction.atomic
def set_payment_status(invoice_ids: Sequence[int], status: str, note: str = "") -> None:
    rows = lock(Invoice.objects.select_related("vendor"), invoice_ids)
    invoices = [invoice for invoice in rows if invoice.payment_status != status]
    for invoice in invoices:
        invoice.payment_status = status
    save_records(invoices)
    announce(signals.payment_statuses_set, [InvoiceEvent(invoice, note, invoice=invoice) for invoice in invoices])
