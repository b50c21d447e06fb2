"""The check-in desk: search or scan, Enter, Enter."""

from collections.abc import Callable
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions.views.claiming import mail_and_report
from core.access import ANYONE, WRITERS, Role, action, fetch, page, visible
from core.actor import current_actor
from core.errors import Refusal
from core.labels import LABEL_SIZES
from core.listings import ticked
from core.models import Library
from core.pages import done, form_page, number_in, submitted
from formats.barcodes import read_scan
from serials.forms.issues import LevelsForm, LinkCodeForm
from serials.forms.subscriptions import places_in_use
from serials.models import BoundVolume, DeskAction, Kind, Pattern, Piece, State, Subscription
from serials.models.pieces import CLAIMABLE, RECEIVABLE
from serials.services import finding
from serials.services.claims import claim_at_desk
from serials.services.expecting import top_up_one
from serials.services.oddities import receive_typed
from serials.services.patterns import current_pattern
from serials.services.receiving import already_received
from serials.services.records import PIECES, SUBSCRIPTIONS
from serials.services.undo import check_in, undo_action

SCANNERS: list[Callable[[str], str | None]] = []
"""Higher apps' own barcodes: each gives the page for a code that it knows."""


def after_action(done_action: DeskAction) -> HttpResponse:
    return HttpResponseRedirect(f"{reverse('desk')}?done={done_action.pk}")


def kind_asked(request: HttpRequest) -> str:
    return request.GET.get("kind", "") if request.GET.get("kind") in Kind.values else Kind.MAIN


def receipt_options(request: HttpRequest) -> tuple[bool, str]:
    """Whether the urgent note was acknowledged, and the item barcode."""
    return "acknowledged" in request.POST, request.POST.get("barcode", "").strip()


def _location(request: HttpRequest) -> str:
    return request.session.get("receipt_location", "")


def _open(subscription_id: int, **query: Any) -> HttpResponse:
    return redirect(f"{reverse('desk_subscription', args=[subscription_id])}?{urlencode(query)}")


def _next_copy(found: list[Subscription]) -> Subscription:
    """Of the best title's copies, the one that is furthest behind."""
    copies = [one for one in found if one.title_id == found[0].title_id and one.status in one.RUNNING]
    if len(copies) < 2:
        return found[0]
    latest = {one.pk: finding.offer_for(one).latest for one in copies}
    return min(copies, key=lambda one: piece.issue.sort_key if (piece := latest[one.pk]) else "")


def _look_up(request: HttpRequest, text: str) -> HttpResponse | None:
    if piece := visible(Piece.objects.filter(barcode=text)).first():
        return _open(piece.subscription_id, piece=piece.pk)
    if volume := visible(BoundVolume.objects.filter(barcode=text)).first():
        return redirect(volume)
    if url := next(filter(None, (scanner(text) for scanner in SCANNERS)), None):
        return redirect(url)
    scan = read_scan(text)
    if scan and (found := finding.scanned_subscriptions(scan, _location(request))):
        pieces = [piece for one in found if (piece := finding.scanned_piece(one, scan))]
        if pieces:
            piece = min(pieces, key=lambda piece: piece.state == State.RECEIVED)
            return _open(piece.subscription_id, piece=piece.pk, addon=scan.addon, doubtful="1" * scan.doubtful)
        return _open(_next_copy(found).pk, addon=scan.addon, unmatched="1" * bool(scan.numbers or scan.chronology))
    if scan and scan.code:
        return redirect(f"{reverse('link_code')}?{urlencode({'scan': text})}")
    found = finding.search_subscriptions(text, _location(request))
    return _open(_next_copy(found).pk, q=text) if found else None


def _aftermath(done_action: DeskAction) -> dict[str, Any]:
    """What to tell the librarian after an action: treatment, labels, and issues still out."""
    received = list(visible(PIECES.filter(pk__in=done_action.received, state=State.RECEIVED)))
    gaps = []
    for piece in received:
        earlier = piece.subscription.pieces.filter(
            issue__kind=piece.issue.kind, issue__sort_key__lt=piece.issue.sort_key
        )
        rows = earlier.order_by("-issue__sort_key").values_list("pk", "state")[:12]
        gaps += [pk for pk, state in rows if state in CLAIMABLE and not piece.issue.special][:3]
    labels = [piece for piece in received if piece.subscription.print_label]
    return {
        "action": done_action,
        "received": received,
        "gaps": PIECES.filter(pk__in=gaps).order_by("issue__sort_key") if gaps else [],
        "labels": ",".join(str(piece.pk) for piece in labels),
        "labels_at_once": labels and LABEL_SIZES[Library.current().label_size].per_sheet == 1,
        "today": timezone.localdate(),
    }


@page(Role.RECEIVING)
def desk(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("q", "").strip()[:200]
    if text and (response := _look_up(request, text)):
        return response
    actions = visible(DeskAction.objects.select_related("subscription__title", "subscription__branch"))
    recent = list(actions.filter(user_name=current_actor().name).order_by("-pk")[:7])
    just_done = next((one for one in recent if one.pk == number_in(request.GET, "done") and not one.undone), None)
    context = {"q": text, "recent": [one for one in recent if one is not just_done], "location": _location(request)}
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


def _typed_form(request: HttpRequest, subscription: Subscription, kind: str, latest: Piece | None) -> LevelsForm:
    pattern = current_pattern(subscription.title_id, kind)
    form = LevelsForm(
        submitted(request), pattern.captions.levels, latest.issue.levels if latest else pattern.last_levels
    )
    form.fields[(pattern.captions.numbers or pattern.captions.levels)[-1].code].widget.attrs["autofocus"] = True
    return form


@page(Role.RECEIVING)
def desk_subscription(request: HttpRequest, pk: int) -> HttpResponse:
    subscription = fetch(SUBSCRIPTIONS, pk)
    top_up_one(subscription)
    asked = subscription.pieces.select_related("issue").filter(pk=number_in(request.GET, "piece") or 0).first()
    kind = asked.issue.kind if asked else kind_asked(request)
    offer = finding.offer_for(subscription, kind)
    piece = asked or offer.likely
    copies = visible(PIECES.filter(issue=piece.issue, state__in=RECEIVABLE)).exclude(pk=piece.pk) if piece else []
    text = request.GET.get("q", "")
    context = {
        "subscription": subscription,
        "piece": piece,
        "kind": kind,
        "kinds": Kind.choices,
        "offer": offer,
        "others": [other for other in (*offer.gaps, *offer.coming[:6]) if other != piece],
        "copies": copies,
        "duplicate": piece and piece.state == State.RECEIVED and already_received(piece),
        "unread": subscription.urgent_note and "read" not in request.GET,
        "also": [one for one in finding.search_subscriptions(text, _location(request)) if one != subscription]
        if text
        else [],
        "unreviewed": not piece
        and Pattern.objects.filter(title=subscription.title_id, kind=kind).exclude(review="").exists(),
    }
    if piece and request.method != "POST":
        return render(request, "serials/receive.html", context)
    form = _typed_form(request, subscription, kind, offer.latest)

    def save(data: dict[str, Any]) -> HttpResponse:
        return after_action(receive_typed(subscription, kind, form.levels(), *receipt_options(request)))

    return form_page(request, form, save, "", "serials/receive.html", **{**context, "piece": None})


@action(Role.RECEIVING)
def receive(request: HttpRequest, pk: int) -> HttpResponse:
    """Receives the piece, with the other copies that are ticked or, on request, all of them."""
    others = ticked(request)
    if "all" in request.POST:
        copies = Piece.objects.filter(issue=fetch(Piece, pk).issue_id, state__in=RECEIVABLE)
        others = list(visible(copies).values_list("pk", flat=True))
    ids = list(dict.fromkeys([pk, *others]))
    # The form's own acknowledgement is for this copy; another copy's urgent note needs its own tick.
    noted = visible(PIECES.filter(pk__in=ids[1:])).exclude(subscription__urgent_note="") if others else ()
    if unread := next((piece for piece in noted if str(piece.pk) not in request.POST.getlist("read")), None):
        raise Refusal(
            _("Tick that you have read the urgent note of {copy}.").format(copy=unread.subscription.copy_name)
        )
    done_action = check_in(ids, *receipt_options(request))
    if (addon := number_in(request.POST, "addon")) is not None:
        finding.remember_addon(fetch(Piece, pk), addon)
    return after_action(done_action)


@action(*WRITERS)
def claim_gap(request: HttpRequest, pk: int) -> HttpResponse:
    done_action = claim_at_desk(fetch(PIECES, pk))
    mail_and_report(request, [done_action.letter] if done_action.letter else [])
    return done(request, f"{done_action}.")


@action(Role.RECEIVING)
def undo(request: HttpRequest, pk: int) -> HttpResponse:
    return done(request, _("Undone: {summary}.").format(summary=undo_action(pk)))


@page(Role.RECEIVING)
def link_code(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("scan", "")
    if not (scan := read_scan(text)) or not scan.code:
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
