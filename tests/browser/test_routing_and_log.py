from playwright.sync_api import expect

from actionlog.services.messages import add_note
from tests import build


def test_a_list_is_filled_and_ordered_and_its_slip_travels(desk):
    one = build.subscription()
    made = build.routing_list(one, [build.reader("Abara"), build.reader("Bergström")], days=3)
    build.reader("Castell")
    desk.visit(made.get_absolute_url())
    desk.get_by_role("combobox").fill("cas")
    expect(desk.get_by_role("option")).to_have_text("Castell")
    desk.keyboard.press("Enter")
    desk.keyboard.press("Enter")
    rows = desk.locator("[data-id]")
    expect(rows).to_have_count(3)
    desk.wait_for_load_state()
    with desk.expect_response("**/order/"):
        desk.get_by_label("Move Castell up").press("Enter")
    with desk.expect_response("**/order/"):
        rows.nth(0).drag_to(rows.nth(2), source_position={"x": 300, "y": 10})
    assert [str(member) for member in made.members.all()] == ["Castell", "Bergström", "Abara"]

    desk.visit(f"/check-in/{one.pk}/")
    desk.get_by_role("button", name="Receive").click()
    desk.get_by_role("link", name="Print the slip").click()
    slip = desk.frame_locator("iframe").locator(".slip")
    expect(slip).to_contain_text("18 Jun 2026")
    code = slip.locator("svg").get_attribute("aria-label")
    desk.visit("/routing/")
    expect(desk.locator("#code")).to_be_focused()
    desk.keyboard.type(code + "\n")
    expect(desk.locator("#scans")).to_contain_text("now with Bergström")


def test_messages_are_handled_without_a_page_load(desk, later, violations):
    for text in ("First", "Second", "Third"):
        add_note(build.vendor(), text, build.day("2026-06-16"))
    later(1)
    desk.visit("/")
    desk.evaluate("window.samePage = true")
    desk.get_by_role("button", name="Postpone", exact=True).first.click()
    expect(desk.locator("#message-count")).to_contain_text("2")
    assert violations() == []
    desk.get_by_label("All", exact=True).check()
    desk.get_by_role("button", name="Mark ticked as done").click()
    expect(desk.locator("#message-count")).to_be_empty()
    assert desk.evaluate("window.samePage")
    desk.visit("/messages/to-come/")
    expect(desk.locator("#pane")).to_contain_text("First")
