import copy
import json

import pytest
from django.utils import translation
from django.utils.translation import gettext, gettext_lazy, ngettext

from acquisitions.services.vendors import save_vendors
from actionlog.models import LogEntry, LogType
from core.phrases import in_english, recipe_of, recognised, said
from routing.services.readers import erase_reader
from serials.services.check_in import check_in
from serials.services.oddities import mark_not_published
from serials.services.undo import undo_action
from tests import build

pytestmark = pytest.mark.usefixtures("pseudo")


def shown_in_german(entry):
    with translation.override("de"):
        return entry.note_shown


@pytest.mark.parametrize("writer", ["en-gb", "de"])
def test_an_entry_is_stored_in_english_and_read_in_any_language(library, writer):
    vendor = build.vendor()
    vendor.note = "Saved. {x}"
    with translation.override(writer):
        save_vendors([vendor])
    entry = LogEntry.objects.latest("pk")
    assert entry.system_note == entry.note_shown == "Note: (none) → Saved. {x}"
    assert shown_in_german(entry) == "‹note›: ‹(none)› → Saved. {x}"


def test_an_undo_names_the_stored_action_in_the_readers_language(library):
    piece = build.piece(build.subscription(), 1)
    with translation.override("de"):
        undo_action(mark_not_published(piece).pk)
    entry = LogEntry.objects.filter(type="41").latest("pk")
    assert entry.system_note == f"Undone: Marked {piece} as not published."
    assert shown_in_german(entry) == f"‹Undone: ‹Marked {piece} as not published›.›"


def test_pages_and_the_pdf_translate_new_entries_and_leave_old_ones(german):
    subscription = build.subscription()
    check_in([build.piece(subscription, 1).pk])
    LogEntry.objects.filter(type="32").update(recipe=None)
    for text in (german.get("/log/").text, " ".join(build.pdf_pages(german.get("/log/?export=pdf").content))):
        assert "‹Received" in text and "‹Issue received›" in text
        assert "Subscription created." in text and "‹Subscription created.›" not in text
    assert "‹Received" in german.get("/log/?q=Received").text


def test_a_reworded_type_is_not_translated(library):
    LogType.objects.filter(code="40").update(description="Letter")
    with translation.override("de"):
        assert [str(LogType.objects.get(code=code)) for code in ("40", "46")] == ["40 Letter", "46 ‹Letter›"]


def test_an_erased_reader_is_in_no_recipe(library):
    with translation.override("de"):
        reader = build.reader("Quillfeather")
        build.routing_list(build.subscription(), [reader])
        erase_reader(reader.pk)
        assert "Quillfeather" not in str([*LogEntry.objects.values(), *(e.sentence for e in LogEntry.objects.all())])


def test_a_recipe_that_no_longer_fits_falls_back_to_the_note():
    assert shown_in_german(LogEntry(system_note="As written", recipe={"m": "{gone}", "v": [{}]})) == "As written"


def test_a_phrase_survives_what_services_do_to_it():
    with translation.override("de"):
        days = ngettext("{count} day", "{count} days", 2).format(count=2)
        twice = gettext("For {name}: “{{text}}”").format(name=gettext_lazy("yes")).format(text=days)
        text = ("1. " + twice + " ").strip()
    assert in_english(copy.deepcopy(text)) == "1. For yes: “2 days”"
    with translation.override("de"):
        assert said(json.loads(json.dumps(recipe_of(text)))) == text == "1. ‹For ‹yes›: “‹2 days›”›"


def test_stored_sentences_are_recognised_one_by_one():
    stored = "Proposed from the imported issues. Salt and pepper. The last issue is from 1999."
    with translation.override("de"):
        assert (
            recognised(stored) == "‹Proposed from the imported issues.› Salt and pepper. ‹The last issue is from 1999.›"
        )
    assert recognised(stored) == stored
