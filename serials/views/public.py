"""Holdings for a catalogue to link to. No login, so it names each field that may leave."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.db.models import Q
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe

from core.english import english
from core.models import Library, Title
from core.pages import number_in
from formats.identifiers import find_issn
from serials.models import Subscription
from serials.models.pieces import HELD, ProcessStatus
from serials.services.holdings import holdings_of

LATEST = 6
MOST_COPIES = 50
PUBLIC = Subscription.objects.filter(public_display=True)


def public_url(title: Title) -> str:
    return f"{reverse('public_holdings')}?title={title.pk}"


def neighbours_of(titles: Sequence[Title]) -> dict[int, dict[str, list[dict[str, str]]]]:
    """For each title, those that it continues and that continue it. One with no public copy gets no link."""
    related = Q(continues__in=titles) | Q(pk__in=[title.continues_id for title in titles if title.continues_id])
    others = list(Title.objects.filter(related).order_by("pk"))
    shown = set(PUBLIC.filter(title__in=others).values_list("title", flat=True))

    def named(found: Iterable[Title]) -> list[dict[str, str]]:
        return [{"title": str(one), "url": public_url(one) if one.pk in shown else ""} for one in found]

    return {
        title.pk: {
            "former": named(other for other in others if other.pk == title.continues_id),
            "later": named(other for other in others if other.continues_id == title.pk),
        }
        for title in titles
    }


def _at_the_bindery(subscription: Subscription) -> list[str]:
    away = subscription.pieces.filter(process_status=ProcessStatus.AT_BINDERY, public=True)
    pieces = away.select_related("issue", "volume").order_by("issue__sort_key")
    return list(dict.fromkeys(str(piece.volume or piece) for piece in pieces))


def _copy(subscription: Subscription) -> dict[str, Any]:
    shown = subscription.pieces.filter(HELD, public=True).select_related("issue", "volume")
    latest = [
        {
            "issue": piece.issue.label,
            "received": piece.received_date,
            "note": piece.public_note,
            "bound": bool(piece.volume),
            "at_bindery": piece.at_bindery,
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
        "at_bindery": _at_the_bindery(subscription),
    }


def _titles(request: HttpRequest) -> list[dict[str, Any]]:
    issn = find_issn(request.GET.get("issn", ""))
    catalogue_id = request.GET.get("catalogue_id", "").strip()
    if issn:
        named = Q(title__issn=issn) | Q(title__other_issns__contains=issn)
    elif catalogue_id:
        named = Q(title__catalogue_id=catalogue_id)
    else:
        named = Q(title=number_in(request.GET, "title") or 0)
    shown = list(PUBLIC.filter(named).select_related("title", "branch").order_by("pk")[:MOST_COPIES])
    neighbours = neighbours_of([subscription.title for subscription in shown])
    titles: dict[int, dict[str, Any]] = {}
    for subscription in shown:
        title = subscription.title
        about = {"title": str(title), "issn": title.issn, "catalogue_id": title.catalogue_id, "copies": []}
        titles.setdefault(title.pk, about | neighbours[title.pk])["copies"].append(_copy(subscription))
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
    with english():
        titles = _titles(request)
    return JsonResponse({"titles": titles}, status=200 if titles else 404, headers={"Access-Control-Allow-Origin": "*"})
