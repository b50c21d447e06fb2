"""A cover is the same issue by whichever route it is recorded. The clock stands at 15 June 2026."""

import pytest

from core.errors import Refusal
from core.questions import Question, answers_in
from routing.models import Round
from serials.prediction import Predicted
from serials.services import corrections, oddities
from serials.services.check_in import check_in
from serials.services.claims import claim_late_pieces, claim_pieces
from serials.services.holdings import holdings_of
from serials.services.patterns import Plan, set_pattern
from serials.services.receiving import receive_pieces
from serials.services.undo import undo_action
from tests import build
from tests.build import answer, card, claimed, cover, labels, piece

pytestmark = pytest.mark.usefixtures("library")
WEEKLY = "$ano.$i(year)$j(month)$k(day)$ww"


def correct(one, levels, ask=None):
    return corrections.correct_issue(one, levels, "", one.issue.cover_date, **({"ask": ask} if ask else {}))


@pytest.mark.parametrize("number", ["3", "03", "３", "III", "no. 3"])
def test_a_typed_number_is_the_predicted_issue(number):
    one = build.subscription()
    oddities.receive_typed(one, "main", {"a": "X", "b": number, "i": "2026", "j": "March"})
    assert card(one, 4) == ["1 Jan.", "2 Feb.", "3 Mar. received", "4 Apr."]


def test_a_day_needs_no_leading_zero():
    one = build.subscription(pattern="$i(year)$j(month)$k(day)$ww", last="$i2026$j04$k27")
    oddities.receive_typed(one, "main", {"i": "2026", "j": "5", "k": "4"})
    assert [(str(own), own.state) for own in build.pieces(one)[:2]] == [
        ("2026:May:4", "received"),
        ("2026:May:11", "expected"),
    ]


def test_a_weekly_that_is_dated_a_day_early_moves_no_other():
    one = build.subscription(pattern=WEEKLY, last="$a10$i2026$j04$k27")
    oddities.receive_typed(one, "main", {"a": "11", "i": "2026", "j": "5", "k": "3"}, ask=answer("redated"))
    assert labels(one, 2) == ["no.11 (2026:May:3)", "no.12 (2026:May:11)"]


@pytest.mark.parametrize(
    ("said", "expected"),
    [
        ("named", ["1 Jan.", "2 Feb.", "3 Mar. received", "4 Apr."]),
        ("renumbered", ["1 Jan.", "3 Feb. received", "4 Mar.", "5 Apr."]),
        ("redated", ["1 Jan.", "2 Feb.", "3 Feb. received", "4 Apr."]),
    ],
)
def test_when_number_and_date_disagree_staff_are_asked(said, expected):
    one = build.subscription()
    with pytest.raises(Question, match=r"that number belongs to v.10:no.3 \(2026:Mar.\)") as asked:
        oddities.receive_typed(one, "main", cover("3", "02"), ask=answers_in({}))
    assert (asked.value.usual, labels(one, state="received")) == ("named", [])
    oddities.receive_typed(one, "main", cover("3", "02"), ask=answer(said))
    assert card(one, 4) == expected


def test_the_page_asks_and_keeps_what_was_typed(staff):
    one = build.subscription()
    url, typed = f"/check-in/{one.pk}/other/", cover("3", "02")
    page = staff.post(url, typed)
    question = page.context["question"]
    assert "and Vol. 10, no. 2, February 2026 is missing" in page.text and page.context["form"]["b"].value() == "3"
    assert "question" in staff.post(url, cover("4", "02") | {question.name: "named"}).context
    staff.post(url, typed | {question.name: "named"})
    assert labels(one, state="received") == ["v.10:no.3 (2026:Mar.)"]


@pytest.mark.parametrize("numbers", ["2/4", "2-4", "2, 3 & 4"])
@pytest.mark.parametrize("route", ["typed", "other number", "corrected", "corrected from the last"])
def test_a_joined_issue_leaves_none_of_its_numbers_late(route, numbers):
    one, other = build.subscription(), build.subscription()
    levels = cover(numbers, "02/04")
    if route == "typed":
        oddities.receive_typed(one, "main", levels)
    elif route == "other number":
        oddities.receive_numbered(piece(one, 2), {"b": numbers})
    else:
        key = piece(one, 2 if route == "corrected" else 4).pk
        correct(receive_pieces([key])[0], levels)
    assert card(one, 3) == ["1 Jan.", "2/4 Feb./Apr. received", "5 May"]
    assert claimed(other) == ["1 Jan.", "2/4 Feb./Apr.", "5 May"]


def test_a_joined_issue_can_cross_a_volume_and_a_year():
    one = build.subscription(last="$a9$b10$i2025$j10")
    oddities.receive_typed(one, "main", {"a": "9/10", "b": "12/1", "i": "2025/26", "j": "Dec/Jan"})
    assert labels(one, 2, state="expected") == ["v.9:no.11 (2025:Nov.)", "v.10:no.2 (2026:Feb.)"]
    assert holdings_of(one)["main"] == "v.9/10:no.12/1(2025/2026:Dec./Jan.)"


def test_three_issues_are_joined_on_their_page_for_the_ticked_copies(staff):
    one, ticked, other = (build.subscription() for _ in range(3))
    url = f"/issues/{piece(one, 1).pk}/joined/"
    form = staff.post(url, {"open": "", "ids": piece(ticked, 1).pk}).context["form"]
    staff.post(url, build.form_data(form, count=3))
    assert [card(copy, 2)[0] for copy in (one, ticked, other)] == ["1/3 Jan./Mar. received"] * 2 + ["1/3 Jan./Mar."]


def test_a_double_issue_is_received_for_the_ticked_copies(staff):
    one, ticked, other = (build.subscription() for _ in range(3))
    staff.post(f"/issues/{piece(one, 1).pk}/double/", {"ids": piece(ticked, 1).pk})
    assert [piece(copy, 1).state for copy in (one, ticked, other)] == ["received", "received", "expected"]


@pytest.mark.parametrize("route", ["joined", "typed"])
def test_two_dates_under_one_number_move_the_later_numbers_with_their_claims(route):
    one = build.subscription()
    claim_pieces([piece(one, 3).pk])
    if route == "joined":
        oddities.receive_double(piece(one, 2), one_number=True)
    else:
        oddities.receive_typed(one, "main", cover("2", "02/03"))
    assert card(one, 4) == ["1 Jan.", "2 Feb./Mar. received", "3 Apr.", "4 May"]
    assert piece(one, 3).claim_count == 1
    assert labels(one, 12)[10:] == ["v.10:no.11 (2026:Dec.)", "v.11:no.1 (2027:Jan.)"]


def test_a_joined_issue_is_parted_by_correcting_it():
    one = build.subscription()
    oddities.receive_double(piece(one, 1))
    with pytest.raises(Refusal, match=r"part of v.10:no.1/2"):
        corrections.expect_again(piece(one, 2))
    correct(piece(one, 1), cover("1", "01"))
    assert card(one, 3) == ["1 Jan. received", "2 Feb.", "3 Mar."]


def test_half_of_a_predicted_double_issue_leaves_the_other_half_expected():
    one = build.subscription(pattern=build.MONTHLY + "$ycm02/03$yce22/3")
    oddities.receive_typed(one, "main", cover("2", "02"), ask=answer("alone"))
    assert card(one, 4) == ["1 Jan.", "2 Feb. received", "3 Mar.", "4 Apr."]


def test_an_unpublished_issue_need_not_use_up_its_number(staff):
    one = build.subscription()
    url = f"/issues/{piece(one, 2).pk}/not-published/"
    assert "The next issue takes its number" in staff.post(url, follow=True).text
    staff.post(url, {"number_unused": "1"})
    assert card(one, 4) == ["1 Jan.", "Feb. not_published", "2 Mar.", "3 Apr."]
    corrections.expect_again(piece(one, 2))
    assert card(one, 4) == ["1 Jan.", "2 Feb.", "3 Mar.", "4 Apr."]


def test_an_unpublished_number_that_turns_up_on_the_next_cover_is_passed_on():
    one = build.subscription()
    oddities.mark_not_published(piece(one, 2))
    oddities.receive_typed(one, "main", cover("2", "03"))
    assert card(one, 4) == ["1 Jan.", "Feb. not_published", "2 Mar. received", "3 Apr."]


def test_a_later_issues_number_receives_that_issue_and_leaves_the_offered_one_missing(staff):
    one = build.subscription()
    page = staff.post(f"/issues/{piece(one, 1).pk}/renumber/", {"a": "10", "b": "2"}, follow=True)
    assert "Received Vol. 10, no. 2, February 2026; Vol. 10, no. 1, January 2026 is missing" in page.text
    assert claimed(one) == ["1 Jan.", "3 Mar.", "4 Apr.", "5 May"]


def test_an_irregular_title_misses_the_numbers_that_were_passed(later):
    one = build.subscription("Occasional", "$ano.$wx", "$a8")
    oddities.receive_numbered(piece(one, 1), {"a": "11"})
    later(30)
    assert [claim["issue"] for claim in claim_late_pieces().claims] == ["no.9", "no.10"]
    assert labels(one, state="expected")[-1] == "no.12"


def test_a_repeated_number_must_be_said_on_purpose(staff):
    one, other = build.subscription(), build.subscription()
    check_in([piece(one, 1).pk])
    url = f"/issues/{piece(one, 2).pk}/renumber/"
    assert "already received" in staff.post(url, {"a": "10", "b": "1"}).text
    staff.post(url, {"a": "10", "b": "1", "meaning": "repeated"})
    assert card(one, 3) == ["1 Jan. received", "1 Feb. received", "2 Mar."]
    oddities.receive_typed(other, "main", cover("1", "02"), ask=answers_in({}))
    assert card(other, 2) == ["1 Jan.", "1 Feb. received"]


def test_a_copy_that_was_received_as_the_wrong_issue_moves_with_its_item_and_routing():
    one = build.subscription(create_item=True)
    build.routing_list(one, [build.reader("Abara")])
    claim_pieces([piece(one, 1).pk])
    check_in([piece(one, 1).pk], barcode="31001")
    action = correct(piece(one, 1), cover("2", "01"))
    assert card(one, 2) == ["1 Jan.", "2 Feb. received"]
    assert (piece(one, 2).barcode, Round.objects.get().piece, piece(one, 1).claim_count) == ("31001", piece(one, 2), 1)
    undo_action(action.pk)
    assert (piece(one, 1).barcode, Round.objects.get().piece, card(one, 2)[1]) == ("31001", piece(one, 1), "2 Feb.")


def test_a_mistyped_issue_is_merged_into_the_one_that_was_meant():
    one = build.subscription()
    claim_pieces([piece(one, 3).pk])
    oddities.receive_typed(one, "main", {"a": "1", "b": "3"})
    action = correct(build.pieces(one, state="received")[0], {"a": "10", "b": "3"})
    assert (card(one, 3), piece(one, 3).claims.count()) == (["1 Jan.", "2 Feb.", "3 Mar. received"], 1)
    undo_action(action.pk)
    assert (labels(one, state="received"), piece(one, 4).claims.count()) == (["v.1:no.3"], 1)


def test_an_unknown_number_on_a_predicted_date_is_a_renumbering_or_an_extra_issue():
    one, other = build.subscription(), build.subscription()
    oddities.receive_typed(one, "main", cover("1a", "01"))
    oddities.receive_typed(one, "main", cover("1", "03", volume="50"))
    assert claimed(other) == ["1 Jan.", "1a Jan.", "2 Feb.", "1 Mar.", "2 Apr.", "3 May"]


def test_a_volume_typed_without_its_number_is_not_taken_for_the_whole_unasked():
    one = build.subscription()
    with pytest.raises(Refusal, match="in full"):
        oddities.receive_typed(one, "main", {"a": "10"}, ask=answer("mistyped"))
    oddities.receive_typed(one, "main", {"a": "10", "i": "2026"}, ask=answer("whole"))
    assert (claimed(one), holdings_of(one)["main"]) == ([], "v.10(2026)")


def test_a_barcode_scanned_into_the_number_is_refused():
    with pytest.raises(Refusal, match="looks like a barcode"):
        oddities.receive_typed(build.subscription(), "main", cover("977123456700303", "01"))


def test_correcting_an_issue_of_a_former_pattern_does_not_wake_that_pattern(later):
    one = build.subscription()
    set_pattern(one.title, "main", Plan("$ano.$i(year)$j(month)$wq", Predicted({"a": "50"}, build.day("2026-04-01"))))
    later(500)
    oddities.receive_numbered(piece(one, 1), {"b": "2"})
    assert not build.pieces(one, issue__label__startswith="v.12")
