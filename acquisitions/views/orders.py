"""Pages for orders."""

from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from acquisitions.filters import OrderFilter
from acquisitions.forms.letters import OrderLetterForm
from acquisitions.forms.orders import ArrivalForm, OrderForm, OrderStatusForm
from acquisitions.models import Letter, Order
from acquisitions.services.arrivals import copies_come
from acquisitions.services.order_claims import ORDER_CLAIMS
from acquisitions.services.order_letters import draft_to_vendors, may_not_have_it, why_not_written, write_to_vendors
from acquisitions.services.orders import ORDERS, record_arrival, require_all_its_branches, save_orders, set_order_status
from acquisitions.tables import OrderTable
from core.access import ANYONE, SUBSCRIBERS, Role, fetch, page, visible
from core.actor import current_actor
from core.errors import Refusal, Text
from core.listings import Link, Listing
from core.models import Library
from core.pages import came_from, done, edit_page, form_page, number_in, submitted
from core.partly import do_what_can_be_done

from .claiming import finish_run
from .warnings import warn_of_lacking

_ORDERS_PREVIEWED = 100
_OURS_TO_TELL = (Order.Status.LIBRARY_CANCELLED, Order.Status.CLOSED)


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
        "volume",
    )
    links = [Link(_("Add order"), "order_add")]
    actions = [
        Link(_("Send to the vendor"), "orders_send"),
        Link(_("Change status"), "orders_status"),
        Link(_("Write cancellations"), "orders_cancellation"),
    ]
    empty = _("No orders yet. Add one for a book, a standing order or a serial.")

    def rows(self) -> QuerySet:
        return ORDERS.all()


@page(*ANYONE)
def show_order(request: HttpRequest, pk: int) -> HttpResponse:
    order = fetch(ORDERS, pk)
    claims = ORDER_CLAIMS.filter(order=order).order_by("sequence")
    context = {
        "record": order,
        "claims": claims,
        "lines": order.invoice_lines.select_related("invoice", "budget"),
        "letters": order.letters.defer("content").order_by("pk"),
        "may_not_have_it": may_not_have_it(order),
        "can_send": not why_not_written(Letter.Kind.PURCHASE, order),
        "can_cancel": order.status in _OURS_TO_TELL and not why_not_written(Letter.Kind.CANCELLATION, order),
    }
    return render(request, "acquisitions/order.html", context)


@page(Role.ACQUISITIONS)
def edit_order(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    def save(form: OrderForm) -> None:
        note = form.cleaned_data.get("log_note", "")
        warn_of_lacking(request, save_orders([form.instance], note, change=form.vendor_change()))

    blank = Order(currency=Library.current().currency, title_id=number_in(request.GET, "title"))
    blank.branch_id = min(current_actor().branch_ids or (), default=None)
    return edit_page(request, OrderForm, fetch(Order, pk) if pk else blank, save)


@page(Role.ACQUISITIONS)
def change_status(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    ids = [fetch(Order, pk).pk] if pk else Orders.selected(request)
    orders = list(visible(Order.objects.filter(pk__in=ids)).only("status", "kind"))
    if pk:
        require_all_its_branches(orders[0])
    form = OrderStatusForm(submitted(request), orders, initial={"status": request.GET.get("status")})

    def save(data: dict[str, Any]) -> HttpResponse:
        changed: list[int] = []

        def change(some: Sequence[int]) -> None:
            warn_of_lacking(request, set_order_status(some, data["status"], data["note"], form.ending()))
            changed.extend(some)

        do_what_can_be_done(request, ORDERS, ids, change)
        messages.success(
            request, _("Status changed.") if pk else _("Orders changed: {count}.").format(count=len(changed))
        )
        if changed and data.get("write") and data["status"] in _OURS_TO_TELL:
            return _write_cancellations(request, changed)
        return redirect(came_from(request))

    return form_page(request, form, save, _("Change order status"), ids=ids)


def _write_cancellations(request: HttpRequest, ids: list[int]) -> HttpResponse:
    """The status has been changed already, so a letter that cannot be written is only a warning."""
    try:
        return finish_run(request, write_to_vendors(Letter.Kind.CANCELLATION, ids))
    except Refusal as refusal:
        messages.warning(request, _("No cancellation was written. {why}").format(why=refusal))
        return redirect(came_from(request))


def _letter_page(request: HttpRequest, pk: int | None, kind: str, title: Text) -> HttpResponse:
    ids = [fetch(Order, pk).pk] if pk else Orders.selected(request)

    def save(data: dict[str, Any]) -> HttpResponse:
        number = data["format"].number if data["format"] else ""
        return finish_run(request, write_to_vendors(kind, ids, data["text"], number))

    first = visible(ORDERS.filter(pk__in=ids[:_ORDERS_PREVIEWED]))
    drafts = draft_to_vendors(kind, [order for order in first if not why_not_written(kind, order)])
    context = {"ids": ids, "letters": [letter for letter, _lines in drafts], "submit": _("Make the letters")}
    form = OrderLetterForm(submitted(request), kind)
    return form_page(request, form, save, title, "acquisitions/order_letters.html", **context)


@page(Role.ACQUISITIONS)
def send(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    return _letter_page(request, pk, Letter.Kind.PURCHASE, _("Send to the vendor"))


@page(Role.ACQUISITIONS)
def cancellation(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    return _letter_page(request, pk, Letter.Kind.CANCELLATION, _("Write a cancellation"))


@page(*SUBSCRIBERS)
def arrive(request: HttpRequest, pk: int) -> HttpResponse:
    order = fetch(Order, pk)

    def save(data: dict[str, Any]) -> HttpResponse:
        again = data.get("volume") and data["copies"] > 0 and copies_come(order, data["volume"]) >= order.quantity
        record_arrival(pk, **data)
        if again:
            message = _("{volume} had come already. To take this arrival back, record one with a negative number.")
            messages.warning(request, message.format(volume=data["volume"]))
        return done(request, _("Arrival recorded."), order)

    return form_page(request, ArrivalForm(submitted(request), order), save, _("Arrival of {order}").format(order=order))
