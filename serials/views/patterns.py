"""The pattern editor, its preview, and the pages that propose a pattern from past issues."""

from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.access import SUBSCRIBERS, Role, action, fetch, page, visible
from core.actor import current_actor
from core.errors import Refusal
from core.listings import Listing
from core.models import Library, Title
from core.pages import done, form_page, submitted
from core.phrases import recognised
from core.questions import answers_in
from serials.forms.history import HistoryForm
from serials.forms.holidays import HolidaysForm
from serials.forms.patterns import PatternForm, answers_for, under_other_captions
from serials.models import Issue, Kind, Pattern, State
from serials.pattern_checks import warnings_for
from serials.pattern_choices import PRESETS
from serials.pattern_clicks import clicks_for
from serials.pattern_summary import describe_pattern
from serials.prediction import Conventions, PatternError, Predicted, parse_captions
from serials.prediction.learning import Proposal, propose
from serials.services.holidays import library_holidays, set_holidays
from serials.services.learning import learn_from_past, newest_issue
from serials.services.patterns import Plan, current_pattern, set_pattern
from serials.tables import ReviewTable

ISSUES_PREVIEWED = 400


class PatternsToReview(Listing):
    title = _("Patterns to review")
    table = ReviewTable
    intro = _("These were proposed by an import, or have stopped working. They predict nothing until you confirm them.")
    empty = _("No pattern is waiting.")

    def rows(self) -> QuerySet:
        return Pattern.objects.exclude(review="").select_related("title")


def _title(pk: int, kind: str) -> Title:
    title = fetch(Title, pk)
    copies = title.subscriptions.all()
    if kind not in Kind.values or (current_actor().branch_ids is not None and copies and not visible(copies)):
        raise Http404
    return title


def _next_issue(pattern: Pattern) -> Predicted | None:
    """Where a change would usually begin: the first issue after the newest that has come."""
    issues = Issue.objects.filter(title=pattern.title_id, kind=pattern.kind, special=False, fate="").order_by(
        "sort_key"
    )
    newest = issues.filter(pieces__state=State.RECEIVED).last()
    issue = issues.filter(predicted=True, sort_key__gt=newest.sort_key if newest else "").first()
    if issue and pattern.predicts:
        return Predicted(issue.levels, issue.cover_date)
    try:
        return next(pattern.predictor().after())
    except PatternError:
        return None


def _editor(
    request: HttpRequest, title: Title, kind: str, data: Any, answers: dict[str, Any], **context: Any
) -> HttpResponse:
    present = current_pattern(title.pk, kind)
    form = PatternForm(data, answers, changing=present.predicts)
    form.guard(present)

    def save(cleaned: dict[str, Any]) -> HttpResponse:
        pattern = set_pattern(title, kind, form.plan(), cleaned["note"], answers_in(request.POST))
        for warning in warnings_for(pattern):
            messages.warning(request, warning)
        return done(request, _("The pattern is saved."), visible(title.subscriptions.all()).last() or title)

    context |= {"record": title, "kind": kind, "presets": enumerate(PRESETS.values()), "preview": "pattern_preview"}
    context |= {"post_to": reverse("pattern", args=[title.pk, kind]), "back": title.get_absolute_url()}
    heading = _("Pattern of {title}") if kind == Kind.MAIN else _("Pattern of {title}: {kind}")
    return form_page(
        request, form, save, heading.format(title=title, kind=Kind(kind).label), "serials/pattern.html", **context
    )


def _proposed(request: HttpRequest, title: Title, kind: str, proposal: Proposal) -> HttpResponse:
    first = proposal.following(1)[0]
    answers = answers_for(proposal.pattern, first.levels, first.date, proposal.conventions)
    return _editor(request, title, kind, None, answers, doubts=proposal.doubts, learnt=True)


@page(*SUBSCRIBERS)
def edit_pattern(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    title = _title(pk, kind)
    pattern = current_pattern(pk, kind)
    if "learn" in request.GET:
        try:
            return _proposed(request, title, kind, learn_from_past(pk, kind))
        except PatternError as error:
            raise Refusal(str(error)) from error
    start = _next_issue(pattern)
    presets = {str(place): text for place, text in enumerate(PRESETS)}
    text = presets.get(request.GET.get("preset", "")) or (pattern.text if pattern.pk else presets["0"])
    conventions = pattern.conventions if text == pattern.text else Conventions()
    last = None if start else newest_issue(pk, kind)
    start = start or last or Predicted(pattern.start_levels)
    levels = start.levels
    if text != pattern.text:
        levels = under_other_captions(levels, pattern.captions, parse_captions(text))
    answers = answers_for(text, levels, start.date or timezone.localdate().replace(day=1), conventions)
    answers |= {"in_hand": bool(last), "frequency": answers.get("frequency") or "m"}
    return _editor(
        request,
        title,
        kind,
        submitted(request),
        answers,
        doubts=[recognised(pattern.review)] if pattern.review else [],
        changing=pattern.predicts,
    )


def _previewed(plan: Plan) -> dict[str, Any]:
    pattern = plan.pattern(Title())
    issues = plan.issues(pattern)[:ISSUES_PREVIEWED]
    clicks = clicks_for(pattern.predictor(), issues) if issues else []
    return {
        "issues": [
            (pattern.label_for(issue.levels), issue.date, *own) for issue, own in zip(issues, clicks, strict=True)
        ],
        "shows_its_date": pattern.captions.dated("month", "season"),
        "text": plan.text,
        "words": describe_pattern(plan.text),
        "warnings": warnings_for(pattern),
        "ambiguous": "$x" in plan.text and len(pattern.captions.numbers) == 1 and not pattern.captions.under_year,
    }


@action(*SUBSCRIBERS)
def preview(request: HttpRequest) -> HttpResponse:
    """The issues that the editor's present answers would predict, or what is wrong with the answers."""
    form = PatternForm(request.POST, {})
    context: dict[str, Any]
    try:
        if not form.is_valid():
            name, errors = next(iter(form.errors.items()))
            raise Refusal(f"{form.fields[name].label}: {errors[0]}")
        context = _previewed(form.plan())
        context["no_holidays"] = form.cleaned_data["holidays"] and not library_holidays()
    except Refusal as refusal:
        context = {"fault": refusal}
    return render(request, "serials/pattern_preview.html", context | {"applicable": form.applicable()})


@page(*SUBSCRIBERS)
def learn_from_typed(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    title = _title(pk, kind)
    form = HistoryForm(submitted(request))

    def save(data: dict[str, Any]) -> HttpResponse:
        try:
            return _proposed(request, title, kind, propose(*form.read()))
        except PatternError as error:
            raise Refusal(str(error), "history") from error

    return form_page(
        request, form, save, _("Learn the pattern of {title}").format(title=title), submit=_("Propose a pattern")
    )


@page(Role.ADMINISTRATOR)
def edit_holidays(request: HttpRequest) -> HttpResponse:
    def save(data: dict[str, Any]) -> HttpResponse:
        changed = set_holidays(data["holidays"])
        return done(request, _("Saved. Patterns changed from tomorrow: {count}.").format(count=changed), "holidays")

    form = HolidaysForm(submitted(request), instance=Library.current())
    intro = _("A title whose pattern has “No issue on the library's holidays” expects nothing on these days.")
    return form_page(request, form, save, _("Holidays"), intro=intro)
