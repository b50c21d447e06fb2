import pytest

from acquisitions.models import Letter
from actionlog.models import LogEntry
from core.models import Title
from formats.barcodes import write_sici
from serials.models import Piece, Subscription
from tests import build
from tests.api.calling import program

ISSN = "0317-8471"
COVER = "9770317847001"


def test_a_piece_is_received_once_and_the_log_names_the_keys_user(library):
    piece = build.piece(build.subscription(), 1)
    bea = program("receiving", name="bea")
    received = bea.post(f"pieces/{piece.pk}/receive/", arrived="2026-06-01")
    assert (received.status_code, received.json()["state"], received.json()["received_date"]) == (
        200,
        "received",
        "2026-06-01",
    )
    assert LogEntry.objects.values_list("user_name", "workstation").latest("pk") == ("bea", "API: Kiosk")
    assert bea.post(f"pieces/{piece.pk}/receive/").status_code == 409
    assert bea.post(f"pieces/{piece.pk}/unreceive/").json()["state"] == "expected"
    assert bea.post(f"pieces/{piece.pk}/unreceive/").status_code == 409


def test_an_urgent_note_must_be_acknowledged(api):
    url = f"pieces/{build.piece(build.subscription(urgent_note='Show to Dana'), 1).pk}/receive/"
    assert "Show to Dana" in api.post(url).json()["acknowledged"][0]
    assert api.post(url, acknowledged=True).status_code == 200


@pytest.mark.parametrize(
    ("values", "field"),
    [({"name": ""}, "name"), ({"issn": "1234-5678"}, "issn"), ({"isnn": ISSN}, "isnn"), ({"continues": 999}, "continues"),
     ({"name": ["a"]}, "name"), ({"claim_window_days": 10**20}, "claim_window_days"), ({"name": "a\0b"}, "name")],
)  # fmt: skip
def test_a_refusal_names_its_field_and_stores_nothing(api, values, field):
    refused = api.post("titles/", **{"name": "Tide Tables", **values})
    assert (refused.status_code, set(refused.json())) == (400, {field, "detail"})
    assert not Title.objects.exists()


@pytest.mark.parametrize("body", ["[1]", "{", "null", '"text"', "[" * 100_000])
def test_a_body_that_is_no_object_is_refused(api, body):
    refused = api.client.post("/api/v1/titles/", body, content_type="application/json")
    assert (refused.status_code, bool(refused.json()["detail"])) == (400, True)


def test_a_title_and_its_subscription_are_added_and_changed(api):
    title = api.post("titles/", name="Tide Tables", issn=ISSN.replace("-", "")).json()
    assert title["issn"] == ISSN
    assert api.patch(f"titles/{title['id']}/", publisher="Harbour Press").json() == title | {
        "publisher": "Harbour Press"
    }
    first = api.post("subscriptions/", title=title["id"], call_number="T 1", print_label=True).json()
    assert api.post("subscriptions/", title=title["id"]).json()["copy"] == "2"
    assert "copy" in api.post("subscriptions/", title=title["id"], copy="1", branch=first["branch"]).json()
    changed = first | {"general_note": "Kept flat"}
    assert api.patch(f"subscriptions/{first['id']}/", **changed).json() == changed
    assert api.patch(f"subscriptions/{first['id']}/", call_number=None).json() == changed | {"call_number": ""}
    assert "Kept flat" in "".join(LogEntry.objects.values_list("system_note", flat=True))


def test_a_key_keeps_a_subscription_to_its_users_branch(library):
    theirs, ours = build.subscription(), build.subscription("Ours", branch=build.branch("Annexe"))
    outsider = program("receiving", branches=[ours.branch])
    for branch in (theirs.branch_id, None):
        assert "branch" in outsider.patch(f"subscriptions/{ours.pk}/", branch=branch).json()
    assert "subscription" in outsider.post("log/", text="Mine", subscription=theirs.pk).json()
    assert Subscription.objects.get(pk=ours.pk).branch == ours.branch


def test_a_scan_receives_only_what_it_is_certain_of(api):
    one = build.subscription()
    Title.objects.update(issn=ISSN)
    offered = api.post("scan/", code=COVER).json()
    assert (offered["subscription"], offered["certain"]) == (one.pk, False)
    assert api.post("scan/", code=COVER, receive=True).status_code == 409
    assert api.post("scan/", code="nothing").status_code == 404
    assert not Piece.objects.filter(state="received").exists()
    piece = api.post("scan/", code=f"{COVER}03", receive=True).json()["piece"]
    assert (piece["id"], piece["state"]) == (build.piece(one, 3).pk, "received")
    assert api.post("scan/", code=f"{COVER}03", receive=True).status_code == 409


def test_a_claim_counts_when_its_letter_is_downloaded_and_takes_a_reply(api):
    piece = build.piece(build.subscription(), 1)
    claim = api.post(f"pieces/{piece.pk}/claim/", text="Please hurry").json()
    assert api.post(f"pieces/{piece.pk}/claim/").status_code == 409
    letter = api.get(f"letters/{claim['letter']}/").json()
    assert api.get(letter["file"]).content.startswith(b"%PDF")
    assert (claim["letter_state"], Letter.objects.get().state) == ("ready", "ready")
    assert api.post(f"letters/{letter['id']}/download/").content.startswith(b"%PDF")
    assert api.get(f"claims/{claim['id']}/").json()["letter_state"] == "sent"
    assert "text" in api.post(f"claims/{claim['id']}/reply/").json()
    assert (
        api.post(f"claims/{claim['id']}/reply/", text="In the post", promised="2026-07-20").json()["reply"]
        == "In the post"
    )
    assert api.get(f"pieces/{piece.pk}/").json()["promised_date"] == "2026-07-20"


def test_a_letter_for_an_issue_that_has_come_does_not_leave(api):
    piece = build.piece(build.subscription(), 1)
    letter = api.post(f"pieces/{piece.pk}/claim/").json()["letter"]
    api.post(f"pieces/{piece.pk}/receive/")
    refused = api.post(f"letters/{letter}/download/")
    assert (refused.status_code, bool(refused.json()["detail"])) == (409, True)


def test_an_issue_is_passed_on_once(api):
    one = build.subscription()
    second = api.post("readers/", name="Bergström").json()
    assert api.patch(f"readers/{second['id']}/", room="12").json() == second | {"room": "12"}
    first = build.reader("Abara")
    build.routing_list(one, [first, type(first).objects.get(pk=second["id"])])
    api.post(f"pieces/{build.piece(one, 1).pk}/receive/")
    [going] = api.rows("rounds/", piece=build.piece(one, 1).pk)
    assert api.post("scan/", code=going["code"]).json()["round"] == going
    assert api.post(f"rounds/{going['id']}/pass/", holder=first.pk).json()["holder"] == second["id"]
    assert api.post(f"rounds/{going['id']}/pass/", holder=first.pk).status_code == 409


def test_a_note_becomes_a_message_and_is_marked_done(api):
    one = build.subscription()
    note = api.post("log/", text="Ring the agent", action_date="2026-07-01", subscription=one.pk).json()
    assert (note["user"], note["subscription"], note["pending"]) == ("robot", one.pk, True)
    assert api.rows("log/", pending="true") == [note]
    assert api.post(f"log/{note['id']}/done/").json()["done_by"] == "robot"
    assert api.post(f"log/{note['id']}/done/").status_code == 409


def test_a_write_without_the_last_slash_is_not_sent_on_to_a_read(api):
    refused = api.post("titles", name="Tide Tables")
    assert refused.status_code == 404 and "slash" in refused.json()["detail"]


def test_a_scan_does_not_receive_what_the_desk_would_question(api):
    one = build.subscription(issn=ISSN)
    assert api.post("scan/", code=write_sici(ISSN, "202606", ["10", "6"]), receive=True).status_code == 200
    assert api.post("scan/", code=write_sici(ISSN, "202612", ["10", "12"]), receive=True).status_code == 409
    assert build.piece(one, 12).state == "expected"
    assert "location" in api.post("scan/", code=COVER, location="Attic").json()


def test_formats_and_colleagues_go_by_what_staff_call_them(api):
    piece = build.piece(build.subscription(), 1)
    assert "format" in api.post(f"pieces/{piece.pk}/claim/", format="98").json()
    api.post(f"pieces/{piece.pk}/claim/", format="11")
    assert Letter.objects.get().content["language"] == "fr"
    build.user("bo", "claims")
    assert api.post("log/", text="Ring them", colleague="bo").json()["colleague"] == "bo"
    assert "colleague" in api.post("log/", text="Ring them", colleague="nobody").json()


def test_a_value_that_would_be_dropped_is_refused(api):
    one = build.subscription()
    assert "barcode" in api.post(f"pieces/{build.piece(one, 1).pk}/receive/", barcode="ITEM1").json()
    order = build.order(kind="serial")
    refused = api.post("subscriptions/", title=one.title_id, order=order.pk, vendor=build.vendor("Other").pk)
    assert (refused.status_code, set(refused.json())) == (400, {"vendor", "detail"})


def test_a_cancellation_that_is_taken_back_leaves_no_end_date(api):
    one = build.subscription()
    expected = one.pieces.filter(state="expected").count()
    assert api.patch(f"subscriptions/{one.pk}/", status="cancelled").json()["end_date"] == "2026-06-15"
    assert api.patch(f"subscriptions/{one.pk}/", status="active").json()["end_date"] is None
    assert one.pieces.filter(state="expected").count() == expected
