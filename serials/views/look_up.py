"""Where a scan, or what is typed in the desk's search box, leads."""

from collections.abc import Callable
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from core.access import ANYONE, Role, page, visible
from core.errors import Refusal
from core.models.titles import sort_name_of
from core.pages import form_page, number_in, submitted
from formats.barcodes import Scan, read_scan
from serials.forms.issues import LinkCodeForm
from serials.models import BoundVolume, Piece, Subscription
from serials.services import finding, jumping
from serials.services.offering import (
    copy_to_open,
    opened_by_scan,
)

from .receipts import kind_asked, location_of

SCANNERS: list[Callable[[str], str | None]] = []
"""Higher apps' own barcodes: each gives the page for a code that it knows."""


def _open(subscription_id: int, **query: Any) -> HttpResponse:
    return redirect(f"{reverse('desk_subscription', args=[subscription_id])}?{urlencode(query)}")


def _open_card(request: HttpRequest) -> Subscription | None:
    """The subscription that was on the screen when the text was typed."""
    key = number_in(request.GET, "at")
    return visible(Subscription.objects.filter(pk=key)).first() if key else None


def _along_the_card(request: HttpRequest, text: str) -> HttpResponse | None:
    subscription = _open_card(request)
    if not subscription:
        return None
    kind = kind_asked(request)
    if piece := jumping.piece_named(subscription, kind, text):
        return _open(subscription.pk, piece=piece.pk, **_note_read(request))
    if ends := jumping.range_named(subscription, kind, text):
        return redirect(f"{reverse('issue_range', args=[ends[0].pk])}?last={ends[1].pk}")
    if not jumping.could_name_issues(text) or _is_a_name(request, text):
        return None
    number = jumping.number_in_text(text)
    missed = {"missed": text} if number is None else {"number": number}
    return _open(subscription.pk, kind=kind, **missed, **_note_read(request))


def _is_a_name(request: HttpRequest, text: str) -> bool:
    """Whether a title begins with just these words, as 1843 does, or they are a call number."""
    opening = f"{sort_name_of(text)} "
    found = finding.search_subscriptions(text, location_of(request))
    return any(f"{one.title.sort_name} ".startswith(opening) or one.call_number == text for one in found)


def _month_on_the_card(request: HttpRequest, text: str) -> HttpResponse | None:
    subscription = _open_card(request)
    piece = jumping.piece_of_month(subscription, kind_asked(request), text) if subscription else None
    return _open(piece.subscription_id, piece=piece.pk, **_note_read(request)) if piece else None


def _note_read(request: HttpRequest) -> dict[str, str]:
    return {"read": "1"} if request.GET.get("read") else {}


def _scanned(request: HttpRequest, scan: Scan, text: str) -> HttpResponse | None:
    subscription, piece = opened_by_scan(scan, location_of(request))
    if piece:
        return _open(piece.subscription_id, piece=piece.pk, addon=scan.addon, doubtful="1" if scan.doubtful else "")
    if subscription:
        unmatched = "1" if scan.numbers or scan.chronology else ""
        return _open(subscription.pk, addon=scan.addon, unmatched=unmatched)
    if scan.issn:
        return redirect(f"{reverse('subscription_start')}?{urlencode({'q': text})}")
    return redirect(f"{reverse('link_code')}?{urlencode({'scan': text})}")


def look_up(request: HttpRequest, text: str) -> HttpResponse | None:
    """The page for the text, or None if nothing at this desk matches it."""
    if response := _along_the_card(request, text):
        return response
    if piece := visible(Piece.objects.filter(barcode=text)).first():
        return _open(piece.subscription_id, piece=piece.pk)
    if volume := visible(BoundVolume.objects.filter(barcode=text)).first():
        return redirect(volume)
    if url := next(filter(None, (scanner(text) for scanner in SCANNERS)), None):
        return redirect(url)
    if scan := read_scan(text):
        return _scanned(request, scan, text)
    found = finding.search_subscriptions(text, location_of(request))
    return _open(copy_to_open(found).pk, q=text) if found else _month_on_the_card(request, text)


@page(*ANYONE)
def suggest(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("q", "").strip()[:200]
    subscription = _open_card(request) if text else None
    if subscription and (piece := jumping.piece_named(subscription, kind_asked(request), text)):
        return render(request, "serials/matches.html", {"jump": piece})
    if subscription and jumping.could_name_issues(text) and not _is_a_name(request, text):
        return HttpResponse()
    found = finding.search_subscriptions(text, location_of(request)) if text else []
    return render(request, "serials/matches.html", {"found": found, "q": text})


@page(Role.RECEIVING)
def link_code(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("scan", "")
    scan = read_scan(text)
    if not scan or not scan.code:
        raise Refusal(_("That is not a cover barcode."))

    def save(data: dict[str, Any]) -> HttpResponse:
        finding.link_cover_code(scan.code, data["title"])
        return redirect(f"{reverse('desk')}?{urlencode({'q': text})}")

    form = LinkCodeForm(submitted(request))
    form.fields["title"].widget.attrs["autofocus"] = True
    intro = _("No subscription at this desk has the code {code}. Link it once, and the next scan finds the title.")
    return form_page(
        request,
        form,
        save,
        _("Which title is this?"),
        "serials/link_code.html",
        scan=urlencode({"q": text}),
        intro=intro.format(code=scan.code),
        submit=_("Link"),
    )
