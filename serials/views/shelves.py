"""The shelf check on a screen: the late issues in shelf order, for a walk along the shelves with a phone."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from core.access import Role, action, fetch
from core.pages import done
from core.phrases import in_english
from serials.services.check_in import Details, check_in
from serials.services.records import PIECES

from .claims import SHELF_ORDER, LateIssues


class ShelfCheck(LateIssues):
    title = _("Shelf check")
    intro = _("Late issues in shelf order. One that is on the shelf after all is received, and so is not claimed.")
    order = list(SHELF_ORDER)
    template = "serials/shelf_check.html"

    def decorate(self, records: list[Any]) -> None:
        """This page shows no evidence."""


@action(Role.RECEIVING)
def found_on_the_shelf(request: HttpRequest, pk: int) -> HttpResponse:
    """The page shows the copy's urgent note above the button."""
    piece = fetch(PIECES, pk)
    check_in([pk], acknowledged=True, details=Details(note=in_english(_("Found on the shelf."))))
    message = _("{title}: {issue} is received. The desk can undo that.")
    return done(request, message.format(title=piece.subscription.title, issue=piece))
