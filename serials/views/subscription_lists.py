"""The lists of subscriptions, renewals and action dates."""

from typing import Any

from django.db.models import Max, Min, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.access import visible
from core.counts import capped_count
from core.listings import Link, Listing
from serials.filters import OfSubscriptionFilter, RenewalFilter, SubscriptionFilter
from serials.models import ActionDate, Kind, Pattern, Piece, State
from serials.pattern_summary import frequency_of
from serials.services import subscriptions as service
from serials.services.action_dates import passed_action_dates
from serials.services.records import SUBSCRIPTIONS
from serials.services.seeds import seeds_of
from serials.tables import ActionDateTable, SubscriptionTable


class Subscriptions(Listing):
    name = "subscriptions"
    title = _("Subscriptions")
    filterset: type[SubscriptionFilter] = SubscriptionFilter
    table = SubscriptionTable
    order = ["title__sort_name"]
    columns = (
        "title",
        "issn=title.issn",
        "publisher=title.publisher",
        "author=title.author",
        "catalogue_id=title.catalogue_id",
        "vendor",
        "vendor_email=vendor.email",
        "vendor_reference",
        "order",
        "branch",
        "copy",
        "status",
        "status_date",
        "start_date",
        "end_date",
        "pattern=seed.text",
        "last_issue=seed.last_issue",
        "last_date=seed.last_date",
        "last_in_hand=seed.in_hand",
        "delay_days",
        "claim_after_days",
        "second_claim_days",
        "third_claim_days",
        "later_claim_days",
        "claim_policy",
        "action_interval=main_action.interval",
        "action_date=main_action.date",
        "receipt_location",
        "unbound_location",
        "bound_location",
        "call_number",
        "urgent_note",
        "treatment_note",
        "general_note",
        "claim_note",
        "earlier_holdings",
        "create_item",
        "print_label",
        "public_display",
        "created",
        "operator",
        "workstation",
        "acquired",
        "keep",
        "keep_count",
        "bind",
        "bind_count",
        "earlier_withdrawn",
    )
    links = [
        Link(_("New subscription"), "subscription_start"),
        Link(_("Add with the full form"), "subscription_add"),
        Link(_("Import"), "import_subscriptions"),
    ]
    actions = [
        Link(_("Edit"), "subscriptions_edit"),
        Link(_("Renew"), "subscriptions_renew"),
        Link(_("Cancel or suspend"), "subscriptions_end"),
    ]
    empty = _("No subscriptions yet. Add one, or import your spreadsheet.")

    def rows(self) -> QuerySet:
        return SUBSCRIPTIONS.all()

    def decorate(self, records: list[Any]) -> None:
        titles = {subscription.title_id for subscription in records}
        patterns = Pattern.objects.filter(title__in=titles, kind=Kind.MAIN, current=True, predicts=True)
        frequencies = {title: frequency_of(text) for title, text in patterns.values_list("title", "text")}
        coming = Q(state=State.EXPECTED, expected_date__gte=timezone.localdate())
        pieces = Piece.objects.filter(subscription__in=records).values_list("subscription")
        rows = pieces.annotate(last=Max("received_date"), following=Min("expected_date", filter=coming))
        dates = {pk: (last, following) for pk, last, following in rows}
        for subscription in records:
            subscription.frequency = frequencies.get(subscription.title_id)
            subscription.last_received, subscription.next_expected = dates.get(subscription.pk, (None, None))

    def decorate_export(self, records: list[Any]) -> None:
        seeds = seeds_of(records)
        dates = {
            row.subscription_id: row for row in ActionDate.objects.filter(subscription__in=records, kind=Kind.MAIN)
        }
        for subscription in records:
            subscription.seed = seeds.get(subscription.pk)
            subscription.main_action = dates.get(subscription.pk)


class Renewals(Subscriptions):
    title = _("Renewals")
    filterset = RenewalFilter
    order = ["end_date"]
    links = []
    intro = _("Those that end within 90 days, and those that have lapsed. Each stays until it is renewed or ended.")
    empty = _("No subscription is about to end.")
    template = "serials/renewals.html"

    def rows(self) -> QuerySet:
        return service.to_renew(timezone.localdate())

    def long_lapsed(self) -> int:
        return capped_count(visible(self.rows().filter(end_date__lt=timezone.localdate() - service.LONG_LAPSED)))


class ActionDates(Listing):
    name = "action_dates"
    title = _("Action dates that have passed")
    table = ActionDateTable
    filterset = OfSubscriptionFilter
    order = ["date"]
    columns = (
        "title=subscription.title",
        "branch=subscription.branch",
        "copy=subscription.copy",
        "kind",
        "action_interval=interval",
        "action_date=date",
    )
    intro = _("Nothing has come for these within their action interval. Open one to claim, or to move its date.")
    empty = _("No action date has passed.")

    def rows(self) -> QuerySet:
        return passed_action_dates(timezone.localdate())
