"""Notes written by hand, and the messages that they become."""

from collections.abc import Sequence
from datetime import date

from django.db import models, transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from actionlog import signals
from actionlog.events import NoteAdded
from actionlog.models import LogEntry, LogType
from core.access import WRITERS, lock, visible
from core.actor import current_actor
from core.errors import Refusal
from core.events import Described, announce
from core.rights import needs

ENTRIES = LogEntry.objects.defer("legacy_row").prefetch_related("reader")


@needs(*WRITERS)
@transaction.atomic
def add_note(record: models.Model | None, text: str, action_date: date | None = None, code: str = "00") -> None:
    if not LogType.objects.filter(code=code, manual=True, logged=True).exists():
        raise Refusal(_("Entries of type {code} cannot be added by hand.").format(code=code), "type")
    announce(signals.notes_added, [NoteAdded(record, text, type=code, action_date=action_date)])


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
    rows.update(show_from=None, done_by=current_actor().name, done_at=timezone.now())
    _handled(entries, _("Done: “{text}”"))
    return len(entries)


@needs(*WRITERS)
@transaction.atomic
def postpone(entry_ids: Sequence[int], until: date) -> int:
    if until <= timezone.localdate():
        raise Refusal(_("Postpone to a day after today."))
    entries = _waiting(entry_ids)
    LogEntry.objects.filter(pk__in=[entry.pk for entry in entries]).update(show_from=until)
    _handled(entries, _("Postponed to {date}: “{{text}}”").format(date=until))
    return len(entries)
