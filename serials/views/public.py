"""Holdings for a catalogue to link to. No login, so it names each field that may leave."""

from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.db.models import Q
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from core.models import Library
from formats.identifiers import find_issn
from serials.models import Subscription
from serials.models.pieces import HELD
from serials.services.holdings import holdings_of

LATEST = 6
MOST_COPIES = 50


def _copy(subscription: Subscription) -> dict[str, Any]:
    shown = subscription.pieces.filter(HELD, public=True).select_related("issue", "volume")
    latest = [
        {
            "issue": piece.issue.label,
            "received": piece.received_date,
            "note": piece.public_note,
            "bound": bool(piece.volume),
        }
        for piece in shown.order_by("-issue__sort_key")[:LATEST]
    ]
    places = {
        name: getattr(subscription, name) for name in ("copy", "unbound_location", "bound_location", "call_number")
    }
    return {
        "branch": str(subscription.branch or ""),
        **places,
        "holdings": holdings_of(subscription, public=True),
        "latest": latest,
    }


def _titles(request: HttpRequest) -> list[dict[str, Any]]:
    issn = find_issn(request.GET.get("issn", ""))
    catalogue_id = request.GET.get("catalogue_id", "").strip()
    if not issn and not catalogue_id:
        return []
    if issn:
        named = Q(title__issn=issn) | Q(title__other_issns__contains=issn)
    else:
        named = Q(title__catalogue_id=catalogue_id)
    shown = Subscription.objects.filter(named, public_display=True).select_related("title", "branch")
    titles: dict[int, dict[str, Any]] = {}
    for subscription in shown.order_by("pk")[:MOST_COPIES]:
        title = subscription.title
        about = {"title": str(title), "issn": title.issn, "catalogue_id": title.catalogue_id, "copies": []}
        titles.setdefault(subscription.title_id, about)["copies"].append(_copy(subscription))
    return list(titles.values())


@login_not_required
@require_safe
def holdings_page(request: HttpRequest) -> HttpResponse:
    titles = _titles(request)
    return render(
        request,
        "serials/public.html",
        {"titles": titles, "library": Library.current().name},
        status=200 if titles else 404,
    )


@login_not_required
@require_safe
def holdings_json(request: HttpRequest) -> HttpResponse:
    titles = _titles(request)
    return JsonResponse({"titles": titles}, status=200 if titles else 404, headers={"Access-Control-Allow-Origin": "*"})
