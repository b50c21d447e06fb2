"""Orders through their life: sent by letter, placed again, standing, and cancelled."""

from decimal import Decimal

import pytest

from acquisitions.models import Letter, Order, OrderClaim
from acquisitions.services.arrivals import is_same_volume, record_arrival
from acquisitions.services.letter_files import letter_file, letters_pdf
from acquisitions.services.order_claims import answer_order_claims, claim_late_orders, claim_order
from acquisitions.services.order_letters import write_to_vendors
from acquisitions.services.orders import save_orders, set_order_status
from acquisitions.services.outbox import queue_again, take_out, void_letter
from acquisitions.services.replies import Reply
from core.errors import Refusal
from formats.edifact.syntax import read_messages
from serials.services.check_in import check_in
from serials.services.corrections import buy_again
from serials.services.undo import undo_action
from tests import build
from tests.build import day, piece

pytestmark = pytest.mark.usefixtures("library")
LATE = {"order_date": day("2026-01-01")}
TODAY = day("2026-06-15")


def fresh(order):
    return Order.objects.get(pk=order.pk)


def text_of(letter):
    return " ".join(build.pdf_pages(letters_pdf([Letter.objects.get(pk=letter.pk)])))


def test_an_order_is_sent_when_its_letter_leaves_and_unsent_when_that_is_void(later):
    vendor = build.vendor(order_address="Orders Desk", claim_address="Claims Desk", language="de")
    order = build.order(status="NEW", vendor=vendor, price=Decimal("12.5"), quantity=2)
    letter = write_to_vendors("purchase", [order.pk]).letters[0]
    assert (fresh(order).status, fresh(order).order_date) == ("RSV", None)
    with pytest.raises(Refusal, match=f"in letter {letter} already"):
        write_to_vendors("purchase", [order.pk])
    later(3)
    take_out([letter.pk], len)
    assert all(text in text_of(letter) for text in ("Bestellung", "Orders Desk", "12,50 EUR", order.number))
    assert (fresh(order).status, fresh(order).order_date) == ("SV", day("2026-06-18"))
    void_letter(letter.pk)
    assert (fresh(order).status, fresh(order).order_date, fresh(order).next_claim_date) == ("RSV", None, None)


def test_a_purchase_order_drops_an_order_that_was_cancelled_meanwhile():
    kept, cancelled = build.order(status="NEW"), build.order(status="NEW")
    letter = write_to_vendors("purchase", [kept.pk, cancelled.pk]).letters[0]
    set_order_status([cancelled.pk], "LC")
    take_out([letter.pk], len)
    assert kept.number in text_of(letter) and cancelled.number not in text_of(letter)
    assert (fresh(kept).status, fresh(cancelled).status) == ("SV", "LC")


def test_orders_go_to_the_order_address_by_mail_and_as_edi(smtp, staff):
    mailed = build.vendor(channel="email", email="claims@k.example", order_email="orders@k.example")
    by_edi = build.vendor("Falken", channel="edi", edi_id="AGENT", edi_our_id="LIB1")
    ids = [build.order(status="NEW", vendor=vendor, price=Decimal(9)).pk for vendor in (mailed, by_edi)]
    staff.post("/orders/send/", {"ids": ids})
    assert smtp.messages[0]["To"] == "orders@k.example"
    staff.post(f"/outbox/{Letter.objects.get(channel='edi').pk}/download/")
    staff.post("/orders/status/", {"ids": ids[1:], "status": "LC", "write": "on"})
    for letter, kind in zip(Letter.objects.filter(channel="edi").order_by("pk"), ("ORDERS", "ORDCHG"), strict=True):
        (message,), warnings = read_messages(letter_file(letter)[1])
        assert (message.kind, warnings) == (kind, [])


def test_changing_several_statuses_names_the_orders_that_cannot_change(staff):
    sent, new = build.order(), build.order(status="NEW")
    page = staff.post("/orders/status/", {"ids": [sent.pk, new.pk], "status": "CLS"}, follow=True).text
    assert (fresh(sent).status, fresh(new).status) == ("CLS", "NEW") and f"Left out: {new.number}" in page


@pytest.mark.parametrize("statuses", [("LC", "NEW", "SV"), ("CLS", "SV")])
def test_an_order_placed_again_starts_afresh(later, statuses):
    order = build.order(**LATE)
    build.printed(claim_late_orders())
    later(100)
    for status in statuses:
        set_order_status([order.pk], status)
    assert (fresh(order).order_date, fresh(order).next_claim_date) == (day("2026-09-23"), day("2026-11-22"))
    later(60)
    assert [(claim["sequence"]) for claim in claim_late_orders().claims] == [1]
    assert [claim.sequence for claim in OrderClaim.objects.order_by("pk")] == [1, 2]


def test_a_new_vendor_gets_time_and_a_first_claim(later):
    order = build.order(vendor_reference="K-1", **LATE)
    build.printed(claim_late_orders())
    order = fresh(order)
    order.vendor = build.vendor("Ponant", order_delivery_days=10)
    save_orders([order])
    later(10)
    (line,) = claim_late_orders().letters[0].content["lines"]
    assert (line["sequence"], line["theirs"]) == (1, "")


def test_a_standing_order_takes_volume_after_volume_and_is_claimed_by_name(later):
    order = build.order(kind="standing", **LATE)
    for volume in ("v.1", "v.2", "v.3"):
        record_arrival(order.pk, 1, TODAY, volume=volume)
    assert not claim_late_orders().claims and fresh(order).standing[1] == "Being supplied"
    with pytest.raises(Refusal, match=r"vol\. 2 has arrived"):
        claim_order(order.pk, volume="vol. 2")

    assert "vol. 4" in text_of(build.printed(claim_order(order.pk, volume="vol. 4")).letters[0])
    record_arrival(order.pk, 1, TODAY, volume="v.5")
    later(30)
    (line,) = build.printed(claim_late_orders()).letters[0].content["lines"]
    assert (line["issue"], line["sequence"]) == ("vol. 4", 2)

    record_arrival(order.pk, 1, TODAY, volume="v.4", next_date=day("2026-09-01"))
    record_arrival(order.pk, -1, TODAY)
    assert (fresh(order).volume, fresh(order).next_claim_date) == ("vol. 4", day("2026-08-14"))
    record_arrival(order.pk, 1, TODAY, volume="v.4", next_date=day("2026-09-01"))
    later(48)
    assert [claim["sequence"] for claim in claim_late_orders().claims] == [1]


@pytest.mark.parametrize(
    ("awaited", "came", "same"),
    [("vol. 5", "v.5 (2026)", True), ("v.5", "v.6:no.5", False), ("2026", "v.5 (2026)", True), ("Index", "", False)],
)
def test_volumes_are_compared_by_their_numbers(awaited, came, same):
    assert is_same_volume(awaited, came) is same


def test_a_check_in_is_an_arrival_of_a_standing_order():
    order = build.order(kind="standing", **LATE)
    one = build.subscription(title=order.title, order=order)
    action = check_in([piece(one, 1).pk])
    assert (fresh(order).arrived, fresh(order).next_claim_date) == (1, None)
    assert "v.10:no.1" in build.logged("08")[0].system_note
    undo_action(action.pk)
    assert (fresh(order).arrived, fresh(order).next_claim_date) == (0, day("2026-03-02"))


def test_buy_names_the_issue_and_its_arrival_receives_it(later):
    one = build.subscription()
    order = buy_again(piece(one, 1).pk)
    assert "Vol. 10, no. 1, January 2026" in text_of(build.printed(write_to_vendors("purchase", [order.pk])).letters[0])
    later(60)
    assert "Vol. 10, no. 1, January 2026" in text_of(claim_late_orders().letters[0])
    record_arrival(order.pk, 1, day("2026-08-10"))
    assert (piece(one, 1).state, piece(one, 1).received_date, fresh(order).arrived) == (
        "received",
        day("2026-08-10"),
        1,
    )
    record_arrival(order.pk, -1, day("2026-08-10"))
    assert (piece(one, 1).state, fresh(order).arrived) == ("reordered", 0)

    action = check_in([piece(one, 1).pk])
    assert fresh(order).arrived == 1
    undo_action(action.pk)
    assert fresh(order).arrived == 0
    set_order_status([order.pk], "LC")
    assert piece(one, 1).standing[1] == "Late"
    assert buy_again(piece(one, 1).pk) == order and (fresh(order).status, piece(one, 1).state) == ("NEW", "reordered")


def test_void_takes_back_the_reply_that_cancelled_an_order():
    order = build.order(**LATE)
    letter = build.printed(claim_late_orders()).letters[0]
    answer_order_claims([OrderClaim.objects.get().pk], Reply("Out of print", TODAY, outcome="unavailable"))
    assert fresh(order).status == "VC"
    void_letter(letter.pk)
    order = fresh(order)
    assert (order.status, order.order_date, order.next_claim_date) == ("SV", day("2026-01-01"), day("2026-03-02"))


def test_an_orders_promise_can_be_shortened_and_cleared():
    order = build.order(**LATE)
    build.printed(claim_late_orders())
    ids = [OrderClaim.objects.get().pk]
    dates = []
    for reply in (
        Reply("December", TODAY, day("2026-12-01")),
        Reply("September", TODAY, day("2026-09-01")),
        Reply("No date", TODAY, clears_promise=True),
    ):
        answer_order_claims(ids, reply)
        dates.append(fresh(order).next_claim_date)
    assert dates == [day("2026-12-02"), day("2026-09-02"), day("2026-07-15")]


def test_a_letter_from_before_the_order_was_placed_again_is_history():
    order = build.order(status="NEW")
    first = build.printed(write_to_vendors("purchase", [order.pk])).letters[0]
    for status in ("LC", "NEW"):
        set_order_status([order.pk], status)
    build.printed(write_to_vendors("purchase", [order.pk]))
    with pytest.raises(Refusal, match="placed again since"):
        queue_again(first.pk)
    void_letter(first.pk)
    assert (fresh(order).status, fresh(order).order_date) == ("SV", TODAY)
