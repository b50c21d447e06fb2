"""The A to Z list and the recent arrivals. They need no login, so each names the fields that may leave."""

from collections import defaultdict
from datetime import datetime, time, timedelta
from string import ascii_lowercase
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.contrib.syndication.views import Feed
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse, reverse_lazy
from django.utils import timezone
from django.utils.feedgenerator import Atom1Feed
from django.utils.html import escape
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from collection.models import Statement
from collection.services.shelf_lists import bring_statements_up_to_date
from core.models import Library, Title
from core.models.titles import title_matches
from core.pages import number_in
from formats.words import printable
from serials.models import Piece, Subscription
from serials.models.pieces import HELD
from serials.views.public import PUBLIC, neighbours_of, public_url

TITLES_ON_A_PAGE = 50
TITLES_TO_PRINT = 1000
MOST_ARRIVALS = 100
RECENT = timedelta(30)
_LAST_PAGE = 100_000


def _where(copy: Subscription) -> str:
    return ", ".join(filter(None, (str(copy.branch or ""), copy.unbound_location, copy.call_number)))


def _titles(request: HttpRequest) -> QuerySet[Title]:
    titles = Title.objects.filter(Exists(PUBLIC.filter(title=OuterRef("pk"))))
    if text := request.GET.get("q", "").strip()[:200]:
        titles = titles.filter(title_matches(text))
    letter = request.GET.get("letter", "").lower()
    if letter == "other":
        titles = titles.exclude(sort_name__regex="^[a-z]")
    elif len(letter) == 1:
        titles = titles.filter(sort_name__startswith=letter)
    return titles.order_by("sort_name", "pk")


def _entries(titles: list[Title]) -> list[dict[str, Any]]:
    shown = PUBLIC.filter(title__in=titles)
    bring_statements_up_to_date(shown)
    statements = dict(Statement.objects.filter(subscription__in=shown).values_list("subscription", "text"))
    copies = defaultdict(list)
    for copy in shown.select_related("branch").order_by("pk"):
        copies[copy.title_id].append({"where": _where(copy), "holdings": statements.get(copy.pk, "")})
    neighbours = neighbours_of(titles)
    return [
        {"title": str(one), "issn": one.issn, "url": public_url(one), "copies": copies[one.pk], **neighbours[one.pk]}
        for one in titles
    ]


@login_not_required
@require_safe
def a_to_z(request: HttpRequest) -> HttpResponse:
    size = TITLES_TO_PRINT if "print" in request.GET else TITLES_ON_A_PAGE
    number = min(number_in(request.GET, "page") or 1, _LAST_PAGE)
    titles = list(_titles(request)[(number - 1) * size : number * size + 1])
    context = {
        "library": Library.current().name,
        "letters": ascii_lowercase,
        "entries": _entries(titles[:size]),
        "previous": number - 1,
        "following": number + 1 if len(titles) > size else 0,
    }
    return render(request, "collection/a_to_z.html", context)


def _arrivals() -> list[dict[str, Any]]:
    since = timezone.localdate() - RECENT
    public = Exists(PUBLIC.filter(pk=OuterRef("subscription")))
    # Asked for what is held, SQLite would go by the index of states and read every piece that ever came.
    recent = Piece.objects.filter(public, public=True, received_date__gte=since).exclude(~HELD)
    keys = list(recent.order_by("-received_date", "-pk").values_list("pk", flat=True)[:MOST_ARRIVALS])
    pieces = Piece.objects.select_related("issue", "subscription__title", "subscription__branch").in_bulk(keys)
    return [_arrival(pieces[key]) for key in keys if key in pieces]


def _arrival(piece: Piece) -> dict[str, Any]:
    copy: Subscription = piece.subscription
    return {
        "key": piece.pk,
        "title": str(copy.title),
        "url": public_url(copy.title),
        "issue": piece.in_words,
        "day": piece.received_date,
        "where": _where(copy),
        "note": piece.public_note,
    }


@login_not_required
@require_safe
def arrivals(request: HttpRequest) -> HttpResponse:
    return render(request, "collection/arrivals.html", {"library": Library.current().name, "arrivals": _arrivals()})


class ArrivalsFeed(Feed):
    feed_type = Atom1Feed
    link = reverse_lazy("public_arrivals")

    def get_object(self, request: HttpRequest, *args: Any, **kwargs: Any) -> str:
        return request.build_absolute_uri(reverse("public_arrivals"))

    def author_name(self) -> str:
        return printable(Library.current().name)

    def title(self) -> str:
        return _("{library}: recent arrivals").format(library=self.author_name())

    def items(self, address: str) -> list[dict[str, Any]]:
        return [arrival | {"id": f"{address}#{arrival['key']}"} for arrival in _arrivals()]

    def item_title(self, item: dict[str, Any]) -> str:
        return printable(f"{item['title']}: {item['issue']}")

    def item_description(self, item: dict[str, Any]) -> str:
        """A summary is read as HTML."""
        return escape(printable(" ".join(filter(None, (item["where"], item["note"])))))

    def item_link(self, item: dict[str, Any]) -> str:
        return item["url"]

    def item_guid(self, item: dict[str, Any]) -> str:
        return item["id"]

    def item_updateddate(self, item: dict[str, Any]) -> datetime:
        return timezone.make_aware(datetime.combine(item["day"], time()))


@login_not_required
@require_safe
def arrivals_feed(request: HttpRequest) -> HttpResponse:
    return ArrivalsFeed()(request)
