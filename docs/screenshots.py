"""Makes the manual's pictures from the demo: `.venv/bin/python -m docs.screenshots`. Needs Chromium and pdftoppm."""

import re
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Page, sync_playwright

from tests.checks import chromium_path
from tests.processes import serving

IMAGES = Path(__file__).parent / "images"


def shoot(page: Page, name: str, height: int = 620) -> None:
    page.wait_for_load_state("networkidle")
    page.screenshot(path=IMAGES / f"{name}.png", clip={"x": 0, "y": 0, "width": 1280, "height": height})


def tour(page: Page, url: str) -> None:
    shoot(page, "home", 760)
    page.goto(f"{url}/check-in/")
    shoot(page, "today", 600)
    page.goto(f"{url}/check-in/?q=jes")
    shoot(page, "receive", 800)
    page.keyboard.press("Enter")
    page.wait_for_url("**/?done=*")
    shoot(page, "received", 720)
    page.get_by_role("link", name="Main, copy 1", exact=True).click()
    shoot(page, "card", 700)
    page.goto(f"{url}/claims/late/")
    shoot(page, "late")
    letter = page.request.get(f"{url}/claims/preview/?vendor=1&pdf=1").body()
    subprocess.run(["pdftoppm", "-png", "-r", "80", "-singlefile", "-", IMAGES / "letter"], input=letter, check=True)


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with TemporaryDirectory() as folder, serving(Path(folder, "data"), "--demo") as server, sync_playwright() as tools:
        browser = tools.chromium.launch(executable_path=chromium_path(), args=["--disable-background-networking"])
        page = browser.new_page(viewport={"width": 1280, "height": 800})
        page.goto(server.url)
        page.get_by_label("Username").fill("demo")
        page.get_by_label("Password").fill(re.findall(r"Password: (\S+)", server.said)[0])
        page.keyboard.press("Enter")
        page.wait_for_url(f"{server.url}/")
        tour(page, server.url)


if __name__ == "__main__":
    main()
