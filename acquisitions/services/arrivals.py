"""Records what has come for an order. A standing order takes one volume after another."""

import re
from datetime import date

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions import signals
from acquisitions.events import OrderArrived, OrderValueChanged
from acquisitions.models import Arrival, Order
from core.access import SUBSCRIBERS, lock
from core.changes import in_words
from core.errors import Refusal
from core.events import announce
from core.rights import needs
from formats.words import fold

from .encumbrances import encumber
from .records import ORDERS

_YEAR_DIGITS = 4


def is_same_volume(awaited: str, came: str) -> bool:
    """People type “vol. 5” for what a cover calls “v.5 (2026)”, so the numbers decide where there are any."""
    wanted = [number.lstrip("0") for number in re.findall(r"\d+", awaited)]
    found = [number.lstrip("0") for number in re.findall(r"\d+", came)]
    if not wanted or not found:
        return fold(awaited) == fold(came)
    if len(wanted) == 1 and len(wanted[0]) == _YEAR_DIGITS:
        return wanted[0] in found
    shared = min(len(wanted), len(found))
    return wanted[:shared] == found[:shared]


def copies_come(order: Order, volume: str) -> int:
    return sum(arrival.copies for arrival in order.arrivals.all() if is_same_volume(volume, arrival.volume))


def copies_wanted(order: Order) -> int:
    """How many copies a claim asks for."""
    if order.kind == Order.Kind.STANDING and order.volume:
        return max(order.quantity - copies_come(order, order.volume), 0)
    return order.outstanding


@needs(*SUBSCRIBERS)
@transaction.atomic
def record_arrival(
    order_id: int, copies: int, day: date, note: str = "", volume: str = "", next_date: date | None = None
) -> None:
    """A negative number takes back an arrival entered by mistake. `next_date` is when to claim the next volume."""
    order = lock(ORDERS, [order_id])[0]
    if order.status != Order.Status.SENT and not (copies < 0 < order.arrived):
        raise Refusal(_("Only an order that has been sent can arrive."))
    if day > timezone.localdate():
        raise Refusal(_("Give the day on which it came: today or earlier."), "day")
    if next_date and next_date <= day:
        raise Refusal(_("The next volume must be expected after this one came."), "next_date")
    most = order.quantity if order.kind == Order.Kind.STANDING else order.outstanding
    if not copies or not -order.arrived <= copies <= most:
        raise Refusal(_("{count} of this order's copies are outstanding.").format(count=order.outstanding), "copies")
    if copies > 0:
        add_arrival(Arrival(order=order, date=day, copies=copies, volume=volume or order.volume), note, next_date)
    else:
        take_back_copies(order, -copies, day, note)


def add_arrival(arrival: Arrival, note: str = "", next_date: date | None = None) -> None:
    """Its order is locked. Only a standing order keeps its arrivals one by one."""
    order = arrival.order
    order.arrived += arrival.copies
    order.save(update_fields=["arrived"])
    if order.kind == Order.Kind.STANDING:
        arrival.save()
        _move_on(arrival, next_date)
    encumber([order], note=_("Arrival."))
    event = OrderArrived(order, note, order=order, copies=arrival.copies, day=arrival.date, volume=arrival.volume)
    announce(signals.orders_arrived, [event])


def _ends_the_wait(arrival: Arrival) -> bool:
    order = arrival.order
    if order.volume:
        return copies_wanted(order) == 0
    return order.arrived % order.quantity < arrival.copies


def _move_on(arrival: Arrival, next_date: date | None) -> None:
    """Once the awaited volume is all here, nothing is late until staff say when the next one is due."""
    order = arrival.order
    if not _ends_the_wait(arrival):
        if next_date:
            raise Refusal(_("The awaited volume has not all come yet, so its claim date stands."), "next_date")
        return
    claims = order.claims.filter(settled=False, volume__in=[order.volume, ""])
    due = order.next_claim_date.isoformat() if order.next_claim_date else None
    arrival.before = {"volume": order.volume, "due": due, "claims": list(claims.values_list("pk", flat=True))}
    arrival.save(update_fields=["before"])
    claims.update(settled=True)
    await_volume(order, "", next_date)


def await_volume(order: Order, volume: str, due: date | None) -> None:
    was = in_words(order, "next_claim_date")
    moved = order.next_claim_date != due
    order.volume = volume
    order.next_claim_date = due
    order.awaits_volume = due is not None
    order.save(update_fields=["volume", "next_claim_date", "awaits_volume"])
    if moved:
        event = OrderValueChanged(order, order=order, old=was, new=in_words(order, "next_claim_date"))
        announce(signals.order_claim_dates_changed, [event])


def _reopen(order: Order, arrival: Arrival) -> None:
    """The volume has not all come after all. If staff have named another since, that one stays awaited."""
    before = arrival.before
    if not before or order.volume or order.claims.filter(settled=False).exists():
        return
    order.claims.filter(pk__in=before["claims"]).update(settled=False)
    await_volume(order, before["volume"], date.fromisoformat(before["due"]) if before["due"] else None)


def take_back_copies(order: Order, copies: int, day: date, note: str = "", piece_key: int | None = None) -> None:
    """Takes back the latest arrivals, or the one that was this piece's check-in. The order is locked."""
    arrivals = order.arrivals.filter(piece_key=piece_key) if piece_key else order.arrivals.all()
    remaining = copies
    for arrival in arrivals.order_by("-pk"):
        if not remaining:
            break
        taken = min(arrival.copies, remaining)
        remaining -= taken
        _reopen(order, arrival)
        if taken == arrival.copies:
            arrival.delete()
        else:
            order.arrivals.filter(pk=arrival.pk).update(copies=arrival.copies - taken, before=None)
    order.arrived -= copies
    order.save(update_fields=["arrived"])
    encumber([order], note=_("Arrival taken back."))
    announce(signals.orders_arrived, [OrderArrived(order, note, order=order, copies=-copies, day=day)])
