"""Purchase orders and cancellations. An order counts as sent on the day that its letter leaves."""

from collections.abc import Sequence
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
from core.models import Library
from core.partly import Left
from core.rights import needs
from core.turns import take_turn

from .letter_files import prove_letters
from .letters import Claimed, LetterWriter, Line, branch_names, file_letters
from .order_lines import branches_of, order_line
from .orders import first_claim_date, save_orders
from .records import ORDERS

Kind = Letter.Kind


class Subscriptions:
    """What letters need to know of an order's subscriptions. The serials app, which is above this one, answers."""

    def first_day(self, order: Order) -> date | None:
        """The first cover date that is wanted from its vendor."""
        return None

    def last_day(self, order: Order) -> date | None:
        """The last cover date that is wanted from its vendor, once they have all ended."""
        return None

    def tell_former_vendors(self, orders: Sequence[Order]) -> list[Letter]:
        """Writes cancellations to the vendors that supply them until the order's own vendor takes over."""
        return []


_subscriptions = Subscriptions()


def ask_about_subscriptions(answers: Subscriptions) -> None:
    global _subscriptions
    _subscriptions = answers


def _in_iso(day: date | None) -> str:
    return day.isoformat() if day else ""


def _line(kind: str, order: Order, text: str, branches: dict[int | None, str]) -> Line:
    line = replace(order_line(order, branches), text=text)
    continuing = order.kind != Order.Kind.MONOGRAPH
    if continuing:
        line.quantity = order.quantity
    if kind == Kind.CANCELLATION:
        return replace(line, ends=_in_iso(_subscriptions.last_day(order)), deliver_to="")
    if continuing:
        line.reason = order.kind
        line.starts = _in_iso(_subscriptions.first_day(order))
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
    letters = order.letters.filter(kind=kind, vendor=order.vendor_id, pk__gt=order.superseded_letter)
    return letters.exclude(state=Letter.State.VOID)


def may_not_have_it(order: Order) -> bool:
    """It was sent to another vendor, and no purchase order has gone to this one."""
    if order.status != Order.Status.SENT or not order.former_vendors.exclude(pk=order.vendor_id).exists():
        return False
    asked = order.claims.filter(settled=False).exists()
    return order.awaited and not asked and not standing_letters(Kind.PURCHASE, order).exists()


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
    file_letters(result.letters, [branches_of([orders[line.key] for line in own]) for _letter, own in drafts])
    for letter, lines in drafts:
        letter.orders.set([line.key for line in lines])
        announce(signals.letters_written, [LetterEvent(orders[line.key], text, letter=letter) for line in lines])
    _make_ready([order for order in orders.values() if order.unsent])
    prove_letters(result.letters)
    if kind == Kind.CANCELLATION:
        result.letters += _subscriptions.tell_former_vendors(list(orders.values()))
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
        if letter.pk <= order.superseded_letter:
            why = _("The order has been placed again since.")
        if order.vendor_id != letter.vendor_id:
            why = _("The order has gone to {vendor}.").format(vendor=order.vendor)
        verdicts[line.reference] = why or _line(letter.kind, order, line.text, branches)
    return verdicts


def mark_orders_sent(letter: Letter) -> None:
    """Their purchase order has left."""
    orders = []
    for order in lock(ORDERS, _current_orders(letter).values_list("pk", flat=True)):
        to_a_new_vendor = order.awaited and order.former_vendors.exists()
        if order.unsent or to_a_new_vendor:
            order.status = Order.Status.SENT
            order.order_date = letter.left
            orders.append(order)
        if to_a_new_vendor and order.next_claim_date and letter.left:
            order.next_claim_date = max(order.next_claim_date, first_claim_date(order, letter.left, Library.current()))
    save_orders(orders, _("Sent in letter {letter}.").format(letter=letter))


def _current_orders(letter: Letter) -> QuerySet[Order]:
    return letter.orders.filter(superseded_letter__lt=letter.pk, vendor=letter.vendor_id)


def mark_orders_unsent(letter: Letter) -> None:
    """Their purchase order is void. An order that has been claimed or has arrived was evidently sent."""
    sent_with_it = _current_orders(letter).filter(status=Order.Status.SENT, order_date=letter.left, arrived=0)
    orders = lock(ORDERS, sent_with_it.exclude(claims__settled=False).values_list("pk", flat=True))
    for order in orders:
        order.status = Order.Status.READY
        order.order_date = None
        order.next_claim_date = None
    save_orders(orders, _("Letter {letter} is void.").format(letter=letter), taking_back=True)
