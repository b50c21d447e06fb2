"""How a higher app shows itself on a lower app's page."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any, TypeVar

from .names import Names, names_in

Panel = TypeVar("Panel", bound=Callable[[Any], dict[str, Any] | None])
PANELS: dict[str, list[tuple[int, str, Callable[[Any], dict[str, Any] | None]]]] = defaultdict(list)


def panel(slots: Names, template: str, place: int = 50) -> Callable[[Panel], Panel]:
    """The function gets the page's record, and gives the template's context or None to stay away."""

    def register(function: Panel) -> Panel:
        for slot in names_in(slots):
            PANELS[slot].append((place, template, function))
            PANELS[slot].sort(key=lambda entry: entry[0])
        return function

    return register
