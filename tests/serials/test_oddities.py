import pytest

from core.errors import Refusal
from routing.models import Round
from serials.models import Issue, Pattern, Piece
from serials.services import corrections, oddities
from serials.services.binding import bind_volume, unbind_volume
from serials.services.check_in import check_in
from serials.services.claims import claim_late_pieces, claim_pieces
from serials.services.expecting import top_up
from serials.services.finding import offer_for
from serials.services.holdings import holdings_of
from serials.services.receiving import receive_pieces, undo_receipts
from serials.services.undo import undo_action
from tests import build
from tests.build import day, labels, piece

pytestmark = pytest.mark.usefixtures("library")


def everything():
    return [list(model.objects.order_by("pk").values()) for model in (Pattern, Issue, Piece)], Round.objects.count()


def edited(one, **fields):
    for name, value in fields.items():
        setattr(one, name, value)
    return one


ACTIONS = {
    "double": lambda one: oddities.receive_double(piece(one, 2)),
    "renumbered": lambda one: oddities.receive_renumbered(piece(one, 2), {"b": "7"}),
    "special": lambda one: oddities.receive_special(one, "main", "Centenary"),
    "typed": lambda one: oddities.receive_typed(one, "index", {"a": "9"}),
    "expected": lambda one: oddities.expect_typed(one, "main", {"a": "2", "b": "3"}, day("2026-01-01")),
    "duplicate": lambda one: oddities.record_duplicate(piece(one, 1)),
    "damaged on arrival": lambda one: oddities.mark_damaged(piece(one, 2)),
    "damaged later": lambda one: oddities.mark_damaged(piece(one, 1)),
    "not published": lambda one: oddities.mark_not_published(piece(one, 2)),
    "arrival date": lambda one: corrections.correct_piece(edited(piece(one, 1), received_date=day("2026-01-20"))),
    "corrected": lambda one: corrections.correct_issue(piece(one, 2), {"a": "10", "b": "2a"}, "", day("2026-02-15")),
}


@pytest.mark.parametrize("name", ACTIONS)
def test_each_action_is_undone_without_a_trace(name):
    one, _other = build.subscription(), build.subscription()
    build.routing_list(one, [build.reader("Abara")])
    check_in([piece(one, 1).pk])
    claim_pieces([piece(one, 3).pk])
    before = everything()
    action = ACTIONS[name](one)
    assert everything() != before
    undo_action(action.pk)
    assert everything() == before


def test_undo_refuses_once_the_issues_have_moved_on():
    one = build.subscription()
    first = oddities.receive_renumbered(piece(one, 2), {"b": "7"})
    oddities.receive_renumbered(piece(one, 3), {"b": "20"})
    with pytest.raises(Refusal, match="changed since"):
        undo_action(first.pk)
    assert piece(one, 2).state == "received"


def test_a_double_issue_keeps_its_place_for_all_copies_and_numbering_goes_on():
    one, other = build.subscription(), build.subscription()
    oddities.receive_double(piece(one, 2))
    expected = ["v.10:no.1 (2026:Jan.)", "v.10:no.2/3 (2026:Feb./Mar.)", "v.10:no.4 (2026:Apr.)"]
    assert labels(other, 3, state="expected") == expected
    assert not [claim for claim in claim_late_pieces().claims if claim["issue"].startswith("v.10:no.3")]


def test_issues_sort_as_published():
    assert [label[:10] for label in labels(build.subscription(), 10)[8:]] == ["v.10:no.9 ", "v.10:no.10"]
    seasonal = build.subscription("Seasons", "$ano.$i(year)$j(season)$wq$yps24,21,22,23", "$a8$i2025$j23")
    assert labels(seasonal, 2) == ["no.9 (2026:Winter)", "no.10 (2026:Spring)"]


def test_a_different_number_renumbers_what_follows_and_what_is_predicted_later(later):
    one = build.subscription()
    claim_pieces([piece(one, 3).pk])
    oddities.receive_renumbered(piece(one, 2), {"a": "40", "b": "5"})
    assert labels(one, 3) == ["v.10:no.1 (2026:Jan.)", "v.40:no.5 (2026:Feb.)", "v.40:no.6 (2026:Mar.)"]
    assert piece(one, 3).claim_count == 1
    later(600)
    top_up()
    assert str(piece(one, 25)) == "v.42:no.1 (2028:Jan.)"


def test_what_is_not_published_is_never_offered_held_or_claimed():
    one, other = build.subscription(), build.subscription()
    oddities.mark_not_published(piece(one, 1))
    assert str(offer_for(other).likely) == "v.10:no.2 (2026:Feb.)"
    assert (piece(other, 1).next_claim_date, piece(other, 1).received_date, holdings_of(other)) == (None, None, {})
    with pytest.raises(Refusal, match="Not published"):
        check_in([piece(other, 1).pk])
    check_in([piece(other, 2).pk])
    with pytest.raises(Refusal, match="has come in"):
        oddities.mark_not_published(piece(one, 2))


def test_a_damaged_copy_is_not_held_and_is_claimed_at_once():
    one = build.subscription(start_date=day("2026-06-01"))
    check_in([piece(one, 1).pk])
    oddities.mark_damaged(piece(one, 1))
    assert holdings_of(one) == {}
    assert claim_late_pieces().letters[0].content["lines"][0]["reason"] == "damaged"
    check_in([piece(one, 1).pk])
    assert holdings_of(one) == {"main": "v.10:no.6(2026:June)"}


def test_an_irregular_title_offers_one_number_at_a_time_and_is_never_late():
    one = build.subscription("Occasional", "$ano.$wx", "$a8")
    check_in([piece(one, 1).pk])
    oddities.receive_double(piece(one, 2))
    assert labels(one, state="expected") == ["no.12"]
    assert (holdings_of(one), claim_late_pieces().claims) == ({"main": "no.9-no.10/11"}, [])


def test_a_title_with_no_pattern_offers_its_last_numbering(staff):
    one = build.subscription(pattern="")
    url = f"/check-in/{one.pk}/"
    staff.post(url, {"a": "3", "b": "1", "i": "2026", "j": "March"})
    assert [field.value() for field in staff.get(url).context["form"]] == ["3", "1", "2026", "03"]
    assert "already received by admin" in staff.post(url, {"a": "3", "b": "1", "i": "2026", "j": "03"}).text
    for number in ("2", "5"):
        staff.post(url, {"a": "3", "b": number, "i": "2026", "j": "04"})
    assert holdings_of(one)["main"] == "v.3:no.1(2026:Mar.)-v.3:no.2(2026:Apr.),v.3:no.5(2026:Apr.)"


def test_holdings_show_gaps_and_breaks_and_no_gap_for_what_is_not_due():
    one = build.subscription("Papers", "$ano.$i(year)$wa", "$a0$i2017", earlier_holdings="[Old series] no.1-40")
    receive_pieces([piece(one, number).pk for number in (1, 2, 3, 5, 7, 8)])
    oddities.mark_not_published(piece(one, 6))
    oddities.receive_special(one, "main", "Jubilee")
    assert (
        holdings_of(one)["main"]
        == '[Old series] no.1-40,no.1(2018)-no.3(2020),no.5(2022);no.7(2024)-no.8(2025) + "Jubilee"'
    )


def test_corrections_are_logged_and_checked():
    one = build.subscription()
    check_in([piece(one, 1).pk])
    with pytest.raises(Refusal, match="today or earlier"):
        corrections.correct_piece(edited(piece(one, 1), received_date=day("2026-06-16")))
    corrections.correct_piece(edited(piece(one, 1), received_date=day("2026-01-20")), "From the stamp")
    (entry,) = build.logged("34")
    assert entry.system_note.endswith("2026-06-15 → 2026-01-20.") and entry.user_note == "From the stamp"


def test_a_bound_volume_lists_what_is_missing():
    one = build.subscription()
    receive_pieces([piece(one, number).pk for number in (1, 3)])
    volume = bind_volume(piece(one, 1), piece(one, 3))
    assert (volume.pieces.count(), volume.missing) == (2, ["v.10:no.2 (2026:Feb.) (Late)"])
    with pytest.raises(Refusal, match="bound in a volume"):
        undo_receipts([piece(one, 1).pk])
    unbind_volume(volume.pk)
    assert piece(one, 1).volume is None


@pytest.mark.parametrize("name", ["double", "renumbered"])
def test_undo_never_renames_a_copy_that_came_afterwards(name):
    one, other = build.subscription(), build.subscription()
    action = ACTIONS[name](one)
    check_in([piece(other, 2).pk])
    with pytest.raises(Refusal, match="changed since"):
        undo_action(action.pk)


def test_undoing_a_special_issue_leaves_another_copys():
    one, other = build.subscription(), build.subscription()
    first, _second = ACTIONS["special"](one), ACTIONS["special"](other)
    undo_action(first.pk)
    assert (holdings_of(one), holdings_of(other)) == ({}, {"main": '"Centenary"'})


def test_undoing_a_double_issues_receipt_on_its_page_parts_it_again(staff):
    one = build.subscription(create_item=True)
    staff.post(f"/issues/{piece(one, 1).pk}/double/", {"barcode": "B1"})
    assert piece(one, 1).barcode == "B1"
    staff.post(f"/issues/{piece(one, 1).pk}/unreceive/")
    assert labels(one, 2, state="expected") == ["v.10:no.1 (2026:Jan.)", "v.10:no.2 (2026:Feb.)"]


def test_a_typed_issue_is_never_a_second_one():
    monthly, irregular = build.subscription(), build.subscription("Occasional", "$ano.$wx", "$a8")
    oddities.receive_typed(monthly, "main", {"a": "10", "b": "5"})
    assert labels(monthly, state="received") == ["v.10:no.5 (2026:May)"]
    with pytest.raises(Refusal, match="already received"):
        oddities.receive_renumbered(piece(monthly, 6), {"a": "10", "b": "5"})
    oddities.receive_typed(irregular, "main", {"a": "10"})
    check_in([piece(irregular, 1).pk])
    assert labels(irregular) == ["no.9", "no.10", "no.11"]


def test_skipped_numbers_show_in_the_holdings():
    monthly, irregular = build.subscription(), build.subscription("Occasional", "$ano.$wx", "$a8")
    for one, numbers in ((monthly, {"b": "9"}), (irregular, {"a": "20"})):
        check_in([piece(one, 1).pk])
        oddities.receive_renumbered(piece(one, 2), numbers)
    assert [holdings_of(one)["main"] for one in (monthly, irregular)] == [
        "v.10:no.1(2026:Jan.);v.10:no.9(2026:Feb.)",
        "no.9,no.20",
    ]
