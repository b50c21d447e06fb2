"""The check-in desk: search or scan, Enter, Enter."""

from collections.abc import Callable
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions.models import Letter
from acquisitions.views.claiming import mail_and_report
from core.access import ANYONE, WRITERS, Role, action, fetch, page, visible
from core.actor import current_actor
from core.errors import Refusal
from core.labels import LABEL_SIZES
from core.models import Library
from core.pages import done, form_page, key_in, number_in, submitted
from core.questions import answers_in
from core.selection import ticked
from formats.barcodes import read_scan
from serials.forms.issues import LevelsForm, LinkCodeForm
from serials.forms.subscriptions import places_in_use
from serials.models import BoundVolume, DeskAction, Kind, Pattern, Piece, State, Subscription
from serials.prediction import Levels
from serials.services import finding
from serials.services.check_in import check_in
from serials.services.claims import claim_at_desk
from serials.services.expecting import top_up_one
from serials.services.oddities import receive_typed
from serials.services.offering import (
    copy_to_open,
    gaps_before,
    numbered_and_unpublished,
    other_copies,
    require_notes_read,
)
from serials.services.patterns import current_pattern
from serials.services.receiving import already_received
from serials.services.records import PIECES, SUBSCRIPTIONS
from serials.services.title_line import change_of
from serials.services.undo import undo_action

SCANNERS: list[Callable[[str], str | None]] = []
"""Higher apps' own barcodes: each gives the page for a code that it knows."""


def after_action(done_action: DeskAction) -> HttpResponse:
    return HttpResponseRedirect(f"{reverse('desk')}?done={done_action.pk}")


def kind_asked(request: HttpRequest) -> str:
    return request.GET.get("kind", "") if request.GET.get("kind") in Kind.values else Kind.MAIN


def receipt_options(request: HttpRequest) -> tuple[bool, str]:
    """Whether the urgent note was acknowledged, and the item barcode."""
    return "acknowledged" in request.POST, request.POST.get("barcode", "").strip()


def copies_ticked(request: HttpRequest, piece: Piece) -> list[Piece]:
    """The other copies that are ticked or, on request, all of them."""
    if "all" in request.POST:
        others = list(other_copies(piece))
    else:
        others = [fetch(PIECES, pk) for pk in dict.fromkeys(ticked(request)) if pk != piece.pk]
    read = {key_in(value) or 0 for value in request.POST.getlist("read")}
    require_notes_read(others, read)
    return others


def _location(request: HttpRequest) -> str:
    return request.session.get("receipt_location", "")


def _open(subscription_id: int, **query: Any) -> HttpResponse:
    return redirect(f"{reverse('desk_subscription', args=[subscription_id])}?{urlencode(query)}")


def _look_up(request: HttpRequest, text: str) -> HttpResponse | None:
    if piece := visible(Piece.objects.filter(barcode=text)).first():
        return _open(piece.subscription_id, piece=piece.pk)
    if volume := visible(BoundVolume.objects.filter(barcode=text)).first():
        return redirect(volume)
    if url := next(filter(None, (scanner(text) for scanner in SCANNERS)), None):
        return redirect(url)
    scan = read_scan(text)
    if scan and (found := finding.scanned_subscriptions(scan, _location(request))):
        pieces = [piece for subscription in found if (piece := finding.scanned_piece(subscription, scan))]
        if pieces:
            piece = min(pieces, key=lambda piece: piece.state == State.RECEIVED)
            return _open(piece.subscription_id, piece=piece.pk, addon=scan.addon, doubtful="1" if scan.doubtful else "")
        unmatched = "1" if scan.numbers or scan.chronology else ""
        return _open(copy_to_open(found).pk, addon=scan.addon, unmatched=unmatched)
    if scan and scan.code:
        return redirect(f"{reverse('link_code')}?{urlencode({'scan': text})}")
    found = finding.search_subscriptions(text, _location(request))
    return _open(copy_to_open(found).pk, q=text) if found else None


def _aftermath(done_action: DeskAction) -> dict[str, Any]:
    """What to tell the librarian after an action: treatment, labels, and issues still out."""
    received = list(visible(PIECES.filter(pk__in=done_action.received, state=State.RECEIVED)))
    labels = [piece for piece in received if piece.subscription.print_label]
    return {
        "action": done_action,
        "received": received,
        "gaps": gaps_before(received),
        "labels": ",".join(str(piece.pk) for piece in labels),
        "labels_at_once": labels and LABEL_SIZES[Library.current().label_size].per_sheet == 1,
        "today": timezone.localdate(),
        "unpublished": numbered_and_unpublished(done_action),
    }


@page(Role.RECEIVING)
def desk(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("q", "").strip()[:200]
    if text and (response := _look_up(request, text)):
        return response
    actions = visible(DeskAction.objects.select_related("subscription__title", "subscription__branch"))
    recent = list(actions.filter(user_name=current_actor().name).order_by("-pk")[:7])
    just_done = next(
        (entry for entry in recent if entry.pk == number_in(request.GET, "done") and not entry.undone), None
    )
    earlier = [entry for entry in recent if entry is not just_done]
    context: dict[str, Any] = {"q": text, "recent": earlier, "location": _location(request)}
    # Claiming a gap leaves the receipt on the screen, but it is the claim that Alt+U must undo.
    context["newest"] = next(entry for entry in recent if not entry.undone) if just_done else None
    context |= {"locations": places_in_use("receipt_location")} if not just_done else _aftermath(just_done)
    return render(request, "serials/desk.html", context)


@page(*ANYONE)
def suggest(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("q", "").strip()[:200]
    found = finding.search_subscriptions(text, _location(request)) if text else []
    return render(request, "serials/matches.html", {"found": found, "q": text})


@action(Role.RECEIVING)
def set_location(request: HttpRequest) -> HttpResponse:
    chosen = request.POST.get("location", "")
    request.session["receipt_location"] = chosen if chosen in places_in_use("receipt_location") else ""
    return redirect("desk")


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
    if piece.issue.months_ahead and piece.issue.cover_date:
        days = (piece.issue.cover_date - timezone.localdate()).days
        doubts.append(_("This issue is dated {days} days from now.").format(days=days))
    return doubts


def _also_matching(request: HttpRequest, subscription: Subscription) -> list[Subscription]:
    text = request.GET.get("q", "")
    found = finding.search_subscriptions(text, _location(request)) if text else []
    return [other for other in found if other != subscription]


@page(Role.RECEIVING)
def desk_subscription(request: HttpRequest, pk: int) -> HttpResponse:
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
        "others": [other for other in (*offer.gaps, *offer.coming[:6]) if other != piece],
        "unread": subscription.urgent_note and "read" not in request.GET,
        "also": _also_matching(request, subscription),
        "change": change_of(subscription.title_id) if subscription.status not in subscription.RUNNING else None,
    }
    if piece:
        context["copies"] = other_copies(piece)
        context["duplicate"] = piece.held and already_received(piece)
        context["doubts"] = _doubts(request, piece)
        return render(request, "serials/receive.html", context)
    pattern = current_pattern(subscription.title_id, kind)
    context["pattern"] = pattern
    context["beyond"] = pattern.label_for(beyond.levels) if beyond else ""
    last_in = offer.latest.issue.levels if offer.latest else pattern.last_levels
    form = _typed_form(request, pattern, beyond.levels if beyond else last_in)

    def save(data: dict[str, Any]) -> HttpResponse:
        ask = answers_in(request.POST)
        return after_action(receive_typed(subscription, kind, form.levels(), *receipt_options(request), ask))

    return form_page(request, form, save, "", "serials/receive.html", **context)


@action(Role.RECEIVING)
def receive(request: HttpRequest, pk: int) -> HttpResponse:
    piece = fetch(Piece, pk)
    others = copies_ticked(request, piece)
    done_action = check_in([pk, *(other.pk for other in others)], *receipt_options(request))
    if (addon := number_in(request.POST, "addon")) is not None:
        finding.remember_addon(piece, addon)
    return after_action(done_action)


@action(*WRITERS)
def claim_gap(request: HttpRequest, pk: int) -> HttpResponse:
    done_action = claim_at_desk(fetch(PIECES, pk))
    mail_and_report(request, [done_action.letter] if done_action.letter else [])
    if done_action.letter and done_action.letter.state == Letter.State.READY:
        return done(
            request, _("{done}. It counts once it is printed or downloaded from the outbox.").format(done=done_action)
        )
    return done(request, f"{done_action}.")


@action(Role.RECEIVING)
def undo(request: HttpRequest, pk: int) -> HttpResponse:
    return done(request, _("Undone: {summary}.").format(summary=undo_action(pk)))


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
        request, form, save, _("Which title is this?"), intro=intro.format(code=scan.code), submit=_("Link")
    )
