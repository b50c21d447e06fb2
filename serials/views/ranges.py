"""The desk's page for several issues at once."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from core.access import Role, action, fetch, page
from core.errors import Refusal
from core.pages import form_page, number_in, submitted
from serials.forms.ranges import RangeForm
from serials.models import Piece, State
from serials.services import ranges
from serials.services.records import PIECES

from .receipts import after_action


def _last_that_is_due(first: Piece) -> Piece:
    due = first.subscription.pieces.filter(
        state=State.EXPECTED,
        issue__kind=first.issue.kind,
        issue__sort_key__gte=first.issue.sort_key,
        expected_date__lte=timezone.localdate(),
    )
    return due.order_by("issue__sort_key").last() or first


@page(Role.RECEIVING)
def issue_range(request: HttpRequest, pk: int) -> HttpResponse:
    piece = fetch(PIECES, pk)
    initial = {
        "first": piece.pk,
        "last": number_in(request.GET, "last") or _last_that_is_due(piece).pk,
        "acknowledged": "acknowledged" in request.POST,
        "arrived": request.POST.get("arrived"),
        "receipt_note": request.POST.get("receipt_note"),
        "unrouted": request.POST.get("unrouted"),
    }
    form = RangeForm(submitted(request), piece, initial=initial)

    def save(data: dict[str, Any]) -> HttpResponse:
        first = data["first"]
        last = data["last"]
        if data["what"] == RangeForm.RECEIVED:
            acknowledged = data.get("acknowledged", False)
            return after_action(ranges.receive_range(first, last, acknowledged, data.get("copies", ()), form.details()))
        unused = data["what"] == RangeForm.NUMBERS_UNUSED
        return after_action(ranges.mark_range_not_published(first, last, data["receipt_note"], unused))

    preview_url = reverse("issue_range_preview", args=[pk])
    return form_page(request, form, save, _("Several issues at once"), intro=piece.subscription, preview=preview_url)


@action(Role.RECEIVING)
def preview(request: HttpRequest, pk: int) -> HttpResponse:
    first, last = (fetch(PIECES, number_in(request.POST, name) or pk) for name in ("first", "last"))
    context: dict[str, Any]
    try:
        pieces = ranges.pieces_between(first, last)
        context = {"pieces": pieces, "count": sum(piece.state == State.EXPECTED for piece in pieces)}
    except Refusal as refusal:
        context = {"fault": refusal}
    return render(request, "serials/desk/range_preview.html", context)
