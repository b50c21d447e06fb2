"""What serials add to the home page and to the pages of titles, orders and vendors."""

from typing import Any

from django.utils import timezone

from acquisitions.models import Order, Vendor
from core.access import visible
from core.counts import capped_count
from core.models import Library, Title
from core.panels import panel

from .models import Pattern, Piece
from .pattern_summary import describe_pattern
from .services.action_dates import passed_action_dates
from .services.cancellations import notices_due
from .services.lateness import Queue, is_late, queued
from .services.order_links import orders_left_idle
from .services.records import PIECES, SUBSCRIPTIONS
from .services.subscriptions import lapsed_lately
from .services.twins import issues_to_compare
from .week_chart import weeks_up_to

SUBSCRIPTIONS_SHOWN = 100
ARRIVALS_SHOWN = 6


@panel(("title", "order"), "serials/subscriptions_panel.html", 10)
def subscriptions_of(record: Title | Order) -> dict[str, Any] | None:
    if isinstance(record, Order):
        rows = list(visible(SUBSCRIPTIONS.filter(order=record))[:SUBSCRIPTIONS_SHOWN])
        if not rows and record.kind == Order.Kind.MONOGRAPH:
            return None
        idle = orders_left_idle([row.pk for row in rows]).exists()
        notices = [notice for row in rows if row.supplied_since for notice in notices_due(row)]
        return {"subscriptions": rows, "query": f"order={record.pk}", "idle": idle, "notices": notices}
    return {
        "subscriptions": visible(SUBSCRIPTIONS.filter(title=record))[:SUBSCRIPTIONS_SHOWN],
        "query": f"title={record.pk}",
    }


@panel("order", "serials/bought_panel.html", 5)
def issue_bought(order: Order) -> dict[str, Any] | None:
    piece = visible(PIECES.filter(bought_on=order)).first()
    return {"piece": piece} if piece else None


@panel("title", "serials/patterns_panel.html", 20)
def patterns_of(title: Title) -> dict[str, Any]:
    patterns = title.patterns.order_by("-current", "pk")
    described = [(pattern, describe_pattern(pattern.text)) for pattern in patterns]
    return {"patterns": described, "codes": title.cover_codes.all()}


@panel("vendor", "serials/vendor_panel.html", 10)
def vendor_links(vendor: Vendor) -> dict[str, Any]:
    return {"subscribed": capped_count(visible(vendor.subscriptions.all()))}


@panel("home", "serials/home_panel.html", 60)
def the_day(_record: None) -> dict[str, Any]:
    today = timezone.localdate()
    library = Library.current()
    arrived = visible(PIECES.filter(received_date=today))
    return {
        "today": today,
        "late": capped_count(visible(Piece.objects.filter(is_late(today)))),
        "due": capped_count(queued(Queue.DUE, today, library)),
        "arrived_count": capped_count(arrived),
        "arrived": arrived.order_by("-pk")[:ARRIVALS_SHOWN],
    }


@panel("home_charts", "serials/week_chart.html")
def the_last_weeks(_record: None) -> dict[str, Any]:
    return {"weeks": weeks_up_to(timezone.localdate())}


@panel("home_warnings", "serials/warnings.html", 10)
def warnings(_record: None) -> dict[str, Any]:
    today = timezone.localdate()
    library = Library.current()
    return {
        "closing": capped_count(queued(Queue.CLOSING, today, library)),
        "decide": queued(Queue.DECIDE, today, library).exists(),
        "action_dates": passed_action_dates(today).exists(),
        "lapsed": capped_count(visible(lapsed_lately(today))),
        "twins": capped_count(issues_to_compare()),
        "unreviewed": Pattern.objects.exclude(review="").exists(),
    }
