"""Finds the order that an invoice line bills, and suggests likely ones where that is not certain."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from django.db.models import Count, Q

from acquisitions.models import Invoice, InvoiceLine, Order, Vendor
from acquisitions.models.invoices import Payment
from core.actor import for_all_branches
from formats.words import fold

from .invoice_lines import save_lines, settle

MOST_SUGGESTED = 3
_LEAST_LIKENESS = 0.4
_SHORTEST_WORD = 3
_NO_CLUE = {"our_reference": "", "vendor_reference": "", "issn": ""}
_FILLERS = {"and", "the", "for", "des", "der", "die", "und", "fur", "les", "online", "print"}


def _words(title: str) -> set[str]:
    return {word for word in fold(title).split() if len(word) >= _SHORTEST_WORD} - _FILLERS


class OrderFinder:
    """One vendor's orders, by all that an invoice may call them."""

    def __init__(self, vendor_id: int) -> None:
        theirs = Order.objects.filter(Q(vendor=vendor_id) | Q(former_vendors=vendor_id)).values("pk")
        orders = Order.objects.filter(pk__in=theirs).select_related("title", "budget")
        self.vendor_id = vendor_id
        self.orders = orders.in_bulk()
        self.by_number = {order.number: order.pk for order in self.orders.values()}
        self.by_reference: dict[str, set[int]] = defaultdict(set)
        self.by_issn: dict[str, set[int]] = defaultdict(set)
        self.by_word: dict[str, set[int]] = defaultdict(set)
        for pk, reference in orders.filter(vendor=vendor_id).values_list("pk", "subscriptions__vendor_reference"):
            self.by_reference[reference].add(pk)
            self.by_reference[self.orders[pk].vendor_reference].add(pk)
        for order in self.orders.values():
            for issn in re.findall(r"[0-9]{4}-[0-9]{3}[0-9X]", f"{order.title.issn} {order.title.other_issns}"):
                self.by_issn[issn].add(order.pk)
            for word in _words(str(order.title)):
                self.by_word[word].add(order.pk)

    def _candidates(self, ours: Sequence[str], theirs: str, issn: str) -> list[set[int]]:
        numbered = {self.by_number[number] for number in ours if number in self.by_number}
        return [numbered, self.by_reference[theirs] if theirs else set(), self.by_issn[issn]]

    def match(self, ours: Sequence[str], theirs: str, issn: str) -> Order | None:
        """By our number, else theirs, else the ISSN; each only where it leaves one order, or one that is open."""
        for keys in self._candidates(ours, theirs, issn):
            orders = [self.orders[pk] for pk in keys]
            if len(orders) > 1:
                orders = [order for order in orders if not order.ended and order.vendor_id == self.vendor_id]
            if len(orders) == 1:
                return orders[0]
        return None

    def suggest(self, line: InvoiceLine) -> list[Order]:
        """Those that share a number with the line, and then those with the most words of its title."""
        likeness = dict.fromkeys(
            set().union(*self._candidates([line.our_reference], line.vendor_reference, line.issn)), 2.0
        )
        words = _words(line.description)
        shared = Counter(pk for word in words for pk in self.by_word[word])
        for pk, count in shared.most_common(20):
            likeness.setdefault(pk, 2 * count / (len(words) + len(_words(str(self.orders[pk].title)))))
        likely = [self.orders[pk] for pk in likeness if likeness[pk] >= _LEAST_LIKENESS]
        return sorted(likely, key=lambda order: (-likeness[order.pk], order.ended, -order.pk))[:MOST_SUGGESTED]


def match_lines(invoice: Invoice, finder: OrderFinder | None = None) -> list[int]:
    """Gives orders to a locked invoice's lines that have none, and returns their keys. The caller settles it."""
    lines = list(invoice.lines.filter(order=None, unmatched_by_hand=False).exclude(**_NO_CLUE))
    if not lines:
        return []
    finder = finder or OrderFinder(invoice.vendor_id)
    for line in lines:
        line.order = finder.match([line.our_reference], line.vendor_reference, line.issn)
    with for_all_branches():
        return [order.pk for order in save_lines(invoice, [line for line in lines if line.order])]


def match_again(vendor_ids: Iterable[int | None]) -> None:
    """These vendors' orders have changed. A paid invoice is locked, and an old one waits to be asked."""
    lines = InvoiceLine.objects.filter(order=None, unmatched_by_hand=False).exclude(**_NO_CLUE)
    invoices = Invoice.objects.filter(vendor__in=set(vendor_ids) - {None}, voided=None, held=False)
    waiting = invoices.exclude(payment_status=Payment.PAID).filter(pk__in=lines.values("invoice"))
    finders: dict[int, OrderFinder] = {}
    for invoice in waiting.order_by("pk").select_for_update(no_key=True):
        if invoice.vendor_id not in finders:
            finders[invoice.vendor_id] = OrderFinder(invoice.vendor_id)
        order_ids = match_lines(invoice, finders[invoice.vendor_id])
        if order_ids:
            settle(invoice, order_ids)


def likelier_vendor(invoice: Invoice) -> tuple[Vendor, int] | None:
    """Another vendor whose orders have the ISSNs or numbers of lines that match none, and how many of its orders do."""
    lines = invoice.lines.filter(order=None)
    named = Q(title__issn__in=lines.exclude(issn="").values("issn")) | Q(number__in=lines.values("our_reference"))
    others = Order.objects.filter(named).exclude(vendor=invoice.vendor_id).values_list("vendor")
    best = others.annotate(count=Count("pk")).order_by("-count").first()
    return (Vendor.objects.get(pk=best[0]), best[1]) if best else None
