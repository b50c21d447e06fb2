"""Pairs of issues that may be one."""

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from core.access import ANYONE, Role, action, fetch, page, visible
from core.listings import Listing
from serials.models import Issue
from serials.services import twins
from serials.services.records import PIECES
from serials.tables import TwinTable

from .desk import after_action


class IssuesToCompare(Listing):
    title = _("Issues to compare")
    table = TwinTable
    intro = _("Each pair may be one issue that is on the card twice. They are not claimed until you have decided.")
    empty = _("No issue is on a card twice.")

    def rows(self) -> QuerySet:
        return twins.issues_to_compare().select_related("title", "twin")


def _issue(pk: int) -> Issue:
    return fetch(twins.issues_in_doubt().select_related("title", "twin"), pk)


@page(*ANYONE)
def compare(request: HttpRequest, pk: int) -> HttpResponse:
    issue = _issue(pk)
    sides = [(one, visible(PIECES.filter(issue=one)).order_by("subscription")) for one in (issue, issue.twin)]
    return render(request, "serials/compare.html", {"record": issue, "sides": sides})


@action(Role.RECEIVING)
def merge(request: HttpRequest, pk: int) -> HttpResponse:
    return after_action(twins.keep_as_one(_issue(pk)))


@action(Role.RECEIVING)
def keep_apart(request: HttpRequest, pk: int) -> HttpResponse:
    return after_action(twins.keep_apart(_issue(pk)))
