"""Pages for letters and the outbox."""

from base64 import b64encode
from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from acquisitions.channels import channel_named, paper_channels
from acquisitions.documents import first_page_png
from acquisitions.filters import LetterFilter
from acquisitions.forms.letters import VoidForm
from acquisitions.models import Channel, Letter, LetterFormat, Vendor
from acquisitions.models.letters import READER_KINDS, UNDELIVERED
from acquisitions.services import outbox
from acquisitions.services.letter_files import letter_file, letters_pdf
from acquisitions.services.letters import LetterWriter, Line
from acquisitions.services.revising import as_it_would_leave
from acquisitions.tables import LetterTable
from acquisitions.tasks import post_letters
from acquisitions.wordings import WORDINGS
from core.access import ANYONE, CORRESPONDENTS, WRITERS, Role, action, fetch, page, visible
from core.errors import Refusal
from core.listings import Link, Listing
from core.pages import came_from, done, form_page, submitted
from core.partly import Left, name_rows_left
from core.pdf import file_response

from .claiming import Answer, reply_page

ANSWERS: dict[str, tuple[str, Answer]] = {}
"""By kind of letter: the name of its claims, and the service that answers them."""
_CLAIMS_GO = _("Its claims are taken back, with their replies and what those did. The vendor is not told.")
_VOIDING = {
    Letter.Kind.SERIAL.value: _CLAIMS_GO,
    Letter.Kind.ORDER.value: _CLAIMS_GO,
    Letter.Kind.PURCHASE.value: _("Its orders become ready to send again. The vendor is not told."),
    Letter.Kind.RENEWAL.value: _("What it renews and cancels stays so here. The vendor is not told."),
    Letter.Kind.CANCELLATION.value: _("What it cancels stays cancelled here. The vendor is not told."),
}


class Letters(Listing):
    name = "letters"
    title = _("Outbox")
    table = LetterTable
    filterset = LetterFilter
    order = ["-pk"]
    columns = ("id", "date", "recipient", "kind", "lines", "channel", "format", "state", "tried", "error", "left")
    actions = [Link(_("Print"), "letters_print"), Link(_("Try again"), "letters_again")]
    template = "acquisitions/outbox.html"
    empty = _("No letters yet. They come here from claim runs, claims made by hand, orders and reminders.")

    def rows(self) -> QuerySet:
        return Letter.objects.defer("content")

    def has_stuck_mail(self) -> bool:
        return _stuck_mail().exists()


def _stuck_mail() -> QuerySet[Letter]:
    """Mail that has certainly not gone, and that the worker has given up on."""
    stuck = Letter.objects.filter(state__in=[Letter.State.QUEUED, Letter.State.FAILED]).exclude(error="")
    return visible(stuck.exclude(state=Letter.State.FAILED, broke_off=True))


@page(*ANYONE)
def show_letter(request: HttpRequest, pk: int) -> HttpResponse:
    letter = fetch(outbox.LETTERS, pk)
    lines = letter.lines
    dropped = as_it_would_leave(letter)
    context = {"record": letter, "dropped": dropped, "all_dropped": len(dropped) == lines}
    return render(request, "acquisitions/letter.html", context)


@page(*ANYONE)
def show_run(request: HttpRequest, pk: int) -> HttpResponse:
    letters = list(visible(Letter.objects.filter(run=pk)).defer("content").order_by("pk"))
    if not letters:
        raise Http404
    on_paper = [letter for letter in letters if channel_named(letter.channel).on_paper]
    printed = [letter.pk for letter in on_paper if letter.state != Letter.State.VOID]
    context = {"letters": letters, "printed": printed, "mailing": any(letter.with_the_worker for letter in letters)}
    return render(request, "acquisitions/run.html", context)


@page(*ANYONE)
def letter_pdf(request: HttpRequest, pk: int) -> HttpResponse:
    """Looking is not sending, so a letter that has not left is stamped as a preview."""
    letter = fetch(outbox.LETTERS.exclude(kind__in=READER_KINDS), pk)
    as_it_would_leave(letter)
    return file_response(f"claim-{letter}.pdf", letters_pdf([letter], preview=not letter.left))


def _take_out(request: HttpRequest, ids: list[int], file_of: Callable[[list[Letter]], HttpResponse]) -> HttpResponse:
    files = []
    result = outbox.take_out(ids, lambda letters: files.append(file_of(letters)))
    name_rows_left(request, result.left)
    if not files:
        messages.info(request, _("Nothing was left to send."))
    return files[0] if files else redirect(came_from(request))


@action(*WRITERS)
def print_letters(request: HttpRequest) -> HttpResponse:
    chosen = visible(Letter.objects.filter(pk__in=Letters.selected(request))).defer("content")
    on_paper = list(chosen.filter(channel__in=paper_channels()).values_list("pk", flat=True))
    if not on_paper:
        raise Refusal(_("None of these letters goes on paper."))
    others = chosen.exclude(pk__in=on_paper)
    name_rows_left(request, [Left(str(letter), str(_("It does not go on paper."))) for letter in others])
    name = f"claims-{timezone.localdate()}.pdf"
    return _take_out(request, on_paper, lambda letters: file_response(name, letters_pdf(letters)))


@action(*WRITERS)
def download(request: HttpRequest, pk: int) -> HttpResponse:
    letter = fetch(Letter.objects.exclude(kind__in=READER_KINDS).exclude(state=Letter.State.VOID), pk)
    if letter.state in UNDELIVERED:
        return letter_pdf(request, pk)
    return _take_out(request, [pk], lambda letters: file_response(*letter_file(letters[0])))


@action(*WRITERS)
def send_again(request: HttpRequest, pk: int) -> HttpResponse:
    channel = Channel.PRINT if "paper" in request.POST else ""
    letter = outbox.queue_again(fetch(Letter, pk).pk, channel)
    if not post_letters([letter]):
        return done(request, _("The letter is ready to print or download."), letter)
    return done(request, _("The letter is checked again, and then mailed."), letter)


@action(*WRITERS)
def send_several_again(request: HttpRequest) -> HttpResponse:
    stuck = _stuck_mail()
    ids = list(stuck.values_list("pk", flat=True)) if "stuck" in request.POST else Letters.selected(request)
    queued = []
    left = []
    for letter in visible(Letter.objects.filter(pk__in=ids)).defer("content").order_by("pk"):
        if letter.may_have_gone:
            left.append(Left(str(letter), str(_("It may have gone. Open it, and decide."))))
        elif letter.needs_attention:
            queued.append(outbox.queue_again(letter.pk))
        else:
            left.append(Left(str(letter), str(_("It is not waiting to be mailed."))))
    name_rows_left(request, left)
    return done(
        request,
        _("Letters that are checked again, and mailed if still true: {count}.").format(count=post_letters(queued)),
    )


@action(*WRITERS)
def confirm(request: HttpRequest, pk: int) -> HttpResponse:
    outbox.confirm_delivery(fetch(Letter, pk).pk)
    return done(request, _("Marked as sent."))


@page(*CORRESPONDENTS)
def void(request: HttpRequest, pk: int) -> HttpResponse:
    letter = fetch(Letter, pk)

    def save(data: dict[str, Any]) -> HttpResponse:
        outbox.void_letter(pk, data["note"])
        message = (
            _("The letter is void, and its claims are taken back.") if letter.is_a_claim else _("The letter is void.")
        )
        return done(request, message, letter)

    intro = _VOIDING.get(letter.kind, _("The recipient is not told."))
    title = _("Void letter {letter}").format(letter=letter)
    return form_page(
        request, VoidForm(submitted(request)), save, title, intro=intro, submit=pgettext_lazy("button", "Void")
    )


@page(*CORRESPONDENTS)
def reply(request: HttpRequest, pk: int) -> HttpResponse:
    letter = fetch(Letter.objects.filter(kind__in=ANSWERS).exclude(state=Letter.State.VOID), pk)
    claims, answer = ANSWERS[letter.kind]
    claim_ids = list(getattr(letter, claims).values_list("pk", flat=True))
    return reply_page(request, letter, claim_ids, answer)


@action(Role.ADMINISTRATOR)
def format_preview(request: HttpRequest) -> HttpResponse:
    """Shows the page of a sample letter in the wording being typed, without saving it."""
    typed = {name: request.POST.get(name, "") for name in ("kind", "language", "subject", "opening", "closing")}
    wording = LetterFormat(**typed)
    if wording.language not in WORDINGS:
        wording.language = "en"
    if wording.kind not in Letter.Kind.values or wording.kind in READER_KINDS:
        wording.kind = Letter.Kind.SERIAL
    vendor = Vendor(name="Example Subscriptions", claim_address="1 Sample Street\nAnytown", account_number="A-100")
    line = Line("C1", str(_("Journal of Examples")), "PO-00001", "X-42", 1, issn="1234-5679")
    if wording.kind == Letter.Kind.SERIAL:
        line.issue = "v.41:no.9 (2026:Oct.)"
    content = LetterWriter(wording.kind, timezone.localdate()).content(vendor, [line], wording)
    picture = b64encode(first_page_png(content)).decode()
    return render(request, "acquisitions/page_preview.html", {"content": content, "picture": picture})
