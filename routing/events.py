"""The facts that this app's signals carry."""

from dataclasses import dataclass

from core.events import Described

from .models import Reader


@dataclass(eq=False, kw_only=True)
class RoutingEvent(Described):
    """Names a reader only in `reader`, never in text, so that erasing one clears the log too."""

    reader: Reader | None = None
