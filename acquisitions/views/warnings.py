"""Tells the user that a budget is short. That warns, and never refuses."""

from collections.abc import Sequence

from django.contrib import messages
from django.http import HttpRequest
from django.utils.translation import gettext as _

from acquisitions.events import BudgetLacking, BudgetOverspent

_MOST_WARNINGS = 5


def warn_of_lacking(request: HttpRequest, lacking: Sequence[BudgetLacking]) -> None:
    for event in lacking[:_MOST_WARNINGS]:
        order = event.order
        if event.short and order.budget:
            message = _("Order {order}: its budget is {short} {currency} short.")
            if order.period > order.first_period:
                message += " " + _("If the renewal is for next year, the rollover will move it to that year's budget.")
            messages.warning(request, message.format(order=order, short=event.short, currency=order.budget.currency))
        else:
            messages.warning(request, _("Order {order} has no budget.").format(order=order))


def warn_of_overspending(request: HttpRequest, overspent: Sequence[BudgetOverspent]) -> None:
    for event in {event.budget: event for event in overspent}.values():
        message = _("Budget {budget} is overspent: it is {short} {currency} short.")
        messages.warning(
            request, message.format(budget=event.budget, short=event.short, currency=event.budget.currency)
        )
