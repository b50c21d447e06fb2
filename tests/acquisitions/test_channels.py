import polib
import pytest
from django.utils import translation

from acquisitions.channels import CHANNELS
from acquisitions.documents import mail_text
from acquisitions.models import Channel, Letter, Vendor
from acquisitions.wordings import headings_in
from core.errors import Refusal
from serialdesk.translations.extracting import catalogue_path
from serials.models import Claim
from serials.services.claims import claim_late_pieces
from tests import build
from tests.samples import ROOT


def test_every_channel_that_staff_can_choose_has_its_class():
    assert set(CHANNELS) == set(Channel.values)


def test_an_unknown_channel_is_refused_and_nothing_is_claimed(library):
    build.subscription()
    Vendor.objects.update(channel="fax")
    with pytest.raises(Refusal, match="no way of sending letters by “fax”"):
        claim_late_pieces()
    assert not Letter.objects.exists() and not Claim.objects.exists()


@pytest.mark.parametrize("key", ["due", "theirs"])
def test_a_reminder_gives_the_due_date_however_it_was_stored(key):
    content = {
        "opening": "Dear Abara,",
        "closing": "Thanks.",
        "lines": [{"title": "Tides", "issue": "no.1", key: "1 June"}],
    }
    assert "- Tides · no.1 · 1 June" in mail_text(content, "The library")


@pytest.mark.parametrize("language", ["fr", "de", "es"])
def test_headings_are_those_of_the_catalogues_source(language):
    entries = polib.pofile(catalogue_path(ROOT, language))
    words = {entry.msgid: entry.msgstr for entry in entries if entry.msgctxt == "on a letter"}
    assert headings_in(language) == {name: words[english] for name, english in headings_in("en").items()}


def test_an_english_letter_from_a_german_library_has_english_headings(settings):
    settings.LANGUAGE_CODE = "de"
    with translation.override("de"):
        assert headings_in("en")["ours"] == "Our reference"
        assert headings_in("fr")["ours"] == "Notre référence"
