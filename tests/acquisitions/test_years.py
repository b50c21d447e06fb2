"""Renewals and the rollover hold back each period once."""

from decimal import Decimal

import pytest

from acquisitions.models import Budget, LedgerEntry
from acquisitions.services.budgets import transfer
from acquisitions.services.invoices import warnings_about
from acquisitions.services.rollover import plan_rollover, roll_over, usual_year
from serials.services.subscriptions import renew_subscriptions
from tests import build
from tests.acquisitions.money import budget, figures, fresh, invoice, line
from tests.build import day

pytestmark = pytest.mark.usefixtures("library")


def subscribed(to, copies=1):
    order = build.order(kind="serial", budget=to, price=Decimal(100))
    keys = [build.subscription(title=order.title, order=order, end_date=day("2026-12-31")).pk for _ in range(copies)]
    return order, keys


def test_renewing_holds_the_next_period_back_once_for_all_copies():
    serials = budget()
    order, keys = subscribed(serials, copies=2)
    for key in keys:
        renew_subscriptions([key])
    assert figures(serials) == "200.00 0.00"
    invoice(90, line(45, order), line(45, order))
    assert figures(serials) == "100.00 90.00"
    invoice(110, line(110, order))
    invoice(5, line(5, order))
    renew_subscriptions(keys)
    assert figures(serials) == "100.00 205.00"


def test_the_rollover_has_a_preview_moves_what_continues_and_can_be_run_twice(staff):
    old = budget("SER-2026", name="Serials 2026")
    order, _keys = subscribed(old)
    invoice(95, line(95, order))
    build.order(kind="standing", budget=old, price=Decimal(40))
    book = build.order(budget=old, price=Decimal(7))
    closed = build.order(kind="serial", budget=old, price=Decimal(9), status="CLS")
    typed = {"year": 2027, "price_rise": "5"}
    assert "hold back 147.00" in staff.get("/budgets/rollover/", typed).text and Budget.objects.count() == 1

    staff.post("/budgets/rollover/", typed)
    new = Budget.objects.get(previous=old)
    assert (new.code, new.name, new.amount, fresh(old).year) == ("SER-2027", "Serials 2027", 1000, 2026)
    assert (figures(old), figures(new)) == ("7.00 95.00", "147.00 0.00")
    assert (fresh(book).budget, fresh(closed).budget) == (old, old)
    entries = LedgerEntry.objects.count()
    assert usual_year() == 2027 and "nothing to roll over" in staff.post("/budgets/rollover/", typed, follow=True).text
    assert (LedgerEntry.objects.count(), fresh(order).price) == (entries, 105)


@pytest.mark.parametrize("renewed_first", [True, False])
def test_a_rollover_and_a_renewal_are_for_the_same_period(renewed_first):
    old = budget()
    order, keys = subscribed(old)
    invoice(100, line(100, order))
    steps = [lambda: renew_subscriptions(keys), lambda: roll_over(2027)]
    for step in steps if renewed_first else reversed(steps):
        step()
    new = fresh(order).budget
    assert (figures(old), figures(new)) == ("0.00 100.00", "100.00 0.00")

    invoice(8, line(8, order, budget=fresh(old)))
    assert (figures(old), figures(new)) == ("0.00 108.00", "100.00 0.00")
    invoice(104, line(104, order))
    renew_subscriptions(keys)
    assert figures(new) == "100.00 104.00"


@pytest.mark.parametrize(
    ("code", "following"), [("SER", "SER-2027"), ("S 2026/27", "S 2027/28"), ("2026-2027", "2027-2028")]
)
def test_next_years_code(code, following):
    budget(code)
    assert [step.new.code for step in plan_rollover(2027)] == [following]


def test_a_budget_that_staff_made_for_next_year_is_used():
    old, made = budget("SER-2026"), budget("SER-2027", 5)
    order, _keys = subscribed(old)
    roll_over(2027)
    assert (fresh(order).budget, fresh(made).amount, Budget.objects.count()) == (made, 5, 2)


def test_a_rise_that_was_typed_after_the_preview_is_shown_before_it_is_applied(staff):
    old = budget()
    order, _keys = subscribed(old)
    shown = staff.get("/budgets/rollover/", {"year": 2027})
    assert "lets go of the 100.00" in shown.text
    typed = {"year": 2027, "price_rise": "5", "previewed": shown.context["previewed"]}
    again = staff.post("/budgets/rollover/", typed)
    assert "hold back 105.00" in again.text and Budget.objects.count() == 1
    staff.post("/budgets/rollover/", typed | {"previewed": again.context["previewed"]})
    assert fresh(order).price == 105


def test_a_transfer_is_not_rolled_over():
    transfer(budget("MON").pk, budget("SER").pk, Decimal(300))
    assert [step.new.amount for step in plan_rollover(2027)] == [1000, 1000]


def test_an_invoice_of_the_old_year_that_lands_in_the_new_one_is_pointed_out():
    order, _keys = subscribed(budget("SER"))
    roll_over(2027)
    late = invoice(100, line(100, fresh(order)), date=day("2026-06-01"))
    assert warnings_about(late) == [
        "It is charged to SER-2027, for 2027. If it is for the year before, name SER on its lines."
    ]
