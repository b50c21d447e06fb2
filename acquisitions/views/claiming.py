"""The steps that claims for issues and claims for orders share: preview, send, reply."""

from collections.abc import Callable, Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions.forms.letters import PutOffForm, ReplyForm
from acquisitions.models import Letter
from acquisitions.services.letter_files import letters_pdf
from acquisitions.services.letters import Claimed
from acquisitions.services.replies import Reply
from acquisitions.tasks import post_letters
from core.access import visible
from core.errors import Refusal
from core.pages import came_from, done, form_page, key_in, submitted
from core.partly import Left, name_rows_left, row_name
from core.pdf import file_response
from core.phrases import recognised
from core.selection import ticked

LETTERS_SHOWN = 20
LINES_SHOWN = 1000
_PUT_OFF = "until_"
Answer = Callable[[Sequence[int], Reply], None]


class PreviewLine(NamedTuple):
    key: int
    title: str
    copy: str
    record: Any
    """The piece or the order."""
    number: int
    remarks: list[str]


def preview_page(
    request: HttpRequest,
    drafts: Sequence[tuple[Letter, list[Any]]],
    describe: Callable[[list[Any]], list[PreviewLine]],
    send_route: str,
) -> HttpResponse:
    """A draft is a letter and what it claims. `describe` is asked only about those that the page has room for."""
    letters = [letter for letter, _claimed in drafts]
    if letters and ("pdf" in request.GET or "pdf" in request.POST):
        return file_response("preview.pdf", letters_pdf(letters, preview=True))
    shown = []
    room = LINES_SHOWN
    for letter, claimed in drafts[:LETTERS_SHOWN]:
        if room:
            shown.append((letter, describe(claimed[:room])))
            room -= len(shown[-1][1])
    ids = [int(line["reference"][1:]) for letter in letters for line in letter.content["lines"]]
    on_the_page = {line.key for _letter, lines in shown for line in lines}
    context = {
        "shown": shown,
        "count": len(letters),
        "ids": ids,
        "unshown": [key for key in ids if key not in on_the_page],
        "send_route": send_route,
        "tomorrow": timezone.localdate() + timedelta(1),
    }
    return render(request, "acquisitions/preview.html", context)


def _dates_typed(request: HttpRequest) -> dict[int, str]:
    typed = {}
    for name in request.POST:
        key = key_in(name.removeprefix(_PUT_OFF)) if name.startswith(_PUT_OFF) else None
        if key and request.POST[name]:
            typed[key] = str(request.POST[name])
    return typed


def lines_kept(request: HttpRequest) -> list[int]:
    """Those of a preview that are ticked and not put off."""
    put_off = _dates_typed(request)
    return [key for key in ticked(request) if key not in put_off]


def send_previewed(
    request: HttpRequest,
    rows: QuerySet,
    put_off: Callable[[Sequence[int], date], None],
    claim: Callable[[list[int]], Claimed | HttpResponse],
    back: str,
) -> HttpResponse:
    """A line with a date is never claimed, even if the date is refused."""
    left = []
    count = 0
    typed = _dates_typed(request)
    for record in visible(rows).filter(pk__in=typed):
        form = PutOffForm({"day": typed[record.pk]})
        try:
            if not form.is_valid():
                raise Refusal(" ".join(map(str, form.errors["day"])))
            put_off([record.pk], form.cleaned_data["day"])
            count += 1
        except Refusal as refusal:
            left.append(Left(row_name(record), _("{why} It is still due.").format(why=refusal)))
    if count:
        messages.success(request, _("Claims put off: {count}.").format(count=count))
    name_rows_left(request, left)
    kept = lines_kept(request)
    if not kept:
        messages.info(request, _("No line was left to claim, so no letter was made."))
        return redirect(back)
    result = claim(kept)
    if isinstance(result, HttpResponse):  # the worker has it
        return result
    if result.letters and len(result.claims) < len(kept):
        message = _("Lines that have arrived, or been claimed, since the preview: {count}.")
        messages.info(request, message.format(count=len(kept) - len(result.claims)))
    return finish_run(request, result)


def mail_and_report(request: HttpRequest, letters: Sequence[Letter]) -> None:
    """Hands the mail to the worker, and says where a letter goes another way than its vendor's."""
    for letter in letters:
        if letter.detour:
            message = _("Letter {letter} to {name} goes by {channel}. {why}")
            channel = letter.get_channel_display()
            messages.warning(
                request,
                message.format(letter=letter, name=letter.recipient, channel=channel, why=recognised(letter.detour)),
            )
    post_letters(letters)


def finish_run(request: HttpRequest, result: Claimed) -> HttpResponse:
    """Reports the letters that were made, posts the mail, and goes to the run's page."""
    if not result.letters and not result.left:
        raise Refusal(_("Nothing was claimed: it has all arrived, or been claimed, since the preview."))
    if result.claims:
        message = _("Claims made: {claims}. Letters: {letters}.")
        messages.success(request, message.format(claims=len(result.claims), letters=len(result.letters)))
    elif result.letters:
        messages.success(request, _("Letters made: {letters}.").format(letters=len(result.letters)))
    name_rows_left(request, result.left)
    mail_and_report(request, result.letters)
    return redirect(result.letters[0].run if result.letters else came_from(request))


def reply_page(request: HttpRequest, subject: Any, claim_ids: Sequence[int], answer: Answer) -> HttpResponse:
    form = ReplyForm(submitted(request))

    def save(data: dict[str, Any]) -> HttpResponse:
        answer(claim_ids, form.reply())
        return done(request, _("Reply recorded."), subject)

    earlier = getattr(subject, "reply", "")
    intro = _("The last reply stays on record: {text}").format(text=earlier) if earlier else ""
    return form_page(request, form, save, _("Reply to {what}").format(what=subject), intro=intro)
