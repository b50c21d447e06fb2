from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from core.access import Role, action, fetch, page
from core.pages import form_page, submitted
from serials.forms.issues import CorrectIssueForm, LevelsForm, OtherIssueForm, SpecialIssueForm
from serials.models import DeskAction, Piece
from serials.services import corrections, oddities
from serials.services.finding import offer_for
from serials.services.patterns import current_pattern
from serials.services.records import PIECES, SUBSCRIPTIONS

from .desk import after_action, kind_asked, receipt_options


def _one_key(service: Callable[[Piece], DeskAction]) -> Callable[..., HttpResponse]:
    return action(Role.RECEIVING)(lambda request, pk: after_action(service(fetch(PIECES, pk))))


not_published = _one_key(oddities.mark_not_published)
damaged = _one_key(oddities.mark_damaged)
duplicate = _one_key(oddities.record_duplicate)
expect_again = _one_key(corrections.expect_again)


@action(Role.RECEIVING)
def double(request: HttpRequest, pk: int) -> HttpResponse:
    return after_action(oddities.receive_double(fetch(PIECES, pk), *receipt_options(request)))


@page(Role.RECEIVING)
def renumber(request: HttpRequest, pk: int) -> HttpResponse:
    piece = fetch(PIECES, pk)
    captions = piece.issue.pattern.captions
    numbers = (*captions.numbers, *captions.parallel)
    form = LevelsForm(submitted(request), numbers, piece.issue.levels, receiving=piece.subscription)
    if captions.numbers:
        form.fields[captions.numbers[-1].code].widget.attrs["autofocus"] = True

    def save(data: dict[str, Any]) -> HttpResponse:
        return after_action(oddities.receive_renumbered(piece, form.levels(), *receipt_options(request)))

    intro = _("{title}: {issue} was predicted. Type what the cover says; later issues count on from it.")
    intro = intro.format(title=piece.subscription.title, issue=piece)
    return form_page(request, form, save, _("A different number"), intro=intro, submit=_("Receive"))


@page(Role.RECEIVING)
def special(request: HttpRequest, pk: int) -> HttpResponse:
    subscription = fetch(SUBSCRIPTIONS, pk)

    def save(data: dict[str, Any]) -> HttpResponse:
        return after_action(oddities.receive_special(subscription, **data))

    form = SpecialIssueForm(submitted(request), subscription, initial={"kind": kind_asked(request)})
    return form_page(request, form, save, _("A special issue"), intro=subscription, submit=_("Receive"))


@page(Role.RECEIVING)
def other_issue(request: HttpRequest, pk: int) -> HttpResponse:
    subscription = fetch(SUBSCRIPTIONS, pk)
    kind = kind_asked(request)
    latest, levels = offer_for(subscription, kind).latest, current_pattern(subscription.title_id, kind).captions.levels
    form = OtherIssueForm(submitted(request), levels, latest.issue.levels if latest else {}, receiving=subscription)

    def save(data: dict[str, Any]) -> HttpResponse:
        if data["expected"]:
            return after_action(oddities.expect_typed(subscription, kind, form.levels(), data["expected"]))
        return after_action(oddities.receive_typed(subscription, kind, form.levels(), *receipt_options(request)))

    return form_page(request, form, save, _("An issue that is not listed"), intro=subscription)


@page(Role.RECEIVING)
def correct_issue(request: HttpRequest, pk: int) -> HttpResponse:
    piece = fetch(PIECES, pk)
    issue = piece.issue
    initial = {"cover_date": issue.cover_date, "label": issue.label if issue.special else ""}
    form = CorrectIssueForm(
        submitted(request), () if issue.special else issue.pattern.captions.levels, issue.levels, initial=initial
    )

    def save(data: dict[str, Any]) -> HttpResponse:
        return after_action(
            corrections.correct_issue(piece, form.levels(), data["label"], data["cover_date"], data["note"])
        )

    intro = _("This changes the issue for all copies. Later issues stay as they are.")
    return form_page(request, form, save, _("Correct {issue}").format(issue=issue), intro=intro)
