"""A round says where the real issue is, whatever happens to its list, its readers or its receipt."""

import pytest
from django.urls import reverse

from core.errors import Refusal
from routing.models import Member, Round, RoutingList
from routing.services import lists, readers
from routing.services.losses import lose_on_the_way
from routing.services.rounds import hand_to, overdue_rounds, pass_on, return_issue, undo_move
from routing.services.sending import route_by_hand
from serials.services.check_in import Details, check_in
from serials.services.losses import mark_found
from serials.services.oddities import mark_damaged
from serials.services.undo import undo_action
from tests import build
from tests.build import day, piece

pytestmark = pytest.mark.usefixtures("library")


def sent_out(people, **fields):
    one = build.subscription()
    build.routing_list(one, people, **{"days": 4, **fields})
    check_in([piece(one, 1).pk])
    return one, Round.objects.get()


def turns(way):
    return [f"{stop} {stop.skipped or ('passed' if stop.passed else '')}".strip() for stop in way.stops.all()]


def test_a_successor_takes_the_turns_to_come_but_not_the_issue_in_hand(people):
    _one, way = sent_out(people)
    readers.replace_everywhere(people[0], build.reader("Dimitriou"))
    readers.replace_everywhere(people[1], build.reader("Eze"))
    assert (turns(way), Round.objects.get().holder) == (["Abara", "Eze", "Castell"], people[0])


def test_one_who_is_away_is_shown_as_skipped_and_an_undo_gives_back_their_turn(people, later, staff):
    _one, way = sent_out(people)
    people[1].away_from = day("2026-06-17")
    readers.save_readers([people[1]])
    later(2)
    pass_on(way.pk)
    assert turns(way) == ["Abara passed", "Bergström away", "Castell"]
    assert "Skipped: away" in staff.get(way.get_absolute_url()).text
    assert (undo_move(way.pk).holder, turns(way)) == (people[0], ["Abara", "Bergström", "Castell"])
    with pytest.raises(Refusal, match="not the last thing"):
        undo_move(way.pk)


def test_handing_out_of_turn_keeps_the_other_turns(people):
    _one, way = sent_out(people)
    hand_to(way.pk, people[2])
    assert (pass_on(way.pk).holder, turns(way)) == (people[1], ["Abara passed", "Castell passed", "Bergström"])


def test_a_replacement_makes_no_second_loan(people, staff):
    one, way = sent_out(people, loan=True)
    mark_damaged(piece(one, 1))
    assert "Routed to" not in staff.get(f"/check-in/{one.pk}/?piece={piece(one, 1).pk}").text
    assert "Routed to" in staff.get(f"/check-in/{one.pk}/?piece={piece(one, 2).pk}").text
    check_in([piece(one, 1).pk])
    assert list(Round.objects.filter(state="out")) == [way]


def test_a_late_loan_stays_overdue_when_passed_on_and_is_on_its_leaders_page(people, later, staff):
    _one, way = sent_out(people, loan=True)
    later(13)
    pass_on(way.pk)
    assert list(overdue_rounds(day("2026-06-28"))) == [way]
    assert list(staff.get(people[0].get_absolute_url()).context["loans"]) == [way]


def test_a_lost_issue_leaves_the_holdings_until_it_turns_up(people):
    one, way = sent_out(people)
    undo_action(lose_on_the_way(way.pk).pk)
    assert (Round.objects.get().holder, piece(one, 1).held) == (people[0], True)
    lose_on_the_way(way.pk)
    assert (Round.objects.get().state, piece(one, 1).held) == ("lost", False)
    mark_found(piece(one, 1))
    assert (Round.objects.get().state, turns(way)[1]) == ("returned", "Bergström not_reached")


def test_an_issue_received_without_routing_is_routed_by_hand(people):
    one = build.subscription()
    made = build.routing_list(one, people)
    check_in([piece(one, 1).pk], details=Details(routed=False))
    assert not Round.objects.exists()
    first = route_by_hand(piece(one, 1).pk, reader=people[2], days=7)
    assert (first.holder, first.holder_due) == (people[2], day("2026-06-22"))
    with pytest.raises(Refusal, match="on its way already"):
        route_by_hand(piece(one, 1).pk, [made.pk])
    return_issue(first.pk)
    assert route_by_hand(piece(one, 1).pk, [made.pk]).holder == people[0]


def test_what_destroys_routing_says_first_what_will_go(people, staff):
    one, way = sent_out(people)
    pass_on(way.pk)
    assert "is with Bergström" in staff.post(reverse("unreceive", args=[way.piece_id]), {"ask": "1"}).text
    assert "Their turn with Estuary Science" in staff.get(reverse("reader_remove", args=[people[2].pk])).text
    return_issue(way.pk)
    assert "Castell" in staff.get(reverse("routing_list_remove", args=[way.routing_list_id])).text
    assert (piece(one, 1).state, Member.objects.count()) == ("received", 3)


def test_a_copy_of_a_list_goes_its_own_way(people):
    source = build.routing_list(build.subscription(), people, name="Partners", days=2)
    copy = lists.copy_list(source.pk, build.subscription("Tides"))
    lists.remove_members([copy.members.first().pk])
    assert (str(copy), copy.days, copy.members.count(), source.members.count()) == ("Partners", 2, 2, 3)


def test_a_slip_takes_thirty_readers_and_says_which_list_it_is(people, tmp_path):
    one = build.subscription()
    build.routing_list(one, people, days=1)
    build.routing_list(one, [build.reader(f"Reader {number}", room=f"R{number}") for number in range(30)], days=1)
    check_in([piece(one, 1).pk])
    build.command("print_routing_slips", "--output", tmp_path / "slips.pdf")
    (page,) = [page for page in build.pdf_pages((tmp_path / "slips.pdf").read_bytes()) if "Reader 0" in page]
    assert "list 2 of 2" in page.lower() and "R29" in page


def test_memberships_are_imported_once_and_bad_rows_say_why(people, tmp_path):
    build.subscription()
    rows = [
        "title,list,reader,id,notice only",
        "Estuary Science,Partners,,CAS,",
        "Estuary Science,Partners,Newcomer,,yes",
        "Estuary Science,Partners,Bergstrom,,",
        "Estuary Science,Partners,Wrong Name,ABA,",
        "No Such Journal,Partners,Abara,,",
    ]
    (tmp_path / "members.csv").write_text("\n".join(rows))
    for _ in range(2):
        said = build.command("import_memberships", tmp_path / "members.csv", "--json")
    members = RoutingList.objects.get(name="Partners").members.all()
    assert [(str(member), member.notice_only) for member in members] == [
        ("Castell", False),
        ("Newcomer", True),
        ("Bergström", False),
    ]
    assert "There is no such subscription" in said and "The id ABA is that of" in said


def test_exported_memberships_load_again(people, tmp_path):
    made = build.routing_list(build.subscription(), people[::-1])
    (tmp_path / "members.csv").write_text(build.command("export", "memberships"))
    Member.objects.all().delete()
    build.command("import_memberships", tmp_path / "members.csv")
    assert [member.reader for member in made.members.all()] == people[::-1]


def test_a_list_that_is_skipped_is_named_and_logged(people, staff):
    one = build.subscription()
    build.routing_list(one, people[:1])
    build.routing_list(one, people[1:2])
    check_in([piece(one, 1).pk])
    people[1].away_until = day("2026-06-16")
    readers.save_readers(people)
    said = staff.post("/routing/scan/", {"code": Round.objects.get(state="out").code}, follow=True).text
    assert "A later list was skipped" in said and "was skipped" in build.logged("49")[-1].sentence


def test_the_loss_of_a_damaged_copy_is_undone_and_leaves_its_replacement_held(people):
    one, way = sent_out(people)
    mark_damaged(piece(one, 1))
    check_in([piece(one, 1).pk])
    lose_on_the_way(way.pk)
    assert (piece(one, 1).held, undo_move(way.pk).holder) == (True, people[0])
