import pytest
from axe_playwright_python.sync_playwright import Axe

from tests import build
from tests.checks import chromium_path


def pytest_collection_modifyitems(items):
    for item in (item for item in items if "browser" in item.path.parts[-2:]):
        item.add_marker(pytest.mark.browser)
        item.add_marker(pytest.mark.skipif(not chromium_path(), reason="Chromium is not on PATH"))


@pytest.fixture(scope="session")
def browser_type_launch_args():
    return {"executable_path": chromium_path(), "args": ["--disable-background-networking"]}


@pytest.fixture
def page(page):
    """Fails the test on a script error or a breach of the content security policy."""
    faults = []
    page.on("pageerror", faults.append)
    page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
    page.set_default_timeout(20_000)
    yield page
    assert faults == []


@pytest.fixture
def desk(live_server, live_library, page, client):
    client.force_login(build.user("admin", "administrator"))
    page.context.add_cookies(
        [{"name": "sessionid", "value": client.cookies["sessionid"].value, "url": live_server.url}]
    )
    page.visit = lambda path: page.goto(live_server.url + path)
    return page


@pytest.fixture
def violations(page):
    tags = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"]

    def run():
        found = Axe().run(page, options={"runOnly": tags, "resultTypes": ["violations"]}).response["violations"]
        return [(page.url, one["id"], one["nodes"][0]["html"][:120]) for one in found]

    return run
