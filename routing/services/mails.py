"""Writes mails to readers into the outbox."""

from collections.abc import Mapping, Sequence

from django.utils import timezone

from acquisitions.letter_content import ReminderContent, ReminderLine
from acquisitions.models import Channel, Letter
from acquisitions.services.letters import file_letters
from core.phrases import in_english
from routing.models import MailWording, Reader
from serials.models import Piece

Items = Sequence[tuple[Piece, ReminderLine]]


def line_for(piece: Piece) -> ReminderLine:
    return {"title": str(piece.subscription.title), "issue": piece.in_words}


def _letter(kind: str, words: Sequence[str], reader: Reader, items: Items) -> Letter:
    subject, opening, closing = (text.replace("{name}", reader.name) for text in words)
    content: ReminderContent = {
        "kind": kind,
        "reference": "",
        "recipient": {"name": reader.name},
        "subject": subject,
        "opening": opening,
        "closing": closing,
        "lines": [line for _piece, line in items],
    }
    return Letter(
        kind=kind,
        recipient=reader.name,
        email=reader.email,
        channel=Channel.EMAIL,
        content=content,
        lines=len(items),
        date=timezone.localdate(),
        state=Letter.State.QUEUED,
    )


def write_mails(kind: str, wording: str, by_reader: Mapping[Reader, Items]) -> list[Letter]:
    """`wording` is reminder, loan or notice."""
    if not by_reader:
        return []
    stored = MailWording.current()
    words = [getattr(stored, f"{wording}_{part}") for part in ("subject", "opening", "closing")]
    letters = [_letter(kind, words, reader, items) for reader, items in by_reader.items()]
    file_letters(letters, [[piece.subscription.branch_id for piece, _line in items] for items in by_reader.values()])
    links = Reader.reminders.through
    pairs = zip(by_reader, letters, strict=True)
    links.objects.bulk_create(links(reader=reader, letter=letter) for reader, letter in pairs)
    return letters


def keep_lines(letter: Letter, lines: list[ReminderLine], why_void: str) -> None:
    """For a mail that is about to leave. With no line left, it becomes void."""
    if lines:
        letter.content["lines"] = lines
        letter.lines = len(lines)
    else:
        letter.state = Letter.State.VOID
        letter.error = in_english(why_void)
    letter.save()
