"""Brings a letter up to date before it leaves. What is no longer true drops out of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions import signals
from acquisitions.channels import channel_named
from acquisitions.events import LetterEvent, LineDropped
from acquisitions.models import Letter
from acquisitions.models.letters import WAITING
from core.actor import for_all_branches
from core.events import announce
from core.phrases import in_english, recognised

from .letters import LetterWriter, Line, email_for

Check = Callable[[Letter, list[Line]], dict[str, Line | str]]
"""Gives, by reference, each line as it would be written today, or the reason why it would not be."""

CHECKS: dict[tuple[str, str], Check] = {}
"""By kind of letter and first letter of a line's reference. Each app adds its own in `registries.py`."""
READERS_MAILS: list[Callable[[Letter], None]] = []
"""Each brings a mail to a reader up to date, and saves it."""


class Dropped(NamedTuple):
    line: Line
    why: str


@dataclass
class Review:
    lines: list[Line] = field(default_factory=list)
    dropped: list[Dropped] = field(default_factory=list)


def _verdicts(letter: Letter, lines: list[Line]) -> dict[str, Line | str]:
    verdicts: dict[str, Line | str] = {}
    with for_all_branches():
        for (kind, initial), check in CHECKS.items():
            own = [line for line in lines if line.reference.startswith(initial)]
            if kind == letter.kind and own:
                verdicts |= check(letter, own)
    return verdicts


def review_letter(letter: Letter) -> Review:
    """Sorts a letter's lines into those that still hold and those that do not. It changes nothing."""
    review = Review()
    if not letter.vendor:
        return review
    lines = [Line.read(stored) for stored in letter.content["lines"]]
    verdicts = _verdicts(letter, lines)
    channel = channel_named(letter.channel)
    for line in lines:
        verdict = verdicts.get(line.reference, line)
        if isinstance(verdict, str):
            review.dropped.append(Dropped(line, verdict))
        elif not letter.left and channel.objection(verdict.stored()):
            review.dropped.append(Dropped(line, _("It can no longer go this way. The next run sends it by another.")))
        else:
            review.lines.append(verdict)
    return review


def rewrite(letter: Letter, lines: Sequence[Line]) -> None:
    """Words the letter afresh, with today's date and the vendor's present address. The caller saves it."""
    vendor = letter.vendor
    if not vendor:
        return
    writer = LetterWriter(letter.kind, timezone.localdate())
    wording = writer.formats.stored.get(letter.format) or writer.format_for(vendor, lines)
    letter.content = {**writer.content(vendor, lines, wording), "reference": str(letter)}
    letter.format = wording.number
    letter.recipient = vendor.name
    letter.lines = len(lines)
    letter.date = writer.day
    if channel_named(letter.channel).mailed:
        letter.email = email_for(letter.kind, vendor) or letter.email


def revise(letter: Letter) -> list[Dropped]:
    """For a locked letter that has never left. If no line is left, it becomes void."""
    if not letter.vendor:
        for reviser in READERS_MAILS:
            reviser(letter)
        return []
    review = review_letter(letter)
    events = [
        LineDropped(letter.vendor, letter=letter, reference=line.reference, name=line.name, why=why)
        for line, why in review.dropped
    ]
    with for_all_branches():
        announce(signals.lines_dropped, events)
        if review.lines:
            rewrite(letter, review.lines)
        else:
            letter.state = Letter.State.VOID
            letter.error = in_english(_("Nothing in it was still true when it was to leave."))
        letter.save()
        if not review.lines:
            announce(signals.letters_voided, [LetterEvent(letter.vendor, recognised(letter.error), letter=letter)])
    return review.dropped


def as_it_would_leave(letter: Letter) -> list[Dropped]:
    """Rewrites a letter that waits, in memory only. One that may have gone is shown as it was sent."""
    if letter.left or letter.may_have_gone or letter.state not in WAITING or not letter.vendor:
        return []
    review = review_letter(letter)
    if review.lines:
        rewrite(letter, review.lines)
    return review.dropped
