"""The desk by keyboard alone."""

import pytest
from playwright.sync_api import expect

from serials.models import DeskAction, Piece
from serials.services.check_in import check_in
from tests import build
from tests.browser.keyboard import find, focused, offered, press, said, tab_to
from tests.build import piece


def test_an_urgent_note_takes_one_more_key_and_all_copies_one(desk, violations):
    build.subscription(urgent_note="Remove the insert"), build.subscription()
    desk.visit("/check-in/")
    find(desk, "estu")
    focused(desk, "I have read it")
    assert violations() == []
    desk.keyboard.press("Enter")
    focused(desk, "Receive")
    press(desk, "Alt+a")
    said(desk, "Received 2 copies of Vol. 10, no. 1")


def test_arrows_choose_among_matches_and_escape_goes_back(desk):
    for name in ("Annals A", "Annals B"):
        build.subscription(name)
    desk.visit("/check-in/")
    desk.keyboard.type("ann")
    expect(desk.locator("#matches a")).to_have_count(2)
    desk.keyboard.press("ArrowDown")
    desk.keyboard.press("Enter")
    focused(desk, "Receive")
    expect(desk.get_by_role("heading", level=1)).to_have_text("Annals B")
    desk.keyboard.press("Escape")
    expect(desk.locator("#find")).to_be_focused()


def test_scanning_the_next_cover_does_not_receive_the_one_on_the_screen(desk):
    build.subscription("Moths"), build.subscription(issn="1234-5679")
    desk.visit("/check-in/")
    find(desk, "moths")
    focused(desk, "Receive")
    desk.keyboard.type("977123456700303\n")
    offered(desk, "Vol. 10, no. 3")
    assert not Piece.objects.filter(state="received")


def test_oddities_and_a_gap(desk, violations):
    one = build.subscription()
    desk.visit("/check-in/")
    find(desk, "estu")
    focused(desk, "Receive")
    press(desk, "Alt+j")
    said(desk, "Vol. 10, no. 1/2")
    find(desk, "estu")
    focused(desk, "Receive")
    press(desk, "Alt+n")
    expect(desk.get_by_label("No.")).to_be_focused()
    desk.wait_for_load_state()
    desk.keyboard.type("7")
    desk.get_by_label("The numbering has changed").check()
    desk.keyboard.press("Enter")
    said(desk, "Received Vol. 10, no. 7, March 2026 and renumbered")
    find(desk, "estu")
    focused(desk, "Receive")
    press(desk, "ArrowRight")
    offered(desk, "Vol. 10, no. 9")
    focused(desk, "Receive")
    desk.keyboard.press("Enter")
    said(desk, "Received Vol. 10, no. 9")
    assert violations() == []
    tab_to(desk, desk.get_by_role("button", name="Claim it"))
    press(desk, "Enter")
    expect(desk.locator(".notice.success")).to_contain_text("Claimed Vol. 10, no. 8")
    assert piece(one, 4).claim_count == 1
    press(desk, "Alt+u")
    expect(desk.locator(".notice.success")).to_contain_text("Undone: Claimed Vol. 10, no. 8")
    assert (piece(one, 4).claim_count, piece(one, 5).state) == (0, "received")


def test_a_question_about_a_typed_cover_is_answered_with_enter(desk, violations):
    one = build.subscription()
    desk.visit(f"/check-in/{one.pk}/other/")
    for label, text in (("V.", "10"), ("No.", "2"), ("Year", "2026"), ("Month", "Jan")):
        desk.get_by_label(label, exact=True).fill(text)
    desk.keyboard.press("Enter")
    expect(desk.get_by_label("and Vol. 10, no. 1, January 2026 is missing")).to_be_focused()
    assert violations() == []
    desk.keyboard.press("Enter")
    said(desk, "Received Vol. 10, no. 2, February 2026")


def test_a_title_with_no_pattern_is_overtyped(desk, violations):
    build.subscription(pattern="")
    desk.visit("/check-in/")
    for number in "12":
        find(desk, "estu")
        expect(desk.get_by_label("No.")).to_be_focused()
        assert violations() == []
        desk.keyboard.type(number + "\n")
        said(desk, f"Received No. {number}")


def newspaper(name="Morning Post", last="$a99$i2026$j03$k31"):
    return build.subscription(name, "$ano.$i(year)$j(month)$k(day)$wd", last, delay_days=0)


def received():
    return [str(one) for one in Piece.objects.filter(state="received").order_by("issue__sort_key")]


def test_a_receipt_changes_the_screen_in_place_and_survives_a_reload(desk, violations):
    one = build.subscription(unbound_location="Rack 4", call_number="PER 12", treatment_note="Stamp it")
    build.routing_list(one, [build.reader("Abara")])
    desk.visit("/check-in/")
    find(desk, "per 12")
    focused(desk, "Receive")
    for text in ("Rack 4 PER 12", "Routed to Abara", "Stamp it"):
        expect(desk.locator(".asides")).to_contain_text(text)
    assert violations() == []
    desk.evaluate("window.samePage = true")
    press(desk, "Enter", "Enter")
    said(desk, "Received Vol. 10, no. 1, January 2026")
    expect(desk.locator(".cell[aria-current]")).to_have_accessible_name(
        "Vol. 10, no. 1, January 2026: Received, came 15 Jun 2026"
    )
    assert desk.evaluate("window.samePage") and len(received()) == 1 and violations() == []
    desk.reload()
    said(desk, "Received Vol. 10, no. 1")
    assert violations() == []
    press(desk, "ArrowRight", "Enter")
    said(desk, "Received Vol. 10, no. 2")


def test_keys_pressed_ahead_act_on_the_issue_that_they_were_meant_for(desk):
    desk.visit(f"/check-in/{build.subscription().pk}/")
    focused(desk, "Receive")
    press(desk, "ArrowRight", "ArrowRight", "Enter", "ArrowLeft", "Alt+o")
    said(desk, "Marked Vol. 10, no. 2, February 2026 as not published")
    assert received() == ["v.10:no.3 (2026:Mar.)"]


def test_seven_weeks_of_a_daily_by_arrows_by_number_and_as_a_range(desk, violations):
    desk.visit(f"/check-in/{newspaper().pk}/")
    focused(desk, "Receive")
    press(desk, *["ArrowDown"] * 7)
    offered(desk, "20 May 2026")
    assert violations() == []
    desk.keyboard.type("120\n")
    offered(desk, "21 April 2026")
    desk.keyboard.type("100-148\n")
    expect(desk.get_by_role("region", name="Preview")).to_contain_text("49 issues")
    assert violations() == []
    press(desk, "Enter")
    said(desk, "Received 49 issues, from No. 100, 1 April 2026 to No. 148, 19 May 2026")
    press(desk, "Alt+u")
    expect(desk.locator(".notice.success")).to_contain_text("Undone")
    assert received() == []


def test_a_range_is_marked_as_not_published(desk):
    one = build.subscription()
    desk.visit(f"/check-in/{one.pk}/")
    focused(desk, "Receive")
    press(desk, "Alt+r")
    expect(desk.get_by_label("Up to and including")).to_be_focused()
    desk.wait_for_load_state()
    press(desk, "ArrowUp", "Tab", "ArrowDown", "Enter")
    said(desk, "Marked 5 issues as not published")


@pytest.mark.parametrize(
    ("key", "heading"),
    [
        ("m", "Several issues in one"),
        ("x", "A special issue"),
        ("l", "An issue that is not listed"),
        ("c", "A duplicate?"),
    ],
)
def test_an_oddity_opens_with_its_key(desk, key, heading):
    one = build.subscription()
    check_in([piece(one, 1).pk])
    desk.visit(f"/check-in/{one.pk}/")
    focused(desk, "Receive")
    expect(desk.locator(f'.oddities [aria-keyshortcuts="Alt+{key.upper()}"] kbd')).to_have_text(f"Alt {key.upper()}")
    press(desk, f"Alt+{key}")
    expect(desk.get_by_role("heading", name=heading)).to_be_visible()


def test_a_scanner_that_types_every_letter_sets_nothing_off(desk):
    desk.visit(f"/check-in/{build.subscription().pk}/")
    focused(desk, "Receive")
    desk.keyboard.type("ABCIJLMNORTUXabcijlmnortux\n")
    expect(desk.get_by_text("No subscription at this desk matches.")).to_be_visible()
    assert not DeskAction.objects.exists()


def test_a_date_and_a_note_at_receipt_and_a_damaged_copy(desk):
    one = build.subscription()
    desk.visit(f"/check-in/{one.pk}/")
    focused(desk, "Receive")
    press(desk, "Tab")
    desk.keyboard.type("06062026")
    press(desk, "Alt+i")
    desk.keyboard.type("Wet\n")
    said(desk, "Received Vol. 10, no. 1")
    assert (piece(one, 1).received_date, piece(one, 1).note) == (build.day("2026-06-06"), "Wet")
    press(desk, "ArrowRight", "Alt+b")
    said(desk, "Marked Vol. 10, no. 2, February 2026 as damaged")


def test_six_newspapers_take_one_key(desk, violations):
    for name in "ABCDEF":
        newspaper(name, "$a1$i2026$j06$k14")
    desk.visit("/check-in/")
    assert violations() == []
    press(desk, "Alt+t")
    said(desk, "Received 6 issues of 6 titles")
    assert violations() == []


def test_a_paper_stays_unticked_while_staff_look_elsewhere(desk):
    for name in "ABC":
        newspaper(name, "$a1$i2026$j06$k14")
    desk.visit("/check-in/")
    desk.locator(".due input").first.uncheck()
    desk.visit("/")
    desk.visit("/check-in/")
    press(desk, "Alt+t")
    said(desk, "Received 2 issues of 2 titles")


def test_a_note_goes_along_the_card(desk):
    one = build.subscription()
    desk.visit(f"/check-in/{one.pk}/")
    press(desk, "Alt+i")
    desk.keyboard.type("Wet")
    press(desk, "Tab", "ArrowRight", "Enter")
    said(desk, "Received Vol. 10, no. 2")
    assert piece(one, 2).note == "Wet"


def test_all_copies_of_a_title_with_no_pattern(desk):
    one, _other = build.subscription(pattern=""), build.subscription(pattern="")
    desk.visit(f"/check-in/{one.pk}/")
    press(desk, "7", "Alt+a")
    said(desk, "Received 2 copies of No. 7")


def test_a_receipt_that_someone_else_has_made_meanwhile_is_refused_in_view(desk):
    one = build.subscription()
    desk.visit(f"/check-in/{one.pk}/")
    check_in([piece(one, 1).pk])
    press(desk, "Enter")
    expect(desk.locator(".notice.error")).to_contain_text("already received by ada")
