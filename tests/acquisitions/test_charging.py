"""An invoice's total is what it has charged to budgets, plus what is shown as not yet charged."""

from decimal import Decimal

import pytest

from acquisitions.models import Invoice, LedgerEntry
from acquisitions.services.arrivals import record_arrival
from acquisitions.services.budgets import balances_of, save_budget, transfer
from acquisitions.services.invoices import charge_invoices, save_invoice, set_payment_status, void_invoice
from acquisitions.services.orders import save_orders, set_order_status
from core.errors import Refusal
from tests import build
from tests.acquisitions.money import budget, figures, fresh, invoice, line, rate
from tests.build import day, form_data

pytestmark = pytest.mark.usefixtures("library")
TODAY = day("2026-06-15")


def test_tax_and_postage_are_charged_with_the_line():
    books = budget()
    invoice(348, line(280, build.order(kind="serial", budget=books, price=Decimal(300))))
    assert figures(books) == "0.00 348.00"
    rows = [(row["kind"], row["amount"]) for row in build.exported("ledger")]
    assert rows == [("allocation", "1000.00"), ("encumbrance", "300.00"), ("release", "-300.00"), ("charge", "348.00")]
    assert len(build.logged("09")) == 4
    (row,) = build.exported("invoice_lines")
    assert (row["amount"], row["share"], row["charged"], row["budget"]) == ("280.00", "68.00", "348.00", "B")


def test_the_rest_is_shared_to_the_cent_unless_staff_name_a_budget_for_it():
    budgets = [budget(code) for code in "ABCP"]
    made = invoice(40, *(line(10, budget=one) for one in budgets[:3]))
    assert [figures(one) for one in budgets] == ["0.00 13.33", "0.00 13.34", "0.00 13.33", "0.00 0.00"]
    made.rest_budget = budgets[3]
    save_invoice(made)
    assert [figures(one) for one in budgets] == ["0.00 10.00"] * 4


def test_what_has_no_budget_is_flagged_and_is_charged_when_its_order_gets_one(staff):
    books, order = budget(), build.order()
    made = invoice(110, line(60, order), line(40, budget=books))
    set_payment_status([made.pk], "P")
    assert (made.charged, made.uncharged) == (44, 66) and "not fully charged" in staff.get("/").text
    assert [row.record for row in staff.get("/invoices/?charged=no").context["table"].rows] == [made]
    order.budget = books
    save_orders([order])
    assert (figures(books), fresh(made).uncharged) == ("0.00 110.00", 0) and "not fully" not in staff.get("/").text


def test_a_book_holds_nothing_back_once_it_has_arrived_and_been_invoiced():
    books = budget()
    order = build.order(budget=books, price=Decimal(60))
    invoice(45, line(45, order))
    assert figures(books) == "15.00 45.00"
    record_arrival(order.pk, 1, TODAY)
    assert (figures(books), fresh(order).encumbered) == ("0.00 45.00", 0)
    record_arrival(order.pk, -1, TODAY)
    assert figures(books) == "15.00 45.00"


@pytest.mark.parametrize("kind", ["monograph", "standing", "serial"])
def test_a_credit_note_frees_its_amount_in_the_budget_that_was_charged(kind):
    old, new = budget("OLD"), budget("NEW")
    order = build.order(kind=kind, budget=old, price=Decimal(100))
    invoice(100, line(100, order))
    invoice(-10, line(-10, order))
    assert figures(old) == "0.00 90.00"
    order.budget = new
    save_orders([order])
    before = figures(new)
    invoice(-30, line(-30, order))
    assert (figures(old), figures(new)) == ("0.00 60.00", before)


def test_a_credit_note_with_no_lines_follows_its_invoice(staff):
    first, second = budget("A"), budget("B")
    made = invoice(100, line(75, budget=first), line(25, budget=second))
    url = f"/invoices/add/?credits={made.pk}"
    form = staff.get(url).context["form"]
    typed = form_data(form, number="C1", total="20") | form_data(form.inline.management_form)
    assert "total is negative" in staff.post(url, typed).text
    staff.post(url, typed | {"total": "-20"})
    assert (figures(first), figures(second)) == ("0.00 60.00", "0.00 20.00")


def test_overspending_warns_and_logs_11(staff):
    order = build.order(budget=budget(amount=100), price=Decimal(90))
    url = f"/invoices/add/?order={order.pk}"
    form = staff.get(url).context["form"]
    typed = (
        form_data(form, number="7", total="120") | form_data(form.inline.management_form) | form_data(form.inline[0])
    )
    assert "it is 20.00 EUR short" in staff.post(url, typed, follow=True).text
    assert [entry.system_note for entry in build.logged("11")] == ["Budget B is 20.00 EUR short after invoice 7."]


def test_lines_beyond_the_total_warn_and_keep_the_invoice_from_being_paid(staff):
    books = budget()
    order = build.order(budget=books)
    set_order_status([order.pk], "LC")
    made = invoice(90, line(100, order))
    page = staff.get(made.get_absolute_url()).text
    assert "does not cover" in page and f"Order {order} is cancelled" in page
    with pytest.raises(Refusal, match="does not cover"):
        set_payment_status([made.pk], "P")
    save_invoice(made, [line(-10, budget=books)])
    set_payment_status([made.pk], "P")
    assert figures(books) == "0.00 90.00"


def test_a_paid_invoice_is_locked_and_a_void_one_gives_everything_back(staff):
    books = budget()
    order = build.order(kind="serial", budget=books, price=Decimal(50))
    made = invoice(55, line(55, order), number="7")
    set_payment_status([made.pk], "P")
    for change in (lambda: save_invoice(fresh(made), [line(1)]), lambda: void_invoice(made.pk)):
        with pytest.raises(Refusal, match="Reopen it first"):
            change()
    assert staff.get(f"/invoices/{made.pk}/edit/").status_code == 409
    staff.post(f"/invoices/{made.pk}/reopen/")
    void_invoice(made.pk)
    assert figures(books) == "50.00 0.00" and not Invoice.objects.flagged()
    invoice(52, line(52, order), number="7")
    assert figures(books) == "0.00 52.00"


def test_foreign_amounts_stand_apart_until_there_is_a_rate_and_then_keep_it():
    books = budget(amount=200)
    billed, waiting = (build.order(budget=books, price=Decimal(100), currency="USD") for _ in range(2))
    made = invoice(100, line(100, billed), currency="USD")
    assert (figures(books), figures(books, "USD")) == ("0.00 0.00", "100.00 100.00")
    assert build.logged("11") == [] and list(Invoice.objects.flagged()) == [made]

    rate("0.9")
    assert (figures(books), list(balances_of([books])[books.pk])) == ("90.00 90.00", ["EUR"])
    rate("0.8")
    save_invoice(fresh(made), [line(0)])
    assert figures(books) == "80.00 90.00" and not Invoice.objects.flagged()
    made = fresh(made)
    made.rate = Decimal("0.95")
    save_invoice(made)
    assert figures(books) == "80.00 95.00" and fresh(waiting).encumbered == 100
    assert build.exported("ledger")[-1]["rate"] == "0.95"


def test_converted_parts_add_up_to_the_converted_total():
    books = budget()
    rate("0.333")
    invoice(3, *(line(1, build.order(budget=books)) for _ in range(3)), currency="USD")
    assert figures(books) == "0.00 1.00"


def test_an_invoice_with_no_lines_can_be_charged_whole():
    books, made = budget(), invoice(80)
    charge_invoices([made.pk], books)
    assert (figures(books), fresh(made).uncharged) == ("0.00 80.00", 0)


def test_allocations_and_transfers_are_entries_that_cannot_be_rewritten():
    source, target = budget("A", 100), budget("B", 0)
    source.amount = Decimal(150)
    save_budget(source)
    build.order(budget=source, price=Decimal(100))
    with pytest.raises(Refusal, match=r"has 50\.00 EUR to give"):
        transfer(source.pk, target.pk, Decimal(60))
    transfer(source.pk, target.pk, Decimal(30))
    assert [(row["amount"], row["free"]) for row in build.exported("budgets")] == [("120.00", "20.00"), ("30.00",) * 2]
    assert [str(entry.amount) for entry in source.entries.order_by("pk")] == ["100.00", "50.00", "100.00", "-30.00"]
    for change in (LedgerEntry.save, LedgerEntry.delete):
        with pytest.raises(TypeError, match="Add one that corrects it"):
            change(LedgerEntry.objects.first())
