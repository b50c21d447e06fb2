"""Keeps subscriptions and their orders in step, when the order gets a new vendor or one of them ends."""

from collections.abc import Sequence
from dataclasses import replace

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions.events import Ending, VendorChange
from acquisitions.models import Order
from acquisitions.models.orders import ENDED
from acquisitions.services.records import ORDERS
from core.access import lock
from core.actor import for_all_branches
from core.phrases import in_english
from serials.models import FormerSupply, Subscription

from .records import SUBSCRIPTIONS
from .subscriptions import end_subscriptions, save_subscriptions

LIVE = (*Subscription.RUNNING, Subscription.Status.SUSPENDED)


def follow_orders_vendor(order: Order, change: VendorChange, former_reference: str, note: str) -> None:
    with for_all_branches():
        subscriptions = lock(SUBSCRIPTIONS, order.subscriptions.values_list("pk", flat=True))
        known = list(FormerSupply.objects.filter(subscription__order=order).values_list("pk", flat=True))
        without_their_own = [subscription for subscription in subscriptions if not subscription.vendor_reference]
        save_subscriptions(subscriptions, note, change=replace(change, keeps_reference=False))
    # The order is saved already, so the reference that the old vendor gave it has to be put back.
    ended_now = FormerSupply.objects.filter(subscription__in=without_their_own).exclude(pk__in=known)
    ended_now.update(their_reference=former_reference)


def end_with_order(order: Order, ending: Ending, note: str) -> None:
    if ending.they_go_on:
        return
    why = _("Order {order} is now “{status}”.").format(order=order, status=order.get_status_display())
    with for_all_branches():
        ids = list(order.subscriptions.filter(status__in=LIVE).values_list("pk", flat=True))
        end_subscriptions(
            ids,
            Subscription.Status.CANCELLED,
            ending.day or timezone.localdate(),
            f"{in_english(why)} {in_english(note)}".strip(),
        )


def orders_left_idle(subscription_ids: Sequence[int]) -> QuerySet[Order]:
    """Their orders that are open, and have no subscription left that runs."""
    orders = ORDERS.filter(pk__in=Subscription.objects.filter(pk__in=subscription_ids).values("order"))
    return orders.exclude(status__in=ENDED).exclude(subscriptions__status__in=LIVE).order_by("pk")
