"""Filters for the listings of acquisitions."""

import django_filters as filters
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.models import Branch, Title
from core.models.titles import title_matches
from core.tables import FilterSet, choice_filter, record_filter
from formats.words import fold

from .models import Budget, Channel, LedgerEntry, Letter, Order, Vendor
from .models.invoices import Payment
from .models.letters import UNDELIVERED


def vendor_filter(path: str = "vendor") -> filters.ModelChoiceFilter:
    return record_filter(_("Vendor"), Vendor.objects.all(), searched=True, field_name=path)


def branch_filter(path: str = "branch") -> filters.ModelChoiceFilter:
    return record_filter(_("Branch"), Branch.objects.all(), field_name=path)


def vendor_matches(text: str) -> Q:
    return Q(sort_name__contains=fold(text)) | Q(code__iexact=text)


def order_matches(text: str) -> Q:
    return Q(number__icontains=text) | Q(title__in=Title.objects.filter(title_matches(text)))


class VendorFilter(FilterSet):
    q = filters.CharFilter(label=_("Name or code"), method=lambda rows, name, text: rows.filter(vendor_matches(text)))
    channel = choice_filter(_("Claims by"), Channel.choices)


class OrderFilter(FilterSet):
    q = filters.CharFilter(label=_("Title or number"), method=lambda rows, name, text: rows.filter(order_matches(text)))
    vendor = vendor_filter()
    kind = choice_filter(_("Kind"), Order.Kind.choices)
    status = choice_filter(_("Status"), Order.Status.choices)
    budget = record_filter(_("Budget"), Budget.objects.all(), searched=True)
    branch = branch_filter()


class OrderClaimFilter(FilterSet):
    vendor = vendor_filter("order__vendor")
    since = filters.DateFilter("date", "gte", label=pgettext_lazy("first day", "From"))


class InvoiceFilter(FilterSet):
    q = filters.CharFilter("number", "icontains", label=_("Number"))
    vendor = vendor_filter()
    payment_status = choice_filter(_("Payment"), Payment.choices)
    budget = record_filter(_("Budget"), Budget.objects.all(), searched=True, method="by_budget")
    charged = choice_filter(
        _("Charging"), [("no", _("Not fully charged"))], method=lambda rows, name, value: rows.flagged()
    )

    def by_budget(self, rows: QuerySet, name: str, budget: Budget) -> QuerySet:
        return rows.filter(pk__in=budget.entries.values("invoice"))


class InvoiceLineFilter(FilterSet):
    q = filters.CharFilter("description", "icontains", label=_("Description"))
    vendor = vendor_filter("invoice__vendor")
    budget = record_filter(_("Budget"), Budget.objects.all(), searched=True)


def _years() -> list[tuple[str, str]]:
    years = Budget.objects.exclude(year=None).order_by("-year").values_list("year", flat=True).distinct()
    return [(str(year), str(year)) for year in years]


class BudgetFilter(FilterSet):
    year = choice_filter(_("Financial year"), _years)


class LedgerFilter(FilterSet):
    budget = record_filter(_("Budget"), Budget.objects.all(), searched=True)
    kind = choice_filter(_("Kind"), LedgerEntry.Kind.choices)
    since = filters.DateFilter("date", "gte", label=pgettext_lazy("first day", "From"))
    until = filters.DateFilter("date", "lte", label=pgettext_lazy("last day", "To"))


class LetterFilter(FilterSet):
    state = choice_filter(
        _("State"), [("waiting", _("Any that has not left")), *Letter.State.choices], method="by_state"
    )
    vendor = vendor_filter()
    kind = choice_filter(_("Kind"), Letter.Kind.choices)
    channel = choice_filter(_("By"), Channel.choices)

    def by_state(self, rows: QuerySet, name: str, state: str) -> QuerySet:
        return rows.filter(state__in=[Letter.State.READY, *UNDELIVERED] if state == "waiting" else [state])
