"""Pairs of issues that may be one."""

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.access import ANYONE, Role, action, fetch, page, visible
from core.listings import Listing
from core.pages import number_in
from serials.models import DeskAction, Issue
from serials.services import twins
from serials.services.records import PIECES
from serials.tables import TwinTable


class IssuesToCompare(Listing):
    title = _("Issues to compare")
    table = TwinTable
    intro = _("Each pair may be one issue that is on the card twice. They are not claimed until you have decided.")
    empty = _("No issue is on a card twice.")
    template = "serials/to_compare.html"

    def rows(self) -> QuerySet:
        return twins.issues_to_compare().select_related("title", "twin")

    def just_done(self) -> DeskAction | None:
        return visible(DeskAction.objects.filter(pk=number_in(self.query, "done") or 0, undone=False)).first()


def _issue(pk: int) -> Issue:
    return fetch(twins.issues_in_doubt().select_related("title", "twin"), pk)


@page(*ANYONE)
def compare(request: HttpRequest, pk: int) -> HttpResponse:
    issue = _issue(pk)
    sides = [(side, visible(PIECES.filter(issue=side)).order_by("subscription")) for side in (issue, issue.twin)]
    return render(request, "serials/compare.html", {"record": issue, "sides": sides})


def _back_to_the_list(decision: DeskAction) -> HttpResponse:
    return redirect(f"{reverse('issues_to_compare')}?done={decision.pk}")


@action(Role.RECEIVING)
def merge(request: HttpRequest, pk: int) -> HttpResponse:
    return _back_to_the_list(twins.keep_as_one(_issue(pk), under_its_own_name=request.POST.get("name") != "twin"))


@action(Role.RECEIVING)
def keep_apart(request: HttpRequest, pk: int) -> HttpResponse:
    return _back_to_the_list(twins.keep_apart(_issue(pk)))
