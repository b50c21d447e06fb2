"""What a subscription has cost and given, for the renewal review."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Count, Q
from django.utils import timezone

from acquisitions.models import InvoiceLine
from acquisitions.services.ledger import Rates
from collection.models import Use
from core.models import Library
from routing.models import Member
from serials.models import Claim, Piece, State, Subscription

YEARS = 3
COUNTED_CLAIMS = Q(letter=None) | Q(letter__left__isnull=False)
"""A claim counts once its letter has left."""
_CENT = Decimal("0.01")
_NOT_DUE = (State.NOT_PUBLISHED, State.COMBINED, State.CANCELLED)


@dataclass
class Cost:
    """In the library's currency, but for amounts that have no rate."""

    amounts: dict[str, Decimal] = field(default_factory=dict)

    def __str__(self) -> str:
        return " + ".join(f"{amount.quantize(_CENT)} {currency}" for currency, amount in sorted(self.amounts.items()))

    def __bool__(self) -> bool:
        return bool(self.amounts)

    def add(self, amount: Decimal, currency: str) -> None:
        self.amounts[currency] = self.amounts.get(currency, Decimal()) + amount

    def divided_by(self, count: int) -> "Cost":
        return Cost({currency: amount / count for currency, amount in self.amounts.items()})


@dataclass
class Figures:
    """All but the costs are of the last twelve months."""

    costs: list[Cost]
    """For the year before last, last year and this year."""
    due: int = 0
    received: int = 0
    claims: int = 0
    readers: int = 0
    uses: int = 0

    @property
    def change(self) -> Decimal | None:
        """In per cent, between the two latest years that have a cost."""
        known = [cost.amounts for cost in self.costs if cost][-2:]
        if len(known) < 2 or len(known[0]) > 1 or known[0].keys() != known[1].keys():
            return None
        (old,), (new,) = (amounts.values() for amounts in known)
        return (100 * (new - old) / old).quantize(Decimal("0.1")) if old > 0 else None

    @property
    def cost_per_use(self) -> Cost | None:
        latest = next((cost for cost in reversed(self.costs) if cost), None)
        return latest.divided_by(self.uses) if latest and self.uses else None


def years_reviewed() -> range:
    this_year = timezone.localdate().year
    return range(this_year - YEARS + 1, this_year + 1)


def _costs_of_orders(order_ids: set[int]) -> dict[tuple[int, int], Cost]:
    """By order and the year of the invoice, with each line's share of tax and postage."""
    own_currency = Library.current().currency
    rates = Rates()
    lines = InvoiceLine.objects.filter(order__in=order_ids, invoice__date__gte=date(years_reviewed()[0], 1, 1))
    costs: dict[tuple[int, int], Cost] = defaultdict(Cost)
    for line in lines.select_related("invoice"):
        invoice = line.invoice
        if not invoice.charges or not invoice.date or not line.order_id:
            continue
        rate = None if invoice.currency == own_currency else invoice.rate or rates.get(invoice.currency, own_currency)
        cost = costs[line.order_id, invoice.date.year]
        cost.add((line.amount + line.share) * (rate or 1), own_currency if rate else invoice.currency)
    return costs


def _under_former_titles(subscriptions: Sequence[Subscription]) -> dict[int, int]:
    """For each copy that one of these continues after a title change, the key of the one that continues it."""
    heirs = {(one.title.continues_id, one.branch_id, one.copy): one.pk for one in subscriptions}
    ended = Subscription.objects.filter(title__in=[title for title, *_copy in heirs], status=Subscription.Status.CEASED)
    found = {}
    for key, title, branch, copy in ended.values_list("pk", "title", "branch", "copy"):
        if heir := heirs.get((title, branch, copy)):
            found[key] = heir
    return found


def figures_of(subscriptions: Sequence[Subscription]) -> dict[int, Figures]:
    """An order's cost is shared equally among its copies that run."""
    today = timezone.localdate()
    year = (today - timedelta(365), today)
    ids = [subscription.pk for subscription in subscriptions]
    order_ids = {subscription.order_id for subscription in subscriptions if subscription.order_id}
    costs = _costs_of_orders(order_ids)
    copies = Counter(Subscription.objects.running().filter(order__in=order_ids).values_list("order", flat=True))
    figures = {}
    for subscription in subscriptions:
        order_id = subscription.order_id or 0
        own = [costs[order_id, each].divided_by(copies[order_id] or 1) for each in years_reviewed()]
        figures[subscription.pk] = Figures(own)

    former = _under_former_titles(subscriptions)
    figures |= {key: figures[heir] for key, heir in former.items()}
    with_former = [*ids, *former]

    pieces = Piece.objects.filter(subscription__in=with_former, expected_date__range=year).exclude(state__in=_NOT_DUE)
    came = Count("pk", filter=Q(state=State.RECEIVED))
    for key, due, received in pieces.values_list("subscription").annotate(due=Count("pk"), received=came):
        figures[key].due += due
        figures[key].received += received
    claims = Claim.objects.filter(COUNTED_CLAIMS, piece__subscription__in=with_former).values_list(
        "piece__subscription", "date"
    )
    for key, day in claims:
        figures[key].claims += day is not None and day >= year[0]
    members = Member.objects.filter(routing_list__subscription__in=ids, routing_list__active=True)
    for key, count in (
        members.values_list("routing_list__subscription").annotate(Count("reader", distinct=True)).order_by()
    ):
        figures[key].readers = count
    uses = Use.objects.filter(subscription__in=with_former, date__range=year)
    for key, count in uses.values_list("subscription").annotate(Count("pk")):
        figures[key].uses += count
    return figures
