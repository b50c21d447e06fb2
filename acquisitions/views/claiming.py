"""The steps that claims for issues and claims for orders share: preview, send, reply."""

from collections.abc import Callable, Sequence
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from acquisitions.forms.letters import ReplyForm
from acquisitions.models import Letter
from acquisitions.services.letter_files import letters_pdf
from acquisitions.services.letters import Claimed
from acquisitions.services.outbox import mail_letters
from acquisitions.services.replies import Reply
from core.errors import Refusal
from core.pages import done, form_page, submitted
from core.pdf import file_response

LETTERS_SHOWN = 20
_FAILURES_SHOWN = 5
Answer = Callable[[Sequence[int], Reply], None]


def preview_page(request: HttpRequest, letters: list[Letter], ids: list[int], send_route: str) -> HttpResponse:
    if letters and "pdf" in request.GET:
        return file_response("preview.pdf", letters_pdf(letters, preview=True))
    context = {"letters": letters[:LETTERS_SHOWN], "count": len(letters), "ids": ids, "send_route": send_route}
    return render(request, "acquisitions/preview.html", context)


def mail_and_report(request: HttpRequest, letters: Sequence[Letter]) -> bool:
    """Mails the letters that are waiting, and tells the user of failures. True if none failed."""
    failed = mail_letters([letter.pk for letter in letters])
    for letter in failed[:_FAILURES_SHOWN]:
        message = _("Letter {letter} to {name} was not delivered. {cause}")
        messages.error(request, message.format(letter=letter, name=letter.recipient, cause=letter.error))
    return not failed


def finish_run(request: HttpRequest, result: Claimed) -> HttpResponse:
    """Reports a claim run, mails its letters, and goes to the run's page."""
    if not result.letters:
        raise Refusal(_("Nothing was claimed: it has all arrived, or been claimed, since the preview."))
    message = _("Claims made: {claims}. Letters: {letters}.")
    messages.success(request, message.format(claims=len(result.claims), letters=len(result.letters)))
    mail_and_report(request, result.letters)
    return redirect(result.letters[0].run)


def reply_page(request: HttpRequest, subject: Any, claim_ids: Sequence[int], answer: Answer) -> HttpResponse:
    form = ReplyForm(submitted(request))

    def save(data: dict[str, Any]) -> HttpResponse:
        answer(claim_ids, form.reply())
        return done(request, _("Reply recorded."), subject)

    return form_page(request, form, save, _("Reply to {what}").format(what=subject))
