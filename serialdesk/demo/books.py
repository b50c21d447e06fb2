"""The demo's invoices: one with tax and postage, its credit note, and one in dollars that waits to be charged."""

from datetime import timedelta
from decimal import Decimal

from django.utils import timezone

from acquisitions.models import Budget, ExchangeRate, Invoice, InvoiceLine, Order, Vendor
from acquisitions.services.budgets import transfer
from acquisitions.services.invoices import save_invoice, set_payment_status
from acquisitions.services.rates import save_rate

_POSTAGE = Decimal("12.00")
_TAX = Decimal("0.07")


def _invoice(vendor: Vendor | None, number: str, age: int, total: Decimal, currency: str = "EUR") -> Invoice:
    day = timezone.localdate() - timedelta(age)
    return Invoice(vendor=vendor, number=number, date=day, total=round(total, 2), currency=currency)


def _lines_for(vendor: Vendor | None, count: int) -> list[InvoiceLine]:
    orders = Order.objects.filter(vendor=vendor, kind=Order.Kind.SERIAL).order_by("pk")[:count]
    return [
        InvoiceLine(order=order, description=str(order.title), amount=(order.price or 0) + Decimal("4.50"))
        for order in orders
    ]


def keep_the_books(agent: Vendor | None) -> None:
    lines = _lines_for(agent, 8)
    net = sum((line.amount for line in lines), Decimal(0))
    invoice = _invoice(agent, "K-20871", 9, net * (1 + _TAX) + _POSTAGE)
    save_invoice(invoice, lines)
    set_payment_status([invoice.pk], "P")

    refund = InvoiceLine(order=lines[1].order, description="Two issues were not supplied", amount=Decimal(-38))
    credit_note = _invoice(agent, "K-20871-C", 2, refund.amount)
    credit_note.credits = invoice
    save_invoice(credit_note, [refund])

    save_rate(ExchangeRate(currency="USD", into="EUR", rate=Decimal("0.92")))
    abroad = Vendor.objects.get(name="Meridian World Press")
    lines = [*_lines_for(abroad, 2), InvoiceLine(description="VOPROSY RECHNOGO SUDOKHODSTVA", amount=Decimal(140))]
    save_invoice(_invoice(abroad, "MW-5512", 4, sum((line.amount for line in lines), Decimal(25)), "USD"), lines)

    budgets = Budget.objects.in_bulk(field_name="code")
    transfer(budgets["MON"].pk, budgets["SER"].pk, Decimal(500), "For this year's price rises.")
