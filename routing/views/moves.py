"""What moves an issue: a scanned slip, the buttons on its round's page, and sending it out by hand."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from core.access import Role, action, fetch, page
from core.errors import Refusal
from core.pages import HtmxRequest, done, form_page, number_in, submitted
from routing.forms import ChooseReaderForm, RouteByHandForm
from routing.models import Round, Step
from routing.services import rounds as service
from routing.services.losses import lose_on_the_way
from routing.services.sending import route_by_hand
from routing.services.steps import last_step
from serials.forms.issues import NoteForm
from serials.services.records import PIECES


def undoable_step(routing_round: Round) -> Step | None:
    step = last_step(routing_round.piece_id)
    return step if step and step.kind == service.MOVED else None


def _where_it_is(routing_round: Round) -> tuple[str, Round | None]:
    """In words; and the next list's round, if that has just begun."""
    piece = routing_round.piece
    following = None
    if routing_round.holder:
        message = _("{title}, {issue}: now with {reader}.")
    else:
        message = _("{title}, {issue}: returned.")
        following = service.ROUNDS.filter(piece=piece, state=Round.State.OUT).first()
    text = message.format(title=piece.subscription.title, issue=piece, reader=routing_round.holder)
    if routing_round.skipped_a_list:
        text += " " + _("A later list was skipped, since none of its readers is here.")
    if routing_round.holder and routing_round.holder.away_on(timezone.localdate()):
        text += " " + _("Mind that they are {absence}.").format(absence=routing_round.holder.absence)
    return text, following


def _report(request: HttpRequest, routing_round: Round, to: Round | None = None) -> HttpResponse:
    text, following = _where_it_is(routing_round)
    response = done(request, text, following or to)
    if following:
        messages.warning(request, _("It goes on to the next list now. Its slip has its dates."))
    return response


def _move_scanned(request: HttpRequest) -> Round:
    code = request.POST.get("code", "")
    routing_round = service.round_with_code(code)
    if not routing_round:
        raise Refusal(
            _("“{code}” is not the barcode of a routing slip, or it is another branch's.").format(code=code[:40])
        )
    move = service.return_issue if request.POST.get("mode") == "return" else service.pass_on
    return move(routing_round.pk)


@action(Role.RECEIVING)
def scan(request: HtmxRequest) -> HttpResponse:
    """Passes on or returns the issue whose slip was scanned. A page's script gets a note to show, and stays."""
    if not request.htmx:
        return _report(request, _move_scanned(request))
    try:
        routing_round = _move_scanned(request)
    except Refusal as refusal:
        return render(request, "routing/scanned.html", {"fault": refusal})
    text, following = _where_it_is(routing_round)
    context = {"text": text, "round": routing_round, "following": following, "step": undoable_step(routing_round)}
    return render(request, "routing/scanned.html", context)


@action(Role.RECEIVING)
def pass_on(request: HttpRequest, pk: int) -> HttpResponse:
    return _report(request, service.pass_on(pk, number_in(request.POST, "holder")))


@action(Role.RECEIVING)
def take_back(request: HttpRequest, pk: int) -> HttpResponse:
    return _report(request, service.return_issue(pk))


@action(Role.RECEIVING)
def call_off(request: HttpRequest, pk: int) -> HttpResponse:
    service.call_off(pk)
    return done(request, _("This list will not get the issue."))


@action(Role.RECEIVING)
def undo(request: HtmxRequest, pk: int) -> HttpResponse:
    try:
        routing_round = service.undo_move(pk, number_in(request.POST, "step"))
    except Refusal as refusal:
        if not request.htmx:
            raise
        return render(request, "routing/scanned.html", {"fault": refusal})
    text = _("Undone. {where}").format(where=_where_it_is(routing_round)[0])
    if request.htmx:
        return render(request, "routing/scanned.html", {"text": text, "round": routing_round})
    return done(request, text, routing_round)


@page(Role.RECEIVING)
def hand_to(request: HttpRequest, pk: int) -> HttpResponse:
    routing_round = fetch(service.ROUNDS, pk)

    def save(data: dict[str, Any]) -> HttpResponse:
        return _report(request, service.hand_to(pk, data["reader"]), routing_round)

    form = ChooseReaderForm(submitted(request))
    form.fields["reader"].widget.attrs["autofocus"] = True
    intro = _("{issue}. The others on the list keep their turns.").format(issue=routing_round.piece.full_name)
    return form_page(request, form, save, _("Hand it to a reader"), intro=intro, submit=_("Hand over"))


@page(Role.RECEIVING)
def lose(request: HttpRequest, pk: int) -> HttpResponse:
    routing_round = fetch(service.ROUNDS, pk)

    def save(data: dict[str, Any]) -> HttpResponse:
        loss = lose_on_the_way(pk, data["note"])
        return done(request, _("It is marked as lost."), f"{reverse('desk')}?done={loss.pk}" if loss else routing_round)

    is_the_held_copy = routing_round.piece.held and not routing_round.of_an_earlier_copy
    intro = _("{issue} leaves the holdings, and its routing ends.")
    if not is_the_held_copy:
        intro = _("This is the damaged copy of {issue}. Its routing ends, and the holdings stay as they are.")
    intro = intro.format(issue=routing_round.piece.full_name)
    return form_page(
        request, NoteForm(submitted(request)), save, _("Mark it as lost"), intro=intro, submit=_("Mark lost")
    )


@page(Role.RECEIVING)
def send_out(request: HttpRequest, pk: int) -> HttpResponse:
    piece = fetch(PIECES, pk)

    def save(data: dict[str, Any]) -> HttpResponse:
        lists = [routing_list.pk for routing_list in data.get("lists", ())]
        routing_round = route_by_hand(pk, lists, data["reader"], data["days"])
        return _report(request, routing_round, routing_round)

    form = RouteByHandForm(submitted(request), piece.subscription)
    return form_page(request, form, save, _("Route it by hand"), intro=piece.full_name, submit=_("Send it out"))
