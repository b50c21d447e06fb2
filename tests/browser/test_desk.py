"""The desk by keyboard alone."""

from playwright.sync_api import expect

from serials.models import Piece
from tests import build
from tests.build import piece


def focused(page, text):
    expect(page.locator(":focus")).to_contain_text(text)
    page.wait_for_load_state()


def find(page, text):
    expect(page.locator("#find")).to_be_focused()
    page.wait_for_load_state()
    page.keyboard.type(text + "\n")


def tab_to(page, text):
    for _ in range(30):
        page.keyboard.press("Tab")
        if page.evaluate("document.activeElement.textContent").strip() == text:
            return page.keyboard.press("Enter")
    raise AssertionError(f"Tab never reaches “{text}”")


def said(page, text):
    expect(page.locator(".done [role=status]")).to_contain_text(text)


def test_an_urgent_note_takes_one_more_key_and_all_copies_one(desk, violations):
    build.subscription(urgent_note="Remove the insert"), build.subscription()
    desk.visit("/check-in/")
    find(desk, "estu")
    focused(desk, "I have read it")
    assert violations() == []
    desk.keyboard.press("Enter")
    focused(desk, "Receive")
    desk.keyboard.press("Alt+a")
    said(desk, "Received 2 copies of v.10:no.1")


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
    expect(desk.locator(".issue")).to_contain_text("v.10:no.3")
    assert not Piece.objects.filter(state="received")


def test_oddities_and_a_gap(desk, violations):
    one = build.subscription()
    desk.visit("/check-in/")
    find(desk, "estu")
    focused(desk, "Receive")
    tab_to(desk, "Double issue")
    said(desk, "v.10:no.1/2")
    find(desk, "estu")
    focused(desk, "Receive")
    tab_to(desk, "Different number")
    expect(desk.get_by_label("No.")).to_be_focused()
    desk.wait_for_load_state()
    desk.keyboard.type("7")
    desk.get_by_label("The numbering has changed").check()
    desk.keyboard.press("Enter")
    said(desk, "Received v.10:no.7 (2026:Mar.) and renumbered")
    find(desk, "estu")
    focused(desk, "Receive")
    tab_to(desk, "v.10:no.9 (2026:May)")
    expect(desk.locator(".issue")).to_contain_text("v.10:no.9")
    focused(desk, "Receive")
    desk.keyboard.press("Enter")
    said(desk, "Received v.10:no.9")
    assert violations() == []
    tab_to(desk, "Claim it")
    expect(desk.locator(".notice.success")).to_contain_text("Claimed v.10:no.8")
    assert piece(one, 4).claim_count == 1
    desk.keyboard.press("Alt+u")
    expect(desk.locator(".notice.success")).to_contain_text("Undone: Claimed v.10:no.8")
    assert (piece(one, 4).claim_count, piece(one, 5).state) == (0, "received")


def test_a_question_about_a_typed_cover_is_answered_with_enter(desk, violations):
    one = build.subscription()
    desk.visit(f"/check-in/{one.pk}/other/")
    for label, text in (("V.", "10"), ("No.", "2"), ("Year", "2026"), ("Month", "Jan")):
        desk.get_by_label(label, exact=True).fill(text)
    desk.keyboard.press("Enter")
    expect(desk.get_by_label("and v.10:no.1 (2026:Jan.) is missing")).to_be_focused()
    assert violations() == []
    desk.keyboard.press("Enter")
    said(desk, "Received v.10:no.2 (2026:Feb.)")


def test_a_title_with_no_pattern_is_overtyped(desk, violations):
    build.subscription(pattern="")
    desk.visit("/check-in/")
    for number in "12":
        find(desk, "estu")
        expect(desk.get_by_label("No.")).to_be_focused()
        assert violations() == []
        desk.keyboard.type(number + "\n")
        said(desk, f"Received no.{number}")


def test_the_pattern_editor_previews_as_you_type(desk):
    desk.visit(f"/titles/{build.subscription(pattern='').title_id}/pattern/main/")
    desk.get_by_label("The volume of this issue").fill("3")
    desk.get_by_label("The number of this issue").fill("6")
    desk.get_by_role("group", name="Comes together with the next").get_by_label("Jul").check()
    expect(desk.get_by_role("region", name="Preview")).to_contain_text("v.3:no.7 (2026:July/Aug.)")
