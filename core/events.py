"""What services tell the log and each other."""

from collections.abc import Iterable
from typing import Any

from django.db import models
from django.dispatch import Signal


class Event:
    """Something that happened to a record: the facts for its system note, and the user's own note."""

    __slots__ = ("facts", "note", "record")

    def __init__(self, record: models.Model | None, note: str = "", **facts: Any) -> None:
        self.record, self.note, self.facts = record, note, facts


def announce(signal: Signal, events: Iterable[Event]) -> None:
    """Call inside the change's transaction, so that a receiver's failure takes the change back."""
    if happened := list(events):
        signal.send(sender=None, events=happened)
