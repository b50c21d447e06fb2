"""Which vendor owes an issue, and what an order's status does to its subscriptions."""

import pytest
from django.utils import timezone

from acquisitions.events import VendorChange
from acquisitions.models import Letter, Order
from acquisitions.services.letter_files import letters_pdf
from acquisitions.services.orders import set_order_status
from acquisitions.services.outbox import take_out
from acquisitions.services.replies import Reply
from core.models import Title
from serials.models import FormerSupply, Subscription
from serials.services.claim_replies import answer_claims
from serials.services.claims import claim_late_pieces
from serials.services.receiving import receive_pieces
from serials.services.scorecard import scores_of
from serials.services.subscriptions import change_subscriptions
from serials.services.title_change import change_title
from tests import build
from tests.build import command_json, day, form_data, piece

pytestmark = pytest.mark.usefixtures("library")


def change_vendor(one, name, *change):
    change_subscriptions([one.pk], {"vendor": build.vendor(name)}, change=VendorChange(*change))


def run():
    """Each claim of a run that is printed: vendor, month, their reference and number."""
    letters = build.run_claims().letters
    lines = [(letter.recipient, line) for letter in letters for line in letter.content["lines"]]
    return sorted((name, int(line["issue_date"][5:7]), line["theirs"], line["sequence"]) for name, line in lines)


def test_earlier_issues_stay_with_the_old_vendor_its_reference_and_its_intervals(staff, later):
    one = build.subscription(vendor_reference="K-42", start_date=day("2026-05-01"))
    ponant = build.vendor("Ponant", claim_after_days=0)
    url = f"/subscriptions/{one.pk}/edit/"
    staff.post(url, form_data(staff.get(url).context["form"], vendor=ponant.pk))
    assert run() == [("Kestrel", 5, "K-42", 1)]
    later(35)
    staff.force_login(build.user("ann", "claims"))
    assert [(vendor.name, count) for vendor, count, _oldest in staff.get("/claims/").context["vendors"]] == [
        ("Kestrel", 2),
        ("Ponant", 1),
    ]
    assert len(staff.get(f"/claims/late/?vendor={one.vendor_id}&sort=vendor").context["table"].rows) == 2
    assert len(command_json("print_claim_letters", "--dry-run", "--vendor", "Kestrel")["claims"]) == 2
    assert run() == [("Kestrel", 5, "K-42", 2), ("Kestrel", 6, "K-42", 1), ("Ponant", 7, "", 1)]
    assert [row["vendor"] for row in build.exported("late")] == ["Kestrel", "Kestrel", "Ponant"]
    scores = scores_of([one.vendor_id, ponant.pk], timezone.localdate())
    assert [(score.owed, score.claims) for score in scores.values()] == [(2, 3), (1, 1)]


def test_an_issue_that_is_moved_gets_a_first_claims_wording(staff, later):
    one = build.subscription(start_date=day("2026-04-01"), end_date=day("2026-05-31"))
    for _ in range(3):
        run()
        later(30)
    change_vendor(one, "Ponant")
    assert run() == []
    staff.force_login(build.user("ann", "claims"))
    staff.post(f"/issues/{piece(one, 1).pk}/move/")
    assert (piece(one, 1).standing[1], piece(one, 2).standing[1]) == ("Late", "Claimed ×3")
    (letter,) = build.run_claims().letters
    assert (letter.recipient, letter.format, piece(one, 1).claims.count()) == ("Ponant", "01", 4)
    later(30)
    assert run() == [("Ponant", 4, "", 2)]


def test_moving_issues_takes_them_out_of_the_old_vendors_unprinted_letter():
    one = build.subscription(start_date=day("2026-05-01"))
    claim_late_pieces()
    change_vendor(one, "Ponant", None, True)
    assert Letter.objects.get().state == "void" and run() == [("Ponant", 5, "", 1)]


def test_a_change_can_be_dated_overruled_and_taken_back():
    one = build.subscription(vendor_reference="K-42")
    change_vendor(one, "Ponant", day("2026-04-01"))
    change_vendor(one, "Falken", day("2026-05-01"))
    assert [str(piece(one, month).vendor) for month in (3, 4, 5)] == ["Kestrel", "Ponant", "Falken"]
    change_vendor(one, "Almenara", day("2026-03-01"))
    assert [str(piece(one, month).vendor) for month in (2, 3, 5)] == ["Kestrel", "Almenara", "Almenara"]
    change_vendor(one, "Kestrel", day("2026-03-01"))
    one.refresh_from_db()
    assert (one.vendor_reference, one.supplied_since, FormerSupply.objects.count()) == ("K-42", None, 0)


def test_a_first_vendor_owes_the_earlier_issues_too():
    one = build.subscription(vendor=None, start_date=day("2026-05-01"))
    change_vendor(one, "Ponant")
    assert run() == [("Ponant", 5, "", 1)]


def test_a_change_of_the_orders_vendor_keeps_its_old_reference_and_outlives_a_title_change(staff):
    order = build.order(kind="serial", vendor_reference="K-ORDER")
    one = build.subscription(title=order.title, order=order, start_date=day("2026-03-01"))
    url = f"/orders/{order.pk}/edit/"
    changes = {"vendor": build.vendor("Ponant").pk, "vendor_reference": "P-1", "vendor_from": "2026-05-01"}
    staff.post(url, form_data(staff.get(url).context["form"], **changes))
    change_title(one.title, Title(name="Tides"), day("2026-04-01"))
    assert run() == [("Kestrel", 3, "K-ORDER", 1), ("Kestrel", 4, "K-ORDER", 1), ("Ponant", 5, "P-1", 1)]


def test_the_median_of_an_even_number_of_waits_lies_between_them():
    one = build.subscription(start_date=day("2026-04-01"))
    run()
    receive_pieces([piece(one, 1).pk], day=day("2026-06-17"))
    receive_pieces([piece(one, 2).pk], day=day("2026-06-26"))
    assert scores_of([one.vendor_id], day("2026-07-01"))[one.vendor_id].days_to_fill == 6.5


@pytest.mark.parametrize(
    ("typed", "status", "end"),
    [
        ({"status": "LC"}, "cancelled", day("2026-06-15")),
        ({"status": "CLS", "end_date": "2026-12-31"}, "cancelled", day("2026-12-31")),
        ({"status": "VC", "they_go_on": "on"}, "active", None),
    ],
)
def test_an_order_that_ends_takes_its_subscriptions_with_it(staff, typed, status, end):
    order = build.order(kind="serial")
    copies = [build.subscription(title=order.title, order=order) for _ in range(2)]
    staff.post(f"/orders/{order.pk}/status/", typed)
    assert set(Subscription.objects.values_list("status", "end_date")) == {(status, end)}
    desk = staff.get(f"/check-in/{copies[0].pk}/").text
    assert (f"Order {order} is cancelled." in desk) is (typed["status"] != "CLS")


def test_the_desk_says_when_the_order_was_never_sent(staff):
    order = build.order(kind="serial", status="NEW")
    one = build.subscription(title=order.title, order=order)
    assert "has not been sent to the vendor" in staff.get(f"/check-in/{one.pk}/").text
    set_order_status([order.pk], "SV")
    assert "has not been sent" not in staff.get(f"/check-in/{one.pk}/").text


def test_ending_the_last_subscription_offers_to_close_the_order_and_can_tell_the_vendor(staff):
    order = build.order(kind="serial")
    first, last = (build.subscription(title=order.title, order=order) for _ in range(2))
    ending = {"status": "cancelled", "end_date": "2026-12-31", "write": "on"}
    assert "Close the order" not in staff.post(f"/subscriptions/{first.pk}/end/", ending, follow=True).text
    assert "Close the order" in staff.post(f"/subscriptions/{last.pk}/end/", ending, follow=True).text
    staff.post(f"/orders/{order.pk}/status/", {"status": "CLS"})
    assert Order.objects.get().status == "CLS" and Subscription.objects.get(pk=last.pk).end_date == day("2026-12-31")

    change_subscriptions([first.pk], {"status": "active"})
    (letter,) = take_out(Letter.objects.values_list("pk", flat=True), len).letters
    assert all(text in build.pdf_pages(letters_pdf([letter]))[0] for text in ("Cancellation", "Copy 2", "31 December"))


def lines_by_vendor(kind, name):
    letters = Letter.objects.filter(kind=kind).exclude(state="void")
    return {letter.recipient: letter.content["lines"][0][name] for letter in letters}


def moved_order(staff):
    order = build.order(kind="serial")
    one = build.subscription(title=order.title, order=order)
    url = f"/orders/{order.pk}/edit/"
    changes = {"vendor": build.vendor("Ponant").pk, "vendor_from": "2027-01-01"}
    staff.post(url, form_data(staff.get(url).context["form"], **changes))
    return order, one


def test_after_a_change_the_new_vendor_is_told_when_to_start_and_the_old_one_when_to_stop(staff):
    order, one = moved_order(staff)
    staff.post(f"/orders/{order.pk}/send/")
    assert "Supply from 1 January 2027" in build.pdf_pages(letters_pdf(Letter.objects.all()))[0]
    assert "No letter has told Kestrel" in staff.get(order.get_absolute_url()).text
    staff.post(f"/subscriptions/{one.pk}/cancellation/")
    assert lines_by_vendor("cancellation", "ends") == {"Kestrel": "2026-12-31"}
    assert "No letter has told" not in staff.get(one.get_absolute_url()).text


def test_a_cancellation_before_the_change_goes_to_both_vendors(staff):
    order, _one = moved_order(staff)
    staff.post(f"/orders/{order.pk}/status/", {"status": "LC", "end_date": "2026-08-31", "write": "on"})
    assert lines_by_vendor("cancellation", "ends") == {"Kestrel": "2026-08-31", "Ponant": ""}


def test_a_subscription_with_an_order_refuses_another_vendor(staff):
    order = build.order(kind="serial")
    url = f"/subscriptions/{build.subscription(title=order.title, order=order).pk}/edit/"
    typed = form_data(staff.get(url).context["form"], vendor=build.vendor("Ponant").pk, vendor_reference="P-1")
    assert "Change the order" in staff.post(url, typed).text and Subscription.objects.get().vendor_reference == ""


def test_a_former_vendors_reply_does_not_end_the_new_vendors_claim():
    one = build.subscription(start_date=day("2026-05-01"))
    run()
    change_vendor(one, "Ponant", None, True)
    answer_claims([piece(one, 1).claims.get().pk], Reply("No", day("2026-06-15"), outcome="unavailable"))
    assert (piece(one, 1).state, piece(one, 1).claims.get().reply) == ("expected", "No")
