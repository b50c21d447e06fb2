"""The columns of the lists of serials."""

from typing import Any

from django.db.models import F, OuterRef, Subquery
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext_lazy as _

from acquisitions.models import Vendor
from core import tables
from core.phrases import recognised
from core.tables import DayColumn, NumberColumn, StateColumn, TextColumn

from .models import FormerSupply
from .services.supply import with_vendor


def _title(path: str, **options: Any) -> TextColumn:
    link = ("subscription", {"pk": tables.A(f"{path}__pk")})
    return TextColumn(
        _("Title"),
        **{"accessor": f"{path}__title", "order_by": f"{path}__title__sort_name", "linkify": link, **options},
    )


def _copy(path: str) -> TextColumn:
    return TextColumn(_("Copy"), accessor=f"{path}__copy_name", orderable=False, attrs={"td": {"class": "nowrap"}})


class SubscriptionTable(tables.Table):
    title = TextColumn(_("Title"), order_by="title__sort_name", linkify=lambda record: record.get_absolute_url())
    issn = TextColumn(_("ISSN"), accessor="title__issn", attrs={"td": {"class": "nowrap"}})
    frequency = TextColumn(_("Frequency"), orderable=False)
    copy_name = TextColumn(_("Copy"), orderable=False, attrs={"td": {"class": "nowrap"}})
    vendor = TextColumn(_("Vendor"), order_by="vendor__sort_name")
    last_received = DayColumn(_("Last received"), orderable=False)
    next_expected = DayColumn(_("Next expected"), orderable=False)
    end_date = DayColumn(_("Ends"))
    standing = StateColumn(_("Status"))


class PieceTable(tables.Table):
    title = _title("subscription")
    copy = _copy("subscription")
    issue = TextColumn(_("Issue"), order_by="issue__sort_key", linkify=lambda record: record.get_absolute_url())
    expected_date = DayColumn(_("Expected"))
    received_date = DayColumn(_("Received"))
    standing = StateColumn()


class LateTable(tables.Table):
    vendor = TextColumn(_("Vendor"), order_by="subscription__vendor__sort_name")
    title = _title("subscription", linkify=False)
    issue = TextColumn(_("Issue"), orderable=False, linkify=lambda record: record.get_absolute_url())
    expected_date = DayColumn(_("Expected"))
    next_claim_date = DayColumn(_("Next claim"))
    days_left = NumberColumn(_("Days left"), order_by="claim_deadline")
    standing = StateColumn()
    evidence = TextColumn(_("Evidence and notes"), orderable=False, empty_values=())

    def render_title(self, record: Any) -> str:
        subscription = record.subscription
        html = '<a href="{}"><bdi>{}</bdi></a><br><span class="muted">{}</span>'
        return format_html(html, subscription.get_absolute_url(), subscription.title, subscription.copy_name)

    def render_evidence(self, record: Any) -> str:
        remarks = filter(None, [*record.evidence, record.subscription.claim_note, record.note])
        items = format_html_join("", '<li dir="auto">{}</li>', ((remark,) for remark in remarks))
        return format_html('<ul class="remarks brief">{}</ul>', items)

    def order_vendor(self, rows: Any, descending: bool) -> tuple[Any, bool]:
        if not FormerSupply.objects.exists():
            return rows, False
        name = Subquery(Vendor.objects.filter(pk=OuterRef("vendor_key")).values("sort_name"))
        return with_vendor(rows).alias(vendor_name=name).order_by("-vendor_name" if descending else "vendor_name"), True

    def order_days_left(self, rows: Any, descending: bool) -> tuple[Any, bool]:
        deadline = F("claim_deadline")
        return rows.order_by(deadline.desc(nulls_last=True) if descending else deadline.asc(nulls_last=True)), True


class ClaimTable(tables.Table):
    date = DayColumn(_("Date"))
    title = _title("piece__subscription")
    piece = TextColumn(_("Issue"), orderable=False, linkify=True)
    sequence = NumberColumn(_("Claim no."), orderable=False)
    letter = TextColumn(_("Letter"), linkify=True, orderable=False)
    reply = TextColumn(_("Reply"), orderable=False)
    standing = StateColumn(_("Issue is now"), accessor="piece__standing")


class ActionDateTable(tables.Table):
    date = DayColumn(_("Action date"))
    title = _title("subscription")
    copy = _copy("subscription")
    kind = TextColumn(_("Kind"), orderable=False)
    vendor = TextColumn(_("Vendor"), accessor="subscription__vendor", orderable=False)
    claim_note = TextColumn(_("Claim note"), accessor="subscription__claim_note", orderable=False)


class ReviewTable(tables.Table):
    title = TextColumn(_("Title"), order_by="title__sort_name", linkify=lambda record: record.get_absolute_url())
    kind = TextColumn(_("Kind"), orderable=False)
    review = TextColumn(_("Why"), orderable=False)

    def render_review(self, value: str) -> str:
        return recognised(value)


class TwinTable(tables.Table):
    title = TextColumn(_("Title"), order_by="title__sort_name")
    label = TextColumn(
        _("Issue"), accessor="in_words", orderable=False, linkify=("issues_compare", {"pk": tables.A("pk")})
    )
    twin = TextColumn(_("May be the same as"), orderable=False)


class ScoreTable(tables.Table):
    name = TextColumn(_("Vendor"), order_by="sort_name", linkify=("scorecard", {"pk": tables.A("pk")}))
    owed = NumberColumn(_("Issues due"), accessor="score__owed", orderable=False)
    on_time = TextColumn(_("On time"), accessor="score__on_time_share", orderable=False)
    claims = NumberColumn(_("Claims"), accessor="score__claims", orderable=False)
    filled = TextColumn(_("First claims filled"), accessor="score__stages__0__rate", orderable=False)
    days = NumberColumn(_("Days to fill"), accessor="score__days_to_fill", orderable=False)

    def render_on_time(self, value: int) -> str:
        return format_html('<meter max="100" value="{0}" aria-hidden="true"></meter> {0}%', value)

    render_filled = render_on_time
