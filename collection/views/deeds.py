"""What the lists share: a bulk action as one deed, and its undo."""

from collections.abc import Callable, Sequence

from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from collection.models import Deed
from collection.services.deeds import last_deed, undo_deed
from core.access import SUBSCRIBERS, action
from core.errors import Refusal
from core.listings import Listing
from core.pages import done
from core.partly import do_what_can_be_done


class UndoableListing(Listing):
    """Shows the user's last action on it, with an Undo."""

    template = "collection/list.html"
    deed_kinds: Sequence[str] = ()

    def last_deed(self) -> Deed | None:
        return last_deed(*self.deed_kinds)


def as_one_deed(
    request: HttpRequest, rows: QuerySet, ids: Sequence[int], work: Callable[[Sequence[int]], Deed]
) -> Deed:
    """Rows that are refused are found by trying, and named. The rest are then done together, to be undone together."""
    try:
        return work(ids)
    except Refusal as refusal:
        if refusal.field or len(ids) == 1:
            raise
    able: list[int] = []

    def tried(some: Sequence[int]) -> None:
        work(some)
        transaction.set_rollback(True)
        able.extend(some)

    do_what_can_be_done(request, rows, ids, tried)
    if not able:
        raise Refusal(_("Nothing was done."))
    return work(able)


@action(*SUBSCRIBERS)
def undo(request: HttpRequest, pk: int) -> HttpResponse:
    return done(request, _("Undone: {summary}.").format(summary=undo_deed(pk)))
