import re
from datetime import date, timedelta

from playwright.sync_api import expect

from tests import build
from tests.processes import manage, serving


def test_from_first_start_to_letter_and_message(page, tmp_path, violations):
    def press(name):
        assert violations() == []
        page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).first.click()

    last = (date.today() - timedelta(200)).replace(day=1)
    (tmp_path / "ours.csv").write_text(
        f"Journal;Supplier;Frequency;Volume;Number;Last date\nÉtudes côtières;Kestrel;monthly;4;1;{last}\n", "cp1252"
    )
    with serving(tmp_path / "data") as server:
        page.goto(re.search(r"http\S+/start/\S+", server.said)[0])
        for label, text in (("Library name", "Eastmouth"), ("Username", "ada"), ("Password", build.PASSWORD)):
            page.get_by_label(label, exact=True).fill(text)
        press("Start")
        press("Import a spreadsheet")
        page.get_by_label("File").set_input_files(tmp_path / "ours.csv")
        press("Preview")
        expect(page.get_by_text("subscriptions: 1")).to_be_visible(timeout=60_000)
        assert violations() == []
        page.get_by_role("button", name="Import").click()
        expect(page.get_by_text("What was done")).to_be_visible(timeout=60_000)
        press("Check in")

        for undo in (True, False):
            expect(page.locator("#find")).to_be_focused()
            page.keyboard.type("etu\n")
            expect(page.get_by_role("button", name="Receive Enter")).to_be_focused()
            assert violations() == []
            page.keyboard.press("Enter")
            expect(page.get_by_role("status")).to_contain_text("Received Vol. 4, no. 2")
            assert violations() == []
            if undo:
                page.keyboard.press("Alt+u")
                expect(page.get_by_role("status")).to_contain_text("Undone: Received Vol. 4, no. 2")

        for name in ("Claims", "Preview all letters", "Make the letters"):
            press(name)
        expect(page.get_by_role("heading", name="Letters made")).to_be_visible()
        (letter,) = build.pdf_pages(page.request.get(server.url + "/outbox/1/letter.pdf").body())
        assert "Eastmouth" in letter and "Vol. 4, no. 3," in letter and "Vol. 4, no. 2," not in letter

        for name in ("Home", "Add a note"):
            press(name)
        page.get_by_label("Note", exact=True).fill("Ring Kestrel")
        page.get_by_label("Action date").fill(str(date.today() + timedelta(2)))
        press("Save")
        expect(page.get_by_text("No message is waiting")).to_be_visible()
        arrive = "from actionlog.models import LogEntry as E; E.objects.exclude(show_from=None).update(show_from='2020-01-01')"
        manage(tmp_path / "data", "shell", "-c", arrive)  # the server's clock cannot be moved, so the day is
        page.reload()
        expect(page.locator("#pane")).to_contain_text("Ring Kestrel")
        press("Done")
        expect(page.get_by_text("No message is waiting")).to_be_visible()
