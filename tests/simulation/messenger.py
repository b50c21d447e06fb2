"""Months of routing, beside a model of where each issue really is.

After each step an issue is with exactly one reader, in the library, or marked lost, and its history names just those
who have had it, in order.
"""

from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from datetime import timedelta

import time_machine
from django.db import transaction
from django.utils import timezone
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

from core.actor import Actor, acting_as
from core.errors import Refusal
from routing.models import Member, Round, Stop
from routing.services import lists, readers, rounds
from routing.services.losses import lose_on_the_way
from routing.services.sending import route_by_hand
from serials.services.check_in import Details, check_in
from serials.services.losses import mark_found
from serials.services.oddities import mark_damaged
from serials.services.receiving import undo_receipts
from serials.services.records import PIECES
from serials.services.undo import undo_action
from tests import build
from tests.simulation.choosing import TOTALS


@dataclass
class Journey:
    """One real issue. It knows readers by name, and nothing of the product."""

    holder: str = ""
    had: tuple[str, ...] = ()
    ahead: list[tuple[int, list[str]]] = field(default_factory=list)
    """Each list that it is in or has still to go through, with the readers to come."""
    lost: bool = False
    damaged: bool = False
    replaced: bool = False

    def copy(self):
        return replace(self, ahead=[(number, list(names)) for number, names in self.ahead])

    def give_to(self, name):
        self.holder = name
        self.had += (name,)

    def go_on(self, away):
        self.holder = ""
        while self.ahead:
            names = self.ahead[0][1]
            while names:
                name = names.pop(0)
                if name not in away:
                    return self.give_to(name)
            self.ahead.pop(0)


class Messenger(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.stack = ExitStack()
        self.stack.enter_context(transaction.atomic())
        self.stack.callback(transaction.set_rollback, True)
        self.stack.enter_context(acting_as(Actor("ada", "Desk 1")))
        self.clock = self.stack.enter_context(time_machine.travel(build.noon("2026-01-15"), tick=True))
        self.journeys = {}
        self.away = set()

    def teardown(self):
        self.stack.close()

    @initialize(luck=st.randoms(use_true_random=True))
    def make_the_lists(self, luck):
        self.luck = luck
        self.copy = build.subscription("Gazette", "$ano.$i(year)$j(month)$k(day)$ww", "$a1$i2026$j01$k01")
        self.people = {name: build.reader(name) for name in "ABCDEFG"}
        self.members = [luck.sample("ABCDEFG", 4), luck.sample("ABCDEFG", 2)]
        self.lists = [
            build.routing_list(self.copy, [self.people[name] for name in names], days=3, loan=luck.random() < 0.5)
            for names in self.members
        ]

    @rule()
    def a_day(self):
        actions = (
            *(self.pass_on,) * 5,
            *(self.receive, self.receive, self.take_back, self.hand_to, self.route_by_hand, self.undo_receipt),
            *(self.lose, self.find, self.damage, self.replace_the_copy),
            *(self.go_away_or_return, self.join, self.leave, self.be_replaced, self.reorder),
        )
        action = self.luck.choice(actions)
        if action() is not False:
            TOTALS[f"routing: {action.__name__}"] += 1
        self.check()
        self.clock.shift(timedelta(2))

    def check(self):
        for piece in PIECES.filter(pk__in=self.journeys):
            journey = self.journeys[piece.pk]
            holders = [str(one.holder) for one in piece.rounds.filter(state="out")]
            assert holders == ([journey.holder] if journey.holder else []), (piece, journey)
            assert piece.lost == journey.lost, (piece, journey)
            stops = Stop.objects.filter(round__piece=piece).order_by("round__trip", "round__position", "position")
            had = [str(stop) for stop in stops.select_related("round", "reader") if self._has_had_it(stop)]
            assert had == list(journey.had), (piece, journey)
        assert not Round.objects.exclude(piece__in=self.journeys)

    def _has_had_it(self, stop):
        had_it_last = stop.round.state == "lost" or stop.round.holder_id == stop.reader_id
        return stop.passed or (stop.is_open and had_it_last)

    def _one(self, fits):
        keys = [key for key, journey in self.journeys.items() if fits(journey)]
        return self.luck.choice(keys) if keys else None

    def _send_out(self, journey):
        present = [[name for name in names if name not in self.away] for names in self.members]
        journey.ahead = [(number, names) for number, names in enumerate(present) if names]
        journey.go_on(self.away)

    def _move(self, service, in_the_model):
        """One in four is taken back at once."""
        key = self._one(lambda journey: journey.holder)
        if not key:
            return False
        before = self.journeys[key].copy()
        out = Round.objects.get(piece=key, state="out")
        service(out)
        in_the_model(self.journeys[key])
        if self.luck.random() < 0.25:
            self.check()
            rounds.undo_move(out.pk)
            self.journeys[key] = before
            TOTALS["routing: undo a move"] += 1

    def pass_on(self):
        return self._move(lambda out: rounds.pass_on(out.pk), lambda journey: journey.go_on(self.away))

    def take_back(self):
        def end_this_list(journey):
            journey.ahead.pop(0)
            journey.go_on(self.away)

        return self._move(lambda out: rounds.return_issue(out.pk), end_this_list)

    def hand_to(self):
        def hand(out):
            self.taker = self.luck.choice([name for name in self.people if name != str(out.holder)])
            rounds.hand_to(out.pk, self.people[self.taker])

        def out_of_turn(journey):
            if self.taker in journey.ahead[0][1]:
                journey.ahead[0][1].remove(self.taker)
            journey.give_to(self.taker)

        return self._move(hand, out_of_turn)

    def receive(self):
        piece = build.pieces(self.copy, state="expected")[0]
        routed = self.luck.random() < 0.8
        check_in([piece.pk], details=Details(routed=routed))
        self.journeys[piece.pk] = Journey()
        if routed:
            self._send_out(self.journeys[piece.pk])

    def undo_receipt(self):
        key = self._one(lambda journey: not (journey.lost or journey.damaged or journey.replaced))
        if not key:
            return False
        undo_receipts([key])
        del self.journeys[key]

    def route_by_hand(self):
        key = self._one(lambda journey: not (journey.holder or journey.lost or journey.damaged))
        if not key:
            return False
        name = self.luck.choice(list(self.people))
        route_by_hand(key, reader=self.people[name], days=5)
        self.journeys[key].ahead = [(-1, [])]
        self.journeys[key].give_to(name)

    def lose(self):
        key = self._one(lambda journey: journey.holder and not (journey.damaged or journey.replaced))
        if not key:
            return False
        loss = lose_on_the_way(Round.objects.get(piece=key, state="out").pk)
        if self.luck.random() < 0.3:
            undo_action(loss.pk)
        else:
            self.journeys[key] = Journey(had=self.journeys[key].had, lost=True)

    def find(self):
        key = self._one(lambda journey: journey.lost)
        if not key:
            return False
        mark_found(PIECES.get(pk=key))
        self.journeys[key].lost = False

    def damage(self):
        key = self._one(lambda journey: not (journey.lost or journey.damaged))
        if not key:
            return False
        mark_damaged(PIECES.get(pk=key))
        self.journeys[key].damaged = True

    def replace_the_copy(self):
        key = self._one(lambda journey: journey.damaged)
        if not key:
            return False
        check_in([key])
        journey = self.journeys[key]
        journey.damaged = False
        journey.replaced = True
        if not journey.holder:
            self._send_out(journey)

    def go_away_or_return(self):
        name = self.luck.choice(sorted(self.away) * 3 + list(self.people))
        self.away ^= {name}
        self.people[name].away_from = timezone.localdate() if name in self.away else None
        readers.save_readers([self.people[name]])

    def join(self):
        number = self.luck.randrange(2)
        name = self.luck.choice(list(self.people))
        try:
            lists.add_member(self.lists[number].pk, self.people[name])
        except Refusal:
            assert name in self.members[number]
        else:
            self.members[number].append(name)

    def _turns_to_come(self, number):
        for journey in self.journeys.values():
            for place, (own, names) in enumerate(journey.ahead):
                if own == number:
                    yield names, journey.holder if place == 0 else ""

    def _leave(self, number, name):
        self.members[number].remove(name)
        for names, _holder in self._turns_to_come(number):
            names[:] = [other for other in names if other != name]

    def leave(self):
        number = self.luck.randrange(2)
        if not self.members[number]:
            return False
        name = self.luck.choice(self.members[number])
        lists.remove_members([Member.objects.get(routing_list=self.lists[number], reader=self.people[name]).pk])
        self._leave(number, name)

    def be_replaced(self):
        name, successor = self.luck.sample(list(self.people), 2)
        readers.replace_everywhere(self.people[name], self.people[successor])
        for number, members in enumerate(self.members):
            if name in members and successor not in members:
                members[members.index(name)] = successor
                for names, holder in self._turns_to_come(number):
                    takes_the_turn = successor != holder and successor not in names
                    names[:] = [successor if one == name else one for one in names if one != name or takes_the_turn]
            elif name in members:
                self._leave(number, name)

    def reorder(self):
        number = self.luck.randrange(2)
        self.luck.shuffle(self.members[number])
        keys = {str(member): member.pk for member in self.lists[number].members.all()}
        lists.order_members(self.lists[number].pk, [keys[name] for name in self.members[number]])
