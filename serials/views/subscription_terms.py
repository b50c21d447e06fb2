"""Changes to the terms of one subscription or many: edit, renew, end and resume."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from acquisitions.models import Order
from acquisitions.views.claiming import finish_run
from acquisitions.views.warnings import warn_of_lacking
from core.access import SUBSCRIBERS, action, fetch, page, url_if_allowed
from core.pages import came_from, done, form_page, submitted
from core.partly import MOST_NAMED, do_what_can_be_done
from serials.forms import subscriptions as forms
from serials.models import Subscription
from serials.services import subscriptions as service
from serials.services.cancellations import write_cancellations
from serials.services.learning import better_delay
from serials.services.order_links import orders_left_idle
from serials.services.records import SUBSCRIPTIONS

from .subscription_lists import Renewals, Subscriptions


def _chosen(request: HttpRequest, pk: int | None) -> list[int]:
    return (
        [fetch(Subscription, pk).pk]
        if pk
        else (Renewals if "renewals" in request.POST.get("list", "") else Subscriptions).selected(request)
    )


@action(*SUBSCRIBERS)
def edit_many(request: HttpRequest) -> HttpResponse:
    ids = _chosen(request, None)
    form = forms.BulkEditForm(submitted(request))

    def save(data: dict[str, Any]) -> HttpResponse:
        values = {name: data[name] for name in data["chosen"]}
        change = partial(service.change_subscriptions, values=values, note=data["note"], change=form.vendor_change())
        count = do_what_can_be_done(request, SUBSCRIPTIONS, ids, change)
        return done(request, _("Subscriptions changed: {count}.").format(count=count))

    return form_page(request, form, save, _("Edit subscriptions"), ids=ids)


@page(*SUBSCRIBERS)
def renew(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    ids = _chosen(request, pk)

    def save(data: dict[str, Any]) -> HttpResponse:
        def renew_some(some: Sequence[int]) -> None:
            warn_of_lacking(request, service.renew_subscriptions(some, **data))

        count = do_what_can_be_done(request, SUBSCRIPTIONS, ids, renew_some)
        return done(request, _("Subscriptions renewed: {count}.").format(count=count))

    return form_page(request, forms.RenewForm(submitted(request)), save, _("Renew"), ids=ids, submit=_("Renew"))


def offer_to_close_orders(request: HttpRequest, ids: list[int]) -> None:
    for order in orders_left_idle(ids)[:MOST_NAMED]:
        text = _("Order {order} has no subscription left.").format(order=order)
        url = url_if_allowed("order_status", [order.pk])
        if url:
            status = Order.Status.LIBRARY_CANCELLED if order.unsent else Order.Status.CLOSED
            offer = format_html('{} <a href="{}?status={}">{}</a>', text, url, status, _("Close the order"))
            messages.info(request, offer)
        else:
            messages.info(request, f"{text} {_('Acquisitions staff can close it.')}")


@page(*SUBSCRIBERS)
def end(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    ids = _chosen(request, pk)

    def save(data: dict[str, Any]) -> HttpResponse:
        write = data.pop("write")
        count = do_what_can_be_done(request, SUBSCRIPTIONS, ids, partial(service.end_subscriptions, **data))
        messages.success(request, _("Subscriptions changed: {count}.").format(count=count))
        offer_to_close_orders(request, ids)
        return finish_run(request, write_cancellations(ids)) if write else redirect(came_from(request))

    return form_page(request, forms.EndForm(submitted(request)), save, _("Cancel or suspend"), ids=ids)


@action(*SUBSCRIBERS)
def cancellation(request: HttpRequest, pk: int) -> HttpResponse:
    return finish_run(request, write_cancellations([fetch(Subscription, pk).pk]))


@page(*SUBSCRIBERS)
def resume(request: HttpRequest, pk: int) -> HttpResponse:
    subscription = fetch(Subscription, pk)
    ends = subscription.end_date if subscription.status == Subscription.Status.SUSPENDED else None

    def save(data: dict[str, Any]) -> HttpResponse:
        service.change_subscriptions(
            [pk], {"status": Subscription.Status.ACTIVE, "end_date": data["end_date"]}, data["note"]
        )
        return done(request, _("The subscription is active again."), subscription)

    intro = _("Issues are expected again from today. To expect those in between too, renew it instead.")
    if subscription.status == Subscription.Status.SUSPENDED or not subscription.end_date:
        intro = _("Issues are expected again from today. Those in between are not.")
    form = forms.ResumeForm(submitted(request), initial={"end_date": ends})
    return form_page(request, form, save, _("Resume"), intro=intro, submit=_("Resume"))


@action(*SUBSCRIBERS)
def take_delay(request: HttpRequest, pk: int) -> HttpResponse:
    if (delay := better_delay(fetch(Subscription, pk))) is not None:
        service.change_subscriptions([pk], {"delay_days": delay})
    return done(request, _("The delivery delay follows recent arrivals."))
