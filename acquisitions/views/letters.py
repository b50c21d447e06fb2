"""Pages for letters and the outbox."""

from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from acquisitions.channels import channel_named, paper_channels
from acquisitions.filters import LetterFilter
from acquisitions.forms.letters import LetterFormatForm, VoidForm
from acquisitions.models import Channel, Letter, LetterFormat, Vendor
from acquisitions.services import outbox
from acquisitions.services.letter_files import letter_file, letters_pdf
from acquisitions.services.letters import LetterWriter, Line
from acquisitions.tables import LetterTable
from acquisitions.wordings import WORDINGS
from core.access import ANYONE, CORRESPONDENTS, WRITERS, Role, action, fetch, page, visible
from core.errors import Refusal
from core.listings import Link, Listing
from core.pages import done, form_page, submitted
from core.pdf import file_response

from .claiming import Answer, mail_and_report, reply_page

ANSWERS: dict[str, tuple[str, Answer]] = {}
"""By kind of letter: the name of its claims, and the service that answers them."""


class Letters(Listing):
    name = "letters"
    title = _("Outbox")
    table = LetterTable
    filterset = LetterFilter
    order = ["-pk"]
    columns = ("id", "date", "recipient", "kind", "lines", "channel", "format", "state", "tried", "error")
    actions = [Link(_("Print"), "letters_print")]
    empty = _("No letters yet. They come here from claim runs, claims made by hand and reminders.")

    def rows(self) -> QuerySet:
        return Letter.objects.defer("content")


@page(*ANYONE)
def show_letter(request: HttpRequest, pk: int) -> HttpResponse:
    return render(request, "acquisitions/letter.html", {"record": fetch(outbox.LETTERS, pk)})


@page(*ANYONE)
def show_run(request: HttpRequest, pk: int) -> HttpResponse:
    letters = list(visible(Letter.objects.filter(run=pk)).defer("content").order_by("pk"))
    if not letters:
        raise Http404
    on_paper = [letter for letter in letters if channel_named(letter.channel).on_paper]
    printed = [letter.pk for letter in on_paper if letter.state != Letter.State.VOID]
    return render(request, "acquisitions/run.html", {"letters": letters, "printed": ",".join(map(str, printed))})


@page(*ANYONE)
def letter_pdf(request: HttpRequest, pk: int) -> HttpResponse:
    letter = fetch(Letter.objects.exclude(kind=Letter.Kind.REMINDER), pk)
    return file_response(f"claim-{letter}.pdf", letters_pdf([letter]))


@action(*WRITERS)
def print_letters(request: HttpRequest) -> HttpResponse:
    chosen = visible(Letter.objects.filter(pk__in=Letters.selected(request), channel__in=paper_channels()))
    letters = list(chosen.exclude(state=Letter.State.VOID).order_by("pk"))
    if not letters:
        raise Refusal(_("None of these letters goes on paper."))
    response = file_response(f"claims-{timezone.localdate()}.pdf", letters_pdf(letters))
    outbox.hand_over([letter.pk for letter in letters])
    return response


@action(*WRITERS)
def download(request: HttpRequest, pk: int) -> HttpResponse:
    letter = fetch(Letter.objects.exclude(kind=Letter.Kind.REMINDER).exclude(state=Letter.State.VOID), pk)
    response = file_response(*letter_file(letter))
    outbox.hand_over([pk])
    return response


@action(*WRITERS)
def send_again(request: HttpRequest, pk: int) -> HttpResponse:
    channel = Channel.PRINT if "paper" in request.POST else ""
    letter = outbox.queue_again(fetch(Letter, pk).pk, channel)
    if not channel_named(letter.channel).mailed:
        return done(request, _("The letter is ready to print or download."), letter)
    if mail_and_report(request, [letter]):
        return done(request, _("Mailed."), letter)
    return redirect(letter)


@action(*WRITERS)
def confirm(request: HttpRequest, pk: int) -> HttpResponse:
    outbox.confirm_delivery(fetch(Letter, pk).pk)
    return done(request, _("Marked as sent."))


@page(*CORRESPONDENTS)
def void(request: HttpRequest, pk: int) -> HttpResponse:
    letter = fetch(Letter, pk)

    def save(data: dict[str, Any]) -> HttpResponse:
        outbox.void_letter(pk, data["note"])
        return done(request, _("The letter is void, and its claims are taken back."), letter)

    intro = _("Its claims are taken back, with any replies to them. The vendor is not told.")
    title = _("Void letter {letter}").format(letter=letter)
    return form_page(request, VoidForm(submitted(request)), save, title, intro=intro, submit=_("Void"))


@page(*CORRESPONDENTS)
def reply(request: HttpRequest, pk: int) -> HttpResponse:
    letter = fetch(Letter.objects.filter(kind__in=ANSWERS).exclude(state=Letter.State.VOID), pk)
    claims, answer = ANSWERS[letter.kind]
    claim_ids = list(getattr(letter, claims).values_list("pk", flat=True))
    return reply_page(request, letter, claim_ids, answer)


@action(Role.ADMINISTRATOR)
def format_preview(request: HttpRequest) -> HttpResponse:
    """Shows a sample letter in the wording being typed, without saving it."""
    wording = LetterFormat(**{name: request.POST.get(name, "") for name in LetterFormatForm.Meta.fields})
    if wording.language not in WORDINGS:
        wording.language = "en"
    vendor = Vendor(name="Example Subscriptions", claim_address="1 Sample Street\nAnytown", account_number="A-100")
    line = Line("", str(_("Journal of Examples")), "PO-00001", "X-42", 1, "v.41:no.9 (2026:Sept.)", issn="1234-5679")
    content = LetterWriter(wording.kind, timezone.localdate()).content(vendor, [line], wording)
    return render(request, "acquisitions/sheet.html", {"content": content})
