import io
from datetime import timedelta

import pytest
from django.db.models import Count
from django.utils import timezone
from openpyxl import load_workbook
from pypdf import PdfReader

from acquisitions import documents
from acquisitions.models import Letter, LetterFormat
from acquisitions.services.letter_files import letter_file, letters_pdf
from acquisitions.services.outbox import mail_letters, queue_again
from core.errors import Refusal
from core.models import Library
from formats.edifact.syntax import read_messages
from serials.models import Claim
from serials.services.claims import claim_late_pieces
from tests import build
from tests.build import command_json, day, piece

pytestmark = pytest.mark.usefixtures("library")
EDI = {"channel": "edi", "edi_id": "AGENT", "edi_our_id": "LIB1"}


def one_late(name="Estuary Science", issn="1234-5679", **vendor):
    dates = {"start_date": day("2026-04-01"), "end_date": day("2026-04-30")}
    return build.subscription(
        name, issn=issn, vendor=build.vendor(email="claims@kestrel.example", **vendor), vendor_reference="K+1", **dates
    )


@pytest.mark.parametrize(
    ("vendor", "suffix"),
    [({}, ".pdf"), ({"channel": "spreadsheet"}, ".xlsx"), (EDI, ".edi"), ({"channel": "email"}, None)],
)
def test_every_way_of_sending_records_the_claim(smtp, tmp_path, vendor, suffix):
    one_late(**vendor)
    assert command_json("print_claim_letters", "--output", tmp_path / "out.pdf")["letters"] == 1
    assert (Claim.objects.get().letter.state, len(build.logged("31"))) == ("sent", 1)
    assert ([path.suffix for path in tmp_path.iterdir()], len(smtp.messages)) == (([suffix], 0) if suffix else ([], 1))


def test_mail_carries_the_pdf_and_users_text_cannot_add_headers(smtp):
    Library.objects.filter(pk=Library.current().pk).update(name="Évil\nBcc: x@y.example", email="us@library.example")
    LetterFormat.objects.filter(number="01").update(subject="From {library}")
    one_late(channel="email")
    command_json("print_claim_letters")
    (mail,) = smtp.messages
    assert (mail["To"], mail["Bcc"]) == ("claims@kestrel.example", None) and mail["Subject"].startswith(
        "From Évil Bcc:"
    )
    assert "Vol. 10, no. 4" in build.pdf_pages(next(mail.iter_attachments()).get_content())[0]


def test_refused_mail_stays_in_sight_and_holds_the_claim_at_its_stage(smtp, staff, later):
    one, smtp.refuse = one_late(channel="email"), True
    command_json("print_claim_letters")
    letter = Letter.objects.get()
    assert (letter.state, letter.error) == ("failed", "The mail server refused it: 550 No such mailbox")
    assert piece(one, 1).standing[1] == "Claim not delivered" and "Mail not delivered" in staff.get("/").text
    later(60)
    smtp.refuse = False
    build.command("nightly")
    assert command_json("print_claim_letters")["claims"] == [] and smtp.messages == []
    mail_letters([queue_again(letter.pk).pk])
    assert (len(smtp.messages), Claim.objects.get().date, piece(one, 1).next_claim_date) == (
        1,
        day("2026-08-14"),
        day("2026-09-13"),
    )


def test_mail_that_may_have_gone_is_never_sent_again_unasked(smtp):
    smtp.hang_up = True
    one_late(channel="email")
    command_json("print_claim_letters")
    letter = Letter.objects.get()
    assert "may or may not have gone" in letter.error
    Letter.objects.update(state="sending")  # as a crash would leave it
    with pytest.raises(Refusal, match="being mailed"):
        queue_again(letter.pk)
    Letter.objects.update(tried=timezone.now() - timedelta(minutes=5))
    build.command("nightly")
    assert (len(smtp.messages), Letter.objects.get().standing[1]) == (1, "Interrupted")


def test_without_a_mail_server_a_letter_can_go_on_paper(staff, settings):
    settings.EMAIL_BACKEND = "core.mail.NoMailServer"
    one = one_late(channel="email")
    assert "No mail server is set up" in staff.post("/claims/send/", {"ids": piece(one, 1).pk}, follow=True).text
    letter = Letter.objects.get()
    staff.post(f"/outbox/{letter.pk}/again/", {"paper": "1"})
    assert staff.post(f"/outbox/{letter.pk}/download/").content.startswith(b"%PDF")
    assert piece(one, 1).standing[1] == "Claimed"


def test_the_nightly_job_mails_only_what_is_set_to_go(smtp):
    one_late(channel="email")
    build.subscription("On paper", vendor=build.vendor("Paper"))
    assert command_json("nightly")["claims"] == 0
    Library.objects.update(nightly_claims=True)
    counts = command_json("nightly")
    assert (counts["claims"], counts["mails_sent"], counts["still_due"]) == (1, 1, 5) and Library.current().nightly_ran


def test_a_spreadsheet_letter_holds_no_formula():
    one_late("=SUM(A1)", channel="spreadsheet")
    cell = load_workbook(io.BytesIO(letter_file(claim_late_pieces().letters[0])[1])).active["C2"]
    assert (cell.value, cell.data_type) == ("=SUM(A1)", "s")


def test_the_edi_claim_follows_the_profile():
    one = one_late("L'eau: + d'ici?", **EDI)
    data = letter_file(claim_late_pieces().letters[0])[1]
    (message,), warnings = read_messages(data)
    assert (message.kind, warnings) == ("OSTENQ", [])
    assert [segment.tag for segment in message.segments] == [
        "UNH",
        "BGM",
        "DTM",
        "NAD",
        "NAD",
        "DOC",
        "LIN",
        "PIA",
        "PIA",
        "IMD",
        "IMD",
        "STS",
        "RFF",
        "RFF",
        "RFF",
        "QTY",
    ]
    for expected in (
        b"L?'eau?: ?+ d?'ici??'",
        b"1234-5679(202604)10?:4;1-",
        b"RFF+ACT:C%d::1'" % piece(one, 1).pk,
        b"RFF+SNA:K?+1'",
    ):
        assert expected in data


def test_every_script_finds_a_font():
    for name in ("Вестник", "Χρονικά", "עיונים", "مجلة", "港湾史研究", "河口与海岸", "갯벌"):
        one_late(name, issn="")
    page = PdfReader(io.BytesIO(letters_pdf(claim_late_pieces().letters))).pages[0]
    fonts = " ".join(str(font.get_object()["/BaseFont"]) for font in page["/Resources"]["/Font"].values())
    assert all(name in fonts for name in ("Hebrew", "Arabic", "CJK"))
    assert all(name in page.extract_text() for name in ("Вестник", "Χρονικά", "港湾史研究", "河口与海岸", "갯벌"))


def test_a_large_run_is_typeset_in_parts_that_keep_their_order(monkeypatch):
    monkeypatch.setattr(documents, "ROWS_IN_A_PART", 5)
    for name in "ABC":
        build.subscription(name, vendor=build.vendor(f"Vendor {name}"))
    pages = build.pdf_pages(letters_pdf(claim_late_pieces().letters))
    assert [f"Vendor {name}" in page for name, page in zip("ABC", pages, strict=True)] == [True] * 3


def test_formats_ship_in_four_languages_and_a_librarys_own_wins(staff):
    shipped = LetterFormat.objects.values("kind", "stage").annotate(languages=Count("language", distinct=True))
    assert [wording["languages"] for wording in shipped.order_by()] == [4] * 9
    wording = {
        "number": "40",
        "kind": "serial",
        "language": "fr",
        "stage": 1,
        "subject": "Pour {vendor}",
        "opening": "{count} × {oops}",
        "closing": "Merci",
    }
    assert "no placeholder {oops}" in staff.post("/setup/letter-formats/add/", wording).text
    assert "Pour Example Subscriptions" in staff.post("/setup/letter-formats/preview/", wording).text
    staff.post("/setup/letter-formats/add/", wording | {"opening": "{count} numéro", "automatic": "on"})
    one_late(language="fr")
    content = claim_late_pieces().letters[0].content
    assert (content["subject"], content["opening"]) == ("Pour Kestrel", "1 numéro")
