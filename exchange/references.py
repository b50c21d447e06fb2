"""Invoices carry the vendor's subscription numbers, which claims need."""

from django.db import transaction
from django.db.models import Q

from acquisitions.models import Invoice
from core.access import CORRESPONDENTS, lock, visible
from core.rights import needs
from serials.models import Subscription
from serials.services.records import SUBSCRIPTIONS
from serials.services.subscriptions import save_subscriptions


def references_on(invoice: Invoice) -> dict[Subscription, str]:
    """Subscriptions that have no number, where exactly one line gives one and that line fits no other."""
    lines = list(invoice.lines.exclude(vendor_reference=""))
    named = Q(order__in={line.order_id for line in lines} - {None}) | Q(
        title__issn__in={line.issn for line in lines} - {""}
    )
    candidates = list(visible(SUBSCRIPTIONS.filter(named, vendor=invoice.vendor_id)))
    taken = {one.vendor_reference for one in candidates}
    offers: dict[Subscription, set[str]] = {}
    for line in (line for line in lines if line.vendor_reference not in taken):
        fitting = [
            one
            for one in candidates
            if (one.order_id == line.order_id if line.order_id else line.issn and one.title.issn == line.issn)
        ]
        if len(fitting := [one for one in fitting if not one.vendor_reference]) == 1:
            offers.setdefault(fitting[0], set()).add(line.vendor_reference)
    return {subscription: numbers.pop() for subscription, numbers in offers.items() if len(numbers) == 1}


@needs(*CORRESPONDENTS)
@transaction.atomic
def fill_references(invoice: Invoice) -> int:
    offers = references_on(invoice)
    subscriptions = lock(SUBSCRIPTIONS, [one.pk for one in offers])
    for subscription in subscriptions:
        subscription.vendor_reference = offers[subscription]
    save_subscriptions(subscriptions)
    return len(subscriptions)
