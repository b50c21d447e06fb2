import re

import pytest

from acquisitions.models import Order
from acquisitions.services.orders import save_orders
from actionlog.models import LogEntry
from core.errors import Refusal
from core.models import Title
from serials.models import Subscription
from serials.services.check_in import check_in
from serials.services.claims import claim_late_pieces, claim_pieces
from serials.services.subscriptions import change_subscriptions, remove_subscription, renew_subscriptions
from serials.services.title_change import change_title
from tests import build
from tests.build import day, labels, piece

pytestmark = pytest.mark.usefixtures("library")


def test_a_change_is_logged_with_old_and_new_and_stamps_status_and_operator(later):
    one = build.subscription(call_number="A1")
    later(3)
    change_subscriptions([one.pk], {"call_number": "B2", "status": "on_order"}, "Moved")
    one.refresh_from_db()
    assert (one.status_date, one.operator, one.workstation) == (day("2026-06-18"), "ada", "Desk 1")
    (entry,) = build.logged("33")
    assert (entry.system_note, entry.user_note) == ("Status: Active → On order; Call number: A1 → B2", "Moved")


def test_a_bulk_edit_changes_only_the_fields_chosen(staff):
    both = [build.subscription(name, call_number=name, general_note="Keep") for name in "AB"]
    ids = ",".join(str(one.pk) for one in both)
    staff.post("/subscriptions/edit/", {"ids": ids, "chosen": ["delay_days"], "delay_days": "20", "call_number": "X"})
    rows = Subscription.objects.order_by("pk").values_list("delay_days", "call_number", "general_note")
    assert list(rows) == [(20, "A", "Keep"), (20, "B", "Keep")]
    assert (piece(both[0], 1).expected_date, piece(both[0], 1).next_claim_date) == (
        day("2026-01-21"),
        day("2026-02-20"),
    )


def test_removing_a_subscription_leaves_its_order_and_its_log():
    one = build.subscription(order=build.order(kind="serial"))
    remove_subscription(one.pk)
    assert Order.objects.count() == 1 and not Subscription.objects.exists()
    assert LogEntry.objects.get(type="32").label == "Estuary Science (Main, copy 1)"


@pytest.mark.parametrize("work", [check_in, claim_pieces])
def test_a_subscription_with_history_is_not_removed(work):
    one = build.subscription()
    work([piece(one, 1).pk])
    with pytest.raises(Refusal, match="Cancel it instead"):
        remove_subscription(one.pk)


def test_a_cancelled_title_yields_nothing_after_its_end_until_renewed():
    one = build.subscription()
    claim_pieces([piece(one, 4).pk])
    change_subscriptions([one.pk], {"status": "cancelled", "end_date": day("2026-02-28")})
    assert [claim["issue_date"] for claim in claim_late_pieces().claims] == ["2026-01-01", "2026-02-01"]
    assert [one.state for one in build.pieces(one)] == ["expected", "expected", "cancelled"]
    renew_subscriptions([one.pk])
    one.refresh_from_db()
    assert (one.status, one.end_date, len(build.pieces(one, state="expected"))) == ("active", day("2027-02-28"), 14)


def test_what_came_out_during_a_suspension_is_not_claimed(later):
    one = build.subscription(start_date=day("2026-06-01"))
    change_subscriptions([one.pk], {"status": "suspended"})
    assert labels(one) == ["v.10:no.6 (2026:June)"]
    later(70)
    change_subscriptions([one.pk], {"status": "active"})
    assert [one.state for one in build.pieces(one)[:4]] == ["expected", "cancelled", "cancelled", "expected"]


def test_renewals_leave_out_what_ended_long_ago(staff):
    for name, end in (("Old", "2023-12-31"), ("Just", "2026-05-31"), ("Soon", "2026-08-31"), ("Far", "2027-06-30")):
        build.subscription(name, end_date=day(end))
    assert [row.record.title.name for row in staff.get("/subscriptions/renewals/").context["table"].rows] == [
        "Just",
        "Soon",
    ]
    staff.post("/subscriptions/renew/", {"all": "on", "list": "renewals"})
    assert [str(end) for end in Subscription.objects.order_by("pk").values_list("end_date", flat=True)] == [
        "2023-12-31", "2027-05-31", "2027-08-31", "2027-06-30",
    ]  # fmt: skip


def test_the_vendor_follows_the_order():
    order, other = build.order(kind="serial"), build.vendor("Ponant", claim_after_days=5)
    one = build.subscription(order=order, vendor=other)
    assert one.vendor.name == "Kestrel"
    with pytest.raises(Refusal, match="takes its vendor from order"):
        change_subscriptions([one.pk], {"vendor": other})
    order.vendor = other
    save_orders([order])
    assert [entry.system_note for entry in build.logged("36")] == ["Vendor: Kestrel → Ponant."]
    assert [piece(one, number).next_claim_date for number in (1, 7)] == [day("2026-02-10"), day("2026-07-16")]


def test_a_title_change_links_both_and_carries_numbering_and_routing():
    one = build.subscription()
    build.routing_list(one, [build.reader("Abara")])
    change_title(one.title, new := Title(name="Tidal Science"), day("2026-07-01"))
    heir = new.subscriptions.get()
    assert (new.continues, labels(one, 12)[-1], labels(heir, 1)) == (
        one.title,
        "v.10:no.6 (2026:June)",
        ["v.10:no.7 (2026:July)"],
    )
    assert heir.routing_lists.get().members.count() == 1 and build.logged("95")


def test_a_subscription_is_added_by_hand_with_a_new_title(staff):
    form = staff.get("/subscriptions/add/").context["form"]
    assert (
        "fails its check digit"
        in staff.post("/subscriptions/add/", build.form_data(form, new_title="Moths", new_issn="1234-5678")).text
    )
    response = staff.post("/subscriptions/add/", build.form_data(form, new_title="Moths", new_issn="12345679"))
    title = Subscription.objects.get().title
    assert (title.name, title.issn, response.url) == ("Moths", "1234-5679", f"/titles/{title.pk}/pattern/main/")


def test_the_public_sees_only_what_is_switched_on(client):
    secrets = {"general_note": "SECRET", "urgent_note": "SECRET", "vendor": build.vendor("SECRET")}
    shown = build.subscription(issn="1234-5679", public_display=True, unbound_location="Hall", **secrets)
    build.subscription(unbound_location="SECRET")
    build.routing_list(shown, [build.reader("SECRET")])
    check_in([piece(shown, number).pk for number in (1, 2)], acknowledged=True)
    shown.pieces.filter(pk=piece(shown, 2).pk).update(public=False)
    shown.pieces.update(note="SECRET")
    for url in ("/public/holdings/", "/public/holdings.json"):
        text = client.get(url, {"issn": "12345679"}).text
        assert "v.10:no.1" in text and "Hall" in text and "SECRET" not in text and not re.search(r"no\. ?2", text)
        assert client.get(url).status_code == 404


def test_cancelling_never_extends_and_resuming_expects_nothing_from_in_between(staff):
    one = build.subscription(end_date=day("2026-02-28"))
    staff.post(f"/subscriptions/{one.pk}/end/", {"status": "cancelled", "end_date": "2026-06-15"})
    assert len(labels(one)) == 2
    staff.post(f"/subscriptions/{one.pk}/resume/")
    assert labels(one, 3, state="expected")[2] == "v.10:no.7 (2026:July)"


def test_a_title_change_cannot_reach_back_over_receipts():
    one = build.subscription()
    check_in([piece(one, 5).pk])
    with pytest.raises(Refusal, match="under the old title"):
        change_title(one.title, Title(name="Tidal Science"), day("2026-04-01"))
