"""What services tell the log and each other.

Each app's `signals.py` pairs a signal with the class of its events, so that mypy finds a missing or wrong fact.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from django.db import models
from django.dispatch import Signal


class Event:
    """Something that happened to a record, with the user's own note. Our own events are all `TypedEvent`s."""

    def __init__(self, record: models.Model | None, note: str = "", **facts: Any) -> None:
        self.record = record
        self.note = note
        self._facts = facts

    @property
    def facts(self) -> dict[str, Any]:
        """What the log's system note may name."""
        return self._facts

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            # A script may announce a plain Event, whose facts our receivers read as attributes.
            try:
                return self.__dict__["_facts"][name]
            except KeyError:
                raise AttributeError(name) from None


@dataclass(eq=False)
class TypedEvent(Event):
    """A subclass is a `@dataclass(eq=False, kw_only=True)` whose fields are the facts."""

    record: models.Model | None
    note: str = ""

    @property
    def facts(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in ("record", "note")}


@dataclass(eq=False, kw_only=True)
class Described(TypedEvent):
    """Something that the service has already put into words."""

    what: str


@dataclass(eq=False, kw_only=True)
class Changed(TypedEvent):
    """An edit. `changes` gives each field's old and new value in words."""

    changes: str


@dataclass(eq=False, kw_only=True)
class FieldsChanged(Changed):
    """An edit whose receivers act on which fields it touched."""

    fields: list[str]
    old: models.Model | None = None


@dataclass(eq=False, kw_only=True)
class ValueChanged(TypedEvent):
    """One value, before and after, in words."""

    old: str
    new: str


@dataclass(eq=False, kw_only=True)
class SetupChanged(TypedEvent):
    """A row of a set-up table was added, changed or removed."""

    kind: object
    name: models.Model
    changes: str


E = TypeVar("E", bound=Event)


class EventSignal(Signal, Generic[E]):
    """A signal that is sent with `events`, a list of one class of event."""


def announce(signal: EventSignal[E], events: Iterable[E]) -> None:
    """Call inside the change's transaction, so that a receiver's failure takes the change back."""
    happened = list(events)
    if happened:
        signal.send(sender=None, events=happened)
