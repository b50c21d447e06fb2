"""Writes ledgers. A service says what an order or an invoice should come to, and the differences are entered."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions.models import ExchangeRate, LedgerEntry
from acquisitions.models.budgets import ZERO
from core.actor import current_actor
from core.bulk import insert_records
from core.errors import Refusal

_RATE_PLACES = Decimal("0.00000001")
_TOO_LARGE = Decimal(10**12)


class Place(NamedTuple):
    """Where money stands: in which budget, for which order, and how it was converted."""

    budget_id: int
    order_id: int | None
    original_currency: str
    currency: str
    rate: Decimal | None


class Money(NamedTuple):
    original: Decimal = ZERO
    amount: Decimal = ZERO

    def plus(self, original: Decimal, amount: Decimal) -> "Money":
        return Money(self.original + original, self.amount + amount)


def cents(amount: Decimal) -> Decimal:
    return amount.quantize(ZERO, ROUND_HALF_UP) + ZERO  # adding drops the sign of a negative zero


def shares_of(amount: Decimal, weights: Sequence[Decimal]) -> list[Decimal]:
    """Parts in proportion to the weights. The running total is rounded, so they add up to the cent."""
    whole = sum(weights)
    shares = []
    so_far = ZERO
    given = ZERO
    for weight in weights:
        so_far += weight
        shares.append(cents(amount * so_far / whole) - given)
        given += shares[-1]
    return shares


class Rates:
    """The rates that staff have typed. One for the opposite direction serves too."""

    def __init__(self) -> None:
        typed = {(rate.currency, rate.into): rate.rate for rate in ExchangeRate.objects.all()}
        opposite = {(into, currency): (1 / rate).quantize(_RATE_PLACES) for (currency, into), rate in typed.items()}
        self._rates = opposite | typed

    def get(self, currency: str, into: str) -> Decimal | None:
        return self._rates.get((currency, into))


def place_for(budget_id: int, order_id: int | None, currency: str, into: str, rate: Decimal | None) -> Place:
    """Foreign money with no rate stands apart, in its own currency."""
    if currency == into or not rate:
        return Place(budget_id, order_id, currency, currency, None)
    return Place(budget_id, order_id, currency, into, rate)


def converted(originals: Mapping[Place, Decimal]) -> dict[Place, Money]:
    """The running total is converted, so that the parts add up to the whole at that rate."""
    so_far: dict[tuple[str, Decimal], Money] = defaultdict(Money)
    result = {}
    for place, original in originals.items():
        rate = place.rate or Decimal(1)
        before = so_far[place.currency, rate]
        amount = cents((before.original + original) * rate) - before.amount
        so_far[place.currency, rate] = before.plus(original, amount)
        result[place] = Money(original, amount)
    return result


def standing(entries: Iterable[LedgerEntry]) -> dict[Place, Money]:
    """What these entries come to at each place, leaving out what has been taken back."""
    sums: dict[Place, Money] = defaultdict(Money)
    for entry in entries:
        place = Place(entry.budget_id, entry.order_id, entry.original_currency, entry.currency, entry.rate)
        sums[place] = sums[place].plus(entry.original_amount, entry.amount)
    return {place: money for place, money in sums.items() if any(money)}


def differences(stands: Mapping[Place, Money], wanted: Mapping[Place, Money], up: str, down: str) -> list[LedgerEntry]:
    """The entries, not stored yet, that lead from one to the other. `up` and `down` are their kinds."""
    entries = []
    for place in {**stands, **wanted}:
        was = stands.get(place, Money())
        change = wanted.get(place, Money()).plus(-was.original, -was.amount)
        if any(change):
            kind = up if (change.amount or change.original) > 0 else down
            entries.append(
                LedgerEntry(kind=kind, amount=change.amount, original_amount=change.original, **place._asdict())
            )
    return entries


def enter(entries: Sequence[LedgerEntry]) -> None:
    for entry in entries:
        if max(abs(entry.amount), abs(entry.original_amount)) >= _TOO_LARGE:
            raise Refusal(_("That comes to {amount}, which is too large. Check the rate.").format(amount=entry.amount))
        entry.user_name = current_actor().name
        entry.date = timezone.localdate()
    insert_records(entries)
