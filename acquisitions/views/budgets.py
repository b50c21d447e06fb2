"""Pages for budgets, their ledgers, exchange rates and the rollover."""

from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from acquisitions.filters import BudgetFilter, LedgerFilter
from acquisitions.forms.budgets import BudgetForm, ExchangeRateForm, RolloverForm, TransferForm
from acquisitions.models import Budget, ExchangeRate, LedgerEntry
from acquisitions.services import budgets as service
from acquisitions.services.invoices import INVOICES
from acquisitions.services.rates import save_rate
from acquisitions.services.records import ORDERS
from acquisitions.services.rollover import plan_rollover, roll_over, usual_year
from acquisitions.tables import BudgetTable, LedgerTable, RateTable
from core.access import ANYONE, Role, fetch, page, visible
from core.actor import current_actor
from core.errors import Refusal
from core.listings import Link, Listing
from core.models import Library
from core.pages import done, edit_page, form_page, submitted
from core.selection import ticked

from .budget_chart import chart_of
from .warnings import warn_of_overspending

ROWS_SHOWN = 15


class Budgets(Listing):
    name = "budgets"
    title = _("Budgets")
    table = BudgetTable
    filterset = BudgetFilter
    order = ["code"]
    columns = (
        "code",
        "name",
        "amount",
        "currency",
        "encumbered=balance.encumbered",
        "spent=balance.spent",
        "free=balance.free",
        "year",
    )
    links = [
        Link(_("Add budget"), "budget_add"),
        Link(_("Ledger"), "ledger"),
        Link(_("Exchange rates"), "rates"),
        Link(_("New financial year"), "rollover"),
    ]
    empty = _("No budgets yet. Add one to see what orders hold back and invoices spend.")

    def rows(self) -> QuerySet:
        return Budget.objects.all()

    def decorate(self, records: list[Any]) -> None:
        balances = service.balances_of(records)
        for budget in records:
            budget.balance = balances[budget.pk].pop(budget.currency)
            budget.foreign = ", ".join(balances[budget.pk])


class Ledger(Listing):
    name = "ledger"
    title = _("Ledger")
    table = LedgerTable
    filterset = LedgerFilter
    order = ["-pk"]
    export_order = ["pk"]
    columns = (
        "id",
        "date",
        "budget=budget.code",
        "kind",
        "amount",
        "currency",
        "original_amount",
        "original_currency",
        "rate=rate_in_words",
        "order",
        "invoice",
        "vendor=invoice.vendor",
        "note",
        "user=user_name",
    )
    intro = _("Entries are added and never changed. A correction is a further entry.")
    empty = _("No entries yet. Add a budget to make the first.")

    def rows(self) -> QuerySet:
        return LedgerEntry.objects.select_related("budget", "order", "invoice__vendor")


class ExchangeRates(Listing):
    title = _("Exchange rates")
    table = RateTable
    order = ["currency", "into"]
    links = [Link(_("Add rate"), "rate_add")]
    intro = _("Estimates follow a new rate. An invoice keeps the rate at which it was charged.")
    empty = _("No rates yet. Until there is one, foreign amounts stand apart in their budgets.")

    def rows(self) -> QuerySet:
        return ExchangeRate.objects.all()


@page(*ANYONE)
def show_budget(request: HttpRequest, pk: int) -> HttpResponse:
    budget = fetch(Budget, pk)
    balance, *apart = service.balances_of([budget])[pk].values()
    context = {
        "record": budget,
        "balance": balance,
        "apart": apart,
        "bars": chart_of(budget),
        "entries": visible(Ledger().rows().filter(budget=budget)).order_by("-pk")[:ROWS_SHOWN],
        "orders": visible(ORDERS.filter(budget=budget)).order_by("-pk")[:ROWS_SHOWN],
        "invoices": INVOICES.filter(pk__in=budget.entries.values("invoice")).order_by("-pk")[:ROWS_SHOWN],
        "following": Budget.objects.filter(previous=budget).first(),
    }
    return render(request, "acquisitions/budget.html", context)


@page(Role.ACQUISITIONS)
def edit_budget(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    budget = fetch(Budget, pk) if pk else Budget(currency=Library.current().currency)
    return edit_page(request, BudgetForm, budget, lambda form: service.save_budget(form.instance))


@page(Role.ACQUISITIONS)
def transfer(request: HttpRequest, pk: int) -> HttpResponse:
    budget = fetch(Budget, pk)

    def save(data: dict[str, Any]) -> HttpResponse:
        service.transfer(pk, data["target"].pk, data["amount"], data["note"])
        return done(request, _("Transferred."), budget)

    title = _("Transfer from {budget}").format(budget=budget)
    return form_page(request, TransferForm(submitted(request)), save, title, submit=pgettext_lazy("button", "Transfer"))


@page(Role.ACQUISITIONS)
def edit_rate(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    blank = ExchangeRate(
        currency=request.GET.get("currency", ""), into=request.GET.get("into") or Library.current().currency
    )
    rate = fetch(ExchangeRate, pk) if pk else blank

    def save(form: ExchangeRateForm) -> None:
        warn_of_overspending(request, save_rate(form.instance, form.cleaned_data.get("corrects", False)))

    return edit_page(request, ExchangeRateForm, rate, save)


@page(Role.ACQUISITIONS)
def rollover(request: HttpRequest) -> HttpResponse:
    """The page is the preview. Values that differ from those previewed are shown first, and not acted on."""
    form = RolloverForm(request.POST or request.GET or {"year": usual_year()})
    steps = []
    previewed = ""
    try:
        if form.is_valid():
            previewed = " ".join(map(str, form.arguments()))
            is_asked_for = request.method == "POST" and "preview" not in request.POST
            if is_asked_for and request.POST.get("previewed", previewed) == previewed:
                return _roll(request, form)
            if is_asked_for:
                messages.warning(request, _("Nothing is done yet. Check the preview of your new values first."))
            steps = plan_rollover(*form.arguments())
    except Refusal as refusal:
        form.add_error(None, str(refusal))
    context = {
        "form": form,
        "steps": steps,
        "previewed": previewed,
        "to_do": any(not step.is_done for step in steps),
        "branch_ids": current_actor().branch_ids,
    }
    return render(request, "acquisitions/rollover.html", context)


def _roll(request: HttpRequest, form: RolloverForm) -> HttpResponse:
    steps, lacking = roll_over(*form.arguments(), only=ticked(request) if "chosen" in request.POST else None)
    for event in lacking:
        message = _("Budget {budget} is {short} short of what its orders hold back.")
        messages.warning(request, message.format(budget=event.order.budget, short=event.short))
    if not steps:
        return done(request, _("There was nothing to roll over."), "budgets")
    message = _("Budgets rolled over: {budgets}. Orders moved: {orders}.")
    return done(request, message.format(budgets=len(steps), orders=sum(len(step.orders) for step in steps)), "budgets")
