"""The pattern editor, its preview, and the pages that propose a pattern from past issues."""

from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.access import SUBSCRIBERS, action, fetch, page, visible
from core.actor import current_actor
from core.errors import Refusal
from core.listings import Listing
from core.models import Title
from core.pages import done, form_page, submitted
from core.questions import answers_in
from serials.forms.patterns import HistoryForm, PatternForm, answers_for
from serials.models import Issue, Kind, Pattern, State
from serials.pattern_words import PRESETS, describe_pattern
from serials.prediction import Conventions, PatternError, Predicted
from serials.prediction.learning import Proposal, propose
from serials.services.learning import learn_from_past, newest_issue
from serials.services.patterns import current_pattern, set_pattern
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
    form = PatternForm(data, answers, changing=current_pattern(title.pk, kind).predicts)

    def save(cleaned: dict[str, Any]) -> HttpResponse:
        set_pattern(title, kind, form.plan(), cleaned["note"], answers_in(request.POST))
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
    answers = answers_for(text, start.levels, start.date or timezone.localdate().replace(day=1), conventions)
    answers |= {"in_hand": bool(last), "frequency": answers.get("frequency") or "m"}
    return _editor(
        request,
        title,
        kind,
        submitted(request),
        answers,
        doubts=[pattern.review] if pattern.review else [],
        changing=pattern.predicts,
    )


@action(*SUBSCRIBERS)
def preview(request: HttpRequest) -> HttpResponse:
    """The issues that the editor's present answers would predict, or what is wrong with the answers."""
    form = PatternForm(request.POST, {})
    context: dict[str, Any]
    try:
        if not form.is_valid():
            name, errors = next(iter(form.errors.items()))
            raise Refusal(f"{form.fields[name].label}: {errors[0]}")
        plan = form.plan()
        pattern = plan.pattern(Title())
        issues = [(pattern.label_for(issue.levels), issue.date) for issue in plan.issues(pattern)]
        ambiguous = "$x" in plan.text and len(pattern.captions.numbers) == 1 and not pattern.captions.under_year
        context = {
            "issues": issues[:ISSUES_PREVIEWED],
            "text": plan.text,
            "words": describe_pattern(plan.text),
            "ambiguous": ambiguous,
        }
    except Refusal as refusal:
        context = {"fault": refusal}
    return render(request, "serials/pattern_preview.html", context)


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
