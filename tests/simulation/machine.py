"""Years in the life of one journal and its copies. Each rule is something that happens; the clock moves after each."""

import os
import random
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import time_machine
from django.db import transaction
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

from acquisitions.models import Vendor
from core.actor import Actor, acting_as
from core.errors import Refusal
from core.models import Title
from serials.models import BoundVolume, Subscription
from serials.services import corrections, losses, oddities
from serials.services import subscriptions as lifecycle
from serials.services.binding import bind_volume, unbind_volume
from serials.services.expecting import top_up
from serials.services.patterns import set_pattern
from serials.services.title_change import change_title
from serials.services.undo import undo_action
from tests import build
from tests.simulation import money_rules, rules
from tests.simulation.choosing import ANY, TOTALS, pick
from tests.simulation.correspondence import Correspondence
from tests.simulation.librarian import ROUTES, Librarian, pattern_text, plan_from_next_issue
from tests.simulation.post_room import PostRoom
from tests.simulation.reading import typed_dates, typed_numbers
from tests.simulation.shelving import Shelving
from tests.simulation.world import DAY, STYLES, Copy, Parcel, World

SURPRISES = ("joined", "one number", "skipped", "number unused", "jump", "repeat")
MOST_COPIES = 4


class Library(Shelving, Correspondence, RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.stack = ExitStack()
        self.stack.enter_context(transaction.atomic())
        self.stack.callback(transaction.set_rollback, True)
        self.stack.enter_context(acting_as(Actor("ada", "Desk 1")))
        self.folder = Path(self.stack.enter_context(TemporaryDirectory()))
        self.receipts, self.ledger = [], []

    def teardown(self):
        self.stack.close()

    @initialize(style=st.sampled_from(STYLES), month=st.integers(1, 12), seed=ANY)
    def subscribe(self, style, month, seed):
        self.world = World(style, date(2026, month, 15), random.Random(seed))
        self.publisher, self.librarian = self.world.publisher, Librarian(self.world)
        self.clock = self.stack.enter_context(time_machine.travel(self._noon(), tick=True))
        name = self.publisher.next_name()
        levels = "".join(f"${code}{value}" for code, value in typed_numbers(name, style).items())
        lines = ["title,vendor,copy,delay_days,pattern,last_issue,last_date,last_in_hand"]
        for number in "12":
            self.world.copies.append(Copy(number, name.first_day))
            lines.append(f"Tides,Kestrel,{number},10,{pattern_text(self.publisher)},{levels},{name.first_day},no")
        (self.folder / "first.csv").write_text("\n".join(lines))
        assert not build.command_json("import_subscriptions", self.folder / "first.csv")["problems"]
        self.librarian.titles.append(Title.objects.get())
        self.post_room = PostRoom(self.librarian)
        self.sheet_is_outdated = False
        if seed % 2:
            Vendor.objects.update(channel="email", email="claims@kestrel.example")

    def _noon(self):
        return datetime.combine(self.world.today, time(12), UTC)

    @contextmanager
    def step(self, name):
        """One piece of work, after which every rule must hold."""
        top_up()
        before, since = rules.what_staff_see(), rules.last_log_entry()
        yield
        TOTALS[name] += 1
        if os.environ.get("SIMULATION_TRACE"):
            self._trace(name)
        rules.check_log(before, since)
        if not name.startswith("cover"):
            self.ledger = money_rules.check_ledger(self.ledger)
        self._check()

    def _trace(self, name):
        print(f"\n{self.world.today}: {name}")
        for copy in self.world.copies:
            soon = self.world.today + timedelta(70)
            card = [f"{piece} {piece.state}" for piece, shown in self.librarian.card(copy) if shown.first_day < soon]
            print(f"  copy {copy.number}:", "; ".join(card[-12:]))

    def _check(self):
        rules.check_next_run(self.librarian)
        cards = {copy: self.librarian.card(copy) for copy in self.world.copies}
        rules.check_cards(self.librarian, cards)
        rules.check_nothing_is_forgotten(self.librarian, cards)
        rules.check_orders()
        self.post_room.check()

    def _days_pass(self, days=None):
        luck = self.world.luck
        days = days or luck.randint(5, 30)
        # Hypothesis leaves rules out of each run, and no run should lack these.
        if not self.publisher.plans and luck.random() < 0.12:
            self.publisher.plans.append((luck.choice(SURPRISES), luck.randint(2, 3)))
        if luck.random() < 0.12:
            self._claim_run()
        if luck.random() < 0.08:
            self._empty_the_outbox()
        if luck.random() < 0.3:
            self._correspond()
        self.world.pass_days(days)
        self.clock.move_to(self._noon())
        TOTALS["subscription days"] += days * len(self.world.copies)
        self._check()
        for parcel in self._open_a_pile(list(self.world.take_post())):
            self._open(parcel, self.world.luck.choice((*ROUTES, "offered", "offered")))

    def _open_a_pile(self, parcels):
        """Several issues as one action. Returns the parcels that are left."""
        pile = self.librarian.pile_among(parcels) if self.world.luck.random() < 0.6 else []
        if pile:
            with self.step("covers in a pile"):
                if self.world.luck.random() < 0.3:
                    self._try_and_undo(lambda: self.librarian.record_pile(pile))
                self.librarian.record_pile(pile)
        return [parcel for parcel in parcels if not any(parcel is taken for taken, _piece in pile)]

    def _open(self, parcel, route):
        copy, issue = parcel.copy, parcel.issue
        with self.step(f"cover {route}"):
            if os.environ.get("SIMULATION_TRACE"):
                print(f"\ncopy {copy.number} gets {issue}, damaged: {parcel.damaged}")
            if self.world.luck.random() < 0.15:
                self._try_and_undo(lambda: self.librarian.record(parcel, self.world.luck.choice(ROUTES)))
            ordinary = issue not in copy.shelf | copy.lost | copy.damaged and not parcel.damaged
            was_told = issue.told
            actions = self.librarian.record(parcel, route)
            if issue.surprise and not was_told:
                TOTALS[f"surprise: {issue.surprise}"] += 1
            if ordinary and len(actions) == 1:
                self.receipts.append((actions[0], parcel, was_told))

    def _try_and_undo(self, work):
        """Rule 4: an undo restores what was there."""
        rules.predict_all_that_can_be()  # no undo takes a prediction back
        before, memory = rules.stored_rows(), self.world.remember()
        for action in reversed(work()):
            undo_action(action.pk)
            TOTALS["undo at once"] += 1
        rules.check_undo(before)
        self.world.go_back_to(memory)

    # The publisher

    @rule(days=st.integers(20, 120))
    def months_pass(self, days):
        self._days_pass(days)

    @rule(surprise=st.sampled_from(SURPRISES), size=st.integers(2, 3), step=st.integers(1, 4))
    def publisher_departs_from_the_habit(self, surprise, size, step):
        self.publisher.plans.append((surprise, step if surprise == "jump" else size))
        self._days_pass()

    @rule(which=ANY, undo_first=st.booleans())
    def notice_of_an_unpublished_issue(self, which, undo_first):
        if issue := pick([one for one in self.publisher.issues if not one.published and not one.told], which):
            with self.step("not published"):
                if undo_first:
                    self._try_and_undo(lambda: self.librarian.record_notice(issue))
                self.librarian.record_notice(issue)
        self._days_pass()

    @rule(step=st.integers(1, 3))
    def frequency_changes(self, step):
        self.publisher.step = min(step, 2) if self.publisher.style == "weekly" else step
        with self.step("pattern"):
            set_pattern(self.librarian.titles[-1], "main", plan_from_next_issue(self.publisher))
        self._days_pass()

    @rule()
    def title_changes(self):
        day = self.publisher.day
        running = [copy for copy in self.world.copies if copy.status != "cancelled" and (copy.end or day) >= day]
        if running and len(self.librarian.titles) < 3:
            with self.step("title change"):
                new = Title(name=f"Tides, series {len(self.librarian.titles) + 1}")
                change_title(self.librarian.titles[-1], new, day)
                self.librarian.titles.append(new)
                self.publisher.title += 1
        self._days_pass()

    # Subscriptions

    def _copy(self, which, *statuses):
        return pick([copy for copy in self.world.copies if copy.status in statuses], which)

    def _key(self, copy):
        return [self.librarian.subscription(copy).pk]

    def _under_the_present_title(self, copy):
        return copy and self.librarian.subscription(copy).title_id == self.librarian.titles[-1].pk

    @rule(which=ANY, days=st.integers(0, 90))
    def a_copy_is_given_an_end_date(self, which, days):
        copy = self._copy(which, "active")
        if self._under_the_present_title(copy) and not copy.end:
            with self.step("end date"):
                copy.end = max(self.world.today, self.librarian.subscription(copy).start_date or date.min)
                copy.end += timedelta(days)
                lifecycle.change_subscriptions(self._key(copy), {"end_date": copy.end})
        self._days_pass()

    @rule(which=ANY, days=st.integers(60, 500))
    def renew(self, which, days):
        copy = self._copy(which, "active", "cancelled")
        if copy and copy.end:
            with self.step("renew"):
                copy.end, copy.status = max(copy.end, self.world.today) + timedelta(days), "active"
                lifecycle.renew_subscriptions(self._key(copy), copy.end)
        self._days_pass()

    @rule(which=ANY)
    def suspend(self, which):
        copy = self._copy(which, "active")
        if self._under_the_present_title(copy) and not copy.end and self._has_begun(copy):
            with self.step("suspend"):
                copy.status, copy.stopped_since = "suspended", self.world.today
                lifecycle.end_subscriptions(self._key(copy), "suspended", self.world.today)
        self._days_pass()

    def _has_begun(self, copy):
        return (self.librarian.subscription(copy).start_date or date.min) <= self.world.today

    @rule(which=ANY, days_back=st.integers(0, 60))
    def cancel(self, which, days_back):
        copy = self._copy(which, "active")
        if self._under_the_present_title(copy) and self._has_begun(copy):
            with self.step("cancel"):
                start = self.librarian.subscription(copy).start_date or copy.start
                day = max(self.world.today - timedelta(days_back), start)
                copy.status, copy.end = "cancelled", min(day, copy.end or day)
                lifecycle.end_subscriptions(self._key(copy), "cancelled", day)
        self._days_pass()

    @rule(which=ANY)
    def resume(self, which):
        copy = self._copy(which, "suspended", "cancelled")
        if copy and self._has_begun(copy):
            with self.step("resume"):
                since = copy.stopped_since if copy.status == "suspended" else copy.end + DAY
                copy.pauses.append((since, self.world.today - DAY))
                copy.status, copy.end = "active", None
                lifecycle.change_subscriptions(self._key(copy), {"status": "active", "end_date": None})
        self._days_pass()

    @rule()
    def add_a_copy(self):
        if len(self.world.copies) < MOST_COPIES:
            with self.step("add a copy"):
                began = [issue.name.first_day for issue in self.publisher.issues if issue.title == self.publisher.title]
                start = max(self.world.today.replace(day=1), began[0] if began else self.publisher.day)
                copy = Copy(str(len(self.world.copies) + 1), start)
                self.world.copies.append(copy)
                fields = {"copy": copy.number, "vendor": build.vendor(), "delay_days": copy.delay, "start_date": start}
                lifecycle.subscribe(Subscription(title=self.librarian.titles[-1], **fields))
        self._days_pass()

    @rule(which=ANY, delay=st.integers(-20, 40))
    def change_the_delay(self, which, delay):
        copy = pick(self.world.copies, which)
        with self.step("delay"):
            copy.delay, self.sheet_is_outdated = delay, True
            keys = [one.pk for one in self.librarian.subscriptions(copy)]
            lifecycle.change_subscriptions(keys, {"delay_days": delay})
        self._days_pass()

    # Issues that are out, and issues on the shelf

    def _late(self, which):
        """A late piece whose name is certain, with its copy and its issue."""
        late = []
        for copy in self.world.copies:
            names = {shown: piece for piece, shown in self.librarian.card(copy) if piece.late}
            for issue in self.publisher.issues:
                if issue.name in names and issue.published and self.publisher.knowable(issue):
                    late.append((copy, issue, names[issue.name]))
        return pick(late, which) or (None, None, None)

    @rule(which=ANY, days=st.integers(45, 90))
    def type_an_expected_date(self, which, days):
        copy, issue, piece = self._late(which)
        if piece:
            with self.step("expected date"):
                piece.expected_date = copy.typed_dates[issue.name] = self.world.today + timedelta(days)
                corrections.correct_piece(piece)
        self._days_pass()

    @rule(which=ANY)
    def expect_an_issue_that_is_listed_already(self, which):
        copy, issue, piece = self._late(which)
        if piece:
            with self.step("expect typed"):
                day = copy.typed_dates[issue.name] = self.world.today + timedelta(45)
                levels, ask = self.librarian.levels(issue.name), self.librarian.answers_about(issue)
                oddities.expect_typed(piece.subscription, "main", levels, day, ask=ask)
        self._days_pass()

    @rule(which=ANY, buy=st.booleans())
    def give_up_or_buy(self, which, buy):
        copy, issue, piece = self._late(which)
        if piece:
            with self.step("buy" if buy else "give up"):
                corrections.buy_again(piece.pk) if buy and not piece.bought_on_id else corrections.give_up([piece.pk])
                copy.excused.append(issue.name)
        self._days_pass()

    def _loose(self, copy):
        return [issue for issue in self.publisher.issues if issue in copy.shelf - copy.bound]

    @rule(which=ANY, place=ANY, buy=st.booleans())
    def an_issue_is_lost(self, which, place, buy):
        copy = pick(self.world.copies, which)
        if issue := pick(self._loose(copy), place):
            with self.step("lost"):
                piece = self.librarian.piece_called(copy, issue.name)
                losses.mark_lost(piece)
                copy.shelf.remove(issue)
                copy.lost.add(issue)
                if buy and not piece.bought_on_id:
                    corrections.buy_again(piece.pk)
                self.world.post.append(
                    Parcel(self.world.today + timedelta(self.world.luck.randint(30, 400)), copy, issue)
                )
        self._days_pass()

    @rule(which=ANY, count=st.integers(1, 8))
    def bind(self, which, count):
        copy = pick(self.world.copies, which)
        loose = self._loose(copy)
        run = [issue for issue in loose[:count] if issue.title == loose[0].title]
        between = self.publisher.issues[self.publisher.issues.index(run[0]) :] if run else []
        between = between[: between.index(run[-1]) + 1] if run else []
        if run and not copy.bound.intersection(between):
            with self.step("bind"):
                first, last = (self.librarian.piece_called(copy, issue.name) for issue in (run[0], run[-1]))
                volume = bind_volume(first, last)
                assert volume.pieces.count() == len(run), f"3: {volume} binds what is not on the shelf"
                copy.bound.update(run)
        self._days_pass()

    @rule(which=ANY)
    def take_the_volumes_apart(self, which):
        copy = pick(self.world.copies, which)
        with self.step("unbind"):
            for volume in BoundVolume.objects.filter(subscription__copy=copy.number):
                unbind_volume(volume.pk)
            copy.bound.clear()
        self._days_pass()

    @rule(back=st.integers(1, 6))
    def undo_an_earlier_receipt(self, back):
        """It may be refused, since much can have happened. If not, the issue goes back on the pile."""
        if len(self.receipts) >= back:
            action, parcel, was_told = self.receipts.pop(-back)
            copy, issue = parcel.copy, parcel.issue
            if issue in copy.shelf:
                with self.step("undo later"):
                    try:
                        undo_action(action.pk)
                    except Refusal:
                        TOTALS["undo refused"] += 1
                    else:
                        copy.shelf.remove(issue)
                        seen = any(issue in one.shelf | one.lost | one.damaged for one in self.world.copies)
                        issue.told = was_told or seen
                        self.world.post.append(replace(parcel, arrives=self.world.today))
        self._days_pass()

    # Files

    @rule()
    def import_the_first_spreadsheet_again(self):
        if not self.sheet_is_outdated:  # the sheet would put its own delay and vendor back
            with self.step("spreadsheet again"):
                assert not build.command_json("import_subscriptions", self.folder / "first.csv")["problems"]
        self._days_pass()

    @rule()
    def export_to_marc_and_import_that(self):
        with self.step("MARC again"):
            build.command("export_marc", self.folder / "own.xml")
            assert not build.command_json("import_marc", self.folder / "own.xml")["problems"]
        self._days_pass()

    @rule(which=ANY)
    def save_the_pattern_again(self, which):
        """From an issue that is out, as someone does who opens the editor and changes nothing."""
        since = [one for one in self.publisher.issues[-3:] if one.title == self.publisher.title]
        issue = pick(since, which)
        if issue and not issue.surprise and self._nothing_untold_after(issue):
            with self.step("pattern again"):
                style, plan = self.publisher.style, plan_from_next_issue(self.publisher)
                levels = typed_numbers(issue.name, style) | typed_dates(issue.name, style)
                start = replace(plan.start, levels=levels, date=issue.name.first_day)
                set_pattern(self.librarian.titles[-1], "main", replace(plan, start=start))
        self._days_pass()

    def _nothing_untold_after(self, issue):
        later = self.publisher.issues[self.publisher.issues.index(issue) :]
        days = [one.name.first_day for one in later[1:]] + [self.publisher.day]
        steps = [self.publisher.day_after(one.name.last_day) for one in later]
        return days == steps and all(one.told or not one.surprise for one in later)
