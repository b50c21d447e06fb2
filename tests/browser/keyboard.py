"""Steps at the desk, by keyboard alone."""

from playwright.sync_api import expect


def focused(page, text):
    expect(page.locator(":focus")).to_contain_text(text)
    page.wait_for_load_state()


def find(page, text):
    expect(page.locator("#find")).to_be_focused()
    page.wait_for_load_state()
    page.keyboard.type(text + "\n")


def press(page, *keys):
    page.wait_for_load_state()  # a page shows before its scripts have come
    for key in keys:
        page.keyboard.press(key)


def tab_to(page, control):
    for _ in range(120):
        page.keyboard.press("Tab")
        if control.evaluate("control => control === document.activeElement"):
            return
    raise AssertionError(f"Tab never reaches {control}")


def offered(page, text):
    expect(page.locator(".issue")).to_contain_text(text)
    page.wait_for_load_state()


def said(page, text):
    expect(page.locator(".done [role=status]")).to_contain_text(text)
    page.wait_for_load_state()
