from urllib.parse import urlsplit

import pytest
from django.contrib.auth.models import User
from playwright.sync_api import expect

from tests import build
from tests.postgres import free_port
from tests.sign_on.provider import running_provider, signing_on


@pytest.fixture
def provider(live_server, live_library, page):
    """The provider's page asks for outside stylesheets."""
    page.route(lambda url: urlsplit(url).hostname not in ("localhost", "127.0.0.1"), lambda route: route.abort())
    with running_provider() as issuer, signing_on(issuer):
        yield issuer


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def sign_on(page, subject):
    press(page, "Sign in with Campus Login")
    press(page, subject)


def test_an_administrator_adds_someone_who_then_signs_on(provider, live_server, page, violations):
    def as_administrator(path):
        page.context.clear_cookies()
        page.goto(live_server.url + path)
        page.get_by_label("Username").fill("admin")
        page.get_by_label("Password").fill(build.PASSWORD)
        page.keyboard.press("Enter")

    build.user("admin", "administrator")
    as_administrator("/setup/staff/add/")
    page.get_by_label("Email").fill("bo@library.example")
    page.get_by_label("Username").fill("bo")
    page.get_by_label("Receiving").check()
    press(page, "Save")
    expect(page.get_by_text("Saved: bo.")).to_be_visible()

    page.context.clear_cookies()
    page.goto(live_server.url + "/titles/?q=estuary")
    assert violations() == []
    page.get_by_label("Desk").fill("Desk 2")
    sign_on(page, "bo-1")
    expect(page).to_have_url(live_server.url + "/titles/?q=estuary")
    page.locator("header summary", has_text="bo").click()
    expect(page.get_by_text("Change password")).to_have_count(0)
    press(page, "Sign out")
    expect(page.get_by_label("Desk")).to_have_value("Desk 2")

    as_administrator(f"/setup/staff/{User.objects.get(username='bo').pk}/")
    expect(page.get_by_text("Linked to Campus Login as bo-1")).to_be_visible()
    assert violations() == []
    press(page, "Unlink")
    expect(page.get_by_text("Not linked to Campus Login")).to_be_visible()


def test_refusals_with_passwords_off(provider, live_server, page, violations):
    User.objects.filter(pk=build.user("bo", "read").pk).update(is_active=False)
    with signing_on(provider, passwords="off"):
        page.goto(live_server.url + "/titles/")
        expect(page.get_by_label("Password")).to_have_count(0)
        for answer in ("stranger", "unverified", "bo-1", "Deny"):
            page.get_by_role("button", name="Sign in with Campus Login").click()
            page.get_by_role("button", name=answer, exact=True).first.click()
            expect(page.locator("h1")).to_have_text(
                "You were not signed in" if answer == "Deny" else "You have no access"
            )
            assert violations() == []
            page.get_by_role("link", name="Back to the sign-in page").click()
            if answer != "Deny":  # the mock then leaves out the state, which holds the page that was asked for
                expect(page).to_have_url(live_server.url + "/login/?next=/titles/")
    assert (User.objects.count(), len(build.logged("55"))) == (1, 3)


def test_a_provider_that_is_down(live_server, live_library, page):
    with signing_on(f"http://127.0.0.1:{free_port()}"):
        page.goto(live_server.url)
        press(page, "Sign in with Campus Login")
        expect(page.locator("h1")).to_have_text("Single sign-on is not working")
