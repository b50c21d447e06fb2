"""Charges an invoice to budgets. Its total is always what it has charged plus what is shown as not yet charged."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from acquisitions import signals
from acquisitions.events import BudgetOverspent, OrderInvoiced
from acquisitions.models import Budget, Invoice, InvoiceLine, LedgerEntry
from acquisitions.models.budgets import ZERO
from acquisitions.models.ledger import FIGURES
from core.bulk import update_records
from core.events import announce
from core.models import Library
from core.phrases import in_english

from .budgets import balances_of
from .ledger import Money, Place, Rates, converted, differences, enter, place_for, shares_of, standing
from .records import ORDERS

Parts = dict[tuple[int, int | None], Decimal]
"""Amounts in the invoice's currency, by budget and order."""


def _share_out(invoice: Invoice, lines: Sequence[InvoiceLine], rest: Decimal) -> None:
    """A discount line on an invoice, or a fee on a credit note, takes no share."""
    sign = -1 if sum(line.amount for line in lines) < 0 else 1
    weights = [max(sign * line.amount, ZERO) for line in lines]
    shared = any(weights) and not invoice.rest_budget_id and not invoice.held
    shares = shares_of(rest, weights) if shared else [ZERO] * len(lines)
    changed = []
    for line, share in zip(lines, shares, strict=True):
        if line.share != share:
            line.share = share
            changed.append(line)
    update_records(changed, ["share"])


def _as_the_credited_invoice(credited: Invoice, amount: Decimal) -> Parts:
    """What a credit note does not place itself goes back where the invoice was charged."""
    charged = {place: money.original for place, money in standing(credited.entries.order_by("pk")).items()}
    places = [place for place in charged if charged[place] > 0]
    parts: Parts = defaultdict(Decimal)
    for place, share in zip(places, shares_of(amount, [charged[place] for place in places]), strict=True):
        parts[place.budget_id, place.order_id] += share
    return parts


def _parts(invoice: Invoice, lines: Sequence[InvoiceLine], total: Decimal) -> Parts:
    rest = total - sum(line.amount for line in lines)
    _share_out(invoice, lines, rest)
    parts: Parts = defaultdict(Decimal)
    if not invoice.charges:
        return parts
    for line in lines:
        if line.budget_id:
            parts[line.budget_id, line.order_id] += line.amount + line.share
    if invoice.rest_budget_id:
        parts[invoice.rest_budget_id, None] += rest
    if invoice.credits:
        for key, amount in _as_the_credited_invoice(invoice.credits, total - sum(parts.values())).items():
            parts[key] += amount
    return parts


def _rates_for(invoice: Invoice, currencies: Sequence[str], stands: dict[Place, Money]) -> dict[str, Decimal | None]:
    """Into each currency: the invoice's own rate, or else the one that it was first charged at, or else today's.

    A credit note with no rate of its own follows its invoice, so that a full credit leaves nothing spent.
    """
    foreign = [currency for currency in currencies if currency != invoice.currency]
    if not foreign:
        return {}
    today = Rates()
    rates = {into: None if invoice.held else today.get(invoice.currency, into) for into in foreign}
    credited = standing(invoice.credits.entries.all()) if invoice.credits else {}
    for place in (*stands, *credited):
        if place.rate and place.original_currency == invoice.currency:
            rates[place.currency] = place.rate
    if invoice.rate:
        usual = Library.current().currency
        rates[usual if usual in foreign else foreign[0]] = invoice.rate
    return rates


def charge(invoice: Invoice, note: str = "", forget_rates: bool = False) -> list[BudgetOverspent]:
    """Brings the ledger into line with a locked invoice. Returns the budgets that this has overspent.

    Release its orders' estimates first, or they would count twice.
    """
    lines = list(InvoiceLine.objects.filter(invoice=invoice))
    total = sum((line.amount for line in lines), ZERO) if invoice.total is None else Decimal(invoice.total)
    parts = _parts(invoice, lines, total)
    stands = standing(invoice.entries.all())
    budgets = Budget.objects.in_bulk({key[0] for key in (*parts, *stands)})
    currencies = [budgets[budget_id].currency for budget_id, _order in parts]
    rates = _rates_for(invoice, currencies, {} if forget_rates else stands)
    wanted = {}
    for (budget_id, order_id), amount in parts.items():
        into = budgets[budget_id].currency
        wanted[place_for(budget_id, order_id, invoice.currency, into, rates.get(into))] = amount
    entries = differences(stands, converted(wanted), *FIGURES["spent"])
    for entry in entries:
        entry.invoice = invoice
        entry.budget = budgets[entry.budget_id]
        entry.note = in_english(note)
    enter(entries)

    invoice.charged = sum(parts.values(), ZERO)
    invoice.uncharged = ZERO if invoice.voided else total - invoice.charged
    invoice.lacks_rate = any(wanted[place] and place.currency != budgets[place.budget_id].currency for place in wanted)
    invoice.save(update_fields=["charged", "uncharged", "lacks_rate"])
    _log(invoice, entries, note)
    if entries:
        for credit_note in invoice.credit_notes.order_by("pk").select_for_update(no_key=True):
            charge(credit_note, note)
    return _overspent(invoice, entries)


def _log(invoice: Invoice, entries: Sequence[LedgerEntry], note: str) -> None:
    orders = ORDERS.in_bulk({entry.order_id for entry in entries} - {None})
    events = [
        OrderInvoiced(
            orders.get(entry.order_id or 0, invoice),
            note,
            invoice=invoice,
            amount=entry.original_amount,
            budget=entry.budget,
        )
        for entry in entries
    ]
    announce(signals.budgets_charged, events)


def _overspent(invoice: Invoice, entries: Sequence[LedgerEntry]) -> list[BudgetOverspent]:
    added: dict[Budget, Decimal] = defaultdict(Decimal)
    for entry in entries:
        if entry.currency == entry.budget.currency:
            added[entry.budget] += entry.amount
    charged = [budget for budget in added if added[budget] > 0]
    balances = balances_of(charged)
    events = []
    for budget in charged:
        free = balances[budget.pk][budget.currency].free
        if free < 0:
            events.append(BudgetOverspent(invoice, invoice=invoice, budget=budget, short=-free))
    announce(signals.budgets_overspent, events)
    return events
