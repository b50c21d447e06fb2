"""Writes the log: one statement for each signal, however many events it carries."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from typing import Any

from django.dispatch import Signal, receiver
from django.utils import timezone

from acquisitions import signals as acquisitions
from acquisitions.models import Invoice, Order, Vendor
from core.actor import current_actor
from core.bulk import insert_rows
from core.english import english
from core.events import Event
from core.models import Title
from core.phrases import Phrase, Recipe, composed, recipe_of, said
from serials import signals as serials
from serials.models import Subscription

from .catalogue import CATALOGUE
from .models import LogEntry, LogType
from .types import EDI_RESPONSE, SETUP

ABOUT = ["label", "subscription", "order", "invoice", "vendor", "title", "branch"]
_COLUMNS = [
    "type",
    "description",
    "at",
    "user",
    "user_name",
    "workstation",
    "system_note",
    "recipe",
    "user_note",
    "action_date",
    "show_from",
    "reader",
    "assigned_to",
]


_paused: ContextVar[bool] = ContextVar("log paused", default=False)


@contextmanager
def unlogged() -> Iterator[None]:
    """For a migration, which brings its own log and adds one summary."""
    token = _paused.set(True)
    try:
        yield
    finally:
        _paused.reset(token)


def about(record: Any) -> tuple[Any, ...]:
    """The ABOUT columns. A subscription's entries show on its order too."""
    if isinstance(record, Subscription):
        return str(record)[:300], record.pk, record.order_id, None, record.vendor_id, None, record.branch_id
    if isinstance(record, Order):
        return f"{record}: {record.title}"[:300], None, record.pk, None, record.vendor_id, None, record.branch_id
    if isinstance(record, Invoice):
        return f"{record} ({record.vendor})"[:300], None, None, record.pk, record.vendor_id, None, None
    if isinstance(record, Vendor):
        return str(record), None, None, None, record.pk, None, None
    if isinstance(record, Title):
        return str(record)[:300], None, None, None, None, record.pk, None
    if isinstance(record, LogEntry):
        return record.label, *(getattr(record, f"{name}_id") for name in ABOUT[1:])
    return "", *[None] * 6


def _show_from(code: str, action_date: date | None, today: date) -> date | None:
    """Aleph's trigger rule."""
    if action_date and action_date > today:
        return action_date
    return today if code == EDI_RESPONSE else None


def _who(log_type: LogType) -> tuple[int | None, str, str]:
    """The user, user_name and workstation columns."""
    if log_type.code == EDI_RESPONSE:
        return None, "EDI", ""
    actor = current_actor()
    return actor.user_id, actor.name, actor.workstation


@receiver([serials.subscriptions_changed, acquisitions.orders_changed])
def _follow_to_the_new_branch(events: list[Event], **rest: object) -> None:
    """A record's history and its messages are for those who work with it now."""
    for event in events:
        record = event.record
        if "branch" not in event.facts.get("fields", ()):
            continue
        if isinstance(record, Subscription):
            LogEntry.objects.filter(subscription=record).update(branch=record.branch_id)
        elif isinstance(record, Order):
            LogEntry.objects.filter(order=record, subscription=None).update(branch=record.branch_id)


def _notes(template: str, facts: dict[str, Any], user_note: str) -> tuple[str, Recipe | None, str]:
    """The system_note, recipe and user_note columns."""
    note = composed(template, **facts)
    recipe: Any = recipe_of(note)
    if any(isinstance(value, dict) for value in recipe["v"][-1].values()):
        note = said(recipe)  # a service has worded a fact, in the language of the person at work
    if isinstance(user_note, Phrase):  # nobody typed it
        return note, recipe | {"user_note": user_note.recipe}, said(user_note.recipe)
    return note, recipe if note else None, user_note


@receiver(list(CATALOGUE))
def write_entries(signal: Signal, events: list[Event], **rest: object) -> None:
    if not _paused.get():
        with english():
            _write_entries(signal, events)


def _write_entries(signal: Signal, events: list[Event]) -> None:
    code, template = CATALOGUE[signal]
    log_type = LogType.objects.get(code=events[0].facts.get("type", code))
    if not log_type.logged and log_type.code != SETUP:
        return
    shared = (log_type.code, log_type.description, timezone.now(), *_who(log_type))
    today = timezone.localdate()
    # Translating and naming a record are slow, and a claim run announces thousands of events at once.
    wording = template if callable(template) else str(template)
    records: dict[int, tuple[Any, ...]] = {}
    rows = []
    for event in events:
        facts = event.facts
        text = wording(facts) if callable(wording) else wording
        action_date = facts.get("action_date")
        show_from = _show_from(log_type.code, action_date, today)
        if facts.get("assigned_to") and not show_from:  # a note for a colleague is a message at once
            show_from = today
        reader_id = facts["reader"].pk if facts.get("reader") else None
        if id(event.record) not in records:
            records[id(event.record)] = about(event.record)
        notes = _notes(str(text), facts, event.note)
        handling = (action_date, show_from, reader_id, facts.get("assigned_to"))
        rows.append((*shared, *notes, *handling, *records[id(event.record)]))
    insert_rows(LogEntry, _COLUMNS + ABOUT, rows)
