import django_filters as filters
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from acquisitions.filters import branch_filter, vendor_filter
from core.models import Library
from core.tables import FilterSet, choice_filter, title_filter

from .forms.subscriptions import places_in_use
from .models import Kind, State, Subscription
from .services.lateness import Queue, in_queue, is_late


def _location_filter(path: str) -> filters.ChoiceFilter:
    return choice_filter(
        _("Received at"), lambda: [(name, name) for name in places_in_use("receipt_location")], field_name=path
    )


class SubscriptionFilter(FilterSet):
    title_path = "title"
    q = title_filter()
    vendor = vendor_filter()
    branch = branch_filter()
    status = choice_filter(_("Status"), Subscription.Status.choices)
    location = _location_filter("receipt_location")


class OfSubscriptionFilter(FilterSet):
    title_path = "subscription__title"
    q = title_filter()
    vendor = vendor_filter("subscription__vendor")
    branch = branch_filter("subscription__branch")
    location = _location_filter("subscription__receipt_location")


class PieceFilter(OfSubscriptionFilter):
    state = choice_filter(_("State"), State.choices)
    kind = choice_filter(_("Kind"), Kind.choices, field_name="issue__kind")
    received = filters.DateFilter("received_date", label=_("Received on"))


class LateFilter(OfSubscriptionFilter):
    queue = choice_filter(
        _("Show"), Queue.choices, method=lambda rows, name, value: rows, empty_label=_("All that are late")
    )

    def filter_queryset(self, rows: QuerySet) -> QuerySet:
        queue, today = self.form.cleaned_data.get("queue"), timezone.localdate()
        return (
            super().filter_queryset(rows).filter(in_queue(queue, today, Library.current()) if queue else is_late(today))
        )


class ClaimFilter(FilterSet):
    title_path = "piece__subscription__title"
    q = title_filter()
    vendor = vendor_filter("piece__subscription__vendor")
    branch = branch_filter("piece__subscription__branch")
    since = filters.DateFilter("date", "gte", label=_("From"))
    answered = choice_filter(_("Reply"), [("yes", _("Has come")), ("no", _("None yet"))], method="by_reply")

    def by_reply(self, rows: QuerySet, name: str, value: str) -> QuerySet:
        return rows.filter(Q(reply="") if value == "no" else ~Q(reply=""))
