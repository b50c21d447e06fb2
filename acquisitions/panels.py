"""What acquisitions adds to other apps' pages."""

from typing import Any

from django.utils import timezone

from core.access import visible
from core.counts import capped_count
from core.models import Title
from core.panels import panel

from .models import Invoice, Letter
from .models.letters import UNDELIVERED
from .services.order_claims import late_orders
from .services.orders import ORDERS

_ORDERS_SHOWN = 50


@panel("title", "acquisitions/orders_panel.html", 30)
def orders_of_title(title: Title) -> dict[str, Any]:
    return {"orders": visible(ORDERS.filter(title=title)).order_by("-pk")[:_ORDERS_SHOWN]}


@panel("home_warnings", "acquisitions/warnings.html")
def outbox_warnings(_record: None) -> dict[str, Any]:
    letters = visible(Letter.objects.all())
    return {
        "undelivered": capped_count(letters.filter(state__in=UNDELIVERED)),
        "unprinted": capped_count(letters.filter(state=Letter.State.READY)),
        "uncharged": capped_count(Invoice.objects.flagged()),
        "late_orders": capped_count(late_orders(timezone.localdate())),
    }
