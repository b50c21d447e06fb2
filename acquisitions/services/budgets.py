"""Works out what budgets have spent and what open orders hold back."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from django.db.models import Sum

from acquisitions import signals
from acquisitions.events import BudgetLacking, OrderEvent
from acquisitions.models import Budget, InvoiceLine, Order
from acquisitions.models.orders import ENDED, ZERO, Balance
from core.access import Role
from core.bulk import update_records
from core.events import announce
from core.rights import needs
from core.services.setup import save_setting


def _cents(total: Decimal) -> Decimal:
    return total.quantize(ZERO)  # SQLite sums in floating point


def balances_of(budgets: Iterable[Budget]) -> dict[int, dict[str, Balance]]:
    """For each budget, a balance in its own currency and one in each other that it has met."""
    found = {budget.pk: {budget.currency: Balance(budget.currency, budget.amount)} for budget in budgets}
    orders = Order.objects.filter(budget__in=found, encumbered__gt=0).values_list("budget", "currency")
    for pk, currency, total in orders.annotate(Sum("encumbered")):
        found[pk].setdefault(currency, Balance(currency)).encumbered = _cents(total)
    lines = InvoiceLine.objects.filter(budget__in=found).order_by().values_list("budget", "invoice__currency")
    for pk, currency, total in lines.annotate(Sum("amount")):
        found[pk].setdefault(currency, Balance(currency)).spent = _cents(total)
    return found


def encumber(orders: Sequence[Order], moved: Sequence[Order] = ()) -> None:
    """Hold back what each open order may still cost. `moved` are those with a new budget or currency."""
    lines = InvoiceLine.objects.filter(order__in=orders).order_by().values_list("order", "budget", "invoice__currency")
    invoiced = {}
    for order_id, budget_id, currency, total in lines.annotate(Sum("amount")):
        invoiced[order_id, budget_id] = (currency, _cents(total))
    changed = []
    for order in orders:
        currency, paid = invoiced.get((order.pk, order.budget_id), (order.currency, ZERO))
        open_order = order.budget_id and order.status not in ENDED
        # Invoiced in another currency: what is left cannot be worked out, so nothing is held.
        held = max((order.price or ZERO) - paid, ZERO) if open_order and currency == order.currency else ZERO
        if held != order.encumbered or (held and order in moved):
            order.encumbered = held
            changed.append(order)
    update_records(changed, ["encumbered"])
    announce(signals.encumbrances_changed, [OrderEvent(order, order=order) for order in changed])


def budget_shortfalls(orders: Sequence[Order]) -> list[BudgetLacking]:
    """An event for each open order that has no budget, or too little in it."""
    live = [order for order in orders if order.status not in ENDED]
    balances = balances_of({order.budget for order in live if order.budget})
    events = []
    for order in live:
        balance = balances[order.budget_id].get(order.currency) if order.budget_id else None
        if not order.budget_id or (balance and balance.free < 0):
            short = -balance.free if balance else None
            events.append(BudgetLacking(order, order=order, short=short))
    return events


@needs(Role.ACQUISITIONS)
def save_budget(budget: Budget) -> None:
    save_setting(budget)
