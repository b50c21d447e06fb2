"""Gets letters on their way, and takes back those made by mistake."""

import smtplib
from collections.abc import Iterable
from email.utils import formataddr

from django.conf import settings
from django.core.mail import EmailMessage
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions import signals
from acquisitions.channels import channel_named
from acquisitions.documents import mail_text
from acquisitions.events import LetterDelivered, LetterEvent
from acquisitions.models import Letter
from core.access import CORRESPONDENTS, WRITERS, lock
from core.bulk import update_records
from core.errors import Refusal
from core.events import announce
from core.models import Library
from core.rights import needs
from core.turns import take_turn
from formats.errors import FormatError
from formats.words import one_line

from .letter_files import letter_file

LETTERS = Letter.objects.select_related("vendor")
State = Letter.State


def _message(letter: Letter) -> EmailMessage:
    library = Library.current()
    sender = formataddr((one_line(library.name), library.email or settings.DEFAULT_FROM_EMAIL))
    signed = "\n".join(filter(None, (library.signature, library.name)))
    subject = f"{one_line(letter.content['subject'])} ({letter})"
    message = EmailMessage(subject, mail_text(letter.content, signed), sender, [letter.email])
    if letter.kind != Letter.Kind.REMINDER:
        message.attach(*letter_file(letter))
    return message


@needs(*WRITERS)
def mail_letters(letter_ids: Iterable[int]) -> list[Letter]:
    """Mail those that are waiting, and return the ones that failed. Call it outside any transaction.

    A letter is marked before it is handed over, so a crash leaves it in sight and nothing sends it again unasked.
    """
    failed = []
    for pk in letter_ids:
        if not Letter.objects.filter(pk=pk, state=State.QUEUED).update(state=State.SENDING, tried=timezone.now()):
            continue
        try:
            _message(LETTERS.get(pk=pk)).send()
        except (OSError, ValueError, FormatError, Refusal) as error:
            failed.append(_record_failure(pk, error))
        else:
            with transaction.atomic():
                _mark_sent(lock(LETTERS, [pk]))
    return failed


@transaction.atomic
def _record_failure(pk: int, error: Exception) -> Letter:
    letter = lock(LETTERS, [pk])[0]
    letter.state = State.FAILED
    letter.error = _cause_of(error)
    letter.save(update_fields=["state", "error"])
    announce(signals.letters_failed, [LetterEvent(letter.vendor, letter=letter)])
    return letter


def _cause_of(error: Exception) -> str:
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        error = smtplib.SMTPResponseException(*next(iter(error.recipients.values())))
    if isinstance(error, smtplib.SMTPResponseException):
        answer = error.smtp_error if isinstance(error.smtp_error, str) else error.smtp_error.decode(errors="replace")
        return _("The mail server refused it: {code} {answer}").format(code=error.smtp_code, answer=one_line(answer))
    if isinstance(error, smtplib.SMTPServerDisconnected | TimeoutError):
        return _("The mail server broke off, so the mail may or may not have gone.")
    if isinstance(error, OSError) and error.errno:
        return _("The mail server cannot be reached: {cause}.").format(cause=error.strerror)
    return one_line(str(error))


def _mark_sent(letters: list[Letter]) -> None:
    events = [LetterDelivered(letter.vendor, letter=letter, first=letter.state != State.SENT) for letter in letters]
    for letter in letters:
        letter.state = State.SENT
        letter.tried = timezone.now()
        letter.error = ""
    update_records(letters, ["state", "tried", "error"])
    announce(signals.letters_delivered, events)


@needs(*WRITERS)
@transaction.atomic
def hand_over(letter_ids: Iterable[int]) -> None:
    """Note that letters have left as a PDF or a file."""
    _mark_sent([letter for letter in lock(LETTERS, letter_ids) if letter.state == State.READY])


@needs(*WRITERS)
@transaction.atomic
def queue_again(letter_id: int, channel: str = "") -> Letter:
    """Send a letter once more, or on paper where mail has failed. It claims nothing new."""
    letter = _settled(letter_id)
    sending = channel_named(channel or letter.channel)
    if letter.kind == Letter.Kind.REMINDER and not sending.mailed:
        raise Refusal(_("A reminder goes by e-mail only."))
    letter.channel = sending.code
    letter.state = sending.first_state
    if sending.mailed and letter.vendor and letter.vendor.email:
        letter.email = letter.vendor.email
    letter.save(update_fields=["channel", "email", "state"])
    return letter


@needs(*WRITERS)
@transaction.atomic
def confirm_delivery(letter_id: int) -> None:
    """For an interrupted mail that turns out to have arrived."""
    letter = _settled(letter_id)
    if not letter.needs_attention:
        raise Refusal(_("Letter {letter} is not waiting to be mailed.").format(letter=letter))
    _mark_sent([letter])


def _settled(letter_id: int) -> Letter:
    letter = lock(LETTERS, [letter_id])[0]
    if letter.state == State.VOID:
        raise Refusal(_("Letter {letter} is void.").format(letter=letter))
    if letter.state == State.SENDING and not letter.interrupted:
        raise Refusal(_("Letter {letter} is being mailed just now. Look again in three minutes.").format(letter=letter))
    return letter


@needs(*CORRESPONDENTS)
@transaction.atomic
def void_letter(letter_id: int, note: str = "") -> None:
    """The letter is kept, marked void; its claims are taken back."""
    take_turn("claims")
    letter = _settled(letter_id)
    letter.state = State.VOID
    letter.save(update_fields=["state"])
    announce(signals.letters_voided, [LetterEvent(letter.vendor, note, letter=letter)])
