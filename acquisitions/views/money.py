"""Invoices and budgets."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from acquisitions.filters import InvoiceFilter
from acquisitions.forms.invoices import InvoiceForm, PaymentForm
from acquisitions.forms.orders import BudgetForm
from acquisitions.models import Budget, Invoice
from acquisitions.services.budgets import balances_of, save_budget
from acquisitions.services.invoices import save_invoice, set_payment_status
from acquisitions.services.orders import ORDERS
from acquisitions.tables import BudgetTable, InvoiceTable
from core.access import ANYONE, Role, fetch, page, visible
from core.listings import Link, Listing
from core.models import Library
from core.pages import done, edit_page, form_page, submitted


class Invoices(Listing):
    name = "invoices"
    title = _("Invoices")
    table = InvoiceTable
    filterset = InvoiceFilter
    order = ["-pk"]
    columns = ("number", "vendor", "date", "total", "currency", "payment_status", "note")
    links = [Link(_("Add invoice"), "invoice_add"), Link(_("Import EDI"), "import_edi")]
    actions = [Link(_("Set payment status"), "invoices_payment")]
    empty = _("No invoices yet. Add one, or import a vendor's EDI file.")

    def rows(self) -> QuerySet:
        return Invoice.objects.select_related("vendor")


class Budgets(Listing):
    name = "budgets"
    title = _("Budgets")
    table = BudgetTable
    order = ["code"]
    columns = (
        "code",
        "name",
        "amount",
        "currency",
        "encumbered=balance.encumbered",
        "spent=balance.spent",
        "free=balance.free",
    )
    links = [Link(_("Add budget"), "budget_add")]
    empty = _("No budgets yet. Add one to see what orders hold back and invoices spend.")

    def rows(self) -> QuerySet:
        return Budget.objects.all()

    def decorate(self, records: list[Any]) -> None:
        balances = balances_of(records)
        for budget in records:
            budget.balance = balances[budget.pk].pop(budget.currency)
            budget.foreign = ", ".join(balances[budget.pk])


@page(*ANYONE)
def show_invoice(request: HttpRequest, pk: int) -> HttpResponse:
    invoice = fetch(Invoice, pk)
    lines = list(visible(invoice.lines.select_related("order", "budget")))
    rest = None if invoice.total is None else invoice.total - sum(line.amount for line in lines)
    return render(request, "acquisitions/invoice.html", {"record": invoice, "lines": lines, "rest": rest})


@page(Role.ACQUISITIONS)
def edit_invoice(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    def save(form: InvoiceForm) -> None:
        removed = [row.instance for row in form.inline.deleted_forms]
        changed = [row.instance for row in form.inline if row.has_changed() and row not in form.inline.deleted_forms]
        save_invoice(form.instance, changed, removed)

    blank = Invoice(currency=Library.current().currency, date=timezone.localdate())
    return edit_page(request, InvoiceForm, fetch(Invoice, pk) if pk else blank, save)


@page(Role.ACQUISITIONS)
def set_payment(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    ids = [fetch(Invoice, pk).pk] if pk else Invoices.selected(request)

    def save(data: dict[str, Any]) -> HttpResponse:
        set_payment_status(ids, **data)
        return done(request, _("Payment status set."))

    return form_page(request, PaymentForm(submitted(request)), save, _("Set payment status"), ids=ids)


@page(*ANYONE)
def show_budget(request: HttpRequest, pk: int) -> HttpResponse:
    budget = fetch(Budget, pk)
    orders = visible(ORDERS.filter(budget=budget)).order_by("-pk")[:20]
    context = {"record": budget, "balances": balances_of([budget])[pk].values(), "orders": orders}
    return render(request, "acquisitions/budget.html", context)


@page(Role.ACQUISITIONS)
def edit_budget(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    budget = fetch(Budget, pk) if pk else Budget(currency=Library.current().currency)
    return edit_page(request, BudgetForm, budget, lambda form: save_budget(form.instance))
