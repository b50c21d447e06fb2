import pytest
from playwright.sync_api import expect

from tests import build
from tests.serialdesk.routes import every_route, one_of_everything

SCROLLS_SIDEWAYS = """[document.documentElement, ...document.querySelectorAll(".scroll")]
    .filter((box) => box.scrollWidth > box.clientWidth).map((box) => `${box.tagName} is ${box.scrollWidth} wide`)"""


@pytest.mark.parametrize("half", [0, 1])
def test_no_page_has_an_axe_violation_or_overflows_a_tablet(desk, client, violations, half):
    desk.set_viewport_size({"width": 768, "height": 1024})
    faults, pages = [], 0
    for name, url, _roles, _kind in list(every_route(one_of_everything()))[half::2]:
        response = client.get(url)
        if (
            response.status_code in (200, 404, 409)
            and not response.streaming
            and response.content.startswith(b"<!doctype")
        ):
            desk.visit(url)
            desk.locator(".preview:empty").wait_for(state="detached")
            pages += 1
            faults += violations() + [(name, wide) for wide in desk.evaluate(SCROLLS_SIDEWAYS)]
    assert pages > 40 and faults == []


def test_the_desk_and_the_shelf_check_work_on_a_phone(desk, violations):
    desk.set_viewport_size({"width": 360, "height": 700})
    one = build.subscription(call_number="PER 12")
    daily = build.subscription("Post", "$ano.$i(year)$j(month)$k(day)$wd", "$a1$i2026$j06$k10", delay_days=0)
    for url in (
        "/check-in/",
        f"/check-in/{one.pk}/",
        f"/check-in/{daily.pk}/",
        "/claims/late/",
        "/claims/late/shelf-check/",
    ):
        desk.visit(url)
        assert (desk.evaluate(SCROLLS_SIDEWAYS), violations()) == ([], [])
    desk.get_by_role("button", name="It is here").first.press("Enter")
    expect(desk.get_by_role("status")).to_contain_text("is received")
    desk.visit(f"/check-in/{one.pk}/")
    expect(desk.get_by_role("button", name="Receive")).to_be_in_viewport()
    desk.mouse.wheel(0, 600)
    expect(desk.locator("#find")).to_be_in_viewport()
