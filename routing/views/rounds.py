"""Pages for issues on their way, with their slips and reminders."""

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from acquisitions.models import Letter
from acquisitions.models.letters import UNDELIVERED
from acquisitions.tasks import post_letters
from core.access import ANYONE, Role, action, fetch, page, visible
from core.listings import Link, Listing
from core.models import Library
from core.pages import came_from
from core.partly import MOST_NAMED
from core.selection import keys_in
from routing.filters import RoundFilter
from routing.models import Round
from routing.services import rounds as service
from routing.services.reminders import write_reminders
from routing.services.slips import MOST_ON_A_SHORT_SLIP
from routing.tables import RoundTable

from .moves import pass_on as pass_on
from .moves import scan as scan
from .moves import take_back as take_back
from .moves import undoable_step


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

    def undelivered(self) -> QuerySet[Letter]:
        failed = Letter.objects.filter(kind=Letter.Kind.REMINDER, state__in=UNDELIVERED).exclude(error="")
        return visible(failed).defer("content").order_by("pk")[:MOST_NAMED]


@page(*ANYONE)
def show_round(request: HttpRequest, pk: int) -> HttpResponse:
    routing_round = fetch(service.SLIPS, pk)
    return render(request, "routing/round.html", {"record": routing_round, "step": undoable_step(routing_round)})


@page(*ANYONE)
def slips(request: HttpRequest) -> HttpResponse:
    ids = keys_in(request.GET)
    if ids:
        rounds = visible(service.SLIPS.filter(pk__in=ids)).order_by("piece", "position")
    else:
        rounds = service.slips_of_day(timezone.localdate())
    response = render(
        request,
        "routing/slips.html",
        {"rounds": rounds, "library": Library.current(), "most_on_a_short_slip": MOST_ON_A_SHORT_SLIP},
    )
    response["X-Frame-Options"] = "SAMEORIGIN"  # the desk prints from a hidden frame
    return response


@action(Role.RECEIVING)
def remind(request: HttpRequest) -> HttpResponse:
    reminders = write_reminders(Overdue.selected(request))
    for left in reminders.left[:MOST_NAMED]:
        messages.warning(request, _("{name} was not mailed. {why}").format(name=left.name, why=left.why))
    if reminders.letters:
        message = _("Reminders on their way: {count}. Each counts once it has been sent.")
        messages.success(request, message.format(count=post_letters(reminders.letters)))
    elif not reminders.left:
        messages.warning(request, _("No reader is late with these. A loan that a branch leads has nobody to mail."))
    return redirect(came_from(request))
