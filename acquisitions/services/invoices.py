"""Saves invoices, marks them as paid, and makes them void."""

from collections.abc import Sequence

from django.db import transaction
from django.db.models import Sum
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions import signals
from acquisitions.events import BudgetOverspent, InvoiceEvent, InvoiceSaved
from acquisitions.models import Budget, Invoice, InvoiceLine, Order
from acquisitions.models.budgets import ZERO
from acquisitions.models.invoices import Payment
from acquisitions.models.orders import CANCELLED
from core.access import Role, lock
from core.actor import for_all_branches
from core.bulk import save_records
from core.changes import changed_fields, describe_changes
from core.errors import Refusal
from core.events import announce
from core.phrases import joined
from core.rights import needs

from .invoice_lines import may_bill, orders_on, save_lines, settle
from .ledger import cents
from .matching import match_lines

INVOICES = Invoice.objects.select_related("vendor")
_SET_BY_SERVICES = ("for_information", "held", "voided", "credits_id")


def excess_of(invoice: Invoice) -> str:
    """Says that the lines exceed the total, if they do."""
    on_lines = cents(invoice.lines.aggregate(total=Sum("amount"))["total"] or ZERO)
    if not invoice.is_exceeded_by(on_lines):
        return ""
    message = _("The lines of invoice {invoice} come to {lines}, which its total of {total} does not cover.")
    return message.format(invoice=invoice, lines=on_lines, total=invoice.total)


def _odd_credit(credit_note: Invoice) -> str:
    credited = credit_note.credits
    if not credited or credited.total is None:
        return ""
    if credited.currency != credit_note.currency:
        return _("Invoice {invoice} is in {currency}.").format(invoice=credited, currency=credited.currency)
    standing = credited.credit_notes.filter(voided=None, currency=credited.currency)
    given_back = -cents(standing.aggregate(total=Sum("total"))["total"] or ZERO)
    if given_back <= credited.total:
        return ""
    message = _("The credit notes for invoice {invoice} give back {given_back}, which is more than its {total}.")
    return message.format(invoice=credited, given_back=given_back, total=credited.total)


def _charged_to_a_later_year(invoice: Invoice) -> list[str]:
    if not invoice.date or invoice.paid:
        return []
    budgets = Budget.objects.filter(pk__in=invoice.lines.values("budget"), year__gt=invoice.date.year)
    message = _("It is charged to {budget}, for {year}. If it is for the year before, name {previous} on its lines.")
    rolled = budgets.exclude(previous=None).select_related("previous")
    return [message.format(budget=budget, year=budget.year, previous=budget.previous) for budget in rolled]


def warnings_about(invoice: Invoice) -> list[str]:
    if not invoice.charges:
        return []
    warnings = [excess_of(invoice), _odd_credit(invoice), *_charged_to_a_later_year(invoice)]
    billed = invoice.lines.filter(amount__gt=0).values("order")
    for order in Order.objects.filter(pk__in=billed, status__in=CANCELLED).order_by("pk"):
        warnings.append(_("Order {order} is cancelled.").format(order=order))
    return [warning for warning in warnings if warning]


def _refuse_if_void(invoice: Invoice) -> None:
    if invoice.voided:
        raise Refusal(_("Invoice {invoice} is void.").format(invoice=invoice))


def refuse_if_locked(invoice: Invoice) -> None:
    _refuse_if_void(invoice)
    if invoice.paid:
        raise Refusal(_("Invoice {invoice} is paid. Reopen it first.").format(invoice=invoice))


def _refuse_if_unpayable(invoice: Invoice) -> None:
    excess = excess_of(invoice)
    if excess:
        raise Refusal(_("{excess} Correct one of them, or add a line for the discount.").format(excess=excess))


def _check(invoice: Invoice, old: Invoice | None, edits_lines: bool) -> None:
    if old and (edits_lines or set(changed_fields(old, invoice)) - {"note", "payment_status"}):
        refuse_if_locked(old)
    namesakes = Invoice.objects.filter(vendor=invoice.vendor_id, number=invoice.number, voided=None)
    if not invoice.voided and namesakes.exclude(pk=invoice.pk or 0).exists():
        raise Refusal(_("This vendor already has an invoice with that number."), "number")
    if invoice.credits_id and (invoice.total or 0) >= 0:
        raise Refusal(_("A credit note's total is negative."), "total")


def _log_changes(invoice: Invoice, old: Invoice | None, note: str) -> list[str]:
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
    return fields


def _follow_new_vendor(invoice: Invoice) -> list[Order]:
    """Its lines let go of the old vendor's orders, and look for the new one's."""
    strays = []
    for line in invoice.lines.select_related("order"):
        if line.order and not may_bill(invoice.vendor_id, line.order):
            line.order = None
            strays.append(line)
    with for_all_branches():
        orders = save_lines(invoice, strays)
    match_lines(invoice)
    return orders


@needs(Role.ACQUISITIONS)
@transaction.atomic
def save_invoice(
    invoice: Invoice, lines: Sequence[InvoiceLine] = (), removed: Sequence[InvoiceLine] = (), note: str = ""
) -> list[BudgetOverspent]:
    """Stores, charges and logs an invoice. `lines` are the new and the changed ones. Overspending only warns."""
    old = lock(INVOICES, [invoice.pk])[0] if invoice.pk else None
    for name in _SET_BY_SERVICES if old else ():
        setattr(invoice, name, getattr(old, name))
    _check(invoice, old, bool(lines or removed))
    if old and old.currency != invoice.currency and old.rate == invoice.rate:
        invoice.rate = None  # it was for the other currency
    invoice.save()
    fields = _log_changes(invoice, old, note)
    orders = save_lines(invoice, lines, removed)
    if "vendor" in fields:
        orders += _follow_new_vendor(invoice)
    if invoice.paid and not (old and old.paid):
        _refuse_if_unpayable(invoice)
    order_ids = [order.pk for order in orders]
    if {"vendor", "currency"}.intersection(fields):
        order_ids += orders_on(invoice)
    return settle(invoice, order_ids, note, forget_rates="rate" in fields)


@needs(Role.ACQUISITIONS)
@transaction.atomic
def set_payment_status(invoice_ids: Sequence[int], status: str, note: str = "") -> None:
    """Any status but Paid reopens a paid invoice."""
    invoices = [invoice for invoice in lock(INVOICES, invoice_ids) if invoice.payment_status != status]
    for invoice in invoices:
        _refuse_if_void(invoice)
        if status in (Payment.AUTHORISED, Payment.PAID):
            _refuse_if_unpayable(invoice)
        invoice.payment_status = status
    save_records(invoices)
    announce(signals.payment_statuses_set, [InvoiceEvent(invoice, note, invoice=invoice) for invoice in invoices])


def _save_and_settle(invoice: Invoice, what: str, note: str) -> list[BudgetOverspent]:
    invoice.save()
    announce(signals.invoices_saved, [InvoiceSaved(invoice, note, invoice=invoice, changes=what)])
    return settle(invoice, orders_on(invoice), joined(" ", [what, note]).strip())


@needs(Role.ACQUISITIONS)
@transaction.atomic
def void_invoice(invoice_id: int, note: str = "") -> None:
    """It stays on record, and its charges are taken back. Its number is free for the right one."""
    invoice = lock(INVOICES, [invoice_id])[0]
    refuse_if_locked(invoice)
    credit_note = invoice.credit_notes.filter(voided=None).first()
    if credit_note:
        raise Refusal(_("Credit note {note} is for this invoice. Void that first.").format(note=credit_note))
    invoice.voided = timezone.localdate()
    _save_and_settle(invoice, _("Made void."), note)


@needs(Role.ACQUISITIONS)
@transaction.atomic
def charge_invoices(invoice_ids: Sequence[int], budget: Budget | None = None, note: str = "") -> list[BudgetOverspent]:
    """Charges what is not charged yet: a line to its order's budget, and whatever has none to `budget`.

    It moves nothing that is charged already, so it works on a paid invoice too.
    """
    overspent = []
    for invoice in lock(INVOICES, invoice_ids):
        _refuse_if_void(invoice)
        invoice.held = False
        invoice.for_information = False
        match_lines(invoice)
        with for_all_branches():
            save_lines(invoice, list(invoice.lines.filter(budget=None, order__isnull=False)))
            if budget:
                _charge_the_rest_to(invoice, budget)
        overspent += _save_and_settle(invoice, _("Charged on request."), note)
    return overspent


def _charge_the_rest_to(invoice: Invoice, budget: Budget) -> None:
    lines = list(invoice.lines.filter(budget=None))
    for line in lines:
        line.budget = budget
    save_lines(invoice, lines)
    if not invoice.lines.exclude(amount=0).exists():
        invoice.rest_budget = invoice.rest_budget or budget


@needs(Role.ACQUISITIONS)
@transaction.atomic
def keep_for_information(invoice_ids: Sequence[int], note: str = "") -> None:
    """For a statement, or an invoice from before these budgets. A paid one keeps what it has charged."""
    for invoice in lock(INVOICES, invoice_ids):
        _refuse_if_void(invoice)
        if invoice.charged:
            refuse_if_locked(invoice)
        invoice.for_information = True
        _save_and_settle(invoice, _("Kept for information only."), note)
