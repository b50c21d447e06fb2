"""The facts that this app's signals carry."""

from dataclasses import dataclass

from core.events import Described, TypedEvent

from .models import Reader

THE_READER = "[reader]"
"""Stands in an entry's text where the reader's name belongs. The name is put in when the entry is shown."""


@dataclass(eq=False, kw_only=True)
class RoutingEvent(Described):
    """Names a reader only in `reader`, never in text, so that erasing one clears the log too."""

    reader: Reader | None = None


@dataclass(eq=False, kw_only=True)
class ReaderErased(TypedEvent):
    """`known_as` is what must go from other apps' records. It is not logged."""

    known_as: list[str]
