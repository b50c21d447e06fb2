"""Rule 7: invoices and budgets add up to the ledger, to the cent, and the ledger only grows."""

from collections import defaultdict
from decimal import Decimal
from fractions import Fraction

from acquisitions.models import Budget, Invoice, LedgerEntry, Order
from acquisitions.services.budgets import balances_of
from actionlog.models import LogEntry

FIGURES = {
    "allocation": "allocated",
    "transfer": "allocated",
    "encumbrance": "encumbered",
    "release": "encumbered",
    "charge": "spent",
    "credit": "spent",
}
CENT = Fraction(1, 100)


def _sums(entries, amount, *keys):
    sums = defaultdict(Decimal)
    for entry in entries:
        sums[FIGURES[entry["kind"]], *(entry[key] for key in keys)] += entry[amount]
    return sums


def check_ledger(before):
    """Takes the entries as they were at the last step, and returns them as they are."""
    entries = list(LedgerEntry.objects.order_by("pk").values())
    assert entries[: len(before)] == before, "7: a ledger entry has been rewritten"
    assert not entries or LogEntry.objects.filter(type="09").exists(), "7: the ledger is not logged"

    by_invoice = _sums(entries, "original_amount", "invoice_id")
    for invoice in Invoice.objects.all():
        total = 0 if invoice.voided else invoice.total
        charged = by_invoice["spent", invoice.pk]
        assert total == charged + invoice.uncharged, f"7: invoice {invoice} is {charged} + {invoice.uncharged}"

    by_budget = _sums(entries, "amount", "budget_id", "currency")
    budgets = Budget.objects.in_bulk()
    balances = balances_of(budgets.values())
    for (figure, key, currency), total in by_budget.items():
        shown = getattr(balances[key].get(currency), figure, 0)
        assert shown == total, f"7: {budgets[key]} shows {shown} {figure}, and its ledger has {total}"
    for key, budget in budgets.items():
        assert budget.amount == by_budget["allocated", key, budget.currency], f"7: {budget} is not what was allocated"

    by_order = _sums(entries, "original_amount", "order_id", "budget_id")
    for order in Order.objects.all():
        held = {key[2]: total for key, total in by_order.items() if key[:2] == ("encumbered", order.pk) and total}
        assert held == ({order.budget_id: order.encumbered} if order.encumbered else {}), f"7: {order} holds {held}"
    return entries


def spent_at_a_rate():
    entries = LedgerEntry.objects.filter(invoice__isnull=False, rate__isnull=False).values()
    return _sums(entries, "amount", "invoice_id", "budget_id")


def check_against(books):
    """The product agrees with the plain model. A shared amount may be rounded by a cent for each line."""
    entries = list(LedgerEntry.objects.values())
    charged = _sums(entries, "original_amount", "invoice_id", "budget_id")
    uncharged = dict(Invoice.objects.values_list("pk", "uncharged"))
    flagged = set(Invoice.objects.flagged().values_list("pk", flat=True))
    for bill in books.bills:
        parts = bill.parts()
        for budget in (None, *books.allocated):
            found = charged["spent", bill.key, budget] if budget else uncharged[bill.key]
            off_by = abs(Fraction(found) - parts.get(budget, 0))
            assert off_by <= CENT * len(bill.items), f"7: invoice {bill.key} has {found} in budget {budget}"
        if bill.charges and abs(parts[None]) > 5 * CENT:
            assert bill.key in flagged, f"7: invoice {bill.key} is not flagged"
    for entry in entries:
        if entry["rate"]:
            assert abs(entry["original_amount"] * entry["rate"] - entry["amount"]) <= Decimal("0.02"), f"7: {entry}"
    assert dict(Budget.objects.values_list("pk", "amount")) == books.allocated, "7: an allocation is wrong"
    held = dict(Order.objects.values_list("pk", "encumbered"))
    for purchase in books.purchases:
        wanted = books.held_for(purchase)
        assert wanted in (None, held[purchase.key]), f"7: {purchase} holds back {held[purchase.key]}"
