"""Says first what else an undo will take back."""

from collections.abc import Callable, Sequence

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from core.pages import came_from

CAUTIONS: list[Callable[[Sequence[int], bool], list[str]]] = []
"""Higher apps' own. Each is given the pieces' keys and whether they were received just now, and says what would go."""


def caution_page(request: HttpRequest, piece_ids: Sequence[int], just_now: bool = False) -> HttpResponse | None:
    """Only a button asks for this, so that a script is not held up."""
    if "ask" not in request.POST:
        return None
    losses = [loss for caution in CAUTIONS for loss in caution(piece_ids, just_now)]
    return render(request, "serials/caution.html", {"losses": losses, "back": came_from(request)}) if losses else None
