"""The desk's pages for issues that did not come as predicted."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from core.access import Role, action, fetch, page
from core.errors import Refusal
from core.pages import form_page, submitted
from core.questions import Question, answers_in
from core.selection import ticked
from serials.forms.issues import (
    CorrectIssueForm,
    DifferentNumberForm,
    JoinedIssueForm,
    OtherIssueForm,
    SpecialIssueForm,
)
from serials.models import DeskAction, Piece
from serials.services import corrections, covers, losses, oddities
from serials.services.counting_on import began_a_numbering
from serials.services.finding import offer_for
from serials.services.offering import other_copies
from serials.services.patterns import current_pattern
from serials.services.records import PIECES, SUBSCRIPTIONS

from .receipts import after_action, copies_ticked, details_given, kind_asked, receipt_options

MOST_JOINED = 12


def _one_key(service: Callable[[Piece], DeskAction]) -> Callable[..., HttpResponse]:
    return action(Role.RECEIVING)(lambda request, pk: after_action(service(fetch(PIECES, pk))))


duplicate = _one_key(oddities.record_duplicate)
expect_again = _one_key(corrections.expect_again)
lost = _one_key(losses.mark_lost)
found = _one_key(losses.mark_found)


@action(Role.RECEIVING)
def damaged(request: HttpRequest, pk: int) -> HttpResponse:
    return after_action(oddities.mark_damaged(fetch(PIECES, pk), details_given(request).note))


@action(Role.RECEIVING)
def not_published(request: HttpRequest, pk: int) -> HttpResponse:
    number_unused = "number_unused" in request.POST
    return after_action(oddities.mark_not_published(fetch(PIECES, pk), details_given(request).note, number_unused))


@action(Role.RECEIVING)
def double(request: HttpRequest, pk: int) -> HttpResponse:
    piece = fetch(PIECES, pk)
    others = copies_ticked(request, piece)
    return after_action(
        oddities.receive_double(piece, *receipt_options(request), others, details=details_given(request))
    )


def _typed_at_the_desk(request: HttpRequest) -> dict[str, Any]:
    """For a form that the desk opens: what was ticked, read and scanned there is filled in."""
    return {
        "ids": ticked(request),
        "acknowledged": "acknowledged" in request.POST,
        **{name: request.POST.get(name, "") for name in ("barcode", "arrived", "receipt_note", "unrouted")},
    }


def _as_on_the_desk(request: HttpRequest, piece: Piece) -> dict[str, Any]:
    copies = list(other_copies(piece))
    return {"receiving": piece.subscription, "copies": copies, "initial": _typed_at_the_desk(request)}


@page(Role.RECEIVING)
def joined(request: HttpRequest, pk: int) -> HttpResponse:
    piece = fetch(PIECES, pk)
    following = oddities.issues_following(piece.issue, MOST_JOINED - 1)
    if not following:
        raise Refusal(_("No issue is predicted after {issue}. Type its numbers instead.").format(issue=piece))
    form = JoinedIssueForm(submitted(request), following, **_as_on_the_desk(request, piece))

    def save(data: dict[str, Any]) -> HttpResponse:
        one_number = data.get("numbering") == "one"
        return after_action(
            oddities.receive_double(piece, count=data["count"], one_number=one_number, **form.receipt())
        )

    intro = _("{title}: it begins with {issue}.").format(title=piece.subscription.title, issue=piece)
    return form_page(request, form, save, _("Several issues in one"), intro=intro, submit=_("Receive"))


@page(Role.RECEIVING)
def renumber(request: HttpRequest, pk: int) -> HttpResponse:
    piece = fetch(PIECES, pk)
    captions = piece.issue.pattern.captions
    lowest = (captions.numbers or captions.levels)[-1].code
    values = piece.issue.levels | {lowest: request.GET.get("number") or piece.issue.levels.get(lowest, "")}
    form = DifferentNumberForm(submitted(request), captions.levels, values, **_as_on_the_desk(request, piece))
    form.fields[lowest].widget.attrs["autofocus"] = True

    def ask(question: Question) -> str:
        meaning = form.cleaned_data["meaning"]
        if not meaning:  # a script, which was never shown the choice
            return question.unattended
        is_another_issues_number = covers.REPEATED in question.choices
        if meaning in question.choices and (is_another_issues_number or meaning == covers.RENUMBERED):
            return meaning
        return answers_in(request.POST)(question)

    def save(data: dict[str, Any]) -> HttpResponse:
        return after_action(oddities.receive_numbered(piece, form.levels(), ask=ask, **form.receipt()))

    intro = _("{title}: {issue} was predicted. Type what the cover says.")
    intro = intro.format(title=piece.subscription.title, issue=piece)
    return form_page(request, form, save, _("A different number"), intro=intro, submit=_("Receive"))


@page(Role.RECEIVING)
def special(request: HttpRequest, pk: int) -> HttpResponse:
    subscription = fetch(SUBSCRIPTIONS, pk)

    def save(data: dict[str, Any]) -> HttpResponse:
        options = receipt_options(request)
        return after_action(
            oddities.receive_special(subscription, data["kind"], data["name"], *options, form.details())
        )

    initial = _typed_at_the_desk(request) | {"kind": kind_asked(request)}
    form = SpecialIssueForm(submitted(request), subscription, initial=initial)
    return form_page(request, form, save, _("A special issue"), intro=subscription, submit=_("Receive"))


@page(Role.RECEIVING)
def other_issue(request: HttpRequest, pk: int) -> HttpResponse:
    subscription = fetch(SUBSCRIPTIONS, pk)
    kind = kind_asked(request)
    latest = offer_for(subscription, kind).latest
    levels = current_pattern(subscription.title_id, kind).captions.levels
    values = latest.issue.levels if latest else {}
    initial = _typed_at_the_desk(request)
    form = OtherIssueForm(submitted(request), levels, values, receiving=subscription, initial=initial)

    def save(data: dict[str, Any]) -> HttpResponse:
        ask = answers_in(request.POST)
        if data["expected"]:
            return after_action(oddities.expect_typed(subscription, kind, form.levels(), data["expected"], ask))
        return after_action(oddities.receive_typed(subscription, kind, form.levels(), ask=ask, **form.receipt()))

    return form_page(request, form, save, _("An issue that is not listed"), intro=subscription)


@page(Role.RECEIVING)
def correct_issue(request: HttpRequest, pk: int) -> HttpResponse:
    piece = fetch(PIECES, pk)
    issue = piece.issue
    initial = {"cover_date": issue.cover_date, "label": issue.label if issue.special else ""}
    initial["meaning"] = covers.RENUMBERED if began_a_numbering(issue) else covers.ALONE
    form = CorrectIssueForm(
        submitted(request), () if issue.special else issue.pattern.captions.levels, issue.levels, initial=initial
    )
    if not issue.predicted:
        del form.fields["meaning"]

    def ask(question: Question) -> str:
        meaning = form.cleaned_data.get("meaning") or covers.ALONE
        is_about_a_new_number = covers.ALONE in question.choices and covers.NAMED not in question.choices
        if is_about_a_new_number and meaning in question.choices:
            return meaning
        return answers_in(request.POST)(question)

    def save(data: dict[str, Any]) -> HttpResponse:
        typed = (form.levels(), data["label"], data["cover_date"], data["note"])
        return after_action(corrections.correct_issue(piece, *typed, ask=ask))

    intro = _("This changes the issue for all copies. For a joined issue, type its numbers as 9/10.")
    return form_page(request, form, save, _("Correct {issue}").format(issue=issue), intro=intro)
