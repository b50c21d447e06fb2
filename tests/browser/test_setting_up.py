"""A new subscription and its pattern, by keyboard alone."""

from playwright.sync_api import expect

from core.models import Library
from serials.models import Pattern, Subscription
from tests import build
from tests.browser.keyboard import find, focused, offered, press, said, tab_to
from tests.zebra import needs_zebra, zebra


def type_in(page, *values):
    """Into one box after another."""
    page.wait_for_load_state()
    for value in values:
        page.keyboard.type(value)
        page.keyboard.press("Tab")


def test_from_an_unknown_scan_to_the_first_receipt(desk, violations):
    desk.visit("/check-in/")
    find(desk, "977123456700303")
    expect(desk.get_by_label("Title", exact=True)).to_be_focused()
    type_in(desk, "Tides")
    press(desk, "Tab")
    type_in(desk, "Vol. 86, no. 24, 10 June 2026", "weekly", "Acme")
    expect(desk.get_by_role("region", name="Preview")).to_contain_text("Vol. 86, no. 25, 17 June 2026")
    assert violations() == []
    press(desk, "Enter")
    said(desk, "Received Vol. 86, no. 24, 10 June 2026")
    one = Subscription.objects.get()
    assert (one.title.issn, str(one.vendor)) == ("1234-5679", "Acme")


@needs_zebra
def test_the_catalogue_leaves_the_cover_and_the_vendor_to_type(desk, violations, tmp_path):
    with zebra(tmp_path) as url:
        Library.objects.filter(pk=Library.current().pk).update(catalogue_url=url)
        desk.visit("/subscriptions/new/")
        desk.keyboard.type("1234-5679\n")
        expect(desk.get_by_label("The cover says")).to_be_focused()
    assert violations() == []
    type_in(desk, "Heft 6, Juni 2026", "")
    desk.keyboard.type("Acme\n")
    said(desk, "Received Heft 6, June 2026")
    expect(desk.get_by_role("heading", level=1)).to_have_text("Küstenforschung")


def test_issues_are_skipped_and_joined_in_the_preview(desk, violations):
    desk.visit(f"/titles/{build.subscription(pattern='').title_id}/pattern/main/")
    preview = desk.get_by_role("region", name="Preview")
    expect(desk.get_by_text("On these weekdays")).to_be_hidden()
    for label, value in (("The volume of this issue", "3"), ("The number of this issue", "6")):
        tab_to(desk, desk.get_by_label(label))
        desk.keyboard.type(value)
    expect(preview).to_contain_text("Vol. 3, no. 7, July 2026")
    tab_to(desk, desk.get_by_label("Join next: Vol. 3, no. 7,"))
    press(desk, "Enter")
    expect(preview).to_contain_text("Vol. 3, no. 7, July/August 2026")
    expect(preview).to_contain_text("11 numbers a year, but 12 in a volume")
    assert violations() == []
    desk.get_by_label("A joined issue uses all its numbers").press("Space")
    expect(preview).to_contain_text("Vol. 3, no. 7/8, July/August 2026")
    desk.get_by_label("Every year").press("ArrowRight")
    tab_to(desk, desk.get_by_label("Skip: Vol. 3, no. 10,"))
    press(desk, "Enter")
    expect(preview).to_contain_text("Vol. 3, no. 10, November 2026")
    desk.get_by_role("button", name="Save").press("Enter")
    expect(desk.get_by_text("The pattern is saved.")).to_be_visible()
    assert Pattern.objects.get().text.endswith("$ycm07/08$nnot on October 2026; a joined issue uses all its numbers")


def test_a_daily_is_asked_about_weekdays_and_holidays(desk, violations):
    desk.visit("/setup/holidays/")
    tab_to(desk, desk.get_by_label("Holidays, one to a line"))
    desk.keyboard.type("2 June\nGood Friday")
    press(desk, "Tab", "Enter")
    expect(desk.get_by_role("status")).to_contain_text("Saved")
    desk.visit(f"/titles/{build.subscription(pattern='').title_id}/pattern/main/")
    desk.get_by_label("It comes").press("Home")
    expect(desk.get_by_text("Comes together with the next")).to_be_hidden()
    desk.get_by_label("No issue on the library's holidays").press("Space")
    for label in ("The volume of this issue", "The number of this issue"):
        tab_to(desk, desk.get_by_label(label))
        desk.keyboard.type("1")
    expect(desk.get_by_role("region", name="Preview")).to_contain_text("Vol. 1, no. 2, 3 June 2026")
    assert violations() == []


def test_a_loose_leafs_later_release_is_typed_at_the_desk(desk):
    one = build.subscription(pattern="$aRelease$wx", last="$a44")
    desk.visit(f"/check-in/{one.pk}/")
    offered(desk, "Release 45")
    desk.keyboard.type("47\n")
    focused(desk, "The cover does say so")
    press(desk, "Enter")
    expect(desk.get_by_label("Release", exact=True)).to_be_focused()
    desk.wait_for_load_state()
    press(desk, "Enter")
    said(desk, "Received Release 47; Release 45 is missing")
