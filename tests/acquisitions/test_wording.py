"""What a letter says, and how its page looks."""

import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image
from pypdf import PdfReader

from acquisitions.models import Letter, LetterFormat
from acquisitions.services.letter_files import letter_file, letters_pdf
from acquisitions.wordings import labels_in
from core.models import Library
from serials.models import Claim
from serials.services.claims import claim_late_pieces, claim_pieces
from serials.services.oddities import mark_damaged
from serials.services.receiving import receive_pieces
from tests import build
from tests.build import command_json, day, form_data, piece

pytestmark = pytest.mark.usefixtures("library")
APRIL = {"start_date": day("2026-04-01"), "end_date": day("2026-04-30")}
EDI = {"channel": "edi", "edi_id": "AGENT", "edi_our_id": "LIB1"}


def test_each_stage_has_its_own_letter(later):
    build.subscription(start_date=day("2026-05-01"))
    for _ in range(2):
        build.run_claims()
        later(31)
    stages = {
        letter.content["subject"]: [line["sequence"] for line in letter.content["lines"]]
        for letter in build.run_claims().letters
    }
    assert stages == {
        "Claim for missing issues": [1],
        "Reminder: issues still missing": [2],
        "Final claim for missing issues": [3],
    }


def test_a_new_format_is_for_use_by_hand_until_it_is_ticked(staff):
    wording = {"number": "00", "kind": "serial", "language": "en", "stage": 1, "subject": "Ours", "opening": "a"}
    staff.post("/setup/letter-formats/add/", wording | {"closing": "b"})
    copies = [build.subscription(**APRIL) for _ in range(3)]
    assert claim_pieces([piece(copies[0], 1).pk]).letters[0].format == "01"
    assert claim_pieces([piece(copies[1], 1).pk], format_number="00").letters[0].format == "00"
    LetterFormat.objects.filter(number="00").update(automatic=True)
    assert claim_late_pieces().letters[0].format == "00"


def test_a_first_claim_never_borrows_a_later_stages_format():
    LetterFormat.objects.filter(stage=1).delete()
    build.subscription(**APRIL)
    assert claim_late_pieces().letters[0].content["subject"] == "Claim for missing issues"


def test_the_preview_shows_evidence_and_lets_lines_be_unticked_or_put_off(staff, later):
    one = build.subscription(claim_note="Ring first")
    receive_pieces([piece(one, 4).pk])
    page = staff.get("/claims/preview/").text
    assert "A later issue has arrived" in page and "Ring first" in page
    january, february, _march, _april, may = (one.pk for one in build.pieces(one)[:5])
    typed = {"ids": [january, february, may], f"until_{february}": "2026-07-01", f"until_{may}": "2026-06-01"}
    assert "only to a day after today" in staff.post("/claims/send/", typed, follow=True).text
    assert [claim.piece_id for claim in Claim.objects.all()] == [january]
    assert build.claimed(one) == ["3 Mar.", "5 May"]
    later(16)
    assert build.claimed(one) == ["2 Feb."]


@pytest.mark.parametrize("route", ["/issues/claim/", "/issues/give-up/"])
def test_a_bulk_action_does_what_it_can_and_names_the_rest(staff, route):
    one = build.subscription()
    ids = [piece(one, number).pk for number in (1, 2, 3)]
    receive_pieces([ids[1]])
    page = staff.post(route, {"ids": ids}, follow=True).text
    assert page.count("Left out:") == 1 and "Vol. 10, no. 2, February" in page.partition("Left out:")[2][:200]
    assert [piece(one, number).standing[1] for number in (1, 3)] in (["Claim not delivered"] * 2, ["Given up"] * 2)


def test_the_mails_body_is_a_complete_claim(smtp):
    Library.objects.filter(pk=Library.current().pk).update(address="2 College Green")
    vendor = build.vendor(channel="email", email="k@kestrel.example", account_number="ACC-7", language="fr")
    build.subscription(issn="1234-5679", vendor=vendor, vendor_reference="K-42", **APRIL)
    other = build.subscription(vendor=vendor, branch=build.branch("Annexe"), **APRIL)
    mark_damaged(piece(other, 1))
    command_json("print_claim_letters")
    body = smtp.messages[0].get_body().get_content()
    for text in ("ACC-7", "ISSN 1234-5679", "K-42", f"S{other.pk}", "avril 2026", "Reçu endommagé", "2 College Green"):
        assert text in body
    assert "Main · Exemplaire 1" in body and "Annexe · Exemplaire 2" in body and "Récl. n°: 1" in body


def test_months_and_seasons_are_translated_and_names_are_not():
    labels = {"v.1:no.7/8 (2026:July/Aug.)", "2026:Spring", "no.3 (2026:May:6)", "Summer reading", "Index: May Day"}
    assert sorted(labels_in("de", labels).values()) == [
        "Frühjahr 2026",
        "Index: May Day",
        "No. 3, 6. Mai 2026",
        "Summer reading",
        "Vol. 1, no. 7/8, Juli/August 2026",
    ]


def test_only_the_lines_that_edi_cannot_carry_go_another_way(tmp_path):
    vendor = build.vendor(**EDI)
    build.subscription("Вестник", vendor=vendor, **APRIL)
    build.subscription("Přehled? Ano", vendor=vendor, **APRIL)
    mark_damaged(piece(build.subscription("Torn", vendor=vendor, **APRIL), 1))
    result = command_json("print_claim_letters", "--output", tmp_path / "out.pdf")
    edi, paper = Letter.objects.order_by("channel")
    assert [line["title"] for line in paper.content["lines"]] == ["Torn", "Вестник"]
    assert b"Prehled?? Ano" in letter_file(edi)[1] and edi.lines == 1
    assert "Western letters only" in result["warnings"][0] and "a reason" in result["warnings"][0]


def test_long_words_and_addresses_stay_on_the_page_and_apart():
    address = "\n".join(f"Address line {number}" for number in range(1, 15))
    vendor = build.vendor("W" * 90, claim_address=address)
    build.subscription("Donaudampfschifffahrts" * 5, vendor=vendor, vendor_reference="WM" * 7, **APRIL)
    places = {}

    def note(text, matrix, text_matrix, *rest):
        places[text.strip()] = matrix[5] + text_matrix[5] * matrix[3]

    page = PdfReader(io.BytesIO(letters_pdf(claim_late_pieces().letters))).pages[0]
    lines = page.extract_text(visitor_text=note).replace("\u200b", "").splitlines()
    assert places["Address line 14"] > places["Claim for missing issues"] + 10
    assert not any("W" * 25 in line or "WM" * 5 in line or "Donaudampfschifffahrts" * 3 in line for line in lines)


def picture(colour):
    Image.new("RGB", (1500, 300), colour).save(output := io.BytesIO(), "JPEG")
    return SimpleUploadedFile("logo.jpg", output.getvalue())


def test_a_logo_heads_new_letters_and_old_letters_keep_theirs(staff):
    def save(**changes):
        return staff.post(reverse("library"), form_data(staff.get(reverse("library")).context["form"], **changes))

    def pictures(letter):
        return [image.image.size for image in PdfReader(io.BytesIO(letters_pdf([letter]))).pages[0].images]

    assert "not a whole PNG" in save(new_logo=SimpleUploadedFile("logo.png", b"<svg/>")).text
    save(new_logo=picture("navy"))
    copies = [build.subscription(**APRIL) for _ in range(2)]
    first = build.printed(claim_pieces([piece(copies[0], 1).pk])).letters[0]
    save(no_logo="on")
    assert (pictures(first), pictures(claim_late_pieces().letters[0])) == ([(720, 144)], [])
