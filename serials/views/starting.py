"""A new subscription in two screens: which title, and then the issue in hand."""

from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from core.access import SUBSCRIBERS, action, page, visible
from core.catalogue import look_up_issn
from core.errors import Refusal
from core.models import Title
from core.pages import done, form_page, number_in, submitted
from core.questions import answers_in
from formats.barcodes import Scan, read_scan
from formats.errors import FormatError
from formats.frequencies import read_frequency
from serials.forms.starting import StartForm
from serials.pattern_checks import warnings_for
from serials.pattern_summary import describe_pattern
from serials.services.records import SUBSCRIPTIONS
from serials.services.searching import search_subscriptions
from serials.services.starting import Start, start_subscription

from .receipts import after_action, location_of

ISSUES_PREVIEWED = 6


def _from_the_catalogue(request: HttpRequest, issn: str) -> dict[str, Any]:
    """What fills the form, the other records to choose from, or why the catalogue could not say."""
    try:
        hits = look_up_issn(issn)
    except FormatError as error:
        return {"trouble": _("The catalogue could not be asked. {cause} Type the title.").format(cause=error)}
    if hits is None:
        return {}
    if not hits:
        return {"trouble": _("The catalogue has no record with the ISSN {issn}. Type the title.").format(issn=issn)}
    hit = hits[min(number_in(request.GET, "hit") or 0, len(hits) - 1)]
    initial = {
        "name": hit.title[:1000],
        "publisher": hit.publisher[:500],
        "catalogue_id": hit.catalogue_id[:100],
        "frequency": hit.frequency if read_frequency(hit.frequency).code else "",
    }
    return {"initial": initial, "hit": hit, "hits": hits}


def _opening(request: HttpRequest, text: str) -> dict[str, Any]:
    """The form's first values, and what to say above it."""
    scan = read_scan(text) or Scan()
    if not scan.issn:
        initial = {"code": scan.code} if scan.code else {"name": text}
        return {"initial": initial, "held": [] if scan.code else search_subscriptions(text), "scan": scan}
    title = Title.objects.filter(issn=scan.issn).first()
    opening = {"initial": {"name": title.name}} if title else _from_the_catalogue(request, scan.issn)
    opening["initial"] = {**opening.get("initial", {}), "issn": scan.issn}
    return opening | {"held": visible(SUBSCRIPTIONS.filter(title=title)) if title else [], "scan": scan}


@page(*SUBSCRIBERS)
def start(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("q", "").strip()[:200]
    if request.method != "POST" and not text:
        return render(request, "serials/start_title.html")
    opening = _opening(request, text) if request.method != "POST" else {}
    form = StartForm(submitted(request), initial=opening.pop("initial", {}))

    def save(data: dict[str, Any]) -> HttpResponse:
        answers = form.start(location_of(request))
        subscription, receipt = start_subscription(answers, data.get("receive", False), answers_in(request.POST))
        message = _("The subscription to {title} is made.").format(title=subscription.title)
        if not receipt:
            return done(request, message, subscription)
        messages.success(request, message)
        return after_action(receipt)

    context = {"preview": "subscription_start_preview", "submit": _("Subscribe"), "back": reverse("subscriptions")}
    return form_page(request, form, save, _("New subscription"), "serials/start.html", **context, **opening)


def _previewed(answers: Start) -> dict[str, Any]:
    pattern = answers.pattern()
    delay = answers.delay()
    following = [
        (pattern.label_for(issue.levels), issue.date + timedelta(delay) if issue.date else None)
        for issue in answers.following()[:ISSUES_PREVIEWED]
    ]
    return {
        "answers": answers,
        "in_hand": pattern.label_for(answers.in_hand().levels),
        "words": describe_pattern(pattern.text),
        "warnings": [] if pattern.pk else answers.doubts() + warnings_for(pattern),
        "following": following,
    }


@action(*SUBSCRIBERS)
def preview(request: HttpRequest) -> HttpResponse:
    form = StartForm(request.POST)
    context: dict[str, Any] = {}
    if form.is_valid():
        try:
            context = _previewed(form.start(""))
        except Refusal as refusal:
            context = {"fault": refusal}
    elif typed := [errors[0] for name, errors in form.errors.items() if request.POST.get(name)]:
        context = {"fault": typed[0]}
    return render(request, "serials/start_preview.html", context)
