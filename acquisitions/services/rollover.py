"""Begins a financial year: next year's budgets, with the open serial and standing orders moved to them."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal

from django.db import transaction
from django.db.models import F, Q, QuerySet, Sum
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions.events import BudgetLacking
from acquisitions.models import Budget, LedgerEntry, Order
from acquisitions.models.budgets import ZERO
from acquisitions.models.ledger import FIGURES
from acquisitions.models.orders import ENDED
from core.access import Role, lock
from core.actor import for_all_branches
from core.errors import Refusal
from core.rights import needs
from core.turns import take_turn

from .budgets import save_budget
from .ledger import Rates, cents
from .orders import save_orders
from .records import ORDERS

_LATELY = timedelta(240)
_CODE_LENGTH = 100
_JULY = 7


@dataclass
class Step:
    """What a rollover does with one budget."""

    old: Budget
    new: Budget
    """Not stored yet, unless an earlier run or staff have made it."""
    orders: list[tuple[Order, Decimal | None]]
    """Each with its new price."""
    estimate: Decimal
    """What those orders will hold back, leaving out any that have no rate."""
    released: Decimal
    """What they hold back in the old budget, for periods that have no invoice yet."""

    @property
    def is_done(self) -> bool:
        return self.new.previous_id == self.old.pk and bool(self.new.pk) and not self.orders


def usual_year() -> int:
    """The year of a rollover made lately, so that running it again does not begin yet another."""
    today = timezone.localdate()
    latest = Budget.objects.exclude(year=None).order_by("year", "pk").last()
    if not latest or not latest.year:
        return today.year + 1 if today.month >= _JULY else today.year
    rolled = LedgerEntry.objects.filter(budget__year=latest.year, budget__previous__isnull=False).order_by("pk").first()
    if latest.year > today.year or (rolled and today - rolled.date < _LATELY):
        return latest.year
    return latest.year + 1


def _raised(amount: Decimal, percent: Decimal) -> Decimal:
    return cents(amount * (100 + percent) / 100)


def _dated(text: str, year: int) -> str:
    """SER-2026 becomes SER-2027, and 2026/27 becomes 2027/28."""
    split = re.sub(rf"(?<!\d){year - 1}([/-])(\d\d)?{year % 100:02}(?!\d)", lambda found: _split(found, year), text)
    return split if split != text else re.sub(rf"(?<!\d){year - 1}(?!\d)", str(year), text)


def _split(found: re.Match[str], year: int) -> str:
    following = str(year + 1)
    return f"{year}{found[1]}{following if found[2] else following[2:]}"


def _next_budget(old: Budget, year: int, amount: Decimal, budgets: Sequence[Budget]) -> Budget:
    made = next((budget for budget in budgets if budget.previous_id == old.pk), None)
    if made:
        return made
    code = _dated(old.code, year)
    if code == old.code:
        code = f"{old.code[: _CODE_LENGTH - 5]}-{year}"
    namesake = next((budget for budget in budgets if budget.code == code), None)
    if namesake and (namesake.previous_id or namesake.year not in (None, year)):
        raise Refusal(_("Budget {code} exists already, and is not for {year}. Rename it.").format(code=code, year=year))
    return namesake or Budget(code=code, name=_dated(old.name, year), currency=old.currency, amount=amount)


def _goes_on(budget: Budget, year: int) -> bool:
    """Those of the year before, and those that name no year unless staff have made them for the new one."""
    if budget.year:
        return budget.year == year - 1
    return not re.search(rf"(?<!\d){year}(?!\d)", budget.code) or str(year - 1) in budget.code


def _movable(budgets: Sequence[Budget], year: int) -> QuerySet[Order]:
    orders = ORDERS.filter(budget__in=budgets).exclude(kind=Order.Kind.MONOGRAPH).exclude(status__in=ENDED)
    return orders.filter(Q(rolled_to=None) | Q(rolled_to__lt=year)).order_by("title__sort_name", "pk")


def _sums_by_budget(entries: QuerySet[LedgerEntry]) -> dict[int, Decimal]:
    counted = entries.filter(currency=F("budget__currency")).order_by().values_list("budget")
    return defaultdict(Decimal, {key: cents(total) for key, total in counted.annotate(Sum("amount"))})


def plan_rollover(year: int, price_rise: Decimal = ZERO, allocation_rise: Decimal = ZERO) -> list[Step]:
    """The rises are percentages. A transfer was for one year, so the new allocation leaves it out."""
    rates = Rates()
    budgets = list(Budget.objects.all())
    ending = [budget for budget in budgets if _goes_on(budget, year)]
    moving = defaultdict(list)
    for order in _movable(ending, year):
        moving[order.budget_id].append((order, order.price and _raised(order.price, price_rise)))
    transfers = _sums_by_budget(LedgerEntry.objects.filter(budget__in=ending, kind=LedgerEntry.Kind.TRANSFER))
    held = _sums_by_budget(LedgerEntry.objects.filter(order__in=_movable(ending, year), kind__in=FIGURES["encumbered"]))
    steps = []
    for old in ending:
        allocated = max(old.amount - transfers[old.pk], ZERO)
        new = _next_budget(old, year, _raised(allocated, allocation_rise), budgets)
        estimate = ZERO
        for order, price in moving[old.pk]:
            rate = 1 if order.currency == new.currency else rates.get(order.currency, new.currency)
            estimate += cents((price or ZERO) * (rate or 0))
        steps.append(Step(old, new, moving[old.pk], estimate, held[old.pk]))
    return steps


@needs(Role.ACQUISITIONS)
@transaction.atomic
def roll_over(
    year: int, price_rise: Decimal = ZERO, allocation_rise: Decimal = ZERO, only: Collection[int] | None = None
) -> tuple[list[Step], list[BudgetLacking]]:
    """Returns the steps that it took. `only` has the keys of the budgets to take; a second run finds nothing to do."""
    take_turn("rollover")
    planned = plan_rollover(year, price_rise, allocation_rise)
    steps = [step for step in planned if not step.is_done and (only is None or step.old.pk in only)]
    lacking = []
    with for_all_branches():
        for step in steps:
            lacking += _take(step, year, price_rise)[:1]
    return steps, lacking


def _take(step: Step, year: int, price_rise: Decimal) -> list[BudgetLacking]:
    Budget.objects.filter(pk=step.old.pk).update(year=year - 1)
    step.new.year = year
    step.new.previous = step.old
    save_budget(step.new)
    orders = lock(ORDERS, [order.pk for order, _price in step.orders])
    Order.objects.filter(pk__in=[order.pk for order in orders]).update(rolled_to=year)
    for order in orders:
        order.budget = step.new
        order.price = order.price and _raised(order.price, price_rise)
    return save_orders(orders, _("Rollover to {year}.").format(year=year))
