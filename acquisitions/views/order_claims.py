"""Pages for late orders and their claims."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from acquisitions.filters import OrderClaimFilter, OrderFilter
from acquisitions.forms.letters import AlterOrderClaimForm, OrderClaimForm
from acquisitions.models import Order, OrderClaim
from acquisitions.services import order_claims as service
from acquisitions.tables import OrderClaimTable, OrderTable
from core.access import CORRESPONDENTS, action, fetch, page
from core.listings import Link, Listing
from core.pages import edit_page, form_page, submitted
from core.selection import ticked

from .claiming import finish_run, preview_page, reply_page


class LateOrders(Listing):
    title = _("Late orders")
    table = OrderTable
    filterset = OrderFilter
    order = ["next_claim_date"]
    links = [Link(_("Preview letters"), "order_claims_preview")]
    empty = _("No monograph or standing order is due for claiming.")

    def rows(self) -> QuerySet:
        return service.late_orders(timezone.localdate())


class OrderClaims(Listing):
    name = "order_claims"
    title = _("Order claims")
    table = OrderClaimTable
    filterset = OrderClaimFilter
    order = ["-pk"]
    columns = (
        "title=order.title",
        "order",
        "vendor=order.vendor",
        "sequence",
        "date",
        "text",
        "reply",
        "reply_date",
        "print_date",
        "format",
        "letter",
    )
    empty = _("No order has been claimed yet.")

    def rows(self) -> QuerySet:
        return service.ORDER_CLAIMS.all()


@page(*CORRESPONDENTS)
def preview(request: HttpRequest) -> HttpResponse:
    today = timezone.localdate()
    orders = list(service.due_orders(today))
    letters = [letter for letter, _orders in service.draft_order_letters(orders, today)]
    return preview_page(request, letters, [order.pk for order in orders], "order_claims_send")


@action(*CORRESPONDENTS)
def send(request: HttpRequest) -> HttpResponse:
    return finish_run(request, service.claim_late_orders(only=ticked(request)))


@page(*CORRESPONDENTS)
def claim_by_hand(request: HttpRequest, pk: int) -> HttpResponse:
    title = _("Claim order {order}").format(order=fetch(Order, pk))

    def save(data: dict[str, Any]) -> HttpResponse:
        number = data["format"].number if data["format"] else ""
        return finish_run(request, service.claim_order(pk, data["text"], number, data["next_date"]))

    return form_page(request, OrderClaimForm(submitted(request)), save, title, submit=_("Make the letter"))


@page(*CORRESPONDENTS)
def reply(request: HttpRequest, pk: int) -> HttpResponse:
    claim = fetch(OrderClaim, pk)
    return reply_page(request, claim, [pk], service.answer_order_claims)


@page(*CORRESPONDENTS)
def alter(request: HttpRequest, pk: int) -> HttpResponse:
    def save(form: AlterOrderClaimForm) -> None:
        service.alter_order_claim(form.instance, form.cleaned_data["log_note"])

    return edit_page(request, AlterOrderClaimForm, fetch(OrderClaim, pk), save)
