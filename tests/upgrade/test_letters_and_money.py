"""Letters and money from the first release. make_format_1_money.py says what is in the library."""

import pytest

from acquisitions.models import Budget, Invoice, Letter, LetterFormat, Order
from acquisitions.services.arrivals import record_arrival
from acquisitions.services.invoices import charge_invoices, save_invoice
from acquisitions.services.orders import save_orders, set_order_status
from acquisitions.services.outbox import take_out, void_letter
from serials.models import Piece
from serials.services.claims import claim_pieces
from tests.acquisitions.money import figures, rate
from tests.build import day
from tests.simulation.money_rules import check_ledger

LIBRARY = "format-1-money.sql.gz"
pytestmark = pytest.mark.usefixtures("upgraded")


def issue_of(name):
    return Piece.objects.get(subscription__title__name=name)


def test_letters_that_lay_unprinted_hold_their_issues_and_leave_as_one_true_claim(later):
    later(5)
    assert issue_of("Unprinted").next_claim_date is None
    (letter,) = take_out(Letter.objects.filter(state="ready").values_list("pk", flat=True), len).letters
    assert [(line["title"], line["sequence"]) for line in letter.content["lines"]] == [("Unprinted", 1)]
    assert (issue_of("Unprinted").standing[1], issue_of("Unprinted").next_claim_date) == ("Claimed", day("2026-07-20"))


def test_old_replies_purchases_vendor_changes_and_formats_go_on_working(later):
    for name in ("Unpublished", "Unavailable"):
        void_letter(issue_of(name).claims.get().letter_id)
        assert issue_of(name).state == "expected"
    void_letter(Letter.objects.get(kind="order").pk)
    assert Order.objects.get(number="OUT OF PRINT").status == "SV"

    order = issue_of("Bought").bought_on
    set_order_status([order.pk], "SV")
    record_arrival(order.pk, 1, day("2026-06-15"))
    assert (order.volume, issue_of("Bought").state) == ("v.10:no.4 (2026:Apr.)", "received")

    later(1)
    (letter,) = claim_pieces([issue_of("Moved").pk]).letters
    assert (letter.recipient, letter.format, letter.content["lines"][0]["sequence"]) == ("Ponant", "40", 1)
    assert LetterFormat.objects.filter(kind__in=["purchase", "cancellation"]).count() == 8


def test_budgets_show_the_same_figures_and_nothing_more_is_charged_unasked():
    budget = Budget.objects.get()
    assert (figures(budget), figures(budget, "USD")) == ("20.00 290.00", "20.00 30.00")
    assert {entry["note"] for entry in check_ledger([])} == {"Opening entry."}
    flagged = Invoice.objects.flagged().order_by("pk")
    assert list(flagged.values_list("number", "uncharged")) == [("Taxed", 68), ("Dollars", 0), ("No budget", 20)]

    order = Order.objects.get(number="NO BUDGET")
    order.budget = budget
    save_orders([order])
    rate("0.5")
    for invoice in flagged:
        invoice.note = "Seen"
        save_invoice(invoice)
    assert figures(budget) == "30.00 290.00"

    charge_invoices([invoice.pk for invoice in flagged])
    assert figures(budget) == "10.00 393.00" and not Invoice.objects.flagged() and check_ledger([])
