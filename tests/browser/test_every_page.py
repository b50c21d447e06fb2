import pytest

from tests.serialdesk.routes import every_route, one_of_everything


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
            faults += violations() + [(name, "too wide")] * desk.evaluate(
                "document.documentElement.scrollWidth > innerWidth"
            )
    assert pages > 40 and faults == []
