"""Covers of annuals, dailies and irregular titles, and slips of the hand. The clock stands at 15 June 2026."""

import pytest

from acquisitions.models import Outcome
from acquisitions.services.replies import Reply
from core.errors import Refusal
from core.models import Title
from core.questions import Question, answers_in
from serials.models import Claim
from serials.services import corrections, oddities
from serials.services.check_in import check_in
from serials.services.claim_replies import answer_claims
from serials.services.claims import claim_pieces
from serials.services.holdings import holdings_of
from serials.services.receiving import receive_pieces
from serials.services.subscriptions import change_subscriptions, end_subscriptions
from serials.services.title_change import change_title
from tests import build
from tests.build import answer, card, claimed, cover, day, labels, piece

pytestmark = pytest.mark.usefixtures("library")
DAILY = "$a(year)$b(month)$c(day)$wd$yodsu"


def correct(one, levels):
    return corrections.correct_issue(one, levels, "", one.issue.cover_date)


def receive_first(one, count):
    receive_pieces([own.pk for own in build.pieces(one)[:count]])


@pytest.mark.parametrize(
    ("pattern", "last", "typed", "following"),
    [("$a(year)$wa", "$a2023", "2024/2025", "2026"), ("$ano.$i(year)$wa", "$a4$i2023", "5/6", "no.7 (2026)")],
)
def test_two_annuals_in_one_are_joined(pattern, last, typed, following):
    one = build.subscription(pattern=pattern, last=last)
    oddities.receive_numbered(piece(one, 1), {"a": typed}, ask=answers_in({}))
    assert labels(one, 1, state="expected") == [following]


def test_a_back_issue_with_the_prefilled_date_is_asked_about_and_its_correction_makes_nothing_late():
    one = build.subscription()
    receive_first(one, 6)
    with pytest.raises(Question, match="the issue of that date is"):
        oddities.receive_typed(one, "main", cover("10", "06", volume="9"), ask=answers_in({}))
    oddities.receive_typed(one, "main", cover("10", "06", volume="9"))
    correct(build.pieces(one, issue__label__startswith="v.9")[0], {"a": "9", "b": "10", "i": "2025", "j": "10"})
    assert claimed(one) == []


@pytest.mark.parametrize("route", ["other number", "typed"])
def test_an_irregular_title_goes_on_in_its_new_volume(route):
    one = build.subscription(pattern="$av.$bno.$uvar$vr$i(year)$wx", last="$a4$b2$i2025")
    levels = {"a": "5", "b": "1", "i": "2026"}
    if route == "typed":
        oddities.receive_typed(one, "main", levels)
    else:
        oddities.receive_numbered(piece(one, 1), levels)
    assert labels(one) == ["v.5:no.1 (2026)", "v.5:no.2"]


@pytest.mark.parametrize("under", ["former", "new"])
def test_a_joined_issue_across_a_title_change_is_claimed_under_neither(under, later):
    one = build.subscription()
    receive_first(one, 4)
    change_title(one.title, new := Title(name="Tidal Science"), day("2026-06-01"))
    heir = new.subscriptions.get()
    oddities.receive_typed(one if under == "former" else heir, "main", cover("5/6", "05/06"))
    later(40)
    assert build.claim_late_pieces().claims == []


def test_a_sunday_extra_leaves_mondays_issue_expected():
    one = build.subscription(pattern=DAILY, last="$a2026$b06$c05")
    check_in([piece(one, 1).pk])
    oddities.receive_numbered(piece(one, 2), {"c": "7"})
    assert labels(one, 3) == ["2026:June:6", "2026:June:7", "2026:June:8"] and piece(one, 3).state == "expected"


def test_a_day_that_is_not_in_the_calendar_is_refused():
    one = build.subscription(pattern=DAILY, last="$a2026$b06$c05")
    with pytest.raises(Refusal, match="not a date in the calendar"):
        oddities.receive_typed(one, "main", {"a": "2026", "b": "6", "c": "31"})


def test_a_journal_that_ceases_does_so_for_every_copy():
    one, other = build.subscription(), build.subscription(branch=build.branch("Annexe"))
    end_subscriptions([one.pk], "ceased", day("2026-02-28"))
    assert claimed(other) == ["1 Jan.", "2 Feb."]


def test_a_copy_that_begins_within_a_joined_issue_is_owed_it():
    oddities.receive_double(piece(build.subscription(), 3))
    assert claimed(build.subscription(start_date=day("2026-04-01"))) == ["3/4 Mar./Apr.", "5 May"]
    moved = build.subscription(start_date=day("2026-04-01"))
    change_subscriptions([moved.pk], {"start_date": day("2026-05-01")})
    assert claimed(moved) == ["5 May"]


def test_a_promise_after_word_that_it_will_not_appear_expects_it_again():
    one = build.subscription()
    build.printed(claim_pieces([piece(one, 4).pk]))
    claim = [Claim.objects.get().pk]
    answer_claims(claim, Reply("Never", day("2026-06-15"), outcome=Outcome.NOT_PUBLISHED))
    answer_claims(claim, Reply("Delayed", day("2026-06-15"), promised=day("2026-08-01")))
    assert (piece(one, 4).state, piece(one, 4).next_claim_date) == ("expected", day("2026-08-02"))


def test_an_issue_that_was_marked_not_published_can_turn_up():
    one = build.subscription()
    oddities.mark_not_published(piece(one, 2))
    oddities.receive_typed(one, "main", cover("2", "02"), ask=answer("named"))
    assert card(one, 2)[1] == "2 Feb. received"


def test_a_predicted_summer_issue_that_takes_two_numbers_leaves_september_its_issue():
    one = build.subscription(pattern="$av.$bno.$u11$vr$i(year)$j(month)$wm$x01$ycm07/08", last="$a10$b6$i2026$j06")
    oddities.receive_numbered(piece(one, 1), {"b": "7/8"})
    assert card(one, 2) == ["7/8 July/Aug. received", "9 Sept."]


def test_a_new_whole_number_is_kept_and_counted_on_from():
    one = build.subscription(pattern=build.MONTHLY + "$gno.", last="$a9$b12$g108$i2025$j12")
    oddities.receive_numbered(piece(one, 1), {"g": "200"})
    assert labels(one, 2) == ["v.10:no.1=no.200 (2026:Jan.)", "v.10:no.2=no.201 (2026:Feb.)"]


def test_a_leap_within_the_volume_is_asked_about_and_its_correction_reaches_later_issues(staff):
    one = build.subscription()
    url, typed = f"/issues/{piece(one, 1).pk}/renumber/", cover("66", "01") | {"meaning": "named"}
    question = staff.post(url, typed).context["question"]
    staff.post(url, typed | {question.name: question.usual})
    assert card(one, 2) == ["66 Jan. received", "67 Feb."]
    correct(piece(one, 1), cover("1", "01"))
    assert card(one, 2) == ["1 Jan. received", "2 Feb."]


def test_earlier_holdings_that_end_at_an_issue_run_on_into_the_card():
    one = build.subscription(earlier_holdings="v.1(2017)-v.10:no.3(2026:Mar.)")
    receive_pieces([piece(one, number).pk for number in (1, 3)])
    assert holdings_of(one)["main"] == "v.1(2017)-v.10:no.4(2026:Apr.),v.10:no.6(2026:June)"


@pytest.mark.parametrize("name", ["v.10:no.3 (2026:Mar.)", "vol. 10, no. 3"])
def test_a_special_issue_cannot_have_a_numbered_issues_name(name):
    with pytest.raises(Refusal, match="Receive it as that issue"):
        oddities.receive_special(build.subscription(), "main", name)


def test_a_double_issue_narrowed_to_its_second_number_is_on_the_card_once():
    one = build.subscription()
    oddities.receive_double(piece(one, 1))
    correct(piece(one, 1), cover("2", "02"))
    assert [own.state for own in build.pieces(one)[:3]] == ["expected", "received", "expected"]


def test_a_number_that_comes_out_only_under_the_new_title_leaves_the_former_one():
    one = build.subscription()
    claim_pieces([piece(one, 3).pk])
    change_title(one.title, new := Title(name="Tidal Science"), day("2026-04-01"))
    oddities.receive_typed(new.subscriptions.get(), "main", cover("3", "04"))
    assert (card(one, 3)[2], piece(one, 3).claims.count()) == ("Mar. cancelled", 1)
