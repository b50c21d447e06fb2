"""Notes written by hand, and the messages that they become."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.contrib.auth.models import User
from django.db import models, transaction
from django.db.models import F, QuerySet, Value
from django.db.models.functions import Coalesce
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions.models import Invoice, Order, Vendor
from actionlog import signals
from actionlog.events import NoteAdded
from actionlog.models import LogEntry, LogType
from core.access import WRITERS, Role, lock, visible
from core.actor import Actor, acting_as, current_actor
from core.errors import Refusal
from core.events import Described, announce
from core.models import Title
from core.rights import needs, roles_of
from serials.models import Subscription

ENTRIES = LogEntry.objects.defer("legacy_row").prefetch_related("reader", "assigned_to")
NOTED: dict[str, Any] = {
    "subscription": Subscription,
    "order": Order,
    "invoice": Invoice,
    "vendor": Vendor,
    "title": Title,
}
"""The kinds of record that a note can be about."""


def _require_able(colleague: User, rows: QuerySet | None) -> None:
    """A message would be lost with someone who cannot see it or mark it as done."""
    staff = getattr(colleague, "staff", None)
    if not colleague.is_active or roles_of(colleague) == {Role.READ}:
        raise Refusal(_("{name} may not handle messages.").format(name=colleague), "colleague")
    if rows is None or not staff or not staff.limited:
        return
    with acting_as(Actor(branch_ids=frozenset(staff.branches.values_list("pk", flat=True)))):
        if visible(rows).count() < rows.count():
            raise Refusal(_("{name} does not work for that branch.").format(name=colleague), "colleague")


@needs(*WRITERS)
@transaction.atomic
def add_note(
    record: models.Model | None,
    text: str,
    action_date: date | None = None,
    code: str = "00",
    colleague: User | None = None,
) -> None:
    if not LogType.objects.filter(code=code, manual=True, logged=True).exists():
        raise Refusal(_("Entries of type {code} cannot be added by hand.").format(code=code), "type")
    if colleague:
        _require_able(colleague, type(record)._default_manager.filter(pk=record.pk) if record else None)
    assigned_to = colleague.pk if colleague else None
    announce(
        signals.notes_added, [NoteAdded(record, text, type=code, action_date=action_date, assigned_to=assigned_to)]
    )


def due_messages(day: date) -> QuerySet[LogEntry]:
    return visible(ENTRIES.due(day))


def _waiting(entry_ids: Sequence[int]) -> list[LogEntry]:
    return [entry for entry in lock(LogEntry.objects.defer("legacy_row"), entry_ids) if entry.pending]


def _handled(entries: Sequence[LogEntry], what: str) -> None:
    notes = ((entry, what.format(text=(entry.user_note or entry.system_note)[:80])) for entry in entries)
    announce(signals.messages_handled, [Described(entry, what=note) for entry, note in notes])


@needs(*WRITERS)
@transaction.atomic
def mark_done(entry_ids: Sequence[int]) -> int:
    entries = _waiting(entry_ids)
    rows = LogEntry.objects.filter(pk__in=[entry.pk for entry in entries])
    rows.update(shown_from=F("show_from"), show_from=None, done_by=current_actor().name, done_at=timezone.now())
    _handled(entries, _("Done: “{text}”"))
    return len(entries)


@needs(*WRITERS)
@transaction.atomic
def postpone(entry_ids: Sequence[int], until: date) -> int:
    if until <= timezone.localdate():
        raise Refusal(_("Postpone to a day after today."))
    waiting = _waiting(entry_ids)
    entries = [entry for entry in waiting if entry.show_from and entry.show_from < until]
    if waiting and not entries:
        raise Refusal(_("Nothing was postponed: a message never moves to an earlier day. Give a later one."))
    LogEntry.objects.filter(pk__in=[entry.pk for entry in entries]).update(show_from=until)
    _handled(entries, _("Postponed to {date}: “{{text}}”").format(date=until))
    return len(entries)


@needs(*WRITERS)
@transaction.atomic
def reopen(entry_ids: Sequence[int]) -> int:
    """Takes back Done. Each message stands again from the day that it had."""
    entries = [entry for entry in lock(LogEntry.objects.defer("legacy_row"), entry_ids) if entry.done_at]
    day = Coalesce("shown_from", Value(timezone.localdate()))
    rows = LogEntry.objects.filter(pk__in=[entry.pk for entry in entries])
    rows.update(show_from=day, shown_from=None, done_by="", done_at=None)
    _handled(entries, _("Not done after all: “{text}”"))
    return len(entries)


@needs(*WRITERS)
@transaction.atomic
def assign(entry_ids: Sequence[int], colleague: User | None) -> int:
    """With no colleague, they are for anyone again."""
    entries = _waiting(entry_ids)
    rows = LogEntry.objects.filter(pk__in=[entry.pk for entry in entries])
    what = _("For anyone: “{text}”")
    if colleague:
        _require_able(colleague, rows)
        what = _("For {name}: “{{text}}”").format(name=colleague)
    rows.update(assigned_to=colleague)
    _handled(entries, what)
    return len(entries)
