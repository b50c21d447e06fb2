"""Claims for monographs and standing orders (Aleph's Z501)."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import groupby

from django.db import transaction
from django.db.models import Exists, Max, OuterRef, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions import signals
from acquisitions.events import ClaimTakenBack, OrderClaimed
from acquisitions.models import Letter, Order, OrderClaim, Vendor
from core.access import CORRESPONDENTS, lock, visible
from core.bulk import insert_records
from core.errors import Refusal
from core.events import announce
from core.models import Library
from core.rights import needs
from core.turns import take_turn

from .arrivals import copies_wanted
from .letter_files import prove_letters
from .letters import Claimed, Deliver, LetterWriter, Line, branch_names, file_letters
from .order_lines import branches_of, order_line
from .order_replies import alter_order_claim as alter_order_claim
from .order_replies import answer_order_claims as answer_order_claims
from .order_replies import take_back_ending
from .orders import save_orders
from .records import ORDER_CLAIMS as ORDER_CLAIMS
from .records import ORDERS
from .replies import refuse_if_claimed_since

_NOT_LEFT = Q(letter__isnull=False, letter__left=None)


def late_orders(day: date) -> QuerySet[Order]:
    """Those of the user's branches."""
    return visible(ORDERS.late(day))


def due_orders(day: date, vendor: Vendor | None = None) -> QuerySet[Order]:
    """Late orders that have claiming switched on, no claim of that day, and none waiting in the outbox."""
    holding = OrderClaim.objects.filter((_NOT_LEFT & Q(settled=False)) | Q(date=day), order=OuterRef("pk"))
    orders = late_orders(day).filter(~Exists(holding), claiming=True)
    return orders.filter(vendor=vendor) if vendor else orders


def _next_numbers(orders: Sequence[Order]) -> dict[int, int]:
    """The number that each order's next claim has in its letter. Claims for another volume do not count."""
    volumes = {order.pk: order.volume for order in orders}
    numbers = Counter(dict.fromkeys(volumes, 1))
    for claim in OrderClaim.objects.filter(order__in=orders, settled=False):
        if claim.volume in (volumes[claim.order_id], ""):
            numbers[claim.order_id] = max(numbers[claim.order_id], claim.number + 1)
    return numbers


def _line(order: Order, number: int, text: str, branches: dict[int | None, str]) -> Line:
    return replace(order_line(order, branches), sequence=number, quantity=copies_wanted(order), text=text)


def draft_order_letters(
    orders: Iterable[Order], day: date, text: str = "", format_number: str = ""
) -> list[tuple[Letter, list[tuple[Order, int]]]]:
    """Each letter, with its orders and the number of their claim."""
    orders = sorted(orders, key=lambda order: (order.vendor.sort_name, order.title.sort_name, order.pk))
    by_key = {order.pk: order for order in orders}
    numbers = _next_numbers(orders)
    branches = branch_names()
    writer = LetterWriter(Letter.Kind.ORDER, day, format_number)
    drafts = []
    for vendor, own in groupby(orders, lambda order: order.vendor):
        lines = [_line(order, numbers[order.pk], text, branches) for order in own]
        for letter, written in writer.drafts(vendor, lines):
            drafts.append((letter, [(by_key[line.key], line.sequence) for line in written]))
    return drafts


def _next_date(order: Order, number: int, day: date, library: Library) -> date:
    name = Vendor.INTERVALS[min(number, 3)]
    return day + timedelta(getattr(order.vendor, name) or getattr(library, name))


def _claim(
    orders: list[Order], day: date, deliver: Deliver, text: str, format_number: str, next_date: date | None = None
) -> Claimed:
    drafts = draft_order_letters(orders, day, text, format_number)
    if not drafts:
        return Claimed()
    result = Claimed([letter for letter, _orders in drafts])
    made = dict(OrderClaim.objects.filter(order__in=orders).values_list("order").annotate(Max("sequence")))
    claims = []
    library = Library.current()
    file_letters(result.letters, [branches_of([order for order, _number in own]) for _letter, own in drafts])
    for letter, numbered in drafts:
        for order, number in numbered:
            claim = OrderClaim(order=order, date=day, text=text, letter=letter, format=letter.format)
            claim.sequence = made.get(order.pk, 0) + 1
            claim.number_in_letter = number
            claim.volume = order.volume
            claim.was_due = order.next_claim_date
            order.promised_date = None
            order.next_claim_date = next_date or _next_date(order, number, day, library)
            claims.append(claim)
            named = {"title": str(order.title), "issn": order.title.issn, "vendor": order.vendor.name}
            result.claims.append({**named, "order": order.number, "sequence": number})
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
def claim_order(
    order_id: int, text: str = "", format_number: str = "", next_date: date | None = None, volume: str = ""
) -> Claimed:
    """A standing order's `volume` becomes the one that is awaited, so that later claims name it too."""
    take_turn("claims")
    today = timezone.localdate()
    order = lock(ORDERS, [order_id])[0]
    if not order.awaited:
        raise Refusal(_("Only a monograph or standing order that is sent and has not all arrived can be claimed."))
    if order.claims.filter(_NOT_LEFT, settled=False).exists():
        raise Refusal(_("The last claim has not been delivered. Deal with its letter in the outbox first."))
    if order.claims.filter(date=today).exists():
        raise Refusal(_("Order {order} has been claimed today already.").format(order=order))
    if next_date and next_date <= today:
        raise Refusal(_("The next claim must be after today."), "next_date")
    if volume and order.kind == Order.Kind.STANDING:
        order.volume = volume
    if not copies_wanted(order):
        raise Refusal(_("{volume} has arrived.").format(volume=order.volume), "volume")
    return _claim([order], today, prove_letters, text, format_number, next_date)


@needs(*CORRESPONDENTS)
@transaction.atomic
def put_off_orders(order_ids: Sequence[int], day: date) -> None:
    if day <= timezone.localdate():
        raise Refusal(_("A claim can be put off only to a day after today."))
    orders = lock(ORDERS, order_ids)
    for order in orders:
        order.next_claim_date = day
    save_orders(orders, _("Put off in the preview."))


def _why_not_wanted(claim: OrderClaim, letter: Letter) -> str:
    order = claim.order
    if order.status != Order.Status.SENT:
        return _("The order is now “{status}”.").format(status=order.get_status_display())
    if order.vendor_id != letter.vendor_id:
        return _("The order has gone to {vendor}.").format(vendor=order.vendor)
    if not order.awaited or not copies_wanted(order):
        return _("It has come.")
    if claim.settled or claim.volume not in (order.volume, ""):
        return _("It has come, or the order has been changed or placed again.")
    if not letter.left and order.promised_date and order.promised_date >= timezone.localdate():
        return _("The vendor has promised it since.")
    if not letter.left and order.claims.filter(_NOT_LEFT, settled=False, sequence__lt=claim.sequence).exists():
        return _("An earlier claim for it has not left yet.")
    if not letter.left and order.claims.filter(letter__left=timezone.localdate()).exists():
        return _("It has been claimed today already.")
    return ""


def check_order_claims(letter: Letter, lines: list[Line]) -> dict[str, Line | str]:
    """A `revising.Check`."""
    claims = {claim.order_id: claim for claim in ORDER_CLAIMS.filter(letter=letter).select_related("order__branch")}
    branches = branch_names()
    verdicts: dict[str, Line | str] = {}
    for line in lines:
        claim = claims[line.key]
        why = _why_not_wanted(claim, letter)
        if not why and letter.left and copies_wanted(claim.order) < line.quantity:
            why = _("Some of the copies have come.")
        verdicts[line.reference] = why or _line(claim.order, claim.number, claim.text, branches)
    return verdicts


def release_order_claims(letters: Sequence[Letter]) -> None:
    """These letters have left. A claim that was held up in the outbox takes that day, and its interval starts."""
    library = Library.current()
    left = {letter.pk: letter.left or timezone.localdate() for letter in letters}
    held = {claim.order_id: claim for claim in ORDER_CLAIMS.filter(letter__in=letters, print_date=None)}
    orders = lock(ORDERS, held)
    for order in orders:
        claim = held[order.pk]
        day = left[claim.letter_id or 0]
        if claim.date != day and not claim.settled:
            order.next_claim_date = max(order.next_claim_date or day, _next_date(order, claim.number, day, library))
    save_orders(orders)
    for letter in letters:
        claims = OrderClaim.objects.filter(letter=letter)
        claims.filter(print_date__isnull=False).update(print_date=timezone.localdate())
        claims.filter(print_date=None).update(date=left[letter.pk], print_date=left[letter.pk])


def take_order_claims_back(letter: Letter, note: str) -> None:
    """The letter is void, so its orders are due again as they were, and what its replies did is undone."""
    claims = list(ORDER_CLAIMS.filter(letter=letter))
    for claim in claims:
        if letter.left:
            refuse_if_claimed_since(claim.order.claims.filter(sequence__gt=claim.sequence).order_by("sequence").last())
        take_back_ending(claim)
        if claim.reply and not claim.settled:
            Order.objects.filter(pk=claim.order_id).update(promised_date=None)
    remove_order_claims(claims, note)


def remove_order_claims(claims: Sequence[OrderClaim], note: str) -> None:
    by_order = {claim.order_id: claim for claim in claims if not claim.settled}
    orders = lock(ORDERS, by_order)
    for order in orders:
        claim = by_order[order.pk]
        if not order.claims.filter(sequence__gt=claim.sequence).exists():
            order.next_claim_date = claim.was_due
        if order.promised_date and order.next_claim_date:
            order.due_without_promise = order.next_claim_date
            order.next_claim_date = max(order.next_claim_date, order.promised_date + timedelta(1))
    announce(signals.claims_taken_back, [ClaimTakenBack(claim.order, note, claim=claim) for claim in claims])
    OrderClaim.objects.filter(pk__in=[claim.pk for claim in claims]).delete()
    save_orders(orders)
