import pytest
from django.apps import apps
from django.core import serializers

from acquisitions.models import Budget, Letter
from acquisitions.services.budgets import balances_of
from acquisitions.services.outbox import mail_letters
from core.errors import Refusal
from routing.models import Round, RoutingList
from routing.services import lists, readers
from routing.services.reminders import remind_readers
from routing.services.rounds import call_off, overdue_rounds, pass_on, return_issue
from serials.services.binding import bind_volume
from serials.services.check_in import check_in
from tests import build
from tests.build import day, piece

pytestmark = pytest.mark.usefixtures("library")


def names(routing_list):
    return [str(member) for member in routing_list.members.all()]


def received(one):
    check_in([piece(one, 1).pk])
    return list(Round.objects.order_by("position"))


def test_a_loan_is_due_in_days_times_members_and_the_budget_is_never_charged(people, tmp_path):
    one, budget = build.subscription(), Budget.objects.create(code="B", amount=10, currency="EUR")
    build.routing_list(one, people, loan=True, days=4, note="No clippings", budget=budget)
    (way,) = received(one)
    assert (way.leader, way.loan, way.due) == (people[0], True, day("2026-06-27"))
    assert balances_of([budget])[budget.pk]["EUR"].free == 10
    assert build.command_json("print_routing_slips", "--output", tmp_path / "slips.pdf")["slips"] == 1
    (page,) = build.pdf_pages((tmp_path / "slips.pdf").read_bytes())
    assert "Abara 19 Jun 2026 Bergström 23 Jun 2026 Castell 27 Jun 2026" in page
    assert all(text in page for text in ("Estuary Science", "Vol. 10, no. 1", "No clippings", way.code))


def test_a_loan_needs_days(people):
    with pytest.raises(Refusal, match="days for each member"):
        build.routing_list(build.subscription(), people, loan=True)


def test_no_active_list_means_no_slip_and_no_blank_page(people, tmp_path, staff):
    one = build.subscription()
    build.routing_list(one, people, active=False)
    build.routing_list(one, [])
    assert "Print the slip" not in staff.post(f"/issues/{piece(one, 1).pk}/receive/", follow=True).text
    assert build.command_json("print_routing_slips", "--output", tmp_path / "slips.pdf")["slips"] == 0
    assert not (tmp_path / "slips.pdf").exists()


def test_removing_a_reader_leaves_the_others_in_order(people):
    made = build.routing_list(build.subscription(), people)
    lists.order_members(made.pk, [member.pk for member in made.members.all()][::-1])
    readers.remove_everywhere(people[1])
    assert names(made) == ["Castell", "Abara"]
    with pytest.raises(Refusal, match="changed this list"):
        lists.order_members(made.pk, [1])


def test_the_next_list_starts_when_the_one_before_returns(people, later):
    one = build.subscription()
    second, first = build.routing_list(one, people[2:], loan=True, days=5), build.routing_list(one, people[:2], days=2)
    lists.order_lists(one.pk, [first.pk, second.pk])
    out, waiting = received(one)
    assert (out.holder, waiting.state, waiting.due) == (people[0], "waiting", None)
    later(10)
    return_issue(out.pk)
    waiting.refresh_from_db()
    assert (waiting.holder, waiting.due) == (people[2], day("2026-06-30"))


def test_editing_a_list_leaves_loans_under_way(people):
    one = build.subscription()
    made = build.routing_list(one, people, loan=True, days=4)
    (way,) = received(one)
    made.days = 1
    lists.save_list(made)
    readers.remove_everywhere(people[1])
    assert (Round.objects.get().due, pass_on(way.pk).holder) == (day("2026-06-27"), people[2])
    with pytest.raises(Refusal, match="still on its way"):
        lists.remove_list(made.pk)


def test_scanning_passes_it_on_round_those_away_and_then_returns_it(people, staff):
    one = build.subscription()
    build.routing_list(one, people, days=4)
    (way,) = received(one)
    people[1].away_until = day("2026-06-15")
    readers.save_readers([people[1]])
    holders = []
    for _ in range(2):
        staff.post("/routing/scan/", {"code": way.code.lower()})
        holders.append(Round.objects.get().holder)
    assert (holders, Round.objects.get().state) == ([people[2], None], "returned")
    assert staff.get("/check-in/", {"q": way.code}).url == way.get_absolute_url()


def test_replacing_keeps_the_place_and_the_lead(people):
    one, new = build.subscription(), build.reader("Dimitriou")
    plain, both = build.routing_list(one, people), build.routing_list(one, [people[0], people[1], new])
    readers.replace_everywhere(people[0], new)
    assert (names(plain), names(both)) == (["Dimitriou", "Bergström", "Castell"], ["Bergström", "Dimitriou"])
    assert {made.leader for made in RoutingList.objects.all()} == {new}


def test_overdue_readers_are_reminded_once_through_the_outbox(people, smtp, later):
    one = build.subscription()
    build.routing_list(one, people, days=4)
    received(one)
    assert not overdue_rounds(day("2026-06-19"))
    later(5)
    mail_letters([letter.pk for letter in remind_readers()])
    (mail,) = smtp.messages
    assert mail["To"] == "abara@library.example" and "Estuary Science" in mail.get_content()
    assert (remind_readers(), Letter.objects.get().state) == ([], "sent")


def test_erasing_a_reader_leaves_their_name_nowhere(people, later):
    one = build.subscription()
    build.routing_list(one, people, loan=True, days=4)
    (way,) = received(one)
    later(5)
    remind_readers()
    with pytest.raises(Refusal, match="still has an issue"):
        readers.erase_reader(people[0].pk)
    pass_on(way.pk)
    with pytest.raises(Refusal, match="still has a loan"):
        readers.erase_reader(people[0].pk)
    return_issue(way.pk)
    readers.erase_reader(people[0].pk)
    stored = "".join(serializers.serialize("json", model.objects.all()) for model in apps.get_models()).lower()
    assert "castell" in stored and "abara" not in stored
    assert "(erased reader)" in {row["reader"] for row in build.exported("log")}


def test_a_waiting_list_keeps_its_printed_slip_and_a_loan_is_not_bound(people):
    one = build.subscription()
    build.routing_list(one, people[:1], days=2)
    second = build.routing_list(one, people[1:], days=3)
    out, waiting = received(one)
    assert waiting.stops.first().pass_on_by == day("2026-06-20")
    with pytest.raises(Refusal, match="still with Abara"):
        bind_volume(piece(one, 1), piece(one, 1))
    lists.order_members(second.pk, [member.pk for member in second.members.all()][::-1])
    lists.add_member(second.pk, build.reader("Dimitriou"))
    assert [stop.reader for stop in waiting.stops.all()] == people[1:]
    call_off(waiting.pk)
    assert build.command_json("print_routing_slips", "--dry-run")["slips"] == 1
    return_issue(out.pk)
    assert not Round.objects.filter(state="out")
