"""Pages for invoices and their lines."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.formats import number_format
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from acquisitions.filters import InvoiceFilter, InvoiceLineFilter
from acquisitions.forms.invoices import ChargeForm, InvoiceForm, PaymentForm
from acquisitions.forms.letters import VoidForm
from acquisitions.models import Budget, Invoice, InvoiceLine, Order
from acquisitions.models.budgets import plain_rate
from acquisitions.models.invoices import Payment
from acquisitions.services import invoices as service
from acquisitions.services.ledger import standing
from acquisitions.services.matching import OrderFinder, likelier_vendor
from acquisitions.tables import InvoiceLineTable, InvoiceTable
from core.access import ANYONE, Role, action, fetch, page, visible
from core.listings import Link, Listing
from core.models import Library
from core.pages import done, edit_page, form_page, number_in, submitted
from core.partly import do_what_can_be_done

from .warnings import warn_of_overspending

LINES_ON_A_PAGE = 100


class Invoices(Listing):
    name = "invoices"
    title = _("Invoices")
    table = InvoiceTable
    filterset = InvoiceFilter
    order = ["-pk"]
    columns = (
        "number",
        "vendor",
        "date",
        "total",
        "currency",
        "payment_status",
        "note",
        "charged",
        "uncharged",
        "lacks_rate",
        "for_information",
        "voided",
    )
    links = [
        Link(_("Add invoice"), "invoice_add"),
        Link(_("Import EDI"), "import_edi"),
        Link(_("All lines"), "invoice_lines"),
    ]
    actions = [
        Link(_("Set payment status"), "invoices_payment"),
        Link(pgettext_lazy("button", "Charge"), "invoices_charge"),
        Link(_("Keep for information"), "invoices_information"),
    ]
    empty = _("No invoices yet. Add one, or import a vendor's EDI file.")

    def rows(self) -> QuerySet:
        return service.INVOICES.all()


class InvoiceLines(Listing):
    name = "invoice_lines"
    title = _("Invoice lines")
    table = InvoiceLineTable
    filterset = InvoiceLineFilter
    order = ["-pk"]
    export_order = ["pk"]
    columns = (
        "invoice",
        "vendor=invoice.vendor",
        "date=invoice.date",
        "description",
        "issn",
        "period",
        "our_reference",
        "vendor_reference",
        "order",
        "budget=budget.code",
        "amount",
        "share",
        "charged",
        "currency=invoice.currency",
        "voided=invoice.voided",
    )
    empty = _("No invoice has lines yet.")

    def rows(self) -> QuerySet:
        return InvoiceLine.objects.select_related("invoice__vendor", "order", "budget")


def _page_of_lines(request: HttpRequest, invoice: Invoice) -> Page:
    lines = visible(InvoiceLine.objects.filter(invoice=invoice.pk or 0)).select_related("order", "budget")
    if "unplaced" in request.GET:
        lines = lines.filter(budget=None)
    return Paginator(lines, LINES_ON_A_PAGE).get_page(number_in(request.GET, "page"))


def _charges(invoice: Invoice) -> list[dict[str, Any]]:
    """What the invoice has charged to each budget."""
    sums: dict[tuple[int, str], dict[str, Any]] = {}
    stands = standing(invoice.entries.order_by("pk"))
    budgets = Budget.objects.in_bulk({place.budget_id for place in stands})
    for place, money in stands.items():
        blank = {"budget": budgets[place.budget_id], "currency": place.currency, "original": 0, "amount": 0}
        row = sums.setdefault(
            (place.budget_id, place.currency), blank | {"rate": number_format(plain_rate(place.rate))}
        )
        row["original"] += money.original
        row["amount"] += money.amount
    return list(sums.values())


@page(*ANYONE)
def show_invoice(request: HttpRequest, pk: int) -> HttpResponse:
    invoice = fetch(service.INVOICES, pk)
    on_lines = sum(invoice.lines.values_list("amount", flat=True))
    charges = _charges(invoice)
    context = {
        "record": invoice,
        "unconverted": [charge["budget"] for charge in charges if charge["currency"] != charge["budget"].currency],
        "lines": _page_of_lines(request, invoice),
        "rest": None if invoice.total is None else invoice.total - on_lines,
        "charges": charges,
        "warnings": service.warnings_about(invoice),
        "likelier": likelier_vendor(invoice) if invoice.uncharged else None,
    }
    return render(request, "acquisitions/invoice.html", context)


def _blank(request: HttpRequest) -> tuple[Invoice, list[dict[str, Any]]]:
    """A new invoice and its first lines. It may be started from an order, or as the credit note for an invoice."""
    invoice = Invoice(currency=Library.current().currency, date=timezone.localdate())
    order = visible(Order.objects.filter(pk=number_in(request.GET, "order") or 0)).first()
    credited = Invoice.objects.filter(pk=number_in(request.GET, "credits") or 0, voided=None, credits=None).first()
    if credited:
        invoice.credits = credited
        invoice.vendor = credited.vendor
        invoice.currency = credited.currency
    if not order:
        return invoice, []
    invoice.vendor = order.vendor
    invoice.currency = order.currency
    invoice.total = order.price
    description = ", ".join(filter(None, (str(order.title), order.volume)))
    return invoice, [{"order": order.pk, "description": description[:1000], "amount": order.price}]


def _matching_form(
    data: Any, instance: Invoice, shown: QuerySet[InvoiceLine], first_lines: Sequence[dict[str, Any]]
) -> InvoiceForm:
    """Gives each line that has no order its `suggestions`."""
    vendor_id = instance.vendor_id
    form = InvoiceForm(data, instance, shown, first_lines)
    unmatched = [row for row in form.inline.initial_forms[:LINES_ON_A_PAGE] if not row.instance.order_id]
    if unmatched:
        finder = OrderFinder(vendor_id)
        allowed = set(visible(Order.objects.filter(pk__in=finder.orders)).values_list("pk", flat=True))
        for row in unmatched:
            row.suggestions = [order for order in finder.suggest(row.instance) if order.pk in allowed]
    return form


@page(Role.ACQUISITIONS)
def edit_invoice(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    invoice, first_lines = (fetch(Invoice, pk), []) if pk else _blank(request)
    service.refuse_if_locked(invoice)
    lines = _page_of_lines(request, invoice)
    shown = InvoiceLine.objects.filter(pk__in=[line.pk for line in lines])

    def save(form: InvoiceForm) -> None:
        removed = [row.instance for row in form.inline.deleted_forms if row.instance.pk]
        changed = [row.instance for row in form.inline if row.has_changed() and row.instance not in removed]
        warn_of_overspending(request, service.save_invoice(form.instance, changed, removed))

    def after(saved: Invoice) -> str:
        if "go_on" not in request.POST:
            return saved.get_absolute_url()
        query = request.GET.copy()
        # The lines that got a budget have left the list of those without one, so that page may be new already.
        stays = "unplaced" in query and not shown.filter(budget=None).exists()
        query["page"] = str(lines.number if stays else lines.number + 1)
        return f"{request.path}?{query.urlencode()}"

    form_class: Any = partial(_matching_form, shown=shown, first_lines=first_lines)
    context: dict[str, Any] = {"template": "acquisitions/invoice_form.html", "lines": lines}
    if invoice.credits and not pk:
        context["title"] = _("Credit note for {invoice}").format(invoice=invoice.credits)
        context["intro"] = _("Give a negative total. With no lines, it goes back to the budgets that were charged.")
    return edit_page(request, form_class, invoice, save, after, **context)


def _on_each(request: HttpRequest, ids: list[int], work: Callable[[Sequence[int]], object]) -> int:
    return do_what_can_be_done(request, service.INVOICES, ids, work)


def _chosen(request: HttpRequest, pk: int | None) -> list[int]:
    return [fetch(Invoice, pk).pk] if pk else Invoices.selected(request)


@page(Role.ACQUISITIONS)
def set_payment(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    ids = _chosen(request, pk)

    def save(data: dict[str, Any]) -> HttpResponse:
        _on_each(request, ids, partial(service.set_payment_status, **data))
        return done(request, _("Payment status set."))

    return form_page(request, PaymentForm(submitted(request)), save, _("Set payment status"), ids=ids)


@action(Role.ACQUISITIONS)
def reopen(request: HttpRequest, pk: int) -> HttpResponse:
    invoice = fetch(Invoice, pk)
    if invoice.paid:
        service.set_payment_status([pk], Payment.NOT_READY, str(_("Reopened.")))
    return done(request, _("The invoice is open. Mark it as paid again when you have finished."), invoice)


@page(Role.ACQUISITIONS)
def charge(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    ids = _chosen(request, pk)

    def save(data: dict[str, Any]) -> HttpResponse:
        _on_each(request, ids, lambda some: warn_of_overspending(request, service.charge_invoices(some, **data)))
        flagged = Invoice.objects.filter(pk__in=ids).flagged().count()
        if flagged:
            return done(
                request, _("Charged as far as possible. Invoices still flagged: {count}.").format(count=flagged)
            )
        return done(request, _("Fully charged."))

    title = _("Charge what is not yet charged")
    return form_page(
        request, ChargeForm(submitted(request)), save, title, ids=ids, submit=pgettext_lazy("button", "Charge")
    )


@action(Role.ACQUISITIONS)
def keep_for_information(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    count = _on_each(request, _chosen(request, pk), service.keep_for_information)
    return done(request, _("Invoices that now charge no budget: {count}. Charge takes that back.").format(count=count))


@page(Role.ACQUISITIONS)
def void(request: HttpRequest, pk: int) -> HttpResponse:
    invoice = fetch(Invoice, pk)

    def save(data: dict[str, Any]) -> HttpResponse:
        service.void_invoice(pk, data["note"])
        return done(request, _("The invoice is void, and its charges are taken back."), invoice)

    intro = _("Its charges are taken back, and its orders hold their estimates again. This cannot be undone.")
    title = _("Void invoice {invoice}").format(invoice=invoice)
    return form_page(
        request, VoidForm(submitted(request)), save, title, intro=intro, submit=pgettext_lazy("button", "Void")
    )
