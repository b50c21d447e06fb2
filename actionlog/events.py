"""The facts that this app's signals carry."""

from dataclasses import dataclass
from datetime import date

from core.events import TypedEvent


@dataclass(eq=False, kw_only=True)
class NoteAdded(TypedEvent):
    """`type` is the code of the log type that the note goes under."""

    type: str
    action_date: date | None
    assigned_to: int | None = None


@dataclass(eq=False, kw_only=True)
class ImportFinished(TypedEvent):
    summary: str
