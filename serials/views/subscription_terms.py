"""Changes to the terms of one subscription or many: edit, renew, end and resume."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from core.access import SUBSCRIBERS, action, fetch, page
from core.pages import done, form_page, submitted
from serials.forms import subscriptions as forms
from serials.models import Subscription
from serials.services import subscriptions as service
from serials.services.learning import better_delay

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

    def save(data: dict[str, Any]) -> HttpResponse:
        service.change_subscriptions(ids, {name: data[name] for name in data["chosen"]}, data["note"])
        return done(request, _("Subscriptions changed: {count}.").format(count=len(ids)))

    return form_page(request, forms.BulkEditForm(submitted(request)), save, _("Edit subscriptions"), ids=ids)


@page(*SUBSCRIBERS)
def renew(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    ids = _chosen(request, pk)

    def save(data: dict[str, Any]) -> HttpResponse:
        service.renew_subscriptions(ids, **data)
        return done(request, _("Subscriptions renewed: {count}.").format(count=len(ids)))

    return form_page(request, forms.RenewForm(submitted(request)), save, _("Renew"), ids=ids, submit=_("Renew"))


@page(*SUBSCRIBERS)
def end(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    ids = _chosen(request, pk)

    def save(data: dict[str, Any]) -> HttpResponse:
        service.end_subscriptions(ids, **data)
        return done(request, _("Subscriptions changed: {count}.").format(count=len(ids)))

    return form_page(request, forms.EndForm(submitted(request)), save, _("Cancel or suspend"), ids=ids)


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
