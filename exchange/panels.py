"""Offers an invoice's subscription numbers on its page."""

from typing import Any

from acquisitions.models import Invoice
from core.panels import panel

from .references import references_on


@panel("invoice", "exchange/references_panel.html", 10)
def offer_references(invoice: Invoice) -> dict[str, Any] | None:
    offers = references_on(invoice)
    return {"offers": offers.items()} if offers else None
