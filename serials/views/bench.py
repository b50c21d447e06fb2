"""One subscription at the desk: the issue on offer, with its card, its place and its notes."""

from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRedirect

from core.access import Role, action, fetch, page
from core.pages import HtmxRequest, form_page, number_in, submitted
from core.questions import answers_in
from core.selection import ticked
from serials.forms.issues import LevelsForm
from serials.models import Kind, Pattern, Piece, Subscription
from serials.prediction import Levels
from serials.services import finding, jumping
from serials.services.check_in import check_in
from serials.services.expecting import top_up_one
from serials.services.oddities import receive_typed
from serials.services.offering import (
    other_copies,
    other_running_copies,
    require_note_read,
)
from serials.services.patterns import current_pattern
from serials.services.receiving import already_received
from serials.services.records import SUBSCRIPTIONS
from serials.services.title_line import change_of

from .card import desk_card
from .cells import Cell
from .receipts import after_action, aftermath, copies_ticked, details_given, kind_asked, location_of, receipt_options


def _typed_form(request: HttpRequest, pattern: Pattern, values: Levels) -> LevelsForm:
    form = LevelsForm(submitted(request), pattern.captions.levels, values)
    form.fields[(pattern.captions.numbers or pattern.captions.levels)[-1].code].widget.attrs["autofocus"] = True
    return form


def _doubts(request: HttpRequest, piece: Piece) -> list[str]:
    """Reasons to think that the issue on the screen is not the one in the librarian's hand."""
    doubts = []
    addon = number_in(request.GET, "addon")
    if request.GET.get("unmatched"):
        doubts.append(_("The scanned code names an issue that is not predicted."))
    if addon is not None and not finding.addon_fits(piece.issue, addon):
        doubts.append(_("The scanned code ends in {addon}, which does not fit this issue.").format(addon=f"{addon:02}"))
    if piece.months_early and piece.issue.cover_date:
        days = (piece.issue.cover_date - timezone.localdate()).days
        doubts.append(_("This issue is dated {days} days from now.").format(days=days))
    return doubts


def _also_matching(request: HttpRequest, subscription: Subscription) -> list[Subscription]:
    text = request.GET.get("q", "")
    found = finding.search_subscriptions(text, location_of(request)) if text else []
    return [other for other in found if other != subscription]


def _further_copies(request: HttpRequest, copies: list[Subscription]) -> list[Subscription]:
    """For a typed issue: the other copies that are ticked or, on request, all of them."""
    chosen = [copy for copy in copies if "all" in request.POST or copy.pk in ticked(request)]
    for copy in chosen:
        require_note_read(copy, str(copy.pk) in request.POST.getlist("read"))
    return chosen


def _typed_receipt(
    request: HtmxRequest, subscription: Subscription, template: str, context: dict[str, Any]
) -> HttpResponse:
    """Where no issue is on offer, staff type its numbers over those of the last one."""
    kind = context["kind"]
    latest = context["offer"].latest
    beyond = context["beyond"]
    pattern = current_pattern(subscription.title_id, kind)
    last_in = latest.issue.levels if latest else pattern.last_levels
    form = _typed_form(request, pattern, beyond.levels if beyond else last_in)
    copies = list(other_running_copies(subscription))

    def save(data: dict[str, Any]) -> HttpResponse:
        receipt = receive_typed(
            subscription,
            kind,
            form.levels(),
            *receipt_options(request),
            ask=answers_in(request.POST),
            others=_further_copies(request, copies),
            details=details_given(request),
        )
        return after_action(receipt)

    context |= {
        "pattern": pattern,
        "beyond": pattern.label_for(beyond.levels) if beyond else "",
        "copies": [(copy.pk, copy) for copy in copies],
        "ticked": ticked(request),
    }
    return form_page(request, form, save, "", template, **context)


@page(Role.RECEIVING)
def desk_subscription(request: HtmxRequest, pk: int) -> HttpResponse:
    subscription = fetch(SUBSCRIPTIONS, pk)
    top_up_one(subscription)
    asked = subscription.pieces.select_related("issue").filter(pk=number_in(request.GET, "piece") or 0).first()
    kind = asked.issue.kind if asked else kind_asked(request)
    offer = finding.offer_for(subscription, kind)
    beyond = None if asked or offer.coming else finding.next_after_the_end(subscription, kind, offer.latest)
    # A lapsed subscription's next issue is likelier to be in the post than one that went missing earlier.
    piece = None if beyond and subscription.lapsed else asked or offer.likely
    if request.method == "POST":
        piece = None
    context = {
        "subscription": subscription,
        "piece": piece,
        "kind": kind,
        "kinds": Kind.choices,
        "offer": offer,
        "beyond": beyond,
        "card": desk_card(subscription, kind, piece.pk if piece else None),
        "today": timezone.localdate(),
        "unread": subscription.urgent_note and "read" not in request.GET,
        "also": _also_matching(request, subscription),
        "change": change_of(subscription.title_id) if subscription.status not in subscription.RUNNING else None,
    }
    template = "serials/desk/bench.html" if request.htmx else "serials/receive.html"
    if not piece:
        return _typed_receipt(request, subscription, template, context)
    context["copies"] = [(other.pk, other.subscription) for other in other_copies(piece)]
    context["duplicate"] = piece.held and already_received(piece)
    context["doubts"] = _doubts(request, piece)
    context["unknown_number"] = None if asked else number_in(request.GET, "number")
    context["missed"] = "" if asked else request.GET.get("missed", "")[:200]
    return render(request, template, context)


def _meant_as_a_jump(request: HtmxRequest, piece: Piece) -> HttpResponse | None:
    """The barcode box has the focus, so an issue's number that is typed to reach it lands there."""
    text = request.POST.get("barcode", "").strip()
    if not request.htmx or not text:
        return None
    if not jumping.piece_named(piece.subscription, piece.issue.kind, text):
        return None
    query = urlencode({"q": text, "at": piece.subscription_id, "kind": piece.issue.kind})
    return HttpResponseClientRedirect(f"{reverse('desk')}?{query}")


@action(Role.RECEIVING)
def receive(request: HtmxRequest, pk: int) -> HttpResponse:
    """The desk's script gets only what has changed on its screen. Anything else is sent to the whole page."""
    piece = fetch(Piece.objects.only("issue"), pk)
    if jump := _meant_as_a_jump(request, piece):
        return jump
    others = copies_ticked(request, piece)
    done_action = check_in([pk, *(other.pk for other in others)], *receipt_options(request), details_given(request))
    if (addon := number_in(request.POST, "addon")) is not None:
        finding.remember_addon(piece, addon)
    if not request.htmx:
        return after_action(done_action)
    context = {
        "newest": done_action,
        "cell": Cell(done_action.fresh_pieces[0]),
        "as_day": number_in(request.POST, "as_day"),
    }
    return render(request, "serials/desk/received.html", context | aftermath(done_action))
