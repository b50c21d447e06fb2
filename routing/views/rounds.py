"""Pages for issues on their way, with their slips and reminders."""

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from acquisitions.tasks import post_letters
from core.access import ANYONE, Role, action, fetch, page, visible
from core.errors import Refusal
from core.listings import Link, Listing
from core.models import Library
from core.pages import came_from, done, number_in
from core.selection import keys_in
from routing.filters import RoundFilter
from routing.models import Round
from routing.services import rounds as service
from routing.services.reminders import remind_readers
from routing.tables import RoundTable


class Rounds(Listing):
    name = "routed"
    title = _("Issues on their way")
    table = RoundTable
    filterset = RoundFilter
    order = ["holder_due"]
    columns = (
        "title=piece.subscription.title",
        "issue=piece",
        "slip=code",
        "leader",
        "loan",
        "started",
        "holder",
        "pass_on_by=holder_due",
        "due",
        "reminded",
    )
    links = [Link(_("Today's slips"), "slips")]
    empty = _("No issue is on its way. Checking in a copy that has a routing list sends it out.")
    template = "routing/rounds.html"

    def rows(self) -> QuerySet:
        return service.ROUNDS.filter(state=Round.State.OUT)


class Overdue(Rounds):
    title = _("Overdue with readers")
    links = []
    actions = [Link(_("Mail reminders"), "remind")]
    empty = _("Nothing is overdue.")

    def rows(self) -> QuerySet:
        return service.overdue_rounds(timezone.localdate())


@page(*ANYONE)
def show_round(request: HttpRequest, pk: int) -> HttpResponse:
    return render(request, "routing/round.html", {"record": fetch(service.SLIPS, pk)})


@page(*ANYONE)
def slips(request: HttpRequest) -> HttpResponse:
    ids = keys_in(request.GET)
    if ids:
        rounds = visible(service.SLIPS.filter(pk__in=ids)).order_by("piece", "position")
    else:
        rounds = service.slips_of_day(timezone.localdate())
    response = render(request, "routing/slips.html", {"rounds": rounds, "library": Library.current()})
    response["X-Frame-Options"] = "SAMEORIGIN"  # the desk prints from a hidden frame
    return response


def _report(request: HttpRequest, routing_round: Round) -> HttpResponse:
    if routing_round.holder:
        message = _("{title}, {issue}: now with {reader}.")
        following = None
    else:
        message = _("{title}, {issue}: returned.")
        following = Round.objects.filter(piece=routing_round.piece, state=Round.State.OUT).first()
    piece = routing_round.piece
    text = message.format(title=piece.subscription.title, issue=piece, reader=routing_round.holder)
    response = done(request, text, following)
    if following:
        messages.warning(request, _("It goes on to the next list now. Its slip has its dates."))
    return response


@action(Role.RECEIVING)
def scan(request: HttpRequest) -> HttpResponse:
    """Passes on the issue whose slip was scanned."""
    code = request.POST.get("code", "")
    routing_round = service.round_with_code(code)
    if not routing_round:
        raise Refusal(_("“{code}” is not the barcode of a routing slip.").format(code=code[:40]))
    return _report(request, service.pass_on(routing_round.pk))


@action(Role.RECEIVING)
def pass_on(request: HttpRequest, pk: int) -> HttpResponse:
    return _report(request, service.pass_on(pk, number_in(request.POST, "holder")))


@action(Role.RECEIVING)
def take_back(request: HttpRequest, pk: int) -> HttpResponse:
    return _report(request, service.return_issue(pk))


@action(Role.RECEIVING)
def remind(request: HttpRequest) -> HttpResponse:
    letters = remind_readers(Overdue.selected(request))
    if not letters:
        raise Refusal(_("These readers have no e-mail address, or have been reminded today."))
    message = _("Reminders on their way: {count}. The outbox shows any that fail.")
    messages.success(request, message.format(count=post_letters(letters)))
    return redirect(came_from(request))
