"""Claims for monographs and standing orders (Aleph's Z501)."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from itertools import groupby

from django.db import transaction
from django.db.models import Exists, Max, OuterRef, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions import signals
from acquisitions.events import ClaimTakenBack, OrderClaimed
from acquisitions.models import Letter, Order, OrderClaim, Outcome, Vendor
from acquisitions.models.letters import UNDELIVERED
from core.access import CORRESPONDENTS, lock, visible
from core.bulk import insert_records
from core.errors import Refusal
from core.events import announce
from core.models import Library
from core.rights import needs
from core.turns import take_turn

from .letter_files import prove_letters
from .letters import Claimed, Deliver, LetterWriter, Line, delivery_address, file_letters
from .orders import ORDERS, save_orders
from .replies import Reply, refuse_if_claimed_since, write_alteration, write_reply

ORDER_CLAIMS = OrderClaim.objects.select_related("order__title", "order__vendor", "letter").defer("letter__content")


def late_orders(day: date) -> QuerySet[Order]:
    """Those of the user's branches."""
    return visible(ORDERS.late(day))


def due_orders(day: date, vendor: Vendor | None = None) -> QuerySet[Order]:
    """Late orders that have claiming switched on and no claim waiting in the outbox."""
    unsent = OrderClaim.objects.filter(order=OuterRef("pk"), letter__state__in=UNDELIVERED)
    orders = late_orders(day).filter(~Exists(unsent), claiming=True)
    return orders.filter(vendor=vendor) if vendor else orders


def draft_order_letters(
    orders: Iterable[Order], day: date, text: str = "", format_number: str = ""
) -> list[tuple[Letter, list[tuple[Order, int]]]]:
    """Each letter, with its orders and the number of their claim."""
    orders = sorted(orders, key=lambda order: (order.vendor.sort_name, order.title.sort_name, order.pk))
    made = dict(OrderClaim.objects.filter(order__in=orders).values_list("order").annotate(Max("sequence")))
    writer = LetterWriter(Letter.Kind.ORDER, day, format_number)
    drafts = []
    for vendor, own in groupby(orders, lambda order: order.vendor):
        numbered = [(order, made.get(order.pk, 0) + 1) for order in own]
        lines = [_line(order, sequence, text) for order, sequence in numbered]
        drafts.append((writer.draft(vendor, lines), numbered))
    return drafts


def _line(order: Order, sequence: int, text: str) -> Line:
    return Line(
        reference=f"O{order.pk}",
        title=" / ".join(filter(None, (str(order.title), order.title.author))),
        ours=order.number,
        theirs=order.vendor_reference,
        sequence=sequence,
        issn=order.title.issn,
        isbn=order.title.isbn,
        quantity=order.outstanding,
        text=text,
        deliver_to=delivery_address(order.branch),
        branch_id=order.branch_id,
    )


def _next_date(order: Order, sequence: int, day: date, library: Library) -> date:
    name = Vendor.INTERVALS[min(sequence, 3)]
    return day + timedelta(getattr(order.vendor, name) or getattr(library, name))


def _claim(
    orders: list[Order], day: date, deliver: Deliver, text: str, format_number: str, next_date: date | None = None
) -> Claimed:
    drafts = draft_order_letters(orders, day, text, format_number)
    if not drafts:
        return Claimed()
    result = Claimed([letter for letter, _orders in drafts])
    claims = []
    library = Library.current()
    file_letters(result.letters)
    for letter, numbered in drafts:
        for order, sequence in numbered:
            claim = OrderClaim(order=order, sequence=sequence, date=day, text=text, letter=letter, format=letter.format)
            claim.was_due = order.next_claim_date
            order.next_claim_date = next_date or _next_date(order, sequence, day, library)
            claims.append(claim)
            named = {"title": str(order.title), "issn": order.title.issn, "vendor": order.vendor.name}
            result.claims.append({**named, "order": order.number, "sequence": sequence})
    insert_records(claims)
    announce(signals.orders_claimed, [OrderClaimed(claim.order, claim=claim) for claim in claims])
    save_orders(orders)
    deliver(result.letters)
    return result


@needs(*CORRESPONDENTS)
@transaction.atomic
def claim_late_orders(
    vendor: Vendor | None = None,
    deliver: Deliver = prove_letters,
    day: date | None = None,
    format_number: str = "",
    only: Sequence[int] | None = None,
) -> Claimed:
    take_turn("claims")
    day = day or timezone.localdate()
    due = due_orders(day, vendor)
    if only is not None:
        due = due.filter(pk__in=only)
    return _claim(list(due.select_for_update(of=["self"], no_key=True)), day, deliver, "", format_number)


@needs(*CORRESPONDENTS)
@transaction.atomic
def claim_order(order_id: int, text: str = "", format_number: str = "", next_date: date | None = None) -> Claimed:
    take_turn("claims")
    order = lock(ORDERS, [order_id])[0]
    if not order.awaited:
        raise Refusal(_("Only a monograph or standing order that is sent and has not all arrived can be claimed."))
    if order.claims.filter(letter__state__in=UNDELIVERED).exists():
        raise Refusal(_("The last claim has not been delivered. Deal with its letter in the outbox first."))
    return _claim([order], timezone.localdate(), prove_letters, text, format_number, next_date)


@needs(*CORRESPONDENTS)
@transaction.atomic
def answer_order_claims(claim_ids: Sequence[int], reply: Reply) -> None:
    claims = lock(ORDER_CLAIMS, claim_ids)
    write_reply(claims, reply, lambda claim: claim.order)
    orders = [order for order in lock(ORDERS, [claim.order_id for claim in claims]) if order.awaited]
    for order in orders:
        if reply.promised:
            order.next_claim_date = max(order.next_claim_date or date.min, reply.promised + timedelta(1))
        elif reply.outcome != Outcome.OPEN:
            order.status = Order.Status.VENDOR_CANCELLED
    save_orders(orders)


@needs(*CORRESPONDENTS)
@transaction.atomic
def alter_order_claim(claim: OrderClaim, note: str = "") -> None:
    write_alteration(claim, claim.order, note)


def release_order_claims(letters: Sequence[Letter]) -> None:
    """These letters have left. A claim that was held up in the outbox starts its interval today."""
    today = timezone.localdate()
    library = Library.current()
    held = ORDER_CLAIMS.filter(letter__in=letters, print_date=None, date__lt=today)
    sequences = dict(held.values_list("order", "sequence"))
    orders = lock(ORDERS, sequences)
    for order in orders:
        next_date = _next_date(order, sequences[order.pk], today, library)
        order.next_claim_date = max(order.next_claim_date or today, next_date)
    save_orders(orders)
    OrderClaim.objects.filter(letter__in=letters).update(print_date=today)


def take_order_claims_back(letter: Letter, note: str) -> None:
    """The letter is void, so its orders are due again as they were."""
    claims = {claim.order_id: claim for claim in ORDER_CLAIMS.filter(letter=letter)}
    for other in ORDER_CLAIMS.filter(order__in=claims):
        if other.sequence > claims[other.order_id].sequence:
            refuse_if_claimed_since(other)
    orders = lock(ORDERS, claims)
    for order in orders:
        order.next_claim_date = claims[order.pk].was_due
    announce(signals.claims_taken_back, [ClaimTakenBack(claim.order, note, claim=claim) for claim in claims.values()])
    OrderClaim.objects.filter(letter=letter).delete()
    save_orders(orders)
