"""Discarding, binding in lots, counting uses and the renewal review, as rules of the state machine."""

from contextlib import suppress

from dateutil.relativedelta import relativedelta
from hypothesis import strategies as st
from hypothesis.stateful import rule

from collection.models import Consignment, Pull, ReadyUnit
from collection.services import bindery, decisions, keeping
from collection.services.deeds import undo_deed
from collection.services.shelf_lists import review_shelves
from collection.services.uses import count_use
from core.errors import Refusal
from serials.models import Piece
from serials.models.pieces import HELD
from serials.services.binding import add_to_its_volume
from serials.services.subscriptions import change_subscriptions
from tests.simulation import rules
from tests.simulation.choosing import ANY, pick
from tests.simulation.reading import name_in


def _on_the_shelf(copy, pieces):
    return {issue for piece in pieces for issue in copy.shelf if issue.is_called(name_in(str(piece)))}


class Shelving:
    def _undone_at_once(self, work):
        """Rule 4."""
        before = rules.stored_rows()
        undo_deed(work().pk)
        rules.check_undo(before)

    @rule(which=ANY, count=st.integers(2, 9))
    def weed(self, which, count):
        """Rule 7: the rule keeps the newest issues on the shelf, and what is withdrawn is never claimed."""
        copy = pick(self.world.copies, which)
        subscription = self.librarian.subscription(copy)
        with self.step("weed"):
            change_subscriptions([subscription.pk], {"keep": "issues", "keep_count": count})
            review_shelves()
            ids = list(Pull.objects.filter(subscription=subscription).values_list("pk", flat=True))
            held = subscription.pieces.filter(state="received").exclude(process_status__in=["missing", "withdrawn"])
            on_the_shelf = _on_the_shelf(copy, held)
            if ids:
                self._undone_at_once(lambda: keeping.withdraw(ids))
                keeping.withdraw(ids)
            gone = on_the_shelf - _on_the_shelf(copy, held.all())
            newest = [issue for issue in self.publisher.issues if issue in on_the_shelf][-count:]
            assert not gone.intersection(newest), "7: one of the newest issues was withdrawn"
            assert on_the_shelf - gone - copy.bound <= set(newest), "7: an old issue is not on the pull list"
            copy.shelf -= gone
            copy.lost |= gone
            copy.withdrawn |= gone
        self._days_pass()

    @rule(which=ANY, unit=st.sampled_from(["volume", "year", "issues"]))
    def send_to_the_bindery(self, which, unit):
        copy = pick(self.world.copies, which)
        subscription = self.librarian.subscription(copy)
        with self.step("bindery"):
            away = list(Consignment.objects.filter(returned=None).values_list("pk", flat=True))
            if away:
                self._undone_at_once(lambda: bindery.check_in_volumes(away))
                bindery.check_in_volumes(away)
            for late in Piece.objects.filter(HELD, subscription=subscription, volume=None):
                with suppress(Refusal):  # most loose issues are lacking from no volume
                    add_to_its_volume(late.pk)
                    copy.bound |= _on_the_shelf(copy, Piece.objects.filter(pk=late.pk))
            change_subscriptions([subscription.pk], {"bind": unit, "bind_count": 4})
            review_shelves()
            ids = list(ReadyUnit.objects.filter(subscription=subscription).values_list("pk", flat=True))
            if ids:
                self._undone_at_once(lambda: bindery.send_lot(ids, "Harbour"))
                bindery.send_lot(ids, "Harbour")
            sent = Piece.objects.filter(subscription=subscription, process_status="at_bindery")
            assert len(_on_the_shelf(copy, sent)) == len(sent), "3: what is not on the shelf went to the bindery"
            copy.bound |= _on_the_shelf(copy, sent)
        self._days_pass()

    @rule(which=ANY, verdict=st.sampled_from(["renew", "cancel"]), undone=st.booleans())
    def review(self, which, verdict, undone):
        copy = self._copy(which, "active")
        if self._under_the_present_title(copy) and copy.end and self._has_begun(copy):
            with self.step("review"):
                count_use(self.librarian.subscription(copy).title.name)
                decisions.mark(self._key(copy), verdict)
                applied = decisions.apply_decisions(self._key(copy), copy.end, write=False)
                if undone:
                    undo_deed(applied.deed.pk)
                elif verdict == "renew":
                    copy.end += relativedelta(years=1)
                else:
                    copy.status = "cancelled"
        self._days_pass()
