import pytest
from django.urls import reverse

from core.errors import Refusal
from core.models import Library
from routing.models import Round
from serials.models import ActionDate, Piece
from serials.services.action_dates import save_action_date
from serials.services.check_in import check_in
from serials.services.claims import claim_pieces
from serials.services.finding import offer_for, search_subscriptions
from serials.services.holdings import holdings_of
from serials.services.items import set_process_status
from serials.services.learning import better_delay
from serials.services.receiving import receive_pieces
from serials.services.undo import undo_action
from tests import build
from tests.build import day, piece


def test_a_receipt_records_who_where_and_when(library):
    one = build.subscription()
    assert (str(piece(one, 1)), piece(one, 1).expected_date) == ("v.10:no.1 (2026:Jan.)", day("2026-01-11"))
    check_in([piece(one, 1).pk])
    got = piece(one, 1)
    assert (got.state, got.received_date, got.received_by, got.workstation) == (
        "received",
        day("2026-06-15"),
        "ada",
        "Desk 1",
    )
    assert got.next_claim_date is None
    assert [entry.system_note for entry in build.logged("40")] == ["Received v.10:no.1 (2026:Jan.)."]


def test_an_urgent_note_must_be_acknowledged(library):
    one = build.subscription(urgent_note="Remove the insert")
    with pytest.raises(Refusal, match="Remove the insert"):
        check_in([piece(one, 1).pk])
    check_in([piece(one, 1).pk], acknowledged=True)
    assert piece(one, 1).state == "received"


def test_another_copys_urgent_note_needs_its_own_tick(staff):
    first, second = build.subscription(), build.subscription(urgent_note="For the director")
    url, other = f"/issues/{piece(first, 1).pk}/receive/", piece(second, 1).pk
    staff.post(url, {"all": "", "acknowledged": "1"})
    assert not Piece.objects.filter(state="received")
    staff.post(url, {"all": "", "acknowledged": "1", "read": other})
    assert Piece.objects.filter(state="received").count() == 2


def test_some_copies_can_be_received_without_the_rest(staff):
    copies = [build.subscription() for _ in range(3)]
    staff.post(f"/issues/{piece(copies[0], 1).pk}/receive/", {"ids": piece(copies[2], 1).pk})
    assert [piece(one, 1).state for one in copies] == ["received", "expected", "received"]


def test_undo_takes_back_item_holdings_loan_and_action_date_and_keeps_claims(library):
    one = build.subscription(create_item=True)
    build.routing_list(one, [build.reader("Abara")], loan=True, days=3)
    save_action_date(ActionDate(subscription=one, interval=40, date=day("2026-06-20")))
    build.printed(claim_pieces([piece(one, 1).pk]))
    action = check_in([piece(one, 1).pk])
    assert piece(one, 1).barcode and holdings_of(one) and Round.objects.get().loan
    assert ActionDate.objects.get().date == day("2026-07-25")
    undo_action(action.pk)
    back = piece(one, 1)
    assert (back.state, back.received_date, back.barcode, back.process_status) == ("expected", None, None, "")
    assert (holdings_of(one), Round.objects.count(), ActionDate.objects.get().date) == ({}, 0, day("2026-06-20"))
    assert (back.claims.count(), back.next_claim_date) == (1, day("2026-07-15"))
    with pytest.raises(Refusal, match="undone already"):
        undo_action(action.pk)


def test_an_old_undo_does_not_take_back_someone_elses_receipt(staff):
    one = build.subscription()
    mine = check_in([piece(one, 1).pk])
    staff.post(f"/issues/{piece(one, 1).pk}/unreceive/")
    staff.post(f"/issues/{piece(one, 1).pk}/receive/")
    with pytest.raises(Refusal):
        undo_action(mine.pk)
    assert piece(one, 1).received_by == "admin"


def test_two_people_receiving_one_piece_leave_one_receipt_and_one_message(live_library):
    key = piece(build.subscription(), 1).pk
    refusals = [result for result in build.at_once(*[lambda: check_in([key])] * 2) if isinstance(result, Refusal)]
    assert [str(one) for one in refusals] == ["v.10:no.1 (2026:Jan.) was already received by system on 15 Jun 2026."]
    assert len(build.logged("40")) == 1


def test_the_likely_issue_is_chosen(library):
    one = build.subscription()
    assert offer_for(one).likely == piece(one, 1)
    receive_pieces([piece(one, 4).pk])
    assert (offer_for(one).likely, offer_for(one).gaps) == (piece(one, 5), build.pieces(one)[:3])
    claim_pieces([piece(one, 5).pk])
    assert offer_for(one).likely == piece(one, 6)
    receive_pieces([piece(one, 6).pk])
    assert offer_for(one).likely == piece(one, 5)  # July's is a month off


def test_search_tells_parts_apart_and_ignores_case_and_accents(library):
    for part in ("Part A", "Part B"):
        build.subscription(title=build.title("Études côtières", part=part, issn="1234-5679"))
    build.subscription("The Cotswold Review")
    assert [str(one.title) for one in search_subscriptions("ETUDES cot")] == [
        "Études côtières. Part A",
        "Études côtières. Part B",
    ]
    assert [one.title.part for one in search_subscriptions("cotieres part b")] == ["Part B"]
    assert len(search_subscriptions("12345679")) == 2
    assert search_subscriptions("cot")[0].title.name == "The Cotswold Review"
    assert search_subscriptions("%") == []


def test_a_barcode_in_use_is_refused_naming_its_holder(library):
    one = build.subscription(create_item=True)
    check_in([piece(one, 1).pk], barcode="31001")
    with pytest.raises(Refusal, match=r"already on Estuary Science \(Main, copy 1\), v.10:no.1"):
        check_in([piece(one, 2).pk], barcode="31001")
    assert piece(one, 2).state == "expected"
    set_process_status([piece(one, 1).pk], "on_shelf")
    assert build.logged("05")[0].system_note.endswith("In processing → On the shelf.")


def test_the_receipt_location_filters_the_desk(staff):
    build.subscription("Estuary A", receipt_location="Post room")
    build.subscription("Estuary B", receipt_location="Annexe")
    staff.post("/check-in/location/", {"location": "Annexe"})
    assert [one.title.name for one in staff.get("/check-in/matches/?q=estu").context["found"]] == ["Estuary B"]


def test_receiving_past_a_gap_says_so_and_offers_a_claim(staff):
    one = build.subscription(treatment_note="Stamp the map")
    receive_pieces([other.pk for other in build.pieces(one)[:3]])
    page = staff.post(f"/issues/{piece(one, 5).pk}/receive/", follow=True)
    assert list(page.context["gaps"]) == [piece(one, 4)] and "Stamp the map" in page.text
    staff.post(f"/issues/{piece(one, 4).pk}/claim-now/")
    assert piece(one, 4).claim_count == 1
    undo_action(staff.get("/check-in/").context["recent"][0].pk)
    assert piece(one, 4).claim_count == 0


@pytest.mark.parametrize(("size", "queued"), [("roll-89x36", False), ("a4-21", True)])
def test_a_label_prints_at_once_or_waits_for_a_sheet(staff, size, queued):
    Library.objects.filter(pk=Library.current().pk).update(label_size=size)
    one = build.subscription(print_label=True)
    page = staff.post(f"/issues/{piece(one, 1).pk}/receive/", follow=True)
    assert ('data-print="now"' not in page.text, piece(one, 1).label_queued) == (queued, queued)
    assert ("Vol. 10, no. 1," in staff.get("/labels/print/").text) == queued


def test_action_dates_are_per_kind_move_only_forward_and_skip_titles_never_claimed(library, later):
    one, never = build.subscription(), build.subscription("Gift", claim_policy="never")
    for subscription, kind in ((one, "main"), (one, "index"), (never, "main")):
        save_action_date(ActionDate(subscription=subscription, kind=kind, interval=10))
    with pytest.raises(Refusal, match="future date only"):
        save_action_date(ActionDate(subscription=one, interval=10, date=day("2026-06-15")))
    later(8)
    check_in([piece(one, 1).pk])
    later(3)
    passed = build.command_json("review_action_dates")["action_dates"]
    assert [(row["title"], row["kind"], row["action_date"]) for row in passed] == [
        ("Estuary Science", "index", "2026-06-25")
    ]


def test_a_new_delay_is_suggested_when_arrivals_keep_missing(library):
    one = build.subscription()
    for month in range(1, 5):
        assert better_delay(one) is None
        receive_pieces([piece(one, month).pk], day=day(f"2026-0{month}-26"))
    assert better_delay(one) == 25


def test_labels_that_are_left_out_are_counted(staff, monkeypatch):
    monkeypatch.setattr("serials.views.pieces.MOST_LABELS", 2)
    ids = ",".join(str(one.pk) for one in build.pieces(build.subscription())[:5])
    assert "Still to print: 3" in staff.get(reverse("labels_print"), {"ids": ids}).text
