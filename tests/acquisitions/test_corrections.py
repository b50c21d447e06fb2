"""Wrong rates and odd credit notes."""

from decimal import Decimal

import pytest

from acquisitions.models import ExchangeRate
from acquisitions.services.invoices import save_invoice, set_payment_status, warnings_about
from acquisitions.services.rates import save_rate
from core.errors import Refusal
from tests.acquisitions.money import budget, figures, fresh, invoice, line, rate

pytestmark = pytest.mark.usefixtures("library")


def test_a_credit_note_follows_the_rate_of_its_invoice():
    serials = budget()
    billed = invoice(100, line(100, budget=serials), currency="USD", rate=Decimal("0.8"))
    invoice(-100, currency="USD", credits=billed)
    billed = fresh(billed)
    billed.rate = Decimal("0.85")
    save_invoice(billed)
    assert figures(serials) == "0.00 0.00"


def test_correcting_a_mistyped_rate_reaches_only_the_invoices_that_took_it():
    serials = budget()
    rate("1.1", "GBP")
    invoice(10, line(10, budget=serials), currency="GBP")
    rate("11.5", "GBP")
    set_payment_status([invoice(100, line(100, budget=serials), currency="GBP").pk], "P")
    stored = ExchangeRate.objects.get()
    stored.rate = Decimal("1.15")
    save_rate(stored, corrects=True)
    assert figures(serials) == "0.00 126.00"


def test_a_credit_beyond_its_invoice_or_in_another_currency_warns():
    billed = invoice(50, line(50, budget=budget()))
    assert warnings_about(invoice(-50, credits=billed)) == []
    assert "give back 51.00" in warnings_about(invoice(-1, credits=billed))[0]
    assert warnings_about(invoice(-1, credits=billed, currency="USD")) == ["Invoice 1 is in EUR."]


def test_payment_is_not_authorised_while_the_lines_exceed_the_total():
    with pytest.raises(Refusal, match="does not cover"):
        set_payment_status([invoice(50, line(80, budget=budget())).pk], "Y")
