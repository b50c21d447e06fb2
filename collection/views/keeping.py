"""The pull list."""

from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from collection.filters import PullFilter
from collection.models import Pull
from collection.services import keeping
from collection.services.shelf_lists import review_shelves
from collection.tables import PullTable
from core.access import ANYONE, Role, action, page
from core.issue_names import with_labels_in_words
from core.listings import MOST_SELECTED, Link
from core.pages import done
from core.partly import MOST_NAMED
from core.pdf import file_response, report_pdf
from routing.models import Round
from serials.models import Subscription
from serials.services.records import PIECES

from .deeds import UndoableListing, as_one_deed


class PullList(UndoableListing):
    name = "pull_list"
    title = _("Pull list")
    table = PullTable
    filterset = PullFilter
    order = ["place"]
    columns = (
        "branch=subscription.branch",
        "location",
        "call_number=subscription.call_number",
        "title=subscription.title",
        "copy=subscription.copy",
        "issue=label",
    )
    actions = [Link(_("Withdraw"), "withdraw")]
    intro = _("What is older than its subscription keeps, in shelf order. Withdraw it once it is off the shelf.")
    empty = _("Nothing is to be pulled. A subscription's form says what to keep.")
    template = "collection/pull_list.html"
    deed_kinds = [keeping.WITHDRAWAL]

    def prepare(self) -> None:
        review_shelves()

    def rows(self) -> QuerySet:
        return Pull.objects.select_related("subscription__title", "subscription__branch")

    def decorate(self, records: list[Any]) -> None:
        out = Round.objects.filter(state=Round.State.OUT, piece__in=[pull.pk for pull in records])
        holders = dict(out.values_list("piece", "holder__name"))
        for pull in records:
            holder = holders.get(pull.pk)
            pull.whereabouts = _("With {reader}").format(reader=holder) if holder else pull.location


@page(*ANYONE)
def print_pull_list(request: HttpRequest) -> HttpResponse:
    listing = PullList(request.GET)
    listing.prepare()
    pulls = list(listing.filtered()[: MOST_SELECTED + 1])
    listing.decorate(pulls)
    rows = [
        [
            pull.subscription.copy_name,
            pull.whereabouts,
            pull.subscription.call_number,
            pull.subscription.title,
            with_labels_in_words(pull.label),
            "☐",
        ]
        for pull in pulls[:MOST_SELECTED]
    ]
    headings = (_("Copy"), _("Location"), _("Call number"), _("Title"), _("Take off the shelf"), _("Done"))
    cut = _("Only the first {count} rows.").format(count=MOST_SELECTED) if len(pulls) > MOST_SELECTED else ""
    pdf = report_pdf(_("Pull list"), list(zip(headings, (3, 4, 3, 7, 7, 1), strict=True)), rows, cut)
    return file_response("pull-list.pdf", pdf)


@action(Role.RECEIVING)
def withdraw(request: HttpRequest) -> HttpResponse:
    review_shelves()
    ids = PullList.selected(request)
    deed = as_one_deed(request, PIECES, ids, keeping.withdraw)
    older = Subscription.objects.filter(pieces__in=ids, earlier_withdrawn=False).exclude(earlier_holdings="")
    for subscription in older.select_related("title", "branch").distinct()[:MOST_NAMED]:
        message = _("{name} still states its earlier holdings. If those have gone too, say so on its form.")
        messages.warning(request, message.format(name=subscription))
    return done(request, f"{deed}.")
