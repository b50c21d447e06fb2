import re
from collections import defaultdict
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from acquisitions.models import Order
from core.access import ANYONE, SUBSCRIBERS, WRITERS, action, fetch, page, visible
from core.listings import Link, Listing, capped_count
from core.models import Branch, Title
from core.pages import done, edit_page, form_page, number_in, submitted
from core.services.titles import save_titles
from serials.filters import OfSubscriptionFilter, RenewalFilter, SubscriptionFilter
from serials.forms import subscriptions as forms
from serials.models import ActionDate, CoverCode, Kind, Pattern, Piece, Subscription
from serials.pattern_words import describe_pattern
from serials.services import subscriptions as service
from serials.services.action_dates import passed_action_dates, save_action_date
from serials.services.expecting import top_up_one
from serials.services.finding import unlink_cover_code
from serials.services.holdings import holdings_of
from serials.services.learning import better_delay
from serials.services.records import CLAIMS, SUBSCRIPTIONS
from serials.services.seeds import seeds_of
from serials.services.title_change import change_title
from serials.tables import ActionDateTable, SubscriptionTable

YEARS_ON_CARD = 4


class Subscriptions(Listing):
    name = "subscriptions"
    title = _("Subscriptions")
    filterset: type[SubscriptionFilter] = SubscriptionFilter
    table, order = SubscriptionTable, ["title__sort_name"]
    columns = """title issn=title.issn publisher=title.publisher author=title.author catalogue_id=title.catalogue_id
        vendor vendor_email=vendor.email vendor_reference order branch copy status status_date start_date end_date
        pattern=seed.text last_issue=seed.last_issue last_date=seed.last_date last_in_hand=seed.in_hand delay_days
        claim_after_days second_claim_days third_claim_days later_claim_days claim_policy
        action_interval=main_action.interval action_date=main_action.date receipt_location unbound_location
        bound_location call_number urgent_note treatment_note general_note claim_note earlier_holdings create_item
        print_label public_display created operator workstation"""
    links = [Link(_("Add subscription"), "subscription_add"), Link(_("Import"), "import_subscriptions")]
    actions = [
        Link(_("Edit"), "subscriptions_edit"),
        Link(_("Renew"), "subscriptions_renew"),
        Link(_("Cancel or suspend"), "subscriptions_end"),
    ]
    empty = _("No subscriptions yet. Add one, or import your spreadsheet.")

    def rows(self) -> QuerySet:
        return SUBSCRIPTIONS.all()

    def decorate_export(self, records: list[Any]) -> None:
        seeds = seeds_of(records)
        dates = {
            row.subscription_id: row for row in ActionDate.objects.filter(subscription__in=records, kind=Kind.MAIN)
        }
        for subscription in records:
            subscription.seed, subscription.main_action = seeds.get(subscription.pk), dates.get(subscription.pk)


class Renewals(Subscriptions):
    title = _("Renewals")
    filterset, order, links = RenewalFilter, ["end_date"], []
    intro = _("Those that end within 90 days, and those that have lapsed. Each stays until it is renewed or ended.")
    empty = _("No subscription is about to end.")
    template = "serials/renewals.html"

    def rows(self) -> QuerySet:
        return service.to_renew(timezone.localdate())

    def long_lapsed(self) -> int:
        return capped_count(visible(self.rows().filter(end_date__lt=timezone.localdate() - service.LONG_LAPSED)))


class ActionDates(Listing):
    name = "action_dates"
    title = _("Action dates that have passed")
    table, filterset, order = ActionDateTable, OfSubscriptionFilter, ["date"]
    columns = """title=subscription.title branch=subscription.branch copy=subscription.copy kind
        action_interval=interval action_date=date"""
    intro = _("Nothing has come for these within their action interval. Open one to claim, or to move its date.")
    empty = _("No action date has passed.")

    def rows(self) -> QuerySet:
        return passed_action_dates(timezone.localdate())


def _card(subscription: Subscription, whole: bool) -> tuple[list[tuple[Any, list[Any]]], bool]:
    """By kind and year; and whether earlier years are left out."""
    pieces = Piece.objects.filter(subscription=subscription).select_related("issue")
    years: dict[str, dict[int, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for piece in pieces.order_by("issue__sort_key", "pk"):
        day = piece.issue.cover_date or piece.received_date or (timezone.localdate() if piece.issue.predicted else None)
        years[piece.issue.kind][day.year if day else 0].append(piece)
    rows = [(label, sorted(years[kind].items(), reverse=True)) for kind, label in Kind.choices if kind in years]
    cut = not whole and any(len(own) > YEARS_ON_CARD for _label, own in rows)
    shown = [(label, own[:YEARS_ON_CARD] if cut else own) for label, own in rows]
    return [(label, [(year, [*map(_cell, row)]) for year, row in reversed(own)]) for label, own in shown], cut


def _cell(piece: Piece) -> tuple[Any, ...]:
    """The row names the year, so the cell need not."""
    numbers, _bracket, dates = piece.issue.label.partition(" (")
    return piece.get_absolute_url(), numbers, re.sub(r"^\d{4}:|\)$", "", dates), piece.standing


@page(*ANYONE)
def show_subscription(request: HttpRequest, pk: int) -> HttpResponse:
    subscription = fetch(SUBSCRIPTIONS, pk)
    top_up_one(subscription)
    card, cut = _card(subscription, "all" in request.GET)
    patterns = {one.kind: one for one in Pattern.objects.filter(title=subscription.title_id, current=True)}
    dates, holdings = {row.kind: row for row in subscription.action_dates.all()}, holdings_of(subscription)
    kinds = [
        {
            "kind": kind,
            "label": label,
            "pattern": patterns.get(kind),
            "action": dates.get(kind),
            "holdings": holdings.get(kind),
        }
        | {"words": describe_pattern(patterns[kind].text) if kind in patterns else ""}
        for kind, label in Kind.choices
    ]
    context = {
        "record": subscription,
        "card": card,
        "cut": cut,
        "kinds": kinds,
        "held": bool(holdings),
        "claims": CLAIMS.filter(piece__subscription=subscription).order_by("-date", "-pk")[:10],
        "volumes": subscription.volumes.order_by("pk"),
        "better_delay": better_delay(subscription),
    }
    return render(request, "serials/subscription.html", context)


def _blank(request: HttpRequest) -> Subscription:
    order = visible(Order.objects.filter(pk=number_in(request.GET, "order") or 0)).first()
    title = order.title if order else Title.objects.filter(pk=number_in(request.GET, "title") or 0).first()
    branch = order.branch if order and order.branch else visible(Branch.objects.order_by("pk")).first()
    blank = Subscription(order=order, vendor=order.vendor if order else None, branch=branch)
    if title:
        blank.title, blank.copy = title, str(title.subscriptions.count() + 1)
    return blank


@page(*SUBSCRIBERS)
def edit_subscription(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    def save(form: forms.SubscriptionForm) -> None:
        data = form.cleaned_data
        if pk:
            return service.save_subscriptions([form.instance], data["log_note"])
        if data.get("new_title"):
            save_titles([title := Title(name=data["new_title"], issn=data["new_issn"])])
            form.instance.title = title
        return service.subscribe(form.instance)

    def after(saved: Subscription) -> str:
        settled = pk or Pattern.objects.filter(title=saved.title).exists()
        return saved.get_absolute_url() if settled else reverse("pattern", args=[saved.title_id, Kind.MAIN])

    return edit_page(request, forms.SubscriptionForm, fetch(Subscription, pk) if pk else _blank(request), save, after)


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


@page(*SUBSCRIBERS)
def title_change(request: HttpRequest, pk: int) -> HttpResponse:
    old = fetch(Title, pk)
    new = Title(
        name=old.name,
        part=old.part,
        author=old.author,
        publisher=old.publisher,
        claim_window_days=old.claim_window_days,
    )
    form = forms.TitleChangeForm(submitted(request), instance=new)

    def save(data: dict[str, Any]) -> HttpResponse:
        change_title(old, new, data["day"], data["log_note"])
        return done(request, _("The subscriptions go on under the new title."), new)

    intro = _(
        "“{title}” keeps its history. Its running subscriptions go on under the new title, with the same numbering."
    )
    return form_page(request, form, save, _("Title change"), intro=intro.format(title=old))


@action(*SUBSCRIBERS)
def unlink_code(request: HttpRequest, pk: int) -> HttpResponse:
    unlink_cover_code(fetch(CoverCode, pk))
    return done(request, _("The barcode is unlinked."))
