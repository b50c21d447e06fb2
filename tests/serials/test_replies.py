"""What replies do to issues, and how voiding their letter takes it back."""

import pytest

from acquisitions.services.outbox import void_letter
from acquisitions.services.replies import Reply
from core.errors import Refusal
from serials.models import Claim
from serials.services.claim_replies import alter_claim, answer_claims
from serials.services.claims import claim_pieces
from serials.services.corrections import give_up
from serials.services.oddities import mark_damaged, mark_not_published
from tests import build
from tests.build import day, piece

pytestmark = pytest.mark.usefixtures("library")
APRIL = {"start_date": day("2026-04-01"), "end_date": day("2026-04-30")}
TODAY = day("2026-06-15")


def claim(copy):
    build.printed(claim_pieces([piece(copy, 1).pk]))
    return Claim.objects.latest("pk")


def states(copies):
    return [piece(copy, 1).state for copy in copies]


@pytest.mark.parametrize("outcome", ["not_published", "unavailable"])
def test_void_puts_every_copy_back_as_it_was(outcome):
    copies = [build.subscription(**APRIL) for _ in range(3)]
    give_up([piece(copies[1], 1).pk])
    made = claim(copies[0])
    answer_claims([made.pk], Reply("No", TODAY, outcome=outcome))
    void_letter(made.letter_id)
    assert states(copies) == ["expected", "unavailable", "expected"]
    assert piece(copies[0], 1).next_claim_date == day("2026-05-11")


def test_a_damaged_issue_is_damaged_again():
    copy = build.subscription(**APRIL)
    mark_damaged(piece(copy, 1))
    made = claim(copy)
    answer_claims([made.pk], Reply("No", TODAY, outcome="unavailable"))
    void_letter(made.letter_id)
    assert states([copy]) == ["damaged"]


def test_an_issue_stays_unpublished_while_another_reply_or_staff_say_so():
    copies = [build.subscription(**APRIL) for _ in range(2)]
    first, second = map(claim, copies)
    answer_claims([first.pk], Reply("No", TODAY, outcome="not_published"))
    answer_claims([second.pk], Reply("No", TODAY, outcome="not_published"))
    void_letter(first.letter_id)
    assert states(copies) == ["not_published"] * 2
    void_letter(second.letter_id)
    assert states(copies) == ["expected"] * 2

    made = claim(copies[0])
    mark_not_published(piece(copies[0], 1))
    answer_claims([made.pk], Reply("No", TODAY, outcome="not_published"))
    void_letter(made.letter_id)
    assert states(copies) == ["not_published"] * 2


def test_a_second_reply_keeps_the_first_and_can_reopen_the_claim(staff):
    copy = build.subscription(**APRIL)
    made = claim(copy)
    answer_claims([made.pk], Reply("Out of print", TODAY, outcome="unavailable"))
    answer_claims([made.pk], Reply("Found one", TODAY, day("2026-09-01")))
    page = staff.get(piece(copy, 1).get_absolute_url()).text
    assert "Out of print</q>" in page and "Found one</q>" in page and piece(copy, 1).standing[1] == "Promised"
    (row,) = build.exported("claims")
    assert (row["reply"], row["earlier_replies"]) == ("Found one", "2026-06-15: Out of print")

    staff.post(f"/claims/made/{made.pk}/reply/", {"date": "2026-06-15", "clears_promise": "on"})
    assert (piece(copy, 1).promised_date, piece(copy, 1).next_claim_date) == (None, day("2026-07-15"))


def test_void_brings_back_the_promise_that_answered_an_earlier_claim(later):
    copy = build.subscription(**APRIL)
    answer_claims([claim(copy).pk], Reply("September", TODAY, day("2026-09-01")))
    later(1)
    second = claim(copy)
    answer_claims([second.pk], Reply("December", day("2026-06-16"), day("2026-12-01")))
    void_letter(second.letter_id)
    assert piece(copy, 1).promised_date == day("2026-09-01")


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (Reply("x", day("2026-06-16")), "after today"),
        (Reply("x", day("2026-06-14")), "cannot be earlier"),
        (Reply("x", TODAY, day("2062-09-01")), "Check the year"),
        (Reply("x", TODAY, day("2026-06-01")), "earlier than the reply"),
    ],
)
def test_a_reply_with_an_impossible_date_is_refused(reply, cause):
    made = claim(build.subscription(**APRIL))
    with pytest.raises(Refusal, match=cause):
        answer_claims([made.pk], reply)


@pytest.mark.parametrize(("date", "cause"), [("2026-08-01", "after today"), ("2026-06-15", "one a day at most")])
def test_a_claim_cannot_be_given_an_impossible_date(later, date, cause):
    copy = build.subscription(**APRIL)
    claim(copy)
    later(5)
    second = claim(copy)
    second.date = day(date)
    with pytest.raises(Refusal, match=cause):
        alter_claim(second)
