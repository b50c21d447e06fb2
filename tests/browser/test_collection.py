"""The rest of the serials year, in the browser."""

import pymarc
from playwright.sync_api import expect

from acquisitions.models import Letter
from collection.models import Use
from serials.services.check_in import check_in
from tests import build
from tests.browser.keyboard import focused, press, said
from tests.build import piece


def received(count, **fields):
    one = build.subscription(**fields)
    check_in([piece(one, number).pk for number in range(1, count + 1)])
    return one


def act_on_all(page, button):
    page.get_by_label("Tick all on this page").check()
    page.get_by_role("button", name=button).click()


def test_the_desk_and_the_pull_list_say_what_to_take_off_the_shelf(desk, violations):
    one = received(3, keep="issues", keep_count=2)
    desk.visit("/collection/pull/")
    assert violations() == []
    act_on_all(desk, "Withdraw")
    expect(desk.get_by_text("Nothing is to be pulled")).to_be_visible()
    desk.wait_for_load_state()
    press(desk, "Alt+u")
    expect(desk.locator("tbody tr")).to_have_count(1)
    desk.visit(f"/check-in/{one.pk}/")
    focused(desk, "Receive")
    press(desk, "Enter")
    said(desk, "Received Vol. 10, no. 4")
    expect(desk.locator(".done")).to_contain_text("Vol. 10, no. 2, February 2026")
    desk.get_by_role("button", name="Withdraw").click()
    expect(desk.get_by_text("Issues withdrawn: 2")).to_be_visible()


def test_a_lot_goes_to_the_bindery_and_back(desk, violations):
    one = received(4, bind="issues", bind_count=2)
    desk.visit("/collection/binding/")
    act_on_all(desk, "Send to the bindery")
    desk.get_by_label("Bindery").fill("Harbour Street")
    desk.get_by_role("button", name="Send").click()
    expect(desk.locator(".slip")).to_have_count(2)
    assert violations() == [] and len(build.pdf_pages(desk.pdf())) == 2
    desk.visit(one.get_absolute_url())
    expect(desk.locator(".cell", has_text="At the bindery")).to_have_count(4)
    desk.visit("/collection/bindery/")
    act_on_all(desk, "Check in")
    expect(desk.get_by_text("Nothing is at the bindery")).to_be_visible()


def test_uses_are_scanned_and_the_review_is_applied(desk, violations):
    received(2, issn="1234-5679", end_date=build.day("2026-12-31"))
    desk.visit("/collection/reshelving/")
    desk.keyboard.type("9771234567003\n9771234567003\nestuary\n")
    expect(desk.locator("tbody tr")).to_have_count(3)
    desk.locator("#scans").get_by_role("button", name="Undo").first.click()
    expect(desk.locator("tbody tr")).to_have_count(2)
    desk.visit("/collection/review/")
    expect(desk.locator("td[data-heading=Uses]")).to_have_text("2")
    act_on_all(desk, "Mark to renew")
    desk.get_by_role("link", name="Apply the decisions").click()
    assert violations() == []
    desk.get_by_role("button", name="Apply").click()
    expect(desk.get_by_role("heading", name="Letters made")).to_be_visible()
    assert (Letter.objects.get().kind, Use.objects.count()) == ("renewal", 2)


def test_statistics_are_charted_and_holdings_are_downloaded(desk):
    received(3, public_display=True)
    desk.visit("/collection/statistics/")
    expect(desk.get_by_role("list", name="Receipts")).to_contain_text("June 2026: 3")
    desk.visit("/import/")
    with desk.expect_download() as download:
        desk.get_by_role("button", name="Summary as MARCXML").click()
    assert pymarc.parse_xml_to_array(str(download.value.path()))[1]["866"]["a"].startswith("v.10:no.1")
    with desk.expect_download() as download:
        desk.get_by_role("link", name="KBART").click()
    assert download.value.path().read_text().count("\n") == 2


def test_a_reader_finds_a_title_and_its_arrivals(desk, violations):
    received(3, public_display=True)
    build.subscription("Tides", public_display=True)
    desk.context.clear_cookies()
    desk.visit("/public/")
    assert violations() == []
    desk.get_by_role("searchbox").fill("estu")
    desk.keyboard.press("Enter")
    expect(desk.locator(".entries > li")).to_have_count(1)
    desk.get_by_role("link", name="Estuary Science").click()
    desk.get_by_role("link", name="Recent arrivals").click()
    expect(desk.locator(".entries > li")).to_have_count(3)
    assert violations() == []
