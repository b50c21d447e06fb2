"""A claim counts when its letter leaves, and the letter is true on that day."""

import socket

import pytest
from django.utils import timezone

from acquisitions.models import Letter, OrderClaim
from acquisitions.services.letter_files import letters_pdf
from acquisitions.services.order_claims import claim_late_orders, claim_order
from acquisitions.services.orders import record_arrival
from acquisitions.services.outbox import confirm_delivery, mail_letters, queue_again
from core.errors import Refusal
from serials.models import Claim
from serials.services.claims import claim_late_pieces, claim_pieces
from serials.services.oddities import mark_damaged
from serials.services.receiving import receive_pieces
from serials.services.scorecard import scores_of
from tests import build
from tests.build import command_json, day, piece

pytestmark = pytest.mark.usefixtures("library")
MARCH_AND_APRIL = {"start_date": day("2026-03-01"), "end_date": day("2026-04-30")}
EDI = {"channel": "edi", "edi_id": "AGENT", "edi_our_id": "LIB1"}


def two_late(name="Kestrel", **vendor):
    supplier = build.vendor(name, email=f"claims@{name.lower()}.example", **vendor)
    return build.subscription(f"Journal of {name}", vendor=supplier, **MARCH_AND_APRIL)


def download(staff, letter):
    return staff.post(f"/outbox/{letter.pk}/download/")


@pytest.mark.parametrize("vendor", [{}, {"channel": "spreadsheet"}, EDI])
def test_a_letter_that_lies_in_the_outbox_holds_its_issues_until_it_leaves(staff, later, vendor):
    one = two_late(**vendor)
    for _ in range(3):
        claim_late_pieces()
        later(40)
    letter = Letter.objects.get()
    assert (piece(one, 1).standing[1], piece(one, 1).next_claim_date) == ("Claim not delivered", None)
    assert scores_of([one.vendor_id], timezone.localdate())[one.vendor_id].claims == 0

    staff.force_login(build.user("ann", "claims"))
    download(staff, letter)
    letter.refresh_from_db()
    assert (letter.left, letter.content["date"]) == (day("2026-10-13"), "13 October 2026")
    assert set(Claim.objects.values_list("date", "sequence")) == {(day("2026-10-13"), 1)}
    assert (piece(one, 1).standing[1], piece(one, 1).next_claim_date) == ("Claimed", day("2026-11-12"))


def test_an_unprinted_letter_holds_its_order(staff, later):
    order = build.order(order_date=day("2026-01-01"))
    letter = claim_late_orders().letters[0]
    later(10)
    download(staff, letter)
    order.refresh_from_db()
    claim = OrderClaim.objects.get()
    assert (claim.date, claim.print_date, order.next_claim_date) == (day("2026-06-25"),) * 2 + (day("2026-07-25"),)
    later(30)
    assert len(claim_late_orders().claims) == 1
    later(90)
    assert not claim_late_orders().claims


def test_what_has_come_drops_out_before_printing_and_a_reprint_never_changes(staff, later):
    one = two_late()
    letter = claim_late_pieces().letters[0]
    later(3)
    receive_pieces([piece(one, 1).pk])
    assert "will be left out" in staff.get(letter.get_absolute_url()).text
    assert "Preview: not sent" in build.pdf_pages(staff.get(f"/outbox/{letter.pk}/letter.pdf").content)[0]
    (page,) = build.pdf_pages(download(staff, letter).content)
    assert "no. 4" in page and "no. 3" not in page and "Preview" not in page
    assert (piece(one, 1).claim_count, piece(one, 2).claim_count) == (0, 1)
    assert "It has come." in build.logged("47")[0].user_note

    later(3)
    receive_pieces([piece(one, 2).pk])
    assert build.pdf_pages(download(staff, letter).content) == [page]
    assert build.pdf_pages(staff.get(f"/outbox/{letter.pk}/letter.pdf").content) == [page]
    with pytest.raises(Refusal, match="no longer true"):
        queue_again(letter.pk)


def test_a_letter_with_nothing_left_to_say_becomes_void(staff):
    order = build.order(order_date=day("2026-01-01"))
    letter = claim_order(order.pk).letters[0]
    record_arrival(order.pk, 1, day("2026-06-15"))
    assert download(staff, letter).status_code == 302
    assert (Letter.objects.get().state, OrderClaim.objects.count()) == ("void", 0)


def test_an_issue_that_comes_damaged_meanwhile_says_so_or_leaves_the_edi_file(staff):
    on_paper, by_edi = two_late(), two_late("Falken", **EDI)
    edi, paper = claim_late_pieces().letters
    for one in (on_paper, by_edi):
        mark_damaged(piece(one, 1))
    assert "Arrived damaged" in build.pdf_pages(download(staff, paper).content)[0]
    assert piece(on_paper, 1).claims.get().reason == "damaged"
    assert b"no.3" not in download(staff, edi).content
    assert [letter.channel for letter in claim_late_pieces().letters] == ["email"]


def test_trying_again_does_not_ask_for_what_has_come(smtp, staff, later):
    one, smtp.refuse = two_late(channel="email"), True
    command_json("print_claim_letters")
    later(5)
    receive_pieces([piece(one, 1).pk])
    smtp.refuse = False
    staff.post(f"/outbox/{Letter.objects.get().pk}/again/")
    (mail,) = smtp.messages
    for text in (mail.get_body().get_content(), build.pdf_pages(next(mail.iter_attachments()).get_content())[0]):
        assert "no. 4" in text and "no. 3" not in text and "20 June 2026" in text


def test_nothing_is_claimed_twice_in_a_day(later):
    one, order = two_late(), build.order(order_date=day("2026-01-01"))
    mark_damaged(piece(one, 1))
    build.printed(claim_pieces([piece(one, 1).pk]))
    build.printed(claim_order(order.pk))
    for claim_again in (lambda: claim_pieces([piece(one, 1).pk]), lambda: claim_order(order.pk)):
        with pytest.raises(Refusal, match="claimed today already"):
            claim_again()
    type(order).objects.update(next_claim_date=day("2026-06-15"))
    assert not claim_late_orders().claims
    later(1)
    assert claim_late_orders().claims and claim_pieces([piece(one, 1).pk]).claims


@pytest.fixture
def silent_server(settings):
    """Takes a connection and never says a word."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = server.getsockname()
        settings.EMAIL_TIMEOUT = 0.2
        yield server


def test_after_a_connection_failure_the_rest_wait_and_all_are_retried_together(silent_server, request, staff):
    for name in ("Avocet", "Bittern", "Curlew"):
        two_late(name, channel="email")
    ids = [letter.pk for letter in claim_late_pieces().letters]
    assert len(mail_letters(ids)) == 3
    first, *rest = Letter.objects.order_by("pk")
    assert (first.state, first.may_have_gone) == ("failed", False) and "was not sent" in first.error
    assert [(letter.state, letter.tried) for letter in rest] == [("queued", None)] * 2

    smtp = request.getfixturevalue("smtp")
    assert "Try all failed mail again" in staff.get("/outbox/").text
    staff.post("/outbox/again/", {"stuck": "1"})
    assert len(smtp.messages) == 3 and set(Letter.objects.values_list("state", flat=True)) == {"sent"}


def test_mail_that_may_have_gone_is_left_out_of_a_bulk_retry_and_counts_from_that_day(smtp, staff, later):
    two_late(channel="email")
    smtp.hang_up = True
    command_json("print_claim_letters")
    letter = Letter.objects.get()
    later(4)
    assert "It may have gone" in staff.post("/outbox/again/", {"ids": letter.pk}, follow=True).text
    confirm_delivery(letter.pk)
    assert (len(smtp.messages), set(Claim.objects.values_list("date", flat=True))) == (1, {day("2026-06-15")})


def test_a_page_leaves_the_mail_to_the_worker(smtp, staff, settings):
    from django_tasks_db.models import DBTaskResult

    settings.TASKS = {"default": {"BACKEND": "django_tasks_db.DatabaseBackend"}}
    one = two_late(channel="email")
    staff.post("/claims/send/", {"ids": piece(one, 1).pk})
    assert (smtp.messages, Letter.objects.get().state) == ([], "queued")
    queued = DBTaskResult.objects.get()
    queued.task.call(*queued.args_kwargs["args"])
    assert (len(smtp.messages), build.logged("46")[-1].user_name) == (1, "admin")


def test_an_old_letter_without_the_later_fields_still_prints():
    two_late()
    letter = build.run_claims().letters[0]
    del letter.content["library"]["logo"]
    for line in letter.content["lines"]:
        for name in ("branch", "copy", "price", "currency", "ends", "early", "reason_typed"):
            del line[name]
    assert "no. 3" in build.pdf_pages(letters_pdf([letter]))[0]
