"""The pages that show, edit and remove one subscription."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from acquisitions.models import Order
from core.access import ANYONE, SUBSCRIBERS, WRITERS, action, fetch, page, visible
from core.models import Title
from core.pages import done, edit_page, number_in
from core.services.titles import save_titles
from serials.forms import subscriptions as forms
from serials.models import ActionDate, Kind, Pattern, Subscription
from serials.pattern_summary import describe_pattern, frequency_of
from serials.services import subscriptions as service
from serials.services.action_dates import save_action_date
from serials.services.cancellations import notices_due
from serials.services.expecting import top_up_one
from serials.services.finding import offer_for
from serials.services.holdings import holdings_of
from serials.services.lateness import is_late
from serials.services.learning import better_delay
from serials.services.records import CLAIMS, SUBSCRIPTIONS

from .card import YEARS_ON_CARD as YEARS_ON_CARD
from .card import whole_card
from .subscription_lists import ActionDates as ActionDates
from .subscription_lists import Renewals as Renewals
from .subscription_lists import Subscriptions as Subscriptions
from .subscription_terms import edit_many as edit_many
from .subscription_terms import end as end
from .subscription_terms import renew as renew
from .subscription_terms import resume as resume
from .subscription_terms import take_delay as take_delay
from .titles import title_change as title_change
from .titles import unlink_code as unlink_code


@page(*ANYONE)
def show_subscription(request: HttpRequest, pk: int) -> HttpResponse:
    subscription = fetch(SUBSCRIPTIONS, pk)
    top_up_one(subscription)
    card = whole_card(subscription, "all" in request.GET, number_in(request.GET, "year"))
    patterns = {pattern.kind: pattern for pattern in Pattern.objects.filter(title=subscription.title_id, current=True)}
    dates = {row.kind: row for row in subscription.action_dates.all()}
    holdings = holdings_of(subscription)
    kinds = [
        {
            "kind": kind,
            "label": label,
            "pattern": patterns.get(kind),
            "action": dates.get(kind),
            "holdings": holdings.get(kind),
            "words": describe_pattern(patterns[kind].text) if kind in patterns else "",
        }
        for kind, label in Kind.choices
    ]
    context = {
        "record": subscription,
        "card": card,
        "cut": any(year.folded for _kind, years in card for year in years),
        "offer": offer_for(subscription),
        "frequency": frequency_of(patterns[Kind.MAIN].text) if Kind.MAIN in patterns else "",
        "late": subscription.pieces.filter(is_late(timezone.localdate())).count(),
        "kinds": kinds,
        "held": bool(holdings),
        "claims": CLAIMS.filter(piece__subscription=subscription).order_by("-date", "-pk")[:10],
        "volumes": subscription.volumes.order_by("pk"),
        "letters": subscription.letters.defer("content").order_by("pk"),
        "notices": notices_due(subscription),
        "better_delay": better_delay(subscription),
    }
    return render(request, "serials/subscription.html", context)


def _blank(request: HttpRequest) -> Subscription:
    order = visible(Order.objects.filter(pk=number_in(request.GET, "order") or 0)).first()
    title = order.title if order else Title.objects.filter(pk=number_in(request.GET, "title") or 0).first()
    return service.blank_subscription(title, order)


@page(*SUBSCRIBERS)
def edit_subscription(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    def save(form: forms.SubscriptionForm) -> None:
        data = form.cleaned_data
        if pk:
            return service.save_subscriptions([form.instance], data["log_note"], change=form.vendor_change())
        if data.get("new_title"):
            title = Title(name=data["new_title"], issn=data["new_issn"])
            save_titles([title])
            form.instance.title = title
        return service.subscribe(form.instance)

    def after(saved: Subscription) -> str:
        settled = pk or Pattern.objects.filter(title=saved.title).exists()
        return saved.get_absolute_url() if settled else reverse("pattern", args=[saved.title_id, Kind.MAIN])

    return edit_page(request, forms.SubscriptionForm, fetch(Subscription, pk) if pk else _blank(request), save, after)


@action(*SUBSCRIBERS)
def remove(request: HttpRequest, pk: int) -> HttpResponse:
    service.remove_subscription(pk)
    return done(request, _("The subscription is removed."), "subscriptions")


@page(*WRITERS)
def edit_action_date(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    subscription = fetch(Subscription, pk)
    if kind not in Kind.values:
        raise Http404
    row = subscription.action_dates.filter(kind=kind).first() or ActionDate(subscription=subscription, kind=kind)
    return edit_page(
        request,
        forms.ActionDateForm,
        row,
        lambda form: save_action_date(form.instance),
        another=False,
        intro=subscription,
    )
