"""What the desk's pages share: reading a receipt from a request, and what to show after one."""

from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import reverse
from django.utils import timezone

from core.access import fetch, visible
from core.errors import Refusal
from core.labels import LABEL_SIZES
from core.models import Library
from core.pages import key_in
from core.selection import ticked
from serials.forms.issues import DetailsForm
from serials.models import DeskAction, Kind, Piece, State
from serials.services.check_in import Details
from serials.services.offering import (
    gaps_before,
    numbered_and_unpublished,
    other_copies,
    require_notes_read,
)
from serials.services.records import PIECES


def after_action(done_action: DeskAction) -> HttpResponse:
    return HttpResponseRedirect(f"{reverse('desk')}?done={done_action.pk}")


def kind_asked(request: HttpRequest) -> str:
    return request.GET.get("kind", "") if request.GET.get("kind") in Kind.values else Kind.MAIN


def receipt_options(request: HttpRequest) -> tuple[bool, str]:
    """Whether the urgent note was acknowledged, and the item barcode."""
    return "acknowledged" in request.POST, request.POST.get("barcode", "").strip()


def details_given(request: HttpRequest) -> Details:
    """The arrival date and the note."""
    if not any(request.POST.get(name) for name in DetailsForm.base_fields):
        return Details()
    form = DetailsForm(request.POST)
    if not form.is_valid():
        name, errors = next(iter(form.errors.items()))
        raise Refusal(f"{form.fields[name].label}: {errors[0]}")
    return form.details()


def copies_ticked(request: HttpRequest, piece: Piece) -> list[Piece]:
    """The other copies that are ticked or, on request, all of them."""
    if "all" in request.POST:
        others = list(other_copies(piece))
    else:
        others = [fetch(PIECES, pk) for pk in dict.fromkeys(ticked(request)) if pk != piece.pk]
    read = {key_in(value) or 0 for value in request.POST.getlist("read")}
    require_notes_read(others, read)
    return others


def location_of(request: HttpRequest) -> str:
    return request.session.get("receipt_location", "")


def aftermath(done_action: DeskAction) -> dict[str, Any]:
    """What to tell the librarian after an action: treatment, labels, and issues still out."""
    received = list(done_action.fresh_pieces)
    if done_action.received and not received:
        stored = PIECES.filter(pk__in=done_action.received, state=State.RECEIVED)
        received = list(visible(stored).order_by("issue__sort_key", "pk"))
    labels = [piece for piece in received if piece.subscription.print_label]
    return {
        "action": done_action,
        "received": received,
        "copies": list({piece.subscription_id: piece for piece in received}.values()),
        "several_titles": len({piece.issue.title_id for piece in received}) > 1,
        "gaps": gaps_before(received),
        "labels": ",".join(str(piece.pk) for piece in labels),
        "labels_at_once": labels and LABEL_SIZES[Library.current().label_size].per_sheet == 1,
        "today": timezone.localdate(),
        "unpublished": numbered_and_unpublished(done_action),
    }
