"""Pages for late orders and their claims."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext_lazy as _

from acquisitions.filters import OrderClaimFilter, OrderFilter
from acquisitions.forms.letters import AlterOrderClaimForm, OrderClaimForm
from acquisitions.models import Order, OrderClaim
from acquisitions.services import order_claims as service
from acquisitions.services.order_letters import may_not_have_it
from acquisitions.services.records import ORDERS
from acquisitions.tables import OrderClaimTable, OrderTable
from core.access import CORRESPONDENTS, action, fetch, page
from core.listings import Link, Listing
from core.pages import edit_page, form_page, submitted

from .claiming import PreviewLine, finish_run, lines_kept, preview_page, reply_page, send_previewed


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
        "volume",
        "earlier_replies=earlier_replies_in_words",
    )
    empty = _("No order has been claimed yet.")

    def rows(self) -> QuerySet:
        return service.ORDER_CLAIMS.all()


def _described(numbered: list[tuple[Order, int]]) -> list[PreviewLine]:
    answered = OrderClaim.objects.filter(order__in=[order for order, _number in numbered], settled=False)
    replies = dict(answered.exclude(reply="").order_by("sequence").values_list("order", "reply"))
    lines = []
    for order, number in numbered:
        remarks = [order.note]
        if order.order_date:
            remarks.insert(0, _("Sent on {date}").format(date=date_format(order.order_date)))
        if may_not_have_it(order):
            remarks.append(str(_("It was sent to another vendor, and no purchase order has gone to this one")))
        if order.pk in replies:
            remarks.append(_("Last reply: {text}").format(text=replies[order.pk]))
        lines.append(PreviewLine(order.pk, str(order.title), order.volume, order, number, list(filter(None, remarks))))
    return lines


@page(*CORRESPONDENTS)
def preview(request: HttpRequest) -> HttpResponse:
    today = timezone.localdate()
    orders = service.due_orders(today)
    if request.method == "POST":
        orders = orders.filter(pk__in=lines_kept(request))
    return preview_page(request, service.draft_order_letters(orders, today), _described, "order_claims_send")


@action(*CORRESPONDENTS)
def send(request: HttpRequest) -> HttpResponse:
    return send_previewed(
        request, ORDERS, service.put_off_orders, lambda ids: service.claim_late_orders(only=ids), "late_orders"
    )


@page(*CORRESPONDENTS)
def claim_by_hand(request: HttpRequest, pk: int) -> HttpResponse:
    order = fetch(Order, pk)
    form = OrderClaimForm(submitted(request), initial={"volume": order.volume})
    if order.kind != Order.Kind.STANDING:
        del form.fields["volume"]

    def save(data: dict[str, Any]) -> HttpResponse:
        number = data["format"].number if data["format"] else ""
        result = service.claim_order(pk, data["text"], number, data["next_date"], data.get("volume", ""))
        return finish_run(request, result)

    return form_page(request, form, save, _("Claim order {order}").format(order=order), submit=_("Make the letter"))


@page(*CORRESPONDENTS)
def reply(request: HttpRequest, pk: int) -> HttpResponse:
    claim = fetch(OrderClaim, pk)
    return reply_page(request, claim, [pk], service.answer_order_claims)


@page(*CORRESPONDENTS)
def alter(request: HttpRequest, pk: int) -> HttpResponse:
    def save(form: AlterOrderClaimForm) -> None:
        service.alter_order_claim(form.instance, form.cleaned_data["log_note"])

    return edit_page(request, AlterOrderClaimForm, fetch(OrderClaim, pk), save)
