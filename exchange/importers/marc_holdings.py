"""MARC holdings: 852 makes a subscription, 853-855 patterns, 863-865 issues, 866-868 text."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from pymarc import Field, Record

from core.errors import Refusal
from core.models import Title
from exchange.marc_local import OUR_AGENCY, Remarks
from exchange.report import Report
from formats.words import one_line
from serials.earlier_holdings import text_of_lines
from serials.models import State, Subscription
from serials.services.expecting import expect_afresh
from serials.services.owing import drop_already_held
from serials.services.subscriptions import save_subscriptions

from .marc_copies import Described, find_subscriptions, is_stored, new_key
from .marc_fields import KINDS, Group, control, groups_of, our_field
from .marc_patterns import exported_patterns, restore_patterns, settle_patterns
from .marc_shelves import Run, Shelf
from .records import Directory, checksum, merge
from .shelf import Copy, shelve
from .successors import spare_successors
from .unpublished import share_unpublished_text

__all__ = ["KINDS", "OUR_AGENCY", "RECEIPT_STATUSES", "HoldingsLoader", "Run", "Status", "control"]

Status = Subscription.Status
RECEIPT_STATUSES = {
    "4": Status.ACTIVE,
    "3": Status.ON_ORDER,
    "2": Status.CEASED,
    "5": Status.CANCELLED,
    "1": Status.SUSPENDED,
}
_STOPPED = (Status.CEASED, Status.CANCELLED, Status.SUSPENDED)
Placed = tuple[Record, Title, int, bool]
"""A record, its title, its place in the file, and whether it is the title's own record."""


def _status_of(copy: Described) -> str:
    code = control(copy.record, "008")[6:7]
    if copy.embedded:
        return Status.CEASED if code == "d" else Status.HELD
    return RECEIPT_STATUSES.get(code, Status.HELD)


def _exported_terms(ours: Field) -> dict[str, Any]:
    remarks = Remarks.of(ours)
    return {"start_date": remarks.day("starts"), "end_date": remarks.day("ends"), "status_date": remarks.day("since")}


def _keep_staff_lines(subscription: Subscription, note: str) -> str:
    """The file's note, after whatever staff have written here since the last import."""
    written, said = subscription.general_note, subscription.legacy_values or {}
    if said.get("general_note") == checksum(written):
        return note
    added = [line for line in note.splitlines() if line not in written]
    return "\n".join([*written.splitlines(), *added])


class HoldingsLoader:
    def __init__(self, report: Report, directory: Directory) -> None:
        self.report, self.directory = report, directory
        self.taken: set[int] = set()
        """The subscriptions that a copy in this file has turned out to be."""
        self.digests: set[tuple[int, bytes]] = set()

    def load(self, record: Record, title: Title, place: int, embedded: bool) -> None:
        self.load_all([(record, title, place, embedded)])

    def load_all(self, records: Sequence[Placed]) -> None:
        """A title's records are loaded together, so that their order makes no difference."""
        by_title: dict[Title, list[Described]] = defaultdict(list)
        for record, title, place, embedded in records:
            digest = (title.pk, hashlib.sha256(str(record).encode()).digest())
            if digest in self.digests:
                continue  # a record that is in the file twice is not a second copy
            self.digests.add(digest)
            try:
                by_title[title] += self._read(record, title, place, embedded)
            except Refusal as refusal:
                self.report.problem(place, refusal, cells=[str(record)])
        for title, described in by_title.items():
            self._load_title(title, described)

    def _read(self, record: Record, title: Title, place: int, embedded: bool) -> list[Described]:
        groups = groups_of(record)
        if len(groups) > 1 and groups[-1].holdings and not any(group.holdings for group in groups[:-1]):
            self.report.warn(place, _("All the holdings follow the last of several 852s, and were given to that copy."))
        described = []
        for group in groups:
            shelf = Shelf(group, exported=control(record, "003") == OUR_AGENCY and not embedded)
            values = self._values(group, shelf)
            described.append(Described(record, title, place, embedded, shelf, values, len(groups) == 1))
            if ours := our_field(record):  # a damaged remark refuses the record before any of it is stored
                _exported_terms(ours)
                exported_patterns(described[-1])
        return described

    def _values(self, group: Group, shelf: Shelf) -> dict[str, Any]:
        where = group.location or Field("852")
        values = {
            "branch": self.directory.branch(one_line(where.get("b") or "")),
            "copy": one_line(where.get("t") or "")[:40],
            "unbound_location": one_line(" ".join(where.get_subfields("c"))),
            "call_number": one_line(" ".join(where.get_subfields("k", "h", "i", "j"))),
            "general_note": "\n".join([*where.get_subfields("x", "z"), *shelf.staff_notes]),
            "earlier_holdings": text_of_lines(shelf.lines),
        }
        if not values["copy"]:
            del values["copy"]
        return values

    def _load_title(self, title: Title, described: list[Described]) -> None:
        copies = [copy for copy in described if copy.shelf.group.names_a_copy or not copy.embedded]
        copies = self._without_superseded(copies)
        if copies:
            find_subscriptions(copies, self.taken)
        restored = restore_patterns([copy for copy in copies if our_field(copy.record)], self.report)
        changed = [copy for copy in copies if self._store(copy)]
        settle_patterns(title, [copy for copy in described if not our_field(copy.record)], changed, self.report)
        if changed or restored:
            expect_afresh([title.pk])
            share_unpublished_text(title)

    def _without_superseded(self, copies: list[Described]) -> list[Described]:
        """Of two holdings records with one number of their own, the later stands."""
        latest = {copy.number: copy.record for copy in copies if copy.has_its_own_number}
        kept = []
        for copy in copies:
            if copy.has_its_own_number and latest[copy.number] is not copy.record:
                self.report.warn(
                    copy.place,
                    _("A later record is also numbered {number}, and was taken instead.").format(number=copy.number),
                )
            else:
                kept.append(copy)
        return kept

    def _store(self, copy: Described) -> bool:
        """True if anything changed."""
        subscription = copy.subscription = copy.subscription or self._new_subscription(copy)
        is_stored_already = subscription.pk is not None
        if is_stored_already:
            awaited = subscription.pieces.filter(state=State.EXPECTED)
            copy.awaited_kinds = frozenset(awaited.values_list("issue__kind", flat=True))
        changed = self._update(copy, subscription) or not is_stored_already
        if changed:
            self.report.count("subscriptions", new=not subscription.pk)
            save_subscriptions([subscription], expect=False)
        if changed and is_stored_already and subscription.earlier_holdings:
            drop_already_held([subscription.pk])
            spare_successors(subscription, self.report, copy.place)
        self.taken.add(subscription.pk)
        pieces = []
        for name, issue in copy.shelf.issues.items():
            if name in copy.shelf.not_held and not copy.made(subscription):
                continue  # the card that the export was made from knows best what it still awaits
            key = copy.piece_key(subscription, name)
            pieces.append(Copy(key, subscription, place=("", copy.place), item=False, exported=copy.exported, **issue))
        counted = self.report.created["pieces"] + self.report.updated["pieces"]
        if pieces:
            shelve(pieces, self.report)
        return changed or self.report.created["pieces"] + self.report.updated["pieces"] > counted

    def _new_subscription(self, copy: Described) -> Subscription:
        others = Subscription.objects.filter(title=copy.title, branch=copy.values["branch"]).count()
        subscription = Subscription(
            title=copy.title, legacy_key=new_key(copy), copy=str(others + 1), status=_status_of(copy)
        )
        if ours := our_field(copy.record):
            for name, value in _exported_terms(ours).items():
                setattr(subscription, name, value)
        elif subscription.status in _STOPPED:
            # The record does not say when it stopped, so no issue of the past is owed to it.
            subscription.start_date = timezone.localdate()
        return subscription

    def _update(self, copy: Described, subscription: Subscription) -> bool:
        values = {name: value for name, value in copy.values.items() if value}
        if subscription.pk and copy.exported:
            values = {name: value for name, value in values.items() if not is_stored(subscription, name, value)}
        elif subscription.pk and "copy" not in (subscription.legacy_values or {}):
            values.pop("copy", None)  # earlier releases kept no note of it, so staff may have changed it
        if not values:
            return False
        note = values.get("general_note", "")
        kept_note = _keep_staff_lines(subscription, note)
        note_is_new = note and (subscription.legacy_values or {}).get("general_note") != checksum(note)
        changed = merge(subscription, values)
        if note_is_new:
            subscription.general_note = kept_note
        return changed
