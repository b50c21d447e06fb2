"""The rules of the simulation for letters, replies, vendors and orders."""

from datetime import timedelta
from decimal import Decimal

from django.test import override_settings
from hypothesis import strategies as st
from hypothesis.stateful import rule

from acquisitions.events import Ending, Reply, VendorChange
from acquisitions.models import Letter, Order, Outcome
from acquisitions.services import outbox
from acquisitions.services.arrivals import record_arrival
from acquisitions.services.order_letters import write_to_vendors
from acquisitions.services.orders import save_orders, set_order_status
from core.errors import Refusal
from serials.models import Claim, Piece
from serials.models.pieces import CLAIMABLE
from serials.services import subscriptions as lifecycle
from serials.services.claim_replies import answer_claims
from serials.services.claim_run import run_claims
from serials.services.claims import claim_pieces, put_off_claims
from serials.services.records import PIECES
from serials.services.vendor_changes import move_to_present_vendor
from tests import build
from tests.acquisitions import money
from tests.simulation import rules
from tests.simulation.choosing import TOTALS, pick
from tests.simulation.post_room import VENDORS, reference_for
from tests.simulation.reading import name_in
from tests.simulation.world import Parcel


class Correspondence:
    """A part of `machine.Library`."""

    def _send(self, letters, server_is_up=True):
        keys = [letter.pk for letter in letters]
        outbox.take_out(keys, len)
        with override_settings(**{} if server_is_up else {"EMAIL_BACKEND": "core.mail.NoMailServer"}):
            TOTALS["mails that failed"] += len(outbox.mail_letters(keys))
        TOTALS["claims"] += self.post_room.note_departures()

    def _claim_run(self):
        luck = self.world.luck
        with self.step("claim run"):
            letters = run_claims(write_files=len).letters
            rules.check_letters(self.librarian, letters)
            if luck.random() < 0.7:
                self._send(letters, server_is_up=luck.random() < 0.7)
        for copy in self.world.copies:  # the vendor makes some of them good
            for issue in self.publisher.issues:
                if issue in copy.posted - copy.shelf - copy.lost and luck.random() < 0.3:
                    self.world.post.append(Parcel(self.world.today + timedelta(20), copy, issue))

    def _empty_the_outbox(self, on_paper=False):
        with self.step("outbox"):
            for letter in Letter.objects.filter(state="failed"):
                outbox.queue_again(letter.pk, "print" if on_paper else "")
            waiting = list(Letter.objects.filter(state__in=["ready", "queued"]))
            TOTALS["letters that left late"] += len(waiting)
            self._send(waiting)

    @rule()
    def run_claims(self):
        self._claim_run()
        self._days_pass()

    @rule(on_paper=st.booleans())
    def empty_the_outbox(self, on_paper):
        self._empty_the_outbox(on_paper)
        self._days_pass()

    def _correspond(self):
        """One of the actions below. As rules of their own, Hypothesis would rarely bring two of them together."""
        choose, which = self.world.luck.choice, self.world.luck.randrange(1000)
        either = choose([True, False])
        vendor = (choose(list(VENDORS)), choose([0, 0, -100, 50]), either)
        action, *arguments = choose(
            [
                (self.claim_by_hand_or_put_off, either),
                (self.the_vendor_replies, choose(["promise", "no promise", "unavailable"])),
                (self.a_reply_is_put_on_the_wrong_letter_which_is_then_made_void, choose(Outcome.values[1:])),
                (self.void_a_letter,),
                (self.change_the_vendor, *vendor),
                (self.move_an_issue_to_the_present_vendor,),
                (self.place_an_order, choose(["serial", "standing"])),
                (self.end_an_order, choose(["LC", "VC", "CLS"]), choose([None, 0, 90])),
                (self.a_bought_issue_arrives_or_its_order_is_cancelled, either),
            ]
        )
        action(which, *arguments)

    @rule(count=st.integers(1, 4))
    def a_day_of_correspondence(self, count):
        for _action in range(count):
            self._correspond()
        self._days_pass()

    def claim_by_hand_or_put_off(self, which, put_off):
        _copy, _issue, piece = self._late(which)
        if piece and put_off:
            with self.step("put off"):
                put_off_claims([piece.pk], self.world.today + timedelta(50))
        elif piece:
            with self.step("claim by hand"):
                for _attempt in range(2):
                    try:
                        self._send(claim_pieces([piece.pk]).letters)
                    except Refusal:
                        TOTALS["claim refused"] += 1

    def _open_claim(self, which):
        """The latest claim for an issue that is still out, if it has left."""
        claims = Claim.objects.filter(piece__state="expected", letter__state="sent").order_by("pk")
        return pick([claim for claim in claims if claim.sequence == claim.piece.claim_count], which)

    def the_vendor_replies(self, which, kind):
        today = self.world.today
        if claim := self._open_claim(which):
            with self.step(f"reply: {kind}"):
                promised = today + timedelta(60) if kind == "promise" else None
                outcome = "unavailable" if kind == "unavailable" else "open"
                answer_claims([claim.pk], Reply(kind, today, promised, outcome, kind == "no promise"))
                if kind == "unavailable":
                    self.post_room.copy_of(claim.piece).excused.append(name_in(claim.piece.issue.label))

    def a_reply_is_put_on_the_wrong_letter_which_is_then_made_void(self, which, outcome):
        claim = self._open_claim(which)
        if claim and self._can_be_voided(claim.letter) and not claim.letter.claims.exclude(reply="").exists():
            with self.step("reply and void"):
                before = dict(Piece.objects.filter(issue=claim.piece.issue).values_list("pk", "state"))
                try:
                    answer_claims([claim.pk], Reply("No", self.world.today, outcome=outcome))
                except Refusal:  # another copy has come
                    TOTALS["reply refused"] += 1
                self._void(claim.letter)
                after = dict(Piece.objects.filter(pk__in=before).values_list("pk", "state"))
                assert after == before, f"4: void has not taken the reply back: {before} became {after}"

    def _can_be_voided(self, letter):
        return not letter.left or all(claim.sequence == claim.piece.claim_count for claim in letter.claims.all())

    def _void(self, letter):
        ended = [claim.piece for claim in letter.claims.filter(reply="unavailable", piece__state="unavailable")]
        outbox.void_letter(letter.pk)
        self.post_room.note_void(letter)
        for piece in ended:
            copy, name = self.post_room.copy_of(piece), name_in(piece.issue.label)
            if not piece.lost and not piece.bought_on_id and copy.excused.count(name) == 1:
                copy.excused.remove(name)

    def void_a_letter(self, which):
        letters = Letter.objects.filter(kind="serial").exclude(state="void").order_by("pk")
        if letter := pick([letter for letter in letters if self._can_be_voided(letter)], which):
            with self.step("void"):
                self._void(letter)

    # Vendors and orders

    def _keys(self, copy):
        return [subscription.pk for subscription in self.librarian.subscriptions(copy)]

    def _note_moved(self, copy, pieces):
        since, present = copy.vendors[-1]
        for piece in pieces:
            if self.post_room.vendor_owing(piece) != present:
                self.post_room.moved[piece.pk] = since

    def change_the_vendor(self, which, name, days, move):
        copy = pick(self.world.copies, which)
        if name != copy.vendors[-1][1]:
            with self.step("vendor"):
                self.sheet_is_outdated = True
                day, vendor = self.world.today + timedelta(days), build.vendor(name, **VENDORS[name])
                copy.change_vendor(name, day)
                if move:
                    self._note_moved(copy, PIECES.filter(subscription__copy=copy.number, state__in=CLAIMABLE))
                values, change = {"vendor_reference": reference_for(name, copy)}, VendorChange(day, move)
                if order := self.librarian.subscription(copy).order:
                    order.vendor = vendor
                    save_orders([order], change=change)
                else:
                    values["vendor"] = vendor
                lifecycle.change_subscriptions(self._keys(copy), values, change=change)

    def move_an_issue_to_the_present_vendor(self, which):
        copy, _issue, piece = self._late(which)
        if piece and self.post_room.vendor_owing(piece) != copy.vendors[-1][1]:
            with self.step("move"):
                move_to_present_vendor([piece.pk])
                self._note_moved(copy, [piece])

    def place_an_order(self, which, kind):
        copy = pick(self.world.copies, which)
        subscription = self.librarian.subscription(copy)
        with self.step("order"):
            order = subscription.order
            if not order:
                cost = {"budget": money.budget(f"Copy {copy.number}"), "price": Decimal(100)}
                order = build.order(
                    title=subscription.title, vendor=subscription.vendor, kind=kind, status="NEW", **cost
                )
                lifecycle.change_subscriptions(self._keys(copy), {"order": order})
            elif order.cancelled:
                set_order_status([order.pk], "NEW")
            if Order.objects.get(pk=order.pk).status == "NEW" and not order.letters.filter(left=None).exists():
                self._send(write_to_vendors("purchase", [order.pk]).letters)
                order.refresh_from_db()
                assert (order.status, order.order_date) == ("SV", self.world.today), f"5: {order} is not sent today"

    def end_an_order(self, which, status, days):
        copy = self._copy(which, "active")
        if self._under_the_present_title(copy) and self._has_begun(copy):
            order = self.librarian.subscription(copy).order
            if order and order.status == "SV":
                with self.step("order ends"):
                    day = self.world.today + timedelta(days or 0)
                    set_order_status([order.pk], status, ending=Ending(day if days else None, days is None))
                    if days is not None:
                        copy.status, copy.end = "cancelled", min(day, copy.end or day)

    def a_bought_issue_arrives_or_its_order_is_cancelled(self, which, arrives):
        piece = pick(list(PIECES.filter(state="reordered", issue__twin=None).order_by("pk")), which)
        named = [one for one in self.publisher.issues if piece and one.name == name_in(piece.issue.label)]
        if named and named[0].published and named[0].told and not piece.bought_on.ended:
            copy, issue = self.post_room.copy_of(piece), named[0]
            with self.step("purchase arrives" if arrives else "purchase cancelled"):
                set_order_status([piece.bought_on_id], "SV" if arrives else "LC")
                if arrives:
                    record_arrival(piece.bought_on_id, 1, self.world.today)
                    copy.shelf.add(issue)
                    copy.lost.discard(issue)
                else:
                    copy.excused = [name for name in copy.excused if name != issue.name]
