import pytest
from django.core.management import CommandError
from django.utils import timezone

from acquisitions.models import Letter, Outcome
from acquisitions.services.letter_files import letters_pdf
from acquisitions.services.outbox import void_letter
from acquisitions.services.replies import Reply
from acquisitions.services.vendors import save_vendors
from core.errors import Refusal
from core.models import Library
from core.services.setup import save_library
from serials.models import Claim
from serials.services.claim_replies import answer_claims
from serials.services.claims import claim_late_pieces, claim_pieces
from serials.services.corrections import buy_again, give_up
from serials.services.lateness import Queue, gather_evidence, queued
from serials.services.receiving import receive_pieces
from serials.services.scorecard import scores_of
from tests import build
from tests.build import command_json, day, piece

APRIL = {"start_date": day("2026-04-01"), "end_date": day("2026-04-30")}


def waiting(queue):

    return queued(queue, timezone.localdate()).count()


def test_the_command_makes_one_letter_for_each_vendor_and_a_second_run_nothing(library, tmp_path):
    build.subscription(issn="1234-5679", **APRIL)
    build.subscription("Mühlenkunde", vendor=build.vendor("Falken", language="de"), start_date=day("2026-04-01"))
    result = command_json("print_claim_letters", "--output", tmp_path / "out.pdf")
    assert result["letters"] == 2 and len(result["claims"]) == len(build.logged("31")) == Claim.objects.count() == 3
    assert result["claims"][2] == {
        "title": "Estuary Science", "issn": "1234-5679", "vendor": "Kestrel",
        "issue": "v.10:no.4 (2026:Apr.)", "issue_date": "2026-04-01", "sequence": 1,
    }  # fmt: skip
    german, english = build.pdf_pages((tmp_path / "out.pdf").read_bytes())
    assert "Sehr geehrte" in german and "15. Juni 2026" in german and "Page 1 of 1" in english
    assert command_json("print_claim_letters", "--output", tmp_path / "again.pdf") == {"letters": 0, "claims": []}
    assert not (tmp_path / "again.pdf").exists()


def test_a_letter_names_the_very_issue_with_both_references(library):
    build.subscription(
        issn="1234-5679", order=build.order(kind="serial", number="PO-77"), vendor_reference="K-42", **APRIL
    )
    (page,) = build.pdf_pages(letters_pdf(claim_late_pieces().letters))
    assert all(text in page for text in ("Estuary Science", "1234-5679", "Vol. 10, no. 4, April 2026", "PO-77", "K-42"))


def test_a_preview_records_nothing(staff):
    one = build.subscription(**APRIL | {"end_date": None})
    before = one.pieces.count()
    assert "Preview" in build.pdf_pages(staff.get("/claims/preview/?pdf=1").content)[0]
    ahead = command_json("print_claim_letters", "--dry-run", "--as-of", "2028-01-01")["claims"]
    assert ahead[-1]["issue_date"] == "2027-11-01"
    assert (Claim.objects.count(), Letter.objects.count(), build.logged("31"), one.pieces.count()) == (0, 0, [], before)
    with pytest.raises(CommandError, match="goes with --dry-run"):
        build.command("print_claim_letters", "--as-of", "2028-01-01")


def test_an_issue_received_after_the_preview_drops_out(staff):
    one = build.subscription(start_date=day("2026-04-01"))
    previewed = staff.get("/claims/preview/").context["ids"]
    receive_pieces([piece(one, 1).pk])
    staff.post("/claims/send/", {"ids": previewed})
    assert (len(previewed), [line["issue"] for line in Letter.objects.get().content["lines"]]) == (
        2,
        ["v.10:no.5 (2026:May)"],
    )


def test_if_the_pdf_cannot_be_written_nothing_is_claimed(library, tmp_path):
    one = build.subscription(**APRIL)
    build.subscription("Other", vendor=build.vendor("Sheets", channel="spreadsheet"), **APRIL)
    (tmp_path / "taken.pdf").mkdir()
    for output in (tmp_path / "no" / "out.pdf", tmp_path / "taken.pdf"):
        with pytest.raises(CommandError, match="cannot be written"):
            build.command("print_claim_letters", "--output", output)
    assert (Claim.objects.count(), Letter.objects.count(), piece(one, 1).claim_count, build.logged("31")) == (
        0,
        0,
        0,
        [],
    )
    assert [path.name for path in tmp_path.iterdir()] == ["taken.pdf"]


def test_of_two_runs_at_once_the_loser_claims_nothing(live_library):
    build.subscription()
    assert sorted(len(result.claims) for result in build.at_once(claim_late_pieces, claim_late_pieces)) == [0, 5]
    assert Letter.objects.count() == 1


def test_each_issue_is_late_on_its_own_date(library, clock):
    clock.move_to(build.noon("2026-02-09"))
    one = build.subscription()
    assert piece(one, 1).late and not piece(one, 2).late and not claim_late_pieces().claims
    clock.move_to(build.noon("2026-02-10"))
    assert len(claim_late_pieces().claims) == 1
    assert (piece(one, 1).expected_date, piece(one, 2).state) == (day("2026-01-11"), "expected")


def test_intervals_come_from_subscription_then_vendor_then_library(library, later):
    one = build.subscription(vendor=build.vendor(claim_after_days=1, second_claim_days=7), claim_after_days=0, **APRIL)
    assert piece(one, 1).next_claim_date == day("2026-04-11")
    build.run_claims()
    assert piece(one, 1).next_claim_date == day("2026-06-22")
    later(7)
    build.run_claims()
    settings = Library.current()
    settings.third_claim_days = 11
    save_library(settings)
    assert piece(one, 1).next_claim_date == day("2026-07-03")


def test_stages_then_a_decision(library, later):
    copies = [build.subscription(**APRIL) for _ in range(3)]
    formats = []
    for _ in range(4):
        formats += [letter.format for letter in build.run_claims().letters]
        later(30)
    assert (formats, waiting(Queue.DECIDE)) == (["01", "02", "03"], 3)
    assert claim_pieces([piece(copies[0], 1).pk]).claims[0]["sequence"] == 4
    assert "v.10:no.4" in buy_again(piece(copies[1], 1).pk).note
    give_up([piece(copies[2], 1).pk])
    assert waiting(Queue.DECIDE) == 0


def test_policy_age_and_a_missing_vendor_keep_issues_out_of_letters(library):
    build.subscription("Review", claim_policy="review", **APRIL)
    build.subscription("Never", claim_policy="never", **APRIL)
    build.subscription("Gift", vendor=None, **APRIL)
    build.subscription("Old", last="$a8$b5$i2025$j05", end_date=day("2025-07-31"))
    assert [(claim["title"], claim["issue_date"]) for claim in claim_late_pieces().claims] == [("Old", "2025-07-01")]
    assert waiting(Queue.REVIEW) == 3


def test_a_claim_by_hand_puts_reason_and_text_in_the_letter_as_text(library):
    one, text = build.subscription(), '#panic("x") *bold* <b> $5 \\'
    (page,) = build.pdf_pages(letters_pdf(build.printed(claim_pieces([piece(one, 1).pk], "wrong", text)).letters))
    assert text in page and "Wrong issue supplied" in page
    with pytest.raises(Refusal, match="claimed today already"):
        claim_pieces([piece(one, 1).pk])


def test_a_promise_postpones_the_claim_until_it_has_passed(library, clock):
    one = build.subscription(**APRIL)
    build.run_claims()
    answer_claims([Claim.objects.get().pk], Reply("Delayed", day("2026-06-15"), day("2026-09-01")))
    clock.move_to(build.noon("2026-09-01"))
    assert not build.run_claims().claims and not piece(one, 1).late and piece(one, 1).expected_date == day("2026-04-11")
    clock.move_to(build.noon("2026-09-02"))
    assert piece(one, 1).late and build.run_claims().claims[0]["sequence"] == 2


@pytest.mark.parametrize(
    ("outcome", "states"), [("not_published", ["not_published"] * 2), ("unavailable", ["unavailable", "expected"])]
)
def test_a_reply_can_end_the_claim(library, outcome, states):
    copies = [build.subscription(**APRIL) for _ in range(2)]
    claim_pieces([piece(copies[0], 1).pk])
    answer_claims([Claim.objects.get().pk], Reply("No", day("2026-06-15"), outcome=Outcome(outcome)))
    assert [piece(one, 1).state for one in copies] == states


def test_a_whole_letter_can_be_answered(staff):
    build.subscription()
    letter = claim_late_pieces().letters[0]
    staff.post(f"/outbox/{letter.pk}/reply/", {"text": "On its way", "date": "2026-06-15"})
    assert set(Claim.objects.values_list("reply", "reply_date")) == {("On its way", day("2026-06-15"))}
    assert len(build.logged("96")) == 5


def test_voiding_takes_claims_back_latest_first_and_a_reprint_never_changes(library, later):
    one = build.subscription(**APRIL)
    first = build.run_claims().letters[0]
    printed = build.pdf_pages(letters_pdf([first]))
    one.vendor.name = "Renamed"
    save_vendors([one.vendor])
    later(30)
    assert build.pdf_pages(letters_pdf([Letter.objects.get()])) == printed
    second = build.run_claims().letters[0]
    with pytest.raises(Refusal, match="Void its letter first"):
        void_letter(first.pk)
    void_letter(second.pk)
    assert (piece(one, 1).claim_count, piece(one, 1).next_claim_date) == (1, day("2026-07-15"))
    void_letter(first.pk)
    assert (piece(one, 1).standing[1], Claim.objects.count(), len(build.logged("47"))) == ("Late", 0, 2)


def test_a_claim_window_brings_the_claim_forward_and_warns(staff):
    one = build.subscription(vendor=build.vendor(claim_window_days=21), start_date=day("2026-06-01"))
    build.subscription("No window", vendor=build.vendor("Other"), **APRIL)
    assert (piece(one, 1).next_claim_date, piece(one, 1).days_left) == (day("2026-06-15"), 7)
    assert "Claim window closes" in staff.get("/").text
    assert [row.record.days_left for row in staff.get("/claims/late/?sort=days_left").context["table"].rows] == [
        7,
        None,
    ]


def test_evidence_and_the_shelf_check(staff):
    one, other = build.subscription(unbound_location="Zone"), build.subscription(unbound_location="Annexe")
    for month in range(1, 5):
        receive_pieces([piece(one, month).pk], day=day(f"2026-0{month}-28"))
    receive_pieces([piece(one, 6).pk, piece(other, 5).pk], day=day("2026-06-12"))
    gather_evidence([late := piece(one, 5)])
    assert late.evidence == ["A later issue has arrived", "Another copy has arrived", "Usually comes 17 days late"]
    (page,) = build.pdf_pages(staff.get("/claims/late/shelf-check.pdf").content)
    assert page.index("Annexe") < page.index("Zone")


def test_the_scorecard(library, later):
    one = build.subscription(end_date=day("2026-04-30"))
    receive_pieces([piece(one, 1).pk], day=day("2026-01-15"))
    build.run_claims()
    receive_pieces([piece(one, 2).pk], day=day("2026-06-25"))
    later(30)
    build.run_claims()
    score = scores_of([one.vendor_id], day("2026-07-15"))[one.vendor_id]
    assert (score.on_time_share, score.claims, score.days_to_fill) == (25, 5, 10)
    assert [stage.rate for stage in score.stages] == [33, 0, None]
