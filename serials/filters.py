"""The filters above the lists of subscriptions, issues and claims."""

import django_filters as filters
from django.db.models import Case, Exists, OuterRef, Q, QuerySet, When
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from acquisitions.filters import branch_filter, vendor_filter
from acquisitions.models import Vendor
from core.models import Library
from core.tables import FilterSet, choice_filter, title_filter

from .forms.subscriptions import places_in_use
from .models import Issue, Kind, Piece, State, Subscription
from .services.lateness import Queue, in_queue, is_late
from .services.subscriptions import LONG_LAPSED
from .services.supply import changed_hands, owed_by

FEW_SUBSCRIPTIONS = 500


def _location_filter() -> filters.ChoiceFilter:
    return choice_filter(
        _("Received at"),
        lambda: [(name, name) for name in places_in_use("receipt_location")],
        field_name="receipt_location",
    )


class SubscriptionFilter(FilterSet):
    title_path = "title"
    q = title_filter()
    vendor = vendor_filter()
    branch = branch_filter()
    status = choice_filter(_("Status"), Subscription.Status.choices)
    location = _location_filter()


class RenewalFilter(SubscriptionFilter):
    lapsed = choice_filter(
        _("Lapsed"),
        [("long_ago", _("Over two years ago")), ("ever", _("At any time"))],
        method=lambda rows, name, value: rows,
        empty_label=_("Within two years"),
    )

    def filter_queryset(self, rows: QuerySet) -> QuerySet:
        rows = super().filter_queryset(rows)
        choice = self.form.cleaned_data.get("lapsed")
        lately = Q(end_date__gte=timezone.localdate() - LONG_LAPSED)
        if choice == "ever":
            return rows
        return rows.exclude(lately) if choice == "long_ago" else rows.filter(lately)


class OfSubscriptionFilter(FilterSet):
    """For records that belong to a subscription. These four filters choose the subscriptions."""

    subscription_path = "subscription"
    title_path = "title"
    q = title_filter()
    vendor = vendor_filter()
    branch = branch_filter()
    location = _location_filter()

    def of_vendor(self, rows: QuerySet, vendor: Vendor) -> QuerySet:
        """For a vendor that has taken subscriptions over or given some up."""
        if rows.model is Piece:
            return owed_by(rows, [vendor.pk])
        return rows.filter(subscription__vendor=vendor)

    def filter_queryset(self, rows: QuerySet) -> QuerySet:
        chosen = everyone = Subscription.objects.order_by()
        for name, value in self.form.cleaned_data.items():
            if name == "vendor" and value and changed_hands([value.pk]).exists():
                rows = self.of_vendor(rows, value)
            elif name in OfSubscriptionFilter.declared_filters:
                chosen = self.filters[name].filter(chosen, value)
            else:
                rows = self.filters[name].filter(rows, value)
        if chosen is everyone:
            return rows
        keys = list(chosen.values_list("pk", flat=True)[: FEW_SUBSCRIPTIONS + 1])
        if len(keys) <= FEW_SUBSCRIPTIONS:
            return rows.filter(**{f"{self.subscription_path}__in": keys})
        # With a join, the database would gather all their rows to sort them; this way it stops when the page is full.
        # The CASE keeps PostgreSQL from making a join of it all the same.
        is_chosen = Exists(chosen.filter(pk=OuterRef(self.subscription_path)))
        return rows.filter(Case(When(is_chosen, then=True), default=False))


class PieceFilter(OfSubscriptionFilter):
    state = choice_filter(_("State"), State.choices)
    kind = choice_filter(_("Kind"), Kind.choices, method="by_kind")
    received = filters.DateFilter("received_date", label=_("Received on"))

    def by_kind(self, rows: QuerySet, name: str, kind: str) -> QuerySet:
        issues = Issue.objects.filter(kind=kind)  # nearly all are main issues, so only the others are worth listing
        return rows.filter(Exists(issues.filter(pk=OuterRef("issue"))) if kind == Kind.MAIN else Q(issue__in=issues))


class LateFilter(OfSubscriptionFilter):
    queue = choice_filter(
        _("Show"), Queue.choices, method=lambda rows, name, value: rows, empty_label=_("All that are late")
    )

    def filter_queryset(self, rows: QuerySet) -> QuerySet:
        queue = self.form.cleaned_data.get("queue")
        today = timezone.localdate()
        rows = super().filter_queryset(rows)
        if queue:
            return rows.filter(in_queue(queue, today, Library.current()))
        return rows.filter(is_late(today))


class ClaimFilter(OfSubscriptionFilter):
    subscription_path = "piece__subscription"
    since = filters.DateFilter("date", "gte", label=pgettext_lazy("first day", "From"))
    answered = choice_filter(_("Reply"), [("yes", _("Has come")), ("no", _("None yet"))], method="by_reply")

    def of_vendor(self, rows: QuerySet, vendor: Vendor) -> QuerySet:
        owed = owed_by(Piece.objects.filter(claim_count__gt=0), [vendor.pk]).values("pk")
        return rows.filter(Q(letter__vendor=vendor) | Q(letter=None, piece__in=owed))

    def by_reply(self, rows: QuerySet, name: str, value: str) -> QuerySet:
        return rows.filter(Q(reply="") if value == "no" else ~Q(reply=""))
