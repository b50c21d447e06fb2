from decimal import Decimal

import pytest

from acquisitions.models import InvoiceLine, Order, OrderClaim
from acquisitions.services.order_claims import answer_order_claims, claim_late_orders, claim_order
from acquisitions.services.orders import record_arrival, set_order_status
from acquisitions.services.outbox import hand_over, queue_again, void_letter
from acquisitions.services.replies import Reply
from core.errors import Refusal
from tests import build
from tests.build import command_json, day

pytestmark = pytest.mark.usefixtures("library")
LATE = {"order_date": day("2026-01-01")}


def test_statuses_change_only_as_allowed_and_sending_sets_the_claim_date():
    order = build.order(status="NEW", vendor=build.vendor(order_delivery_days=20))
    with pytest.raises(Refusal, match="“New” cannot become “Closed”"):
        set_order_status([order.pk], "CLS")
    set_order_status([order.pk], "SV", "Confirmed by telephone")
    order.refresh_from_db()
    assert (order.order_date, order.next_claim_date) == (day("2026-06-15"), day("2026-07-05"))
    assert build.logged("01")[0].user_note == "Confirmed by telephone"


def test_only_awaited_monographs_and_standing_orders_are_claimed(tmp_path):
    build.order(number="PART", quantity=3, **LATE)
    build.order(number="STANDING", kind="standing", **LATE)
    for fields in (
        {"kind": "serial"},
        {"claiming": False},
        {"status": "NEW"},
        {"order_date": day("2026-06-01")},
        {"number": "HERE"},
    ):
        build.order(**LATE | fields)
    for number in ("PART", "HERE"):
        record_arrival(Order.objects.get(number=number).pk, 1, day("2026-06-15"))
    report = command_json("print_order_claims", "--dry-run")
    assert [claim["order"] for claim in report["claims"]] == ["PART", "STANDING"] and not OrderClaim.objects.exists()
    assert command_json("print_order_claims", "--output", tmp_path / "out.pdf") == report
    claim = OrderClaim.objects.get(order__number="PART")
    assert (claim.sequence, claim.format, claim.print_date, claim.order.next_claim_date) == (
        1,
        "51",
        day("2026-06-15"),
        day("2026-07-15"),
    )
    assert claim.letter.content["lines"][0]["quantity"] == 2
    assert command_json("print_order_claims")["claims"] == []


def test_the_print_date_is_the_last_sending_and_voiding_restores_the_claim_date(later):
    order = build.order(**LATE)
    letter = claim_order(order.pk, "Urgent", "52").letters[0]
    hand_over([letter.pk])
    later(4)
    hand_over([queue_again(letter.pk).pk])
    claim = OrderClaim.objects.get()
    assert (claim.date, claim.print_date, claim.format, claim.text) == (
        day("2026-06-15"),
        day("2026-06-19"),
        "52",
        "Urgent",
    )
    void_letter(letter.pk)
    assert (Order.objects.get().next_claim_date, OrderClaim.objects.count()) == (day("2026-03-02"), 0)


def test_replies_move_the_claim_date_or_end_the_order():
    build.order(**LATE)
    claim_late_orders()
    ids = [OrderClaim.objects.get().pk]
    answer_order_claims(ids, Reply("Reprinting", day("2026-06-15"), day("2026-10-01")))
    assert Order.objects.get().next_claim_date == day("2026-10-02")
    answer_order_claims(ids, Reply("Out of print", day("2026-06-15"), outcome="unavailable"))
    assert Order.objects.get().status == "VC"


def test_an_invoice_is_entered_with_inline_lines_and_only_once(staff):
    order = build.order()
    data = {
        "vendor": order.vendor_id,
        "number": "7",
        "total": "12.50",
        "currency": "EUR",
        "lines-TOTAL_FORMS": 2,
        "lines-INITIAL_FORMS": 0,
    }
    data |= {"lines-0-order": order.pk, "lines-0-amount": "12.50"}
    staff.post("/invoices/add/", data)
    assert [(line.order, line.amount) for line in InvoiceLine.objects.all()] == [(order, Decimal("12.50"))]
    assert "already has an invoice" in staff.post("/invoices/add/", data).text
    assert "was placed with Kestrel" in staff.post("/invoices/add/", data | {"vendor": build.vendor("Other").pk}).text
    assert [(row["number"], row["total"]) for row in build.exported("invoices")] == [("7", "12.50")]
