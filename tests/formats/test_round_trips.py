"""Our own parsers give back what was written."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from formats.aleph.fixed import FixedWidth, pack, unpack
from formats.aleph.layouts import LAYOUTS, read_copybook
from formats.barcodes import Scan, read_scan, write_sici
from formats.edifact.syntax import read_messages, read_segments, write_segment
from formats.errors import FormatError
from formats.xml import elements_named

seeded = settings(max_examples=100, derandomize=True, deadline=None, database=None)
words = st.text("aZ9é אЖ港:+?'<>|,", max_size=150).map(str.strip)


@seeded
@given(st.lists(st.lists(words.filter(bool), min_size=1, max_size=4), max_size=4))
def test_edifact_segments(elements):
    (segment,) = read_segments(write_segment("FTX", *elements))
    assert segment.elements == tuple(map(tuple, elements))


@seeded
@given(words, words)
def test_fixed_width_rows_are_cut_between_characters(text, reply):
    z20, cut = FixedWidth(LAYOUTS["z20"]), []
    line = z20.join(z20.parts_of({"DOC_NUMBER": "7", "CLAIM_TEXT": text, "VENDOR_REPLY": reply}), cut.append)
    parts = z20.split(line[:-1], pytest.fail)
    values = z20.values(parts, pytest.fail)
    assert (
        len(line) == 440
        and text.startswith(values["CLAIM_TEXT"])
        and ("CLAIM_TEXT" in cut) == (len(text.encode()) > 200)
    )
    assert z20.join(unpack(pack(parts)), pytest.fail) == line


@seeded
@given(st.lists(st.binary(max_size=6), min_size=1, max_size=5))
def test_packed_rows(parts):
    assert unpack(pack(parts)) == parts


def test_the_layouts_have_the_documented_lengths():
    lengths = {table: FixedWidth(layout).length for table, layout in LAYOUTS.items()}
    assert lengths == {
        "z20": 439,
        "z501": 448,
        "z18": 288,
        "z71": 2318,
        "z30": 1878,
        "z103": 799,
        "z303": 2300,
        "z304": 1414,
    }


def test_a_copybook_gives_its_leaf_fields():
    text = "01 Z16.\n* note\n 02 Z16-REC-KEY.\n  03 Z16-DOC-NUMBER PICTURE 9(9).\n 02 Z16-PRICE\n PIC 9(3)V99.\n 02 Z16-NOTE PICTURE X(4) OCCURS 2."
    assert [(item.name, item.width, item.numeric) for item in read_copybook("z16", text)] == [
        ("DOC_NUMBER", 9, True),
        ("PRICE", 5, True),
        ("NOTE", 8, False),
    ]


def test_edifact_as_vendors_send_it():
    odd = "\ufeff\nUNA^<.? >UNB<UNOA^2<ME<YOU<1<R>\r\nUNH<1<INVOIC>IMD<F<050<^^^Caf\né ?> x>UNT<9<1>UNZ<1<S>\x1a"
    (message,), warnings = read_messages(odd.encode())
    assert (message.segments[1].get(2, 3), len(warnings)) == ("Café > x", 2)
    with pytest.raises(FormatError, match="cut short"):
        read_messages(b"UNH+1+INVOIC'BGM+38")


@pytest.mark.parametrize(
    ("text", "scan"),
    [
        ("977123456700305", Scan("1234-5679", "9771234567003", "05")),
        ("036000291452", Scan(code="0036000291452")),
        (
            write_sici("1234-5679", "202609/10", ["3", "9/10"]),
            Scan("1234-5679", chronology="202609", numbers=("3", "9/10")),
        ),
        ("1234-5679", Scan("1234-5679")),
        ("9771234567004", None),
        ("1234-5678", None),
        ("0000-0000", None),
    ],
)
def test_barcodes(text, scan):
    assert read_scan(text) == scan


def test_a_sici_has_its_check_character():
    # From the right, weights 3 and 1 over 1234-5679(2026)1;1- add up to 563; 563 + 29 = 16 × 37, and 29 is T.
    assert write_sici("1234-5679", "2026", ["1"])[-1] == "T"


def test_xml_entities_are_refused(tmp_path):
    (path := tmp_path / "x.xml").write_text('<!DOCTYPE r [<!ENTITY a "aaaa">]><record>&a;</record>')
    with pytest.raises(FormatError, match="entities"):
        list(elements_named(path, "record"))
