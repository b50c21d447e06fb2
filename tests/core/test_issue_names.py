"""Issues are named as people name them."""

import pytest
from django.utils import translation

from core.issue_names import label_in_words, with_labels_in_words


@pytest.mark.parametrize(
    ("label", "words"),
    [
        ("v.86:no.50 (2026:Dec.:16)", "Vol. 86, no. 50, 16 December 2026"),
        ("v.41:no.7/8 (2026:July/Aug.)", "Vol. 41, no. 7/8, July/August 2026"),
        ("v.41:no.9/11 (2026:Sept./Nov.)", "Vol. 41, no. 9–11, September–November 2026"),
        ("v.3:no.1 (2027:Jan./Mar.)", "Vol. 3, no. 1, January–March 2027"),
        ("v.10/11:no.12/1 (2026/2027:Dec./Jan.)", "Vol. 10/11, no. 12/1, December 2026/January 2027"),
        ("no.876 (2026:Dec.:19/26)", "No. 876, 19–26 December 2026"),
        ("no.9 (2026/2027:Dec./Jan.:28/4)", "No. 9, 28 December 2026 – 4 January 2027"),
        ("no.4 (2026/2027:Winter)", "No. 4, Winter 2026/2027"),
        ("Jahrg.41:Heft 1/2 (2026)", "Jahrg. 41, Heft 1/2, 2026"),
        ("2026:no.3", "No. 3, 2026"),
        ("2026:May:6", "6 May 2026"),
        ("v.CII:no.2=no.14 (2026:Feb.)", "Vol. CII, no. 2 (no. 14), February 2026"),
        ("第104巻:第12号 (2026:Dec.)", "第104巻第12号, December 2026"),
        ("Suppl. v.10:no.1 (2026:Jan.)", "Suppl. vol. 10, no. 1, January 2026"),
        ("3rd ed. (2026)", "3rd ed., 2026"),
        ("no.1 (2026:Feb.:31)", "No. 1, 31 February 2026"),
        ("Release 45", "Release 45"),
        ("Summer reading", "Summer reading"),
        ("Focus: estuaries (2026)", "Focus: estuaries (2026)"),
        ("[no numbering]", "[no numbering]"),
        ("", ""),
    ],
)
def test_a_label_in_words(label, words):
    assert label_in_words(label) == words


def test_the_date_follows_the_language():
    with translation.override("de"):
        assert label_in_words("Heft 3 (2026:Mar.:4)") == "Heft 3, 4. März 2026"


@pytest.mark.parametrize(
    ("sentence", "words"),
    [
        ("Received v.10:no.1 (2026:Jan.).", "Received Vol. 10, no. 1, January 2026."),
        ("Received no.3; no.2 is missing", "Received No. 3; No. 2 is missing"),
        ("Undone: Received Heft 3 (2026:Mar.).", "Undone: Received Heft 3, March 2026."),
        ("From Jahrg.4:Heft 3 (2026) on", "From Jahrg. 4, Heft 3, 2026 on"),
        ("Claimed 2026:May:6, twice", "Claimed 6 May 2026, twice"),
    ],
)
def test_labels_within_a_sentence(sentence, words):
    assert with_labels_in_words(sentence) == words


@pytest.mark.parametrize(
    "text",
    [
        "Earlier holdings: (none) → v.1(1990)-v.35(2024)",
        "v.1:no.1(1990:Jan.)-v.3:no.2(1992:Feb.)",
        "Mailed to j.1990@example.org at 10:30, as report.2026.csv",
        "$av.$bno.$u12$vr$i(year)$j(month)$wm",
        "Invoice 2026:15 of Web.2 (2026)",
    ],
)
def test_other_text_stays_as_it_is(text):
    assert with_labels_in_words(text) == text
