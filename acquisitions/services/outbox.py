"""Gets letters on their way, and takes back those made by mistake."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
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
from core.access import CORRESPONDENTS, WRITERS, lock, visible
from core.bulk import update_records
from core.errors import Refusal
from core.events import announce
from core.mail import MailFailure, send_mail
from core.models import Library
from core.partly import Left
from core.phrases import in_english
from core.rights import needs
from core.stopping import not_to_be_cut_off
from core.turns import long_turn, take_turn
from formats.errors import FormatError
from formats.words import one_line

from .letter_files import letter_file
from .letters import email_for, in_short_transactions
from .revising import review_letter, revise

LETTERS = Letter.objects.select_related("vendor")
State = Letter.State


@dataclass
class TakenOut:
    """The letters that were printed or downloaded, and the lines that were found untrue first."""

    letters: list[Letter] = field(default_factory=list)
    left: list[Left] = field(default_factory=list)


def _outdated(letter: Letter) -> str:
    """A letter that has left cannot change, so it goes again only if all of it still holds."""
    dropped = review_letter(letter).dropped
    if not dropped:
        return ""
    message = _("Letter {letter} is no longer true, so it is not sent again. {name}: {why}")
    return message.format(letter=letter, name=dropped[0].line.name, why=dropped[0].why)


def _make_true(letter: Letter) -> list[Left]:
    """Call it just before a locked letter leaves. If it must not leave, its state changes."""
    if not letter.left:
        return [Left(f"{line.name} ({letter})", why) for line, why in revise(letter)]
    why = _outdated(letter)
    if not why:
        return []
    letter.state = State.SENT
    letter.error = ""
    letter.save(update_fields=["state", "error"])
    return [Left(str(letter), why)]


def _message(letter: Letter) -> EmailMessage:
    library = Library.current()
    sender = formataddr((one_line(library.name), library.email or settings.DEFAULT_FROM_EMAIL))
    signed = "\n".join(filter(None, (library.signature, library.name)))
    subject = f"{one_line(letter.content['subject'])} ({letter})"
    message = EmailMessage(subject, mail_text(letter.content, signed), sender, [letter.email])
    if not letter.is_to_a_reader:
        message.attach(*letter_file(letter))
    return message


@needs(*WRITERS)
def mail_letters(letter_ids: Iterable[int]) -> list[Letter]:
    """Mail those that are waiting, and return the ones that did not go. Call it outside any transaction.

    A letter is marked before it is handed over, so a crash leaves it in sight and nothing sends it again unasked.
    Once the server itself fails, the rest go on waiting.
    """
    ids = list(letter_ids)
    not_gone = []
    for place, pk in enumerate(ids):
        with not_to_be_cut_off() as may_begin:
            letter = _start_mailing(pk) if may_begin else None
            failure = _try_to_mail(letter) if letter else None
            if failure:
                not_gone.append(_record_failure(pk, failure))
        if failure and failure.stops_all:
            return not_gone + _let_wait(ids[place + 1 :], failure)
    return not_gone


@transaction.atomic
def _start_mailing(pk: int) -> Letter | None:
    take_turn("claims")
    letter = LETTERS.filter(pk=pk, state=State.QUEUED).select_for_update(of=["self"], no_key=True).first()
    if not letter:
        return None
    _make_true(letter)
    if letter.state != State.QUEUED:
        return None
    letter.state = State.SENDING
    letter.tried = timezone.now()
    letter.save(update_fields=["state", "tried"])
    return letter


def _try_to_mail(letter: Letter) -> MailFailure | None:
    try:
        send_mail(_message(letter))
    except MailFailure as failure:
        return failure
    except (ValueError, FormatError, Refusal) as error:
        return MailFailure(one_line(str(error)))
    with transaction.atomic():
        take_turn("claims")
        _mark_sent(lock(LETTERS, [letter.pk]))
    return None


@transaction.atomic
def _record_failure(pk: int, failure: MailFailure) -> Letter:
    letter = lock(LETTERS, [pk])[0]
    letter.state = State.FAILED
    letter.error = in_english(failure)
    letter.broke_off = failure.may_have_gone
    letter.save(update_fields=["state", "error", "broke_off"])
    announce(signals.letters_failed, [LetterEvent(letter.vendor, letter=letter)])
    return letter


def _let_wait(letter_ids: Sequence[int], failure: MailFailure) -> list[Letter]:
    waiting = Letter.objects.filter(pk__in=letter_ids, state=State.QUEUED)
    cause = _("The mail server broke off.") if failure.may_have_gone else failure
    waiting.update(
        error=in_english(_("It was not tried, because the mail before it failed. {cause}").format(cause=cause))
    )
    return list(waiting.defer("content").order_by("pk"))


def _mark_sent(letters: list[Letter], day: date | None = None) -> None:
    events = [LetterDelivered(letter.vendor, letter=letter, first=not letter.left) for letter in letters]
    for letter in letters:
        letter.state = State.SENT
        letter.left = letter.left or day or timezone.localdate()
        letter.tried = timezone.now()
        letter.error = ""
    update_records(letters, ["state", "left", "tried", "error"])
    announce(signals.letters_delivered, events)


def _locked_in_groups(letter_ids: Iterable[int], work: Callable[[list[Letter]], None]) -> None:
    """Each group has a transaction of its own."""
    wanted = set(letter_ids)
    letters = visible(Letter.objects.filter(pk__in=wanted)).only("lines").order_by("pk")
    if len(letters) < len(wanted):
        raise Refusal(_("That record has been removed, or belongs to another branch."))
    for group in in_short_transactions(letters):
        with transaction.atomic():
            take_turn("claims")
            work(lock(LETTERS, [letter.pk for letter in group]))


@needs(*WRITERS)
def hand_over(letter_ids: Iterable[int], day: date | None = None) -> None:
    """Note that letters have left as a PDF or a file, just as they stand."""
    _locked_in_groups(letter_ids, lambda group: _mark_sent([one for one in group if one.state == State.READY], day))


@needs(*WRITERS)
def take_out(letter_ids: Iterable[int], make_file: Callable[[list[Letter]], object]) -> TakenOut:
    """Prints or downloads letters. Those that wait are checked first, and have left once the file is made."""
    result = TakenOut()

    def check(letters: list[Letter]) -> None:
        for letter in letters:
            if letter.state == State.READY:
                result.left += _make_true(letter)
                if letter.state == State.READY:
                    result.letters.append(letter)
            elif letter.state == State.SENT:
                result.letters.append(letter)
            else:
                why = _("It is marked “{state}”.").format(state=letter.get_state_display())
                result.left.append(Left(str(letter), why))

    with long_turn("letters"):
        _locked_in_groups(letter_ids, check)
        if result.letters:
            make_file(result.letters)
            hand_over([letter.pk for letter in result.letters])
    for letter in result.letters:
        letter.refresh_from_db(fields=["state", "left", "tried"])
    return result


@needs(*WRITERS)
@transaction.atomic
def queue_again(letter_id: int, channel: str = "") -> Letter:
    """Send a letter once more, or on paper where mail has failed. It claims nothing new."""
    letter = _settled(letter_id)
    sending = channel_named(channel or letter.channel)
    if letter.is_to_a_reader and not sending.mailed:
        raise Refusal(_("A reminder or a notice goes by e-mail only."))
    why_not = _outdated(letter) if letter.state == State.SENT else ""
    if why_not:
        raise Refusal(why_not)
    letter.channel = sending.code
    letter.state = sending.first_state
    letter.error = ""
    if sending.mailed and letter.vendor:
        letter.email = email_for(letter.kind, letter.vendor) or letter.email
    letter.save(update_fields=["channel", "email", "state", "error"])
    announce(signals.letters_queued, [LetterEvent(letter.vendor, letter=letter)])
    return letter


@needs(*WRITERS)
@transaction.atomic
def confirm_delivery(letter_id: int) -> None:
    """For an interrupted mail that turns out to have arrived."""
    take_turn("claims")
    letter = _settled(letter_id)
    if not letter.needs_attention:
        raise Refusal(_("Letter {letter} is not waiting to be mailed.").format(letter=letter))
    _mark_sent([letter], timezone.localdate(letter.tried) if letter.may_have_gone else None)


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
    letter.error = ""
    letter.save(update_fields=["state", "error"])
    announce(signals.letters_voided, [LetterEvent(letter.vendor, note, letter=letter)])


def revise_waiting(letter_ids: Iterable[int]) -> None:
    """Frees at once what these letters hold and can no longer ask for. One that may have gone stays as it is."""
    waiting = LETTERS.filter(pk__in=letter_ids, left=None, state__in=[State.READY, State.QUEUED, State.FAILED])
    for letter in waiting.order_by("pk").select_for_update(of=["self"], no_key=True):
        if not letter.may_have_gone:
            revise(letter)
