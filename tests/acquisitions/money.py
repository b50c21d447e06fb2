"""Short ways to make budgets and invoices, and to read their figures."""

from decimal import Decimal

from acquisitions.models import Budget, ExchangeRate, Invoice, InvoiceLine
from acquisitions.services.budgets import balances_of
from acquisitions.services.invoices import save_invoice
from acquisitions.services.rates import save_rate
from tests import build


def budget(code="B", amount=1000, currency="EUR", **fields):
    return Budget.objects.create(code=code, amount=amount, currency=currency, **fields)


def line(amount, order=None, **fields):
    return InvoiceLine(amount=Decimal(amount), order=order, **fields)


def invoice(total, *lines, **fields):
    fields = {"currency": "EUR", "number": str(Invoice.objects.count() + 1), "vendor": build.vendor(), **fields}
    save_invoice(made := Invoice(total=Decimal(total), **fields), lines)
    return made


def rate(value, currency="USD"):
    stored = ExchangeRate.objects.filter(currency=currency).first() or ExchangeRate(currency=currency, into="EUR")
    stored.rate = Decimal(value)
    save_rate(stored)


def figures(of, currency=None):
    """Encumbered and spent."""
    balance = balances_of([of])[of.pk][currency or of.currency]
    return f"{balance.encumbered} {balance.spent}"


def fresh(record):
    return type(record).objects.get(pk=record.pk)
