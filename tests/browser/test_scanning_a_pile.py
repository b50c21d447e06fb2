"""A scanner types its code and Enter wherever the focus happens to be."""

import pytest
from playwright.sync_api import expect

from routing.models import Round
from serials.models import Piece
from serials.services.check_in import check_in
from tests import build
from tests.browser.keyboard import offered, press, said
from tests.build import piece

COVER = "9771234567003"


@pytest.fixture
def slips(desk):
    routed = build.subscription("Law Reports")
    build.routing_list(routed, [build.reader(name) for name in ("Abara", "Bergström", "Castell")], days=3)
    check_in([piece(routed, number).pk for number in (1, 2, 3)])
    return list(Round.objects.order_by("pk"))


def scan(page, *codes):
    page.keyboard.type("".join(f"{code}\n" for code in codes))


def holders():
    return [str(one.holder or "library") for one in Round.objects.order_by("pk")]


def test_a_mixed_pile_at_the_desk(desk, slips, violations):
    one = build.subscription("Tides", issn="1234-5679")
    other = build.subscription("Dunes", issn="2049-3630")
    first, second, third = slips
    desk.visit("/check-in/")
    # An empty code is the librarian's own Enter, which receives the issue on the screen.
    scan(desk, first, COVER, "", second, first, "9772049363002", third, "", COVER, first)
    expect(desk.locator("#scans .notice")).to_have_count(5)
    expect(desk.locator("#scans .notice").first).to_contain_text("returned")
    offered(desk, "Vol. 10, no. 2")
    assert holders() == ["library", "Bergström", "Bergström"]
    assert [copy.pieces.filter(state="received").count() for copy in (one, other)] == [1, 1]
    assert violations() == []
    press(desk, "Enter")
    said(desk, "Received Vol. 10, no. 2")


def test_a_scan_on_a_slips_page_moves_its_own_issue_and_can_be_undone(desk, slips):
    desk.visit(slips[0].get_absolute_url())
    expect(desk.get_by_role("button", name="Pass it on")).to_be_focused()
    scan(desk, slips[1])
    expect(desk.locator("#scans")).to_contain_text("now with Bergström")
    assert holders() == ["Abara", "Bergström", "Abara"]
    desk.locator("#scans").get_by_role("button", name="Undo").press("Enter")
    expect(desk.locator("#scans")).to_contain_text("Undone")
    assert holders() == ["Abara"] * 3


def test_a_cover_on_another_page_leads_to_the_desk_after_the_slips(desk, slips):
    build.subscription("Tides", issn="1234-5679")
    desk.visit(slips[0].get_absolute_url())
    scan(desk, COVER, slips[1], slips[2])
    offered(desk, "Vol. 10, no. 1")
    expect(desk.locator("#scans .success")).to_have_count(2)
    assert (holders(), Piece.objects.filter(state="received").count()) == (["Abara", "Bergström", "Bergström"], 3)


def test_scans_return_issues_and_the_list_follows(desk, slips):
    desk.visit("/routing/")
    desk.get_by_label("to return it").check()
    scan(desk, slips[0], slips[1], slips[0])
    expect(desk.locator("#scans .error")).to_contain_text("came back on")
    expect(desk.locator("tbody tr")).to_have_count(1)
    assert holders() == ["library", "library", "Abara"]


def test_a_scan_neither_sends_nor_spoils_a_form(desk, slips):
    desk.visit("/vendors/add/")
    name = desk.get_by_label("Name", exact=True)
    name.fill("Acme")
    scan(desk, slips[0], COVER)
    expect(desk.locator("#scans")).to_contain_text("Save this form first")
    expect(desk.locator("#scans")).to_contain_text("now with Bergström")
    expect(name).to_have_value("Acme")
    scan(desk, "30112000123")
    expect(name).to_have_value("Acme30112000123")
    assert desk.url.endswith("/vendors/add/")


def test_one_key_keeps_an_issue_from_its_readers(desk, slips):
    desk.visit(f"/check-in/{slips[0].piece.subscription_id}/")
    press(desk, "Alt+w", "Enter")
    said(desk, "Received Vol. 10, no. 4")
    assert Round.objects.count() == 3


def test_a_refusal_outlasts_the_notes_after_it(desk, slips):
    desk.visit("/routing/")
    scan(desk, "RS0009998", *slips, *slips)
    expect(desk.locator("#scans .success").first).to_contain_text("no. 3, March 2026: now with Castell")
    expect(desk.locator("#scans .error")).to_contain_text("RS0009998")


def test_a_slip_that_is_read_twice_moves_once(desk, slips):
    desk.visit("/routing/")
    held = []
    desk.route("**/scan/", lambda route: held.append(route))
    scan(desk, slips[0], slips[0])
    expect(desk.locator("#scans")).to_contain_text("read twice")
    held[0].continue_()
    expect(desk.locator("#scans")).to_contain_text("now with Bergström")
    assert len(held) == 1
