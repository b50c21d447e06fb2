"""What is owed and held stays true as subscriptions lapse, pause and change. The clock stands at 15 June 2026."""

import pytest

from acquisitions.models import Letter
from acquisitions.services.outbox import hand_over
from core.errors import Refusal
from core.models import Title
from serials.merging import mark_as_twins
from serials.models import Issue, Piece, Subscription
from serials.prediction import Predicted
from serials.services import corrections, losses, oddities
from serials.services.binding import bind_volume
from serials.services.check_in import check_in
from serials.services.claims import claim_pieces
from serials.services.finding import offer_for
from serials.services.holdings import holdings_of
from serials.services.learning import better_delay
from serials.services.patterns import Plan, set_pattern
from serials.services.receiving import receive_pieces, undo_receipts
from serials.services.subscriptions import change_subscriptions, end_subscriptions, renew_subscriptions
from serials.services.title_change import change_title
from serials.services.undo import undo_action
from tests import build
from tests.build import answer, card, claimed, cover, day, labels, piece

pytestmark = pytest.mark.usefixtures("library")
COVER_CODE = "9771234567003"  # ISSN 1234-5679


def test_a_lapsed_subscription_offers_the_next_issue_and_claims_none_of_them_once_renewed(staff):
    one = build.subscription(end_date=day("2026-01-31"))
    check_in([piece(one, 1).pk])
    for month in ("Feb.", "Mar.", "Apr."):
        page = staff.get(f"/check-in/{one.pk}/")
        assert month in page.context["beyond"] and "Renew" in page.text and "Set a pattern" not in page.text
        staff.post(f"/check-in/{one.pk}/", build.form_data(page.context["form"]))
    assert claimed(one) == []
    renew_subscriptions([one.pk])
    assert card(one, 5)[2:] == ["3 Mar. received", "4 Apr. received", "5 May"]
    assert claimed(one) == ["5 May"]


def test_issues_that_did_not_come_after_the_end_are_a_gap():
    one = build.subscription(end_date=day("2026-01-31"))
    for number in "14":
        oddities.receive_typed(one, "main", cover(number, f"0{number}"))
    assert holdings_of(one)["main"] == "v.10:no.1(2026:Jan.),v.10:no.4(2026:Apr.)"


def test_a_lapsed_subscription_stays_in_view_until_someone_decides(staff):
    ends = {"Months": "2025-10-31", "Years": "2023-12-31", "Ended": "2026-01-31"}
    made = {name: build.subscription(name, end_date=day(end)) for name, end in ends.items()}
    end_subscriptions([made["Ended"].pk], "cancelled", day("2026-01-31"))

    def listed(query=""):
        return [row.record.title.name for row in staff.get(f"/subscriptions/renewals/{query}").context["table"].rows]

    assert (listed(), listed("?lapsed=long_ago")) == (["Months"], ["Years"])
    assert "Subscriptions have lapsed" in staff.get("/").text
    renew_subscriptions([made["Months"].pk])
    assert "Subscriptions have lapsed" not in staff.get("/").text


def test_a_suspension_is_not_claimed_when_the_subscription_is_cancelled_or_repatterned_later(later):
    one = build.subscription(start_date=day("2026-06-01"))
    check_in([piece(one, 1).pk])
    change_subscriptions([one.pk], {"status": "suspended"})
    later(150)
    change_subscriptions([one.pk], {"status": "cancelled"})
    set_pattern(one.title, "main", Plan("$ano.$i(year)$j(month)$k(day)$ws", Predicted({"a": "1"}, day("2026-07-01"))))
    assert claimed(one) == []


def test_prediction_takes_in_issues_that_were_typed_before_there_was_a_pattern():
    one = build.subscription(pattern="")
    oddities.receive_typed(one, "main", {"a": "10", "b": "02"})
    oddities.receive_typed(one, "main", cover("3-4", "03-04"))
    set_pattern(one.title, "main", Plan(build.MONTHLY, Predicted({"a": "10", "b": "1"}, day("2026-01-01"))))
    assert claimed(one) == ["1 Jan.", "5 May"]


def test_saving_the_pattern_again_keeps_what_staff_have_said():
    one = build.subscription()
    oddities.mark_not_published(piece(one, 2), number_unused=True)
    oddities.receive_double(piece(one, 4), one_number=True)
    before = card(one, 8)
    set_pattern(one.title, "main", Plan(build.MONTHLY, Predicted({"a": "10", "b": "1"}, day("2026-01-01"))))
    assert card(one, 8) == before and before[3:5] == ["3 Apr./May received", "4 June"]


def test_a_pattern_that_starts_years_ago_asks_before_it_makes_the_past_late(staff):
    one = build.subscription(pattern="")
    url = f"/titles/{one.title_id}/pattern/main/"
    data = build.form_data(staff.get(url).context["form"], number1="1", number2="1", day="2008-01-01")
    question = staff.post(url, data).context["question"]
    assert "222 issues late" in str(question) and not Piece.objects.exists()
    staff.post(url, data | {question.name: question.usual})
    assert labels(one, 1) == ["v.19:no.6 (2026:June)"]


def test_a_pattern_that_uses_held_numbers_again_asks():
    one = build.subscription()
    receive_pieces([own.pk for own in build.pieces(one)[:3]])
    again = Plan(build.MONTHLY, Predicted({"a": "10", "b": "1"}, day("2026-04-01")))
    set_pattern(one.title, "main", again, ask=answer("repeated"))
    assert claimed(one) == ["1 Apr.", "2 May"]


def test_earlier_holdings_are_not_claimed_but_a_summary_of_this_year_is_not_trusted():
    exact, summary = build.subscription(), build.subscription(earlier_holdings="v.1(2017)-v.10(2026)")
    change_subscriptions([exact.pk], {"earlier_holdings": "v.1(2017)-v.10:no.3(2026:Mar.)"})
    assert (claimed(exact), len(build.pieces(summary, claim_count=1))) == (["4 Apr.", "5 May"], 5)


def test_a_title_change_carries_what_is_known_and_a_lapsed_copy_follows_when_renewed():
    one, lapsed = build.subscription(), build.subscription(end_date=day("2026-01-31"))
    oddities.mark_not_published(piece(one, 5))
    change_title(one.title, new := Title(name="Tidal Science"), day("2026-04-01"))
    renew_subscriptions([lapsed.pk])
    heir, late_heir = new.subscriptions.order_by("pk")
    assert card(heir, 2) == card(late_heir, 2) == ["4 Apr.", "5 May not_published"]
    assert card(lapsed, 9) == ["1 Jan.", "2 Feb.", "3 Mar."]
    with pytest.raises(Refusal, match="is called “Tidal Science”"):
        oddities.receive_typed(one, "main", cover("4", "04"))
    with pytest.raises(Refusal, match="under the former title"):
        oddities.receive_typed(heir, "main", cover("3", "03"))


def test_a_number_that_is_overdue_under_the_former_title_can_come_out_under_the_new_one():
    one, other = build.subscription(), build.subscription()
    change_title(one.title, new := Title(name="Tidal Science"), day("2026-03-01"))
    heir, other_heir = new.subscriptions.order_by("pk")
    set_pattern(new, "main", Plan(build.MONTHLY, Predicted({"a": "10", "b": "3"}, day("2026-04-01"))))
    with pytest.raises(Refusal, match="under the former title"):
        oddities.receive_typed(heir, "main", {"a": "10", "b": "2"})

    oddities.receive_typed(heir, "main", cover("2", "03"))
    assert card(one, 9) == card(other, 9) == ["1 Jan."]
    assert card(heir, 2) == ["2 Mar. received", "3 Apr."]
    assert claimed(other_heir) == ["2 Mar.", "3 Apr.", "4 May"]


def test_an_undo_allows_for_a_cancellation_and_a_copy_that_came_after_it():
    one = build.subscription()
    action = oddities.receive_double(piece(one, 3))
    added = build.subscription()
    end_subscriptions([one.pk], "cancelled", day("2026-03-31"))
    undo_action(action.pk)
    assert (card(one, 9)[2:], card(added, 4)[2:]) == (["3 Mar."], ["3 Mar.", "4 Apr."])


def test_a_damaged_issue_is_not_offered_in_place_of_the_next():
    one = build.subscription(start_date=day("2026-06-01"))
    oddities.mark_damaged(piece(one, 1))
    assert (offer_for(one).likely, offer_for(one).gaps) == (piece(one, 2), [piece(one, 1)])


def test_alt_u_after_a_claim_at_the_desk_undoes_the_claim(staff):
    one = build.subscription()
    receipt = staff.post(f"/issues/{piece(one, 2).pk}/receive/").url
    page = staff.post(f"/issues/{piece(one, 1).pk}/claim-now/", {"next": receipt}, follow=True)
    assert page.text.count('aria-keyshortcuts="Alt+U"') == 1 and str(page.context["newest"]).startswith("Claimed")


def test_the_desk_warns_of_a_strange_add_on_and_of_an_issue_far_ahead(staff):
    one = build.subscription(issn="1234-5679")
    assert staff.get("/check-in/", {"q": COVER_CODE + "01"}, follow=True).context["doubts"] == []
    assert "ends in 77" in staff.get("/check-in/", {"q": COVER_CODE + "77"}, follow=True).context["doubts"][0]
    assert "Receive it anyway" in staff.get(f"/check-in/{one.pk}/", {"piece": piece(one, 9).pk}).text
    assert "78 days from now" in staff.post(f"/check-in/{one.pk}/other/", cover("9", "09")).text


def test_an_issue_that_is_not_due_is_not_claimed_from_the_desk(staff):
    one = build.subscription(start_date=day("2026-07-01"))
    assert "Claim it" not in staff.post(f"/issues/{piece(one, 2).pk}/receive/", follow=True).text
    assert "not expected until" in staff.post(f"/issues/{piece(one, 1).pk}/claim-now/", follow=True).text


def test_a_typed_expected_date_outlives_a_new_delay():
    one = build.subscription()
    typed = piece(one, 2)
    typed.expected_date = day("2026-09-09")
    corrections.correct_piece(typed)
    change_subscriptions([one.pk], {"delay_days": 20})
    assert [piece(one, number).expected_date for number in (1, 2)] == [day("2026-01-21"), day("2026-09-09")]


def test_a_backlog_teaches_nothing_about_the_post(later):
    one = build.subscription(last="$a8$b12$i2024$j12")
    for own in build.pieces(one)[:12]:
        check_in([own.pk])
        later(1)
    assert better_delay(one) is None


@pytest.mark.parametrize("create_item", [True, False])
def test_a_missing_issue_is_not_held_bound_or_claimed_and_can_be_bought(staff, create_item):
    one = build.subscription(create_item=create_item, end_date=day("2026-03-31"), public_display=True, issn="1234-5679")
    receive_pieces([own.pk for own in build.pieces(one)])
    staff.post(f"/issues/{piece(one, 2).pk}/lost/")
    assert holdings_of(one)["main"] == "v.10:no.1(2026:Jan.),v.10:no.3(2026:Mar.)"
    assert "no.2" not in staff.get("/public/holdings.json?issn=1234-5679").text
    assert bind_volume(piece(one, 1), piece(one, 3)).missing == ["v.10:no.2 (2026:Feb.) (Missing)"]
    corrections.buy_again(piece(one, 2).pk)
    assert (piece(one, 2).state, claimed(one)) == ("reordered", [])
    check_in([piece(one, 2).pk])
    assert holdings_of(one)["main"] == "v.10:no.1(2026:Jan.)-v.10:no.3(2026:Mar.)"


def test_a_missing_issue_that_turns_up_is_back(staff):
    one = build.subscription()
    losses.mark_lost(receive_pieces([piece(one, 1).pk])[0])
    assert "It is back" in staff.get(f"/check-in/{one.pk}/", {"piece": piece(one, 1).pk}).text
    staff.post(f"/issues/{piece(one, 1).pk}/found/")
    assert piece(one, 1).held


@pytest.mark.parametrize(
    ("covers", "statement"),
    [
        (["9 1", "10 1", "11 1"], "v.9:no.1,v.10:no.1,v.11:no.1"),
        (["9 1 2024 01", "10 1 2025 01"], "v.9:no.1(2024:Jan.),v.10:no.1(2025:Jan.)"),
        (["9 11 2024 11", "9 12 2024 12", "10 1 2025 01"], "v.9:no.11(2024:Nov.)-v.10:no.1(2025:Jan.)"),
        (["9 1", "9 2", "10 1", "10 2", "11 1"], "v.9-v.11:no.1"),
    ],
)
def test_with_no_pattern_a_run_goes_on_only_where_that_is_shown(covers, statement):
    one = build.subscription(pattern="")
    for text in covers:
        oddities.receive_typed(one, "main", dict(zip("abij", text.split(), strict=False)))
    assert holdings_of(one)["main"] == statement


def test_whole_volumes_are_stated_as_volumes():
    one = build.subscription(last="$a6$b12$i2022$j12")
    own = build.pieces(one)
    receive_pieces([one.pk for one in own[:36]])
    assert holdings_of(one)["main"] == "v.7(2023)-v.9(2025)"
    losses.mark_lost(own[13])
    assert holdings_of(one)["main"] == "v.7(2023)-v.8:no.1(2024:Jan.),v.8:no.3(2024:Mar.)-v.9(2025)"


@pytest.fixture
def doubtful():
    """no.3 is late, and what may be the same issue has come under another date."""
    one = build.subscription()
    predicted = piece(one, 3).issue
    claim_pieces([piece(one, 3).pk])
    typed = Issue.objects.get(pk=predicted.pk)
    typed.pk, typed.predicted, typed.levels, typed.label = None, False, cover("3", "02"), "v.10:no.3 (2026:Feb.)"
    typed.cover_date, typed.sort_key = day("2026-02-01"), "20260201000010000003"
    typed.save()
    Piece.objects.create(subscription=one, issue=typed, state="received")
    mark_as_twins(predicted, typed)
    return Subscription.objects.get(), predicted


def test_issues_that_may_be_one_are_not_claimed_until_they_are_merged(staff, doubtful, later):
    one, predicted = doubtful
    later(31)
    assert "3 Mar." not in claimed(one)
    staff.force_login(build.user("another", "receiving"))
    assert len(staff.get("/issues/compare/").context["table"].rows) == 1
    action = staff.post(f"/issues/compare/{predicted.pk}/merge/", follow=True).context["listing"].just_done()
    assert (card(one, 3)[2], piece(one, 3).claims.count()) == ("3 Mar. received", 1)
    undo_action(action.pk)
    assert card(one, 4)[2:] == ["3 Feb. received", "3 Mar."] and piece(one, 4).claims.count() == 1


def test_issues_that_are_told_apart_are_claimed_again(staff, doubtful, later):
    one, predicted = doubtful
    hand_over(Letter.objects.values_list("pk", flat=True))
    staff.post(f"/issues/compare/{predicted.pk}/apart/")
    later(40)
    assert "3 Mar." in claimed(one)


def test_an_imported_receipt_that_is_taken_back_becomes_late():
    one = build.subscription(pattern="")
    oddities.receive_typed(one, "main", cover("3", "03"))
    one.pieces.update(legacy_key="marc:1", before_receipt=None)
    undo_receipts([piece(one, 1).pk])
    assert claimed(one) == ["3 Mar."]
