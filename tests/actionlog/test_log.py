from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from acquisitions.models import Budget, Invoice
from actionlog import receivers
from actionlog.models import LogEntry, LogType
from actionlog.services.messages import add_note, due_messages, postpone
from actionlog.types import ALEPH_TYPES, OWN_TYPES
from core.errors import Refusal
from serials.models import Claim, Subscription
from serials.services.check_in import check_in
from serials.services.subscriptions import change_subscriptions, save_subscriptions
from tests import build
from tests.build import day, form_data, piece

pytestmark = pytest.mark.usefixtures("library")


def test_all_27_types_are_written_by_the_action_that_they_describe(staff, tmp_path):
    seen = set()

    def expect(codes, action):
        last = LogEntry.objects.order_by("pk").last().pk
        action()
        assert set(codes.split()) <= set(LogEntry.objects.filter(pk__gt=last).values_list("type", flat=True))
        seen.update(codes.split())

    def post(codes, url, **data):
        expect(codes, lambda: staff.post(url, data))

    def edit(codes, url, **changes):
        post(codes, url, **form_data(staff.get(url).context["form"], **changes))

    title, vendor, other = build.title("Atlas"), build.vendor(), build.vendor("Ponant")
    edit("03 11", "/orders/add/", title=title.pk, vendor=vendor.pk)
    order = f"/orders/{title.orders.get().pk}/"
    edit(
        "06 09", order + "edit/", price=Decimal(9), budget=Budget.objects.create(code="B", amount=99, currency="EUR").pk
    )
    post("01 02", order + "status/", status="SV")
    post("08", order + "arrival/", copies=1, day="2026-06-15")
    lines = {
        "lines-TOTAL_FORMS": 1,
        "lines-INITIAL_FORMS": 0,
        "lines-0-order": title.orders.get().pk,
        "lines-0-amount": 9,
    }
    edit("10 09 13", "/invoices/add/", vendor=vendor.pk, number="1", total=9, note="Check the postage", **lines)
    post("14", f"/invoices/{Invoice.objects.get().pk}/payment/", status="P")
    edit("12", order + "edit/", vendor=other.pk)
    edit("15", order + "edit/", title=build.title("Atlas, second edition").pk)
    expect("32", lambda: build.subscription(create_item=True, vendor_reference="K1"))
    one = Subscription.objects.get()
    edit("33 36", f"/subscriptions/{one.pk}/edit/", call_number="A", vendor=other.pk)
    first = f"/issues/{piece(one, 1).pk}/"
    post("04", first + "receive/")
    edit("05 34", first + "edit/", process_status="on_shelf", received_date="2026-06-01")
    edit("35", first + "correct/", b="1a")
    post("31", f"/issues/{piece(one, 2).pk}/claim/")
    claim = f"/claims/made/{Claim.objects.get().pk}/"
    post("96", claim + "reply/", text="Soon", date="2026-06-15")
    edit("93", claim + "edit/", text="By telephone")
    (tmp_path / "reply.edi").write_text("UNH+1+ORDRSP'LIN+1'RFF+SNA:K1'FTX+LIN+++Sent'UNT+5+1'")
    expect("94", lambda: build.command("import_edi", tmp_path / "reply.edi", "--vendor", "Ponant"))
    for code in ("00", "95", "98", "99"):
        post(code, f"/log/note/subscription/{one.pk}/", text="A note", type=code)
    assert seen == set(ALEPH_TYPES) and len(seen) == 27 and not seen & set(OWN_TYPES)


def test_a_note_is_a_message_only_if_its_date_is_after_today_and_from_that_day():
    for text, when in (
        ("none", None),
        ("today", "2026-06-15"),
        ("past", "2026-06-01"),
        ("late", "2026-06-20"),
        ("soon", "2026-06-16"),
    ):
        add_note(None, text, when and day(when))
    shown = {
        when: [entry.user_note for entry in due_messages(day(when))]
        for when in ("2026-06-15", "2026-06-16", "2026-07-01")
    }
    assert shown == {"2026-06-15": [], "2026-06-16": ["soon"], "2026-07-01": ["soon", "late"]}


def test_done_and_postpone_record_who_and_leave_the_entry_as_it_was(staff, later):
    for text in "abc":
        add_note(None, text, day("2026-06-16"))
    later(1)
    a, b, c = due_messages(day("2026-06-16"))
    pane = staff.post("/messages/handle/", {"do": "done", "ids": [a.pk, b.pk]}, headers={"HX-Request": "true"})
    assert pane.context["pane"] == [c] and LogEntry.objects.get(pk=a.pk).done_by == "admin"
    with pytest.raises(Refusal, match="after today"):
        postpone([c.pk], day("2026-06-16"))
    staff.post("/messages/handle/", {"do": f"postpone:{c.pk}", "until": "2026-07-01"})
    (coming,) = staff.get("/messages/to-come/").context["pane"]
    assert (coming.action_date, coming.show_from, build.logged("51")[-1].user_name) == (
        day("2026-06-16"),
        day("2026-07-01"),
        "admin",
    )
    assert staff.get("/messages/to-come/?mine=1").context["pane"] == []


def test_a_type_can_be_switched_off_and_that_is_recorded(staff):
    for code in ("40", "53"):
        url = f"/setup/log-types/{LogType.objects.get(code=code).pk}/"
        staff.post(url, form_data(staff.get(url).context["form"], logged=False))
    check_in([piece(build.subscription(), 1).pk])
    assert build.logged("40") == [] and "Logged: yes → no" in build.logged("53")[-1].system_note
    assert LogType.objects.get(code="53").logged
    staff.post(f"/setup/log-types/{LogType.objects.get(code='40').pk}/remove/")
    assert LogType.objects.filter(code="40").exists()
    with pytest.raises(Refusal, match="cannot be added by hand"):
        add_note(None, "Forged", code="31")


def test_a_subscriptions_entries_show_on_its_order_too(staff):
    one = build.subscription(order=build.order(kind="serial"))
    add_note(one, "On both")
    assert all("On both" in staff.get(record.get_absolute_url()).text for record in (one, one.order, one.vendor))


def test_a_change_whose_entry_cannot_be_written_does_not_happen(monkeypatch):
    one = build.subscription()
    monkeypatch.setattr(receivers, "insert_rows", lambda *arguments: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        check_in([piece(one, 1).pk])
    assert piece(one, 1).state == "expected"


def test_entries_cannot_be_rewritten_and_outlive_their_user(client):
    client.force_login(user := build.user("leaver", "receiving"))
    client.post("/log/note/", {"text": "<b>Goodbye</b> {x}", "type": "00"})
    assert "&lt;b&gt;Goodbye&lt;/b&gt; {x}" in client.get("/log/?q=goodbye").text
    user.delete()
    entry = LogEntry.objects.get(type="00")
    assert (entry.user, entry.user_name) == (None, "leaver")
    for change in (entry.save, entry.delete):
        with pytest.raises(TypeError, match="never"):
            change()


def test_a_bulk_action_on_1000_records_logs_all_in_a_few_queries():
    title = build.title()
    save_subscriptions(made := [Subscription(title=title, copy=str(number)) for number in range(1000)])
    counts = []
    for size in (10, 1000):
        with CaptureQueriesContext(connection) as queries:
            change_subscriptions([one.pk for one in made[:size]], {"call_number": f"N{size}"})
        counts.append(len(queries))
    assert len(build.logged("33")) == 1010 and counts[0] == counts[1]


def test_the_report_filters_to_screen_pdf_and_spreadsheet(tmp_path, later):
    add_note(build.vendor(), "First", day("2026-07-01"), "99")
    later(2)
    add_note(build.vendor("Ponant"), "Second", day("2026-08-01"))

    def notes(*options):
        entries = build.command_json("order_log_report", *options)["entries"]
        return [entry["user_note"] for entry in entries if entry["user_note"]]

    assert notes("--action-to", "2026-07-31") == notes("--type", "99") == notes("--open-to", "2026-06-15") == ["First"]
    assert notes("--vendor", "ponant") == notes("--open-from", "2026-06-17", "--user", "ada") == ["Second"]
    for name in ("log.pdf", "log.csv"):
        build.command("order_log_report", "--type", "99", "--output", tmp_path / name)
    assert (
        "First" in build.pdf_pages((tmp_path / "log.pdf").read_bytes())[0]
        and "First" in (tmp_path / "log.csv").read_text()
    )
