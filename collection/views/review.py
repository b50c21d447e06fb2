"""The renewal review."""

from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from acquisitions.services.letters import Claimed
from acquisitions.views.claiming import finish_run
from acquisitions.views.warnings import warn_of_lacking
from collection.filters import ReviewFilter
from collection.forms import ApplyForm
from collection.models import Decision, Verdict
from collection.services import decisions
from collection.services.figures import figures_of
from collection.tables import ReviewTable
from core.access import SUBSCRIBERS, action, page
from core.errors import Refusal
from core.listings import Link
from core.pages import done, form_page, submitted
from core.selection import ticked
from serials.services.records import SUBSCRIPTIONS
from serials.views.subscription_terms import offer_to_close_orders

from .deeds import UndoableListing

MOST_SHOWN = 500


class RenewalReview(UndoableListing):
    name = "renewal_review"
    title = _("Renewal review")
    table = ReviewTable
    filterset = ReviewFilter
    order = ["title__sort_name"]
    page_size = 25
    columns = (
        "title",
        "issn=title.issn",
        "branch",
        "copy",
        "vendor",
        "end_date",
        "cost_year_before_last=cost_0",
        "cost_last_year=cost_1",
        "cost_this_year=cost_2",
        "change_per_cent=figures.change",
        "due=figures.due",
        "received=figures.received",
        "claims=figures.claims",
        "readers=figures.readers",
        "uses=figures.uses",
        "cost_per_use",
        "currency",
        "decision=verdict",
    )
    template = "collection/review.html"
    actions = [
        Link(_("Mark to renew"), "review_renew"),
        Link(_("Mark to cancel"), "review_cancel"),
        Link(_("Take the mark off"), "review_unmark"),
    ]
    intro = _("Costs go by the year of the invoice. The other figures are of the last twelve months.")
    empty = _("No subscription is running.")
    deed_kinds = [decisions.MARKING, decisions.APPLYING]

    def rows(self) -> QuerySet:
        return SUBSCRIPTIONS.running()

    def decorate(self, records: list[Any]) -> None:
        figures = figures_of(records)
        verdicts = dict(Decision.objects.filter(subscription__in=records).values_list("subscription", "verdict"))
        renewals = decisions.recent_renewals([subscription.pk for subscription in records])
        for subscription in records:
            subscription.renewed_on = renewals.get(subscription.pk)
            subscription.figures = figures[subscription.pk]
            subscription.verdict = verdicts.get(subscription.pk)

    def decorate_export(self, records: list[Any]) -> None:
        """Plain numbers, unless a row has several currencies."""
        self.decorate(records)
        for subscription in records:
            figures = subscription.figures
            currencies = {currency for cost in figures.costs for currency in cost.amounts}
            subscription.currency = " ".join(sorted(currencies))
            names = ("cost_0", "cost_1", "cost_2", "cost_per_use")
            for name, cost in zip(names, (*figures.costs, figures.cost_per_use), strict=True):
                plain = round(sum(cost.amounts.values()), 2) if cost and len(currencies) == 1 else cost
                setattr(subscription, name, plain if cost else None)


def _marking(verdict: str) -> Any:
    @action(*SUBSCRIBERS)
    def view(request: HttpRequest) -> HttpResponse:
        return done(request, f"{decisions.mark(RenewalReview.selected(request), verdict)}.")

    return view


mark_to_renew = _marking(Verdict.RENEW.value)
mark_to_cancel = _marking(Verdict.CANCEL.value)
unmark = _marking("")


@page(*SUBSCRIBERS)
def apply(request: HttpRequest) -> HttpResponse:
    """It applies those that the review's filters match, and none that a colleague has marked since the page opened."""
    matching = RenewalReview(request.GET).filtered().order_by().values("pk")
    marked = Decision.objects.filter(subscription__in=matching)
    marked = marked.select_related("subscription__title", "subscription__branch", "subscription__vendor")
    ids = ticked(request) or list(marked.values_list("pk", flat=True))
    if not ids:
        raise Refusal(_("No subscription is marked to be renewed or cancelled."))

    def save(data: dict[str, Any]) -> HttpResponse:
        applied = decisions.apply_decisions(ids, **data)
        messages.success(request, f"{applied.deed}.")
        warn_of_lacking(request, applied.lacking)
        offer_to_close_orders(request, ids)
        return finish_run(request, Claimed(applied.letters)) if applied.letters else redirect("renewal_review")

    in_order = marked.order_by("verdict", "subscription__vendor__sort_name", "subscription__title__sort_name")
    renewals = decisions.recent_renewals(ids)
    shown = [(decision, renewals.get(decision.pk)) for decision in in_order[:MOST_SHOWN]]
    context: dict[str, Any] = {"ids": ids, "marked": shown, "more": max(len(ids) - MOST_SHOWN, 0), "submit": _("Apply")}
    return form_page(
        request, ApplyForm(submitted(request)), save, _("Apply the decisions"), "collection/apply.html", **context
    )
