"""Reshelving: each scan counts a use."""

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from collection.filters import OfACopyFilter
from collection.services import uses as service
from collection.tables import UseTable
from core.access import Role, action
from core.errors import Refusal
from core.listings import Link, Listing
from core.pages import HtmxRequest, done, number_in
from serials.views.receipts import location_of


class Uses(Listing):
    name = "uses"
    title = _("Reshelving")
    table = UseTable
    filterset = OfACopyFilter
    order = ["-pk"]
    columns = ("date", "title=subscription.title", "branch=subscription.branch", "copy=subscription.copy", "issue")
    actions = [Link(_("Take back"), "uses_take_back")]
    intro = _("Each issue that you scan here counts as one use in the renewal review.")
    empty = _("No use has been counted yet.")
    template = "collection/uses.html"

    def rows(self) -> QuerySet:
        return service.USES.all()


@action(Role.RECEIVING)
def count(request: HtmxRequest) -> HttpResponse:
    """The page's script gets a note to show, and stays."""
    try:
        use = service.count_use(request.POST.get("code", "").strip()[:200], location_of(request))
    except Refusal as refusal:
        if not request.htmx:
            raise
        return render(request, "collection/counted.html", {"fault": refusal})
    text = _("One use of {name} is counted.").format(name=use.subscription)
    return (
        render(request, "collection/counted.html", {"text": text, "use": use}) if request.htmx else done(request, text)
    )


@action(Role.RECEIVING)
def take_back(request: HtmxRequest) -> HttpResponse:
    just_counted = number_in(request.POST, "step")
    ids = [just_counted] if just_counted else Uses.selected(request)
    service.take_uses_back(ids)
    text = _("Uses taken back: {count}.").format(count=len(ids))
    return render(request, "collection/counted.html", {"text": text}) if request.htmx else done(request, text)
