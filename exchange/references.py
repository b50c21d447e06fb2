"""Invoices carry the vendor's subscription numbers, which claims need."""

from django.db import transaction
from django.db.models import Q

from acquisitions.models import Invoice, InvoiceLine
from core.access import CORRESPONDENTS, lock, visible
from core.rights import needs
from serials.models import Subscription
from serials.services.records import SUBSCRIPTIONS
from serials.services.subscriptions import save_subscriptions


def _is_for(line: InvoiceLine, subscription: Subscription) -> bool:
    if line.order_id:
        return subscription.order_id == line.order_id
    return bool(line.issn) and subscription.title.issn == line.issn


def references_on(invoice: Invoice) -> dict[Subscription, str]:
    """Subscriptions that have no number, where exactly one line gives one and that line fits no other."""
    lines = list(invoice.lines.exclude(vendor_reference=""))
    order_ids = {line.order_id for line in lines} - {None}
    issns = {line.issn for line in lines} - {""}
    named = Q(order__in=order_ids) | Q(title__issn__in=issns)
    candidates = list(visible(SUBSCRIPTIONS.filter(named, vendor=invoice.vendor_id)))
    taken = {subscription.vendor_reference for subscription in candidates}
    offers: dict[Subscription, set[str]] = {}
    for line in lines:
        if line.vendor_reference in taken:
            continue
        fitting = [
            subscription
            for subscription in candidates
            if _is_for(line, subscription) and not subscription.vendor_reference
        ]
        if len(fitting) == 1:
            offers.setdefault(fitting[0], set()).add(line.vendor_reference)
    return {subscription: numbers.pop() for subscription, numbers in offers.items() if len(numbers) == 1}


@needs(*CORRESPONDENTS)
@transaction.atomic
def fill_references(invoice: Invoice) -> int:
    offers = references_on(invoice)
    subscriptions = lock(SUBSCRIPTIONS, [subscription.pk for subscription in offers])
    for subscription in subscriptions:
        subscription.vendor_reference = offers[subscription]
    save_subscriptions(subscriptions)
    return len(subscriptions)
