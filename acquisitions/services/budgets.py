"""A budget's figures, which are the sums of its ledger, and the money that is allocated to it."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from django.db import transaction
from django.db.models import Sum
from django.utils.translation import gettext as _

from acquisitions import signals
from acquisitions.events import BudgetLacking, MoneyAllocated
from acquisitions.models import Budget, LedgerEntry, Order
from acquisitions.models.budgets import Balance, plain_rate
from acquisitions.models.ledger import FIGURE_OF, FIGURES
from core.access import Role, lock
from core.errors import Refusal
from core.events import announce
from core.phrases import in_english
from core.rights import needs
from core.services.setup import save_setting

from .encumbrances import encumber as encumber
from .ledger import Money, Place, Rates, cents, differences, enter, standing

Kind = LedgerEntry.Kind


def balances_of(budgets: Iterable[Budget]) -> dict[int, dict[str, Balance]]:
    """For each budget, a balance in its own currency, and one in each other for which there was no rate."""
    currencies = {budget.pk: budget.currency for budget in budgets}
    found = {pk: {currency: Balance(currency)} for pk, currency in currencies.items()}
    sums = LedgerEntry.objects.filter(budget__in=found).values_list("budget", "currency", "kind")
    for pk, currency, kind, total in sums.annotate(Sum("amount")):
        balance = found[pk].setdefault(currency, Balance(currency))
        figure = FIGURE_OF[kind]
        setattr(balance, figure, getattr(balance, figure) + cents(total))  # SQLite sums in floating point
    for pk, balances in found.items():
        for currency in list(balances):
            if currency != currencies[pk] and balances[currency] == Balance(currency):
                del balances[currency]
    return found


def budget_shortfalls(orders: Sequence[Order]) -> list[BudgetLacking]:
    """An event for each open order that has no budget, or too little in it. An amount with no rate cannot tell."""
    live = [order for order in orders if not order.ended]
    balances = balances_of({order.budget for order in live if order.budget})
    rates = Rates() if any(order.budget and order.budget.currency != order.currency for order in live) else None
    events = []
    for order in live:
        if not order.budget:
            events.append(BudgetLacking(order, order=order, short=None))
            continue
        currency = order.budget.currency
        counts = order.currency == currency or (rates and rates.get(order.currency, currency))
        free = balances[order.budget.pk][currency].free
        if counts and free < 0:
            events.append(BudgetLacking(order, order=order, short=-free))
    return events


@needs(Role.ACQUISITIONS)
@transaction.atomic
def save_budget(budget: Budget) -> None:
    old = lock(Budget.objects.all(), [budget.pk])[0] if budget.pk else None
    if old and old.currency != budget.currency and old.entries.exclude(kind=Kind.ALLOCATION).exists():
        raise Refusal(_("This budget is in use, so its currency stays. Add a budget in the other one."), "currency")
    save_setting(budget)


def _enter_and_log(budget: Budget, entries: Sequence[LedgerEntry], note: str = "") -> None:
    for entry in entries:
        entry.budget = budget
        entry.note = in_english(note)
    enter(entries)
    announce(signals.budgets_allocated, [MoneyAllocated(None, note, entry=entry) for entry in entries])


def follow_allocation(budget: Budget) -> None:
    """After the budget was saved, enters what its amount differs by from its ledger."""
    amount = cents(Decimal(str(budget.amount)))
    wanted = {Place(budget.pk, None, budget.currency, budget.currency, None): Money(amount, amount)}
    stands = standing(budget.entries.filter(kind__in=FIGURES["allocated"]))
    _enter_and_log(budget, differences(stands, wanted, Kind.ALLOCATION, Kind.ALLOCATION))


@needs(Role.ACQUISITIONS)
@transaction.atomic
def transfer(source_id: int, target_id: int, amount: Decimal, note: str = "") -> None:
    """The amount is in the source's currency, and must be free there."""
    if source_id == target_id:
        raise Refusal(_("Choose another budget."), "target")
    budgets = {budget.pk: budget for budget in lock(Budget.objects.all(), [source_id, target_id])}
    source = budgets[source_id]
    target = budgets[target_id]
    free = min(balances_of([source])[source_id][source.currency].free, source.amount)
    if not 0 < amount <= free:
        message = _("Give an amount above 0. {budget} has {free} {currency} to give.")
        raise Refusal(message.format(budget=source, free=max(free, 0), currency=source.currency), "amount")
    rate = None if source.currency == target.currency else Rates().get(source.currency, target.currency)
    if source.currency != target.currency and not rate:
        message = _("There is no exchange rate from {one} to {other}.")
        raise Refusal(message.format(one=source.currency, other=target.currency), "target")
    arriving = cents(amount * (rate or 1))
    at_rate = _(" ({amount} {currency} at {rate})").format(
        amount=amount, currency=source.currency, rate=plain_rate(rate)
    )
    _move(source, -amount, _("To {budget}.").format(budget=target) + f" {note}")
    _move(
        target,
        arriving,
        _("From {budget}{at_rate}.").format(budget=source, at_rate=at_rate if rate else "") + f" {note}",
    )


def _move(budget: Budget, amount: Decimal, note: str) -> None:
    entry = LedgerEntry(kind=Kind.TRANSFER, amount=amount, currency=budget.currency)
    entry.original_amount = amount
    entry.original_currency = budget.currency
    _enter_and_log(budget, [entry], note.strip())
    Budget.objects.filter(pk=budget.pk).update(amount=budget.amount + amount)
