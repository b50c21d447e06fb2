"""Purchase orders and cancellations. An order counts as sent on the day that its letter leaves."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from itertools import groupby

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions import signals
from acquisitions.events import LetterEvent
from acquisitions.models import Letter, Order
from core.access import Role, lock
from core.errors import Refusal
from core.events import announce
from core.partly import Left
from core.rights import needs
from core.turns import take_turn

from .letter_files import prove_letters
from .letters import Claimed, LetterWriter, Line, branch_names, file_letters
from .order_lines import order_line
from .orders import save_orders
from .records import ORDERS

Kind = Letter.Kind
LAST_DAYS: list[Callable[[Order], date | None]] = []
"""The serials app adds how to find the last cover date that an order's subscriptions expect."""


def _line(kind: str, order: Order, text: str, branches: dict[int | None, str]) -> Line:
    line = replace(order_line(order, branches), text=text)
    if order.kind != Order.Kind.MONOGRAPH:
        line.quantity = order.quantity
    if kind == Kind.CANCELLATION:
        ends = max(filter(None, (last_day(order) for last_day in LAST_DAYS)), default=None)
        return replace(line, ends=ends.isoformat() if ends else "", deliver_to="")
    if order.kind != Order.Kind.MONOGRAPH:
        line.reason = order.kind
    if order.price is not None:
        line.price = f"{order.price:.2f}"
        line.currency = order.currency
    return line


def _why_untrue(kind: str, order: Order) -> str:
    now = _("The order is “{status}”.").format(status=order.get_status_display())
    if kind == Kind.PURCHASE and order.ended:
        return now
    if kind == Kind.CANCELLATION and not order.ended:
        return now
    if kind == Kind.CANCELLATION and not order.order_date:
        return _("The order was never sent.")
    if order.kind == Order.Kind.MONOGRAPH and not order.outstanding:
        return _("It has come.")
    return ""


def standing_letters(kind: str, order: Order) -> QuerySet[Letter]:
    """Its letters of this kind that are not void, since it was last placed."""
    letters = order.letters.filter(kind=kind, vendor=order.vendor_id).exclude(state=Letter.State.VOID)
    since = order.order_date if kind == Kind.PURCHASE else order.status_date
    return letters.filter(left=None) | letters.filter(left__gte=since or date.max)


def why_not_written(kind: str, order: Order) -> str:
    written = standing_letters(kind, order).first()
    if written:
        return _("It is in letter {letter} already.").format(letter=written)
    return _why_untrue(kind, order)


def draft_to_vendors(
    kind: str, orders: Sequence[Order], text: str = "", format_number: str = ""
) -> list[tuple[Letter, list[Line]]]:
    writer = LetterWriter(kind, timezone.localdate(), format_number)
    branches = branch_names()
    ordered = sorted(orders, key=lambda order: (order.vendor.sort_name, order.title.sort_name, order.pk))
    drafts = []
    for vendor, own in groupby(ordered, lambda order: order.vendor):
        drafts += writer.drafts(vendor, [_line(kind, order, text, branches) for order in own])
    return drafts


@needs(Role.ACQUISITIONS)
@transaction.atomic
def write_to_vendors(kind: str, order_ids: Sequence[int], text: str = "", format_number: str = "") -> Claimed:
    """Writes purchase orders or cancellations for the orders that can have one, and names the others."""
    take_turn("claims")
    result = Claimed()
    orders = {}
    for order in lock(ORDERS, order_ids):
        why = why_not_written(kind, order)
        if why:
            result.left.append(Left(order.full_name, why))
        else:
            orders[order.pk] = order
    if len(order_ids) == 1 and result.left:
        raise Refusal(result.left[0].why)
    drafts = draft_to_vendors(kind, list(orders.values()), text, format_number)
    result.letters = [letter for letter, _lines in drafts]
    if not drafts:
        return result
    file_letters(result.letters)
    for letter, lines in drafts:
        letter.orders.set([line.key for line in lines])
        announce(signals.letters_written, [LetterEvent(orders[line.key], text, letter=letter) for line in lines])
    _make_ready([order for order in orders.values() if order.unsent])
    prove_letters(result.letters)
    return result


def _make_ready(orders: Sequence[Order]) -> None:
    for order in orders:
        order.status = Order.Status.READY
    save_orders(orders)


def check_order_letter(letter: Letter, lines: list[Line]) -> dict[str, Line | str]:
    """A `revising.Check`."""
    orders = ORDERS.in_bulk([line.key for line in lines])
    branches = branch_names()
    verdicts: dict[str, Line | str] = {}
    for line in lines:
        order = orders[line.key]
        why = _why_untrue(letter.kind, order)
        if order.vendor_id != letter.vendor_id:
            why = _("The order has gone to {vendor}.").format(vendor=order.vendor)
        verdicts[line.reference] = why or _line(letter.kind, order, line.text, branches)
    return verdicts


def mark_orders_sent(letter: Letter) -> None:
    """Their purchase order has left."""
    orders = [order for order in lock(ORDERS, letter.orders.values_list("pk", flat=True)) if order.unsent]
    for order in orders:
        order.status = Order.Status.SENT
        order.order_date = letter.left
    save_orders(orders, _("Sent in letter {letter}.").format(letter=letter))


def mark_orders_unsent(letter: Letter) -> None:
    """Their purchase order is void. An order that has been claimed or has arrived was evidently sent."""
    sent_with_it = letter.orders.filter(status=Order.Status.SENT, order_date=letter.left, arrived=0)
    orders = lock(ORDERS, sent_with_it.exclude(claims__settled=False).values_list("pk", flat=True))
    for order in orders:
        order.status = Order.Status.READY
        order.order_date = None
        order.next_claim_date = None
    save_orders(orders, _("Letter {letter} is void.").format(letter=letter), taking_back=True)
