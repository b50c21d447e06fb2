"""The filters above this app's lists."""

from datetime import date

import django_filters as filters
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from acquisitions.filters import branch_filter, vendor_filter
from core.tables import FilterSet, choice_filter, title_filter
from serials.forms.subscriptions import places_in_use
from serials.models.subscriptions import Acquired

from .models import Verdict
from .services.decisions import renewed_lately


class OfACopyFilter(FilterSet):
    title_path = "subscription__title"
    q = title_filter()
    branch = branch_filter("subscription__branch")


def _places() -> list[tuple[str, str]]:
    return [(name, name) for name in sorted({*places_in_use("unbound_location"), *places_in_use("bound_location")})]


class PullFilter(OfACopyFilter):
    location = choice_filter(_("Location"), _places)


class ReadyFilter(OfACopyFilter):
    complete = choice_filter(_("Show"), [("yes", _("Complete")), ("no", _("With gaps"))], method="by_gaps")

    def by_gaps(self, rows: QuerySet, name: str, value: str) -> QuerySet:
        complete = Q(missing="", partial=False)
        return rows.filter(complete if value == "yes" else ~complete)


class ConsignmentFilter(FilterSet):
    title_path = "volume__subscription__title"
    q = title_filter()
    branch = branch_filter("volume__subscription__branch")
    lot = filters.NumberFilter("lot", label=_("Lot"), max_value=10**9)
    back = choice_filter(
        _("Show"),
        [("yes", pgettext_lazy("from the bindery", "Back"))],
        method=lambda rows, name, value: rows,
        empty_label=_("Still there"),
    )

    def filter_queryset(self, rows: QuerySet) -> QuerySet:
        return super().filter_queryset(rows).filter(returned__isnull=not self.form.cleaned_data.get("back"))


class ReviewFilter(FilterSet):
    title_path = "title"
    q = title_filter()
    vendor = vendor_filter()
    branch = branch_filter()
    ends = filters.DateFilter("end_date", "lte", label=_("Ends by"))
    verdict = choice_filter(_("Decision"), [*Verdict.choices, ("none", _("Undecided"))], method="by_verdict")

    def by_verdict(self, rows: QuerySet, name: str, value: str) -> QuerySet:
        if value == "none":
            return rows.filter(decision=None).exclude(pk__in=renewed_lately().values("subscription"))
        return rows.filter(decision__verdict=value)


class MonthFilter(FilterSet):
    since = filters.DateFilter(label=_("From the month of"), method="from_its_month")
    until = filters.DateFilter("month", "lte", label=_("To the month of"))
    branch = branch_filter()
    acquired = choice_filter(_("Way of acquisition"), Acquired.choices)

    def from_its_month(self, rows: QuerySet, name: str, day: date) -> QuerySet:
        return rows.filter(month__gte=day.replace(day=1))

    def filter_queryset(self, rows: QuerySet) -> QuerySet:
        """With no first day, the twelve months up to the last."""
        rows = super().filter_queryset(rows)
        last = self.form.cleaned_data.get("until") or timezone.localdate()
        return (
            rows if self.form.cleaned_data.get("since") else rows.filter(month__gt=date(last.year - 1, last.month, 1))
        )
