"""The desk's first page: the search box, what is expected today, and the work just done."""

from datetime import timedelta
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions.models import Letter
from acquisitions.views.claiming import mail_and_report
from core.access import WRITERS, Role, action, fetch, page, visible
from core.actor import current_actor
from core.errors import Refusal
from core.pages import done, number_in
from core.selection import ticked
from serials.forms.subscriptions import places_in_use
from serials.models import DeskAction, Kind
from serials.services import finding
from serials.services.check_in import check_in
from serials.services.claims import claim_at_desk
from serials.services.records import PIECES
from serials.services.today import expected_today
from serials.services.undo import undo_action

from .bench import desk_subscription as desk_subscription
from .bench import receive as receive
from .card import desk_card
from .cautions import caution_page
from .look_up import SCANNERS as SCANNERS
from .look_up import link_code as link_code
from .look_up import look_up
from .look_up import suggest as suggest
from .receipts import after_action as after_action
from .receipts import aftermath, location_of
from .receipts import copies_ticked as copies_ticked
from .receipts import kind_asked as kind_asked
from .receipts import receipt_options as receipt_options

ACTIONS_SHOWN = 7
_JUST_NOW = timedelta(minutes=10)


def _just_done(done_action: DeskAction) -> dict[str, Any]:
    context = aftermath(done_action)
    if not context["several_titles"]:
        own = [piece for piece in context["received"] if piece.subscription_id == done_action.subscription_id]
        context["subscription"] = done_action.subscription
        context["piece"] = own[-1] if own else None
        context["kind"] = own[-1].issue.kind if own else Kind.MAIN
        middle = context["piece"] or finding.offer_for(done_action.subscription).likely
        context["card"] = desk_card(done_action.subscription, context["kind"], middle.pk if middle else None)
    return context


@page(Role.RECEIVING)
def desk(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("q", "").strip()[:200]
    if text and (response := look_up(request, text)):
        return response
    actions = visible(DeskAction.objects.select_related("subscription__title", "subscription__branch").defer("terms"))
    recent = list(actions.filter(user_name=current_actor().name).order_by("-pk")[:ACTIONS_SHOWN])
    standing = [entry for entry in recent if not entry.undone]
    just_done = next((entry for entry in standing if entry.pk == number_in(request.GET, "done")), None)
    context: dict[str, Any] = {
        "q": text,
        "recent": [entry for entry in recent if entry is not just_done],
        # Claiming a gap leaves the receipt on the screen, but it is the claim that Alt+U must undo.
        "newest": standing[0] if standing else None,
        "location": location_of(request),
        "today": timezone.localdate(),
    }
    if just_done:
        context |= _just_done(just_done)
    else:
        context["locations"] = places_in_use("receipt_location")
    if "card" not in context:
        context["expected"] = expected_today(location_of(request))
    return render(request, "serials/desk.html", context)


@action(Role.RECEIVING)
def receive_ticked(request: HttpRequest) -> HttpResponse:
    """The list shows each urgent note beside its box and leaves that box empty, so a tick says that it was read."""
    ids = list(dict.fromkeys(ticked(request)))
    if not ids:
        raise Refusal(_("Tick the issues that have come."))
    return after_action(check_in(ids, acknowledged=True))


@action(Role.RECEIVING)
def set_location(request: HttpRequest) -> HttpResponse:
    chosen = request.POST.get("location", "")
    request.session["receipt_location"] = chosen if chosen in places_in_use("receipt_location") else ""
    return redirect("desk")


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
    receipt = visible(DeskAction.objects.filter(pk=pk, undone=False)).first()
    if receipt and (caution := caution_page(request, receipt.received, timezone.now() - receipt.at < _JUST_NOW)):
        return caution
    return done(request, _("Undone: {summary}.").format(summary=undo_action(pk)))
