"""The columns of this app's lists."""

from typing import Any

from django.utils.formats import date_format, number_format
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext_lazy as _

from core import tables
from core.issue_names import with_labels_in_words
from core.tables import DayColumn, NumberColumn, StateColumn, TextColumn

from .models import Verdict
from .services.figures import Cost, years_reviewed

_FIXED: dict[str, Any] = {"orderable": False}


def _title_and_copy(subscription: Any) -> str:
    html = '<a href="{}"><bdi>{}</bdi></a><br><span class="muted">{}</span>'
    return format_html(html, subscription.get_absolute_url(), subscription.title, subscription.copy_name)


class _OfACopy(tables.Table):
    def render_subscription(self, value: Any) -> str:
        return _title_and_copy(value)

    def render_label(self, value: str) -> str:
        return format_html("<bdi>{}</bdi>", with_labels_in_words(value))


class PullTable(_OfACopy):
    whereabouts = TextColumn(_("Location"), **_FIXED)
    call_number = TextColumn(_("Call number"), accessor="subscription__call_number", **_FIXED)
    subscription = TextColumn(_("Title"), **_FIXED)
    label = TextColumn(_("Take off the shelf"), linkify=("piece", {"pk": tables.A("pk")}), **_FIXED)
    rule = TextColumn(_("We keep"), accessor="subscription__keep_in_words", **_FIXED)


class ReadyTable(_OfACopy):
    subscription = TextColumn(_("Title"), **_FIXED)
    location = TextColumn(_("Location"), accessor="subscription__unbound_location", **_FIXED)
    label = TextColumn(_("Unit"), **_FIXED)
    count = NumberColumn(_("Issues"), **_FIXED)
    missing = TextColumn(_("Missing"), empty_values=(), **_FIXED)

    def render_missing(self, record: Any) -> str:
        lacks = [*record.missing.splitlines(), *record.with_readers]
        if record.partial:
            lacks.append(_("The card has only part of this unit."))
        if not lacks:
            return tables.badge("good", _("Complete"))
        return format_html_join("", "<div><bdi>{}</bdi></div>", ([with_labels_in_words(one)] for one in lacks))


class ConsignmentTable(_OfACopy):
    lot = TextColumn(_("Lot"), order_by="lot", linkify=True, attrs={"td": {"class": "nowrap"}})
    bindery = TextColumn(_("Bindery"), accessor="lot__bindery", **_FIXED)
    subscription = TextColumn(_("Title"), accessor="volume__subscription", **_FIXED)
    label = TextColumn(_("Volume"), accessor="volume__label", linkify=("volume", {"pk": tables.A("pk")}), **_FIXED)
    due = DayColumn(_("Due back"), accessor="lot__due", **_FIXED)
    standing = StateColumn()


class UseTable(_OfACopy):
    date = DayColumn(_("Day"), **_FIXED)
    subscription = TextColumn(_("Title"), **_FIXED)
    label = TextColumn(_("Issue"), accessor="issue", **_FIXED)


class _CostColumn(NumberColumn):
    def render(self, value: Cost) -> str:
        parts = [(number_format(round(amount, 2), 2), currency) for currency, amount in sorted(value.amounts.items())]
        return format_html_join(" + ", "{} {}", parts) or "—"


class ReviewTable(tables.Table):
    title = TextColumn(_("Title"), order_by="title__sort_name")
    end_date = DayColumn(_("Ends"))
    cost_0 = _CostColumn(accessor="figures__costs__0", **_FIXED)
    cost_1 = _CostColumn(accessor="figures__costs__1", **_FIXED)
    cost_2 = _CostColumn(accessor="figures__costs__2", **_FIXED)
    change = NumberColumn(_("Change"), accessor="figures__change", **_FIXED)
    received = NumberColumn(_("Came"), accessor="figures", **_FIXED)
    claims = NumberColumn(_("Claims"), accessor="figures__claims", **_FIXED)
    readers = NumberColumn(_("Readers"), accessor="figures__readers", **_FIXED)
    uses = NumberColumn(_("Uses"), accessor="figures__uses", **_FIXED)
    per_use = _CostColumn(_("Per use"), accessor="figures__cost_per_use", **_FIXED)
    verdict = TextColumn(_("Decision"), empty_values=(), **_FIXED)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for place, year in enumerate(years_reviewed()):
            self.columns[f"cost_{place}"].column.verbose_name = str(year)

    def render_title(self, record: Any) -> str:
        return _title_and_copy(record)

    def render_change(self, value: Any) -> str:
        return f"{'+' if value > 0 else ''}{number_format(value, 1)}%"

    def render_received(self, value: Any) -> str:
        return _("{received} of {due}").format(received=value.received, due=value.due)

    def render_verdict(self, record: Any) -> str:
        if record.verdict:
            return tables.badge("good" if record.verdict == Verdict.RENEW else "bad", Verdict(record.verdict).label)
        if record.renewed_on:
            return _("Renewed on {day}").format(day=date_format(record.renewed_on, "MONTH_DAY_FORMAT"))
        return "—"


class MonthTable(tables.Table):
    month = tables.TextColumn(_("Month"))
    branch = TextColumn(_("Branch"), order_by="branch__name")
    acquired = TextColumn(_("Way of acquisition"))
    receipts = NumberColumn(_("Receipts"))
    claims = NumberColumn(_("Claims"))
    titles = NumberColumn(_("Active titles"))

    def render_month(self, value: Any) -> str:
        return date_format(value, "YEAR_MONTH_FORMAT")
