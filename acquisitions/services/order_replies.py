"""Records vendors' replies to claims for orders, and takes back what they did."""

from collections.abc import Sequence
from datetime import date, timedelta

from django.db import transaction
from django.utils.translation import gettext as _

from acquisitions.events import Ending
from acquisitions.models import Order, OrderClaim, Outcome
from core.access import CORRESPONDENTS, lock
from core.rights import needs

from .arrivals import await_volume
from .orders import save_orders
from .records import ORDER_CLAIMS, ORDERS
from .replies import Reply, remember, write_alteration, write_reply


@needs(*CORRESPONDENTS)
@transaction.atomic
def answer_order_claims(claim_ids: Sequence[int], reply: Reply) -> None:
    claims = lock(ORDER_CLAIMS, claim_ids)
    write_reply(claims, reply, lambda claim: claim.order)
    for claim in claims:
        if reply.promised:
            for other in claim.order.claims.filter(before_reply__isnull=False):
                take_back_ending(other)
            claim.refresh_from_db(fields=["before_reply"])
        order = lock(ORDERS, [claim.order_id])[0]
        if claim.settled or not order.awaited:
            continue
        if reply.outcome != Outcome.OPEN:
            _end(claim, order)
        elif reply.promised or reply.clears_promise:
            _follow_promise(order, reply.promised)
        claim.save(update_fields=["before_reply"])


def _follow_promise(order: Order, promised: date | None) -> None:
    """A promise never makes a claim earlier than it would have been, but it does replace an earlier promise."""
    held_back = order.promised_date is not None and order.next_claim_date == order.promised_date + timedelta(1)
    if not held_back:
        order.due_without_promise = order.next_claim_date
    order.promised_date = promised
    order.next_claim_date = order.due_without_promise
    if promised:
        order.next_claim_date = max(order.due_without_promise or date.min, promised + timedelta(1))
    save_orders([order])


def _end(claim: OrderClaim, order: Order) -> None:
    """A standing order outlives a volume that cannot be supplied. No subscription ends on a vendor's word alone."""
    if order.kind == Order.Kind.STANDING and claim.volume:
        remember(claim, "volume_due", order.next_claim_date.isoformat() if order.next_claim_date else None)
        if order.volume == claim.volume:
            await_volume(order, "", None)
    else:
        remember(claim, "status", order.status)
        order.status = Order.Status.VENDOR_CANCELLED
        save_orders([order], ending=Ending(they_go_on=True))


def take_back_ending(claim: OrderClaim) -> None:
    """Undoes the reply that ended this claim, unless staff have moved the order on since."""
    before = claim.before_reply
    if not before or claim.settled:
        return
    order = lock(ORDERS, [claim.order_id])[0]
    if "status" in before and order.status == Order.Status.VENDOR_CANCELLED:
        order.status = before["status"]
        save_orders([order], _("The reply that cancelled it is taken back."), taking_back=True)
    if before.get("volume_due") and not order.volume:
        await_volume(order, claim.volume, date.fromisoformat(before["volume_due"]))
    OrderClaim.objects.filter(pk=claim.pk).update(before_reply=None)


@needs(*CORRESPONDENTS)
@transaction.atomic
def alter_order_claim(claim: OrderClaim, note: str = "") -> None:
    write_alteration(claim, claim.order, note)
