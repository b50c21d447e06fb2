"""Pages for orders."""

from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from acquisitions.events import BudgetLacking
from acquisitions.filters import OrderFilter
from acquisitions.forms.orders import ArrivalForm, OrderForm, OrderStatusForm
from acquisitions.models import Order
from acquisitions.services.order_claims import ORDER_CLAIMS
from acquisitions.services.orders import ORDERS, record_arrival, save_orders, set_order_status
from acquisitions.tables import OrderTable
from core.access import ANYONE, SUBSCRIBERS, Role, fetch, page
from core.errors import Refusal
from core.listings import Link, Listing
from core.models import Library
from core.pages import done, edit_page, form_page, number_in, submitted

_MOST_WARNINGS = 5


class Orders(Listing):
    name = "orders"
    title = _("Orders")
    table = OrderTable
    filterset = OrderFilter
    order = ["-pk"]
    columns = (
        "number",
        "title",
        "issn=title.issn",
        "isbn=title.isbn",
        "author=title.author",
        "kind",
        "vendor",
        "vendor_reference",
        "branch",
        "status",
        "order_date",
        "quantity",
        "arrived",
        "price",
        "currency",
        "budget=budget.code",
        "claiming",
        "next_claim_date",
        "note",
    )
    links = [Link(_("Add order"), "order_add")]
    actions = [Link(_("Change status"), "orders_status")]
    empty = _("No orders yet. Add one for a book, a standing order or a serial.")

    def rows(self) -> QuerySet:
        return ORDERS.all()


def _warn_of(request: HttpRequest, lacking: list[BudgetLacking]) -> None:
    for event in lacking[:_MOST_WARNINGS]:
        order = event.order
        short = event.short
        if short:
            message = _("Order {order}: its budget is {short} {currency} short.")
        else:
            message = _("Order {order} has no budget.")
        messages.warning(request, message.format(order=order, short=short, currency=order.currency))


@page(*ANYONE)
def show_order(request: HttpRequest, pk: int) -> HttpResponse:
    order = fetch(ORDERS, pk)
    claims = ORDER_CLAIMS.filter(order=order).order_by("sequence")
    lines = order.invoice_lines.select_related("invoice")
    return render(request, "acquisitions/order.html", {"record": order, "claims": claims, "lines": lines})


@page(Role.ACQUISITIONS)
def edit_order(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    def save(form: OrderForm) -> None:
        _warn_of(request, save_orders([form.instance], form.cleaned_data.get("log_note", "")))

    blank = Order(currency=Library.current().currency, title_id=number_in(request.GET, "title"))
    return edit_page(request, OrderForm, fetch(Order, pk) if pk else blank, save)


@page(Role.ACQUISITIONS)
def change_status(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    ids = [fetch(Order, pk).pk] if pk else Orders.selected(request)
    statuses = Order.objects.filter(pk__in=ids).values_list("status", flat=True).distinct()
    allowed = set(Order.Status.values)
    for status in statuses:
        allowed.intersection_update(Order(status=status).next_statuses)
    if not allowed:
        raise Refusal(_("There is no status that all of these orders can take."))

    def save(data: dict[str, Any]) -> HttpResponse:
        _warn_of(request, set_order_status(ids, data["status"], data["note"]))
        return done(request, _("Status changed."))

    return form_page(request, OrderStatusForm(submitted(request), allowed), save, _("Change order status"), ids=ids)


@page(*SUBSCRIBERS)
def arrive(request: HttpRequest, pk: int) -> HttpResponse:
    order = fetch(Order, pk)

    def save(data: dict[str, Any]) -> HttpResponse:
        record_arrival(pk, **data)
        return done(request, _("Arrival recorded."), order)

    form = ArrivalForm(submitted(request), initial={"copies": order.outstanding})
    return form_page(request, form, save, _("Arrival of {order}").format(order=order))
