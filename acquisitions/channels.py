"""The ways of sending a letter, one class for each value of `models.Channel`.

Other code asks the class what to do, and never tests a channel's name.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from django.utils.translation import gettext as _

from core.errors import Refusal
from core.progress import Progress, untold
from formats.edifact.claims import can_carry
from formats.sheets import XLSX_TYPE

from . import documents
from .letter_content import LineContent
from .models import Channel, Letter, Vendor


class LetterFile(NamedTuple):
    name: str
    content: bytes
    media_type: str


class Sending(ABC):
    """A channel that is neither mailed nor on paper gives staff one file for each letter, to pass to the vendor."""

    code: ClassVar[str]
    suffix: ClassVar[str]
    media_type: ClassVar[str]
    mailed: ClassVar[bool] = False
    """Serialdesk sends it, so the nightly job can claim with nobody there."""
    on_paper: ClassVar[bool] = False
    """A run's letters are printed together, from one PDF."""
    carries_remarks: ClassVar[bool] = True
    """Whether a line can say why it is claimed."""
    worded: ClassVar[bool] = False
    """It has a subject and a text, so first, second and final claims need a letter each."""

    @abstractmethod
    def render(self, letter: Letter) -> bytes:
        """What goes to the vendor."""

    def check_vendor(self, vendor: Vendor) -> None:  # noqa: B027
        """Refuses a vendor that lacks what this channel needs."""

    def objection(self, line: LineContent) -> str:
        """Why this channel would lose something that the line says, or nothing."""
        if not self.carries_remarks and (line["reason"] or line["text"] or line.get("ends")):
            return _("it cannot carry a reason, a remark or an end date")
        return ""

    @property
    def downloaded(self) -> bool:
        return not self.mailed and not self.on_paper

    @property
    def first_state(self) -> str:
        return Letter.State.QUEUED if self.mailed else Letter.State.READY

    def file(self, letter: Letter) -> LetterFile:
        stem = "claim" if letter.is_a_claim else letter.kind
        return LetterFile(f"{stem}-{letter.date}-{letter}{self.suffix}", self.render(letter), self.media_type)

    def prove(self, letters: Sequence[Letter]) -> None:
        """Makes every file once, and raises if one cannot be made."""
        for letter in letters:
            self.render(letter)

    def prove_in_sight(self, letters: Sequence[Letter], progress: Progress) -> None:
        """The same, for a channel that is slow enough to say how far it has got."""
        self.prove(letters)


class _AsPdf(Sending):
    suffix = ".pdf"
    media_type = "application/pdf"
    worded = True

    def render(self, letter: Letter) -> bytes:
        return documents.letters_pdf([letter])

    def prove(self, letters: Sequence[Letter]) -> None:
        self.prove_in_sight(letters, untold)

    def prove_in_sight(self, letters: Sequence[Letter], progress: Progress) -> None:
        documents.typeset_ahead(letters, self.on_paper, progress)


class OnPaper(_AsPdf):
    code = Channel.PRINT
    on_paper = True


class ByEmail(_AsPdf):
    code = Channel.EMAIL
    mailed = True

    def check_vendor(self, vendor: Vendor) -> None:
        if not vendor.email:
            raise Refusal(_("Claims by e-mail need an e-mail address."), "email")


class AsSpreadsheet(Sending):
    code = Channel.SHEET
    suffix = ".xlsx"
    media_type = XLSX_TYPE

    def render(self, letter: Letter) -> bytes:
        return documents.spreadsheet(letter.content)


class AsEdifact(Sending):
    code = Channel.EDI
    suffix = ".edi"
    media_type = "application/edifact"
    # No EDI code is known for a damaged or a wrong issue, and OSTENQ lines carry no free text.
    carries_remarks = False

    def render(self, letter: Letter) -> bytes:
        return documents.edifact(letter.content)

    def objection(self, line: LineContent) -> str:
        if not can_carry(documents.edifact_line(line)):
            return _("it has Western letters only, and references of up to 35 characters")
        return super().objection(line)

    def check_vendor(self, vendor: Vendor) -> None:
        if not (vendor.edi_id and vendor.edi_our_id):
            raise Refusal(_("Claims by EDI need the vendor's EDI id and ours."), "edi_id")


CHANNELS: dict[str, Sending] = {
    channel.code: channel for channel in (OnPaper(), ByEmail(), AsSpreadsheet(), AsEdifact())
}


def channel_named(code: str) -> Sending:
    if code not in CHANNELS:
        raise Refusal(_("Serialdesk has no way of sending letters by “{channel}”.").format(channel=code), "channel")
    return CHANNELS[code]


def channel_for(vendor: Vendor, has_remarks: bool) -> Sending:
    """The vendor's own channel, unless that would lose what the lines say."""
    channel = channel_named(vendor.channel)
    if has_remarks and not channel.carries_remarks:
        return other_way(vendor.email)
    return channel


def other_way(email: str) -> Sending:
    """For the lines that a vendor's own channel cannot carry."""
    return channel_named(Channel.EMAIL if email else Channel.PRINT)


def mailed_channels() -> list[str]:
    return [code for code, channel in CHANNELS.items() if channel.mailed]


def paper_channels() -> list[str]:
    return [code for code, channel in CHANNELS.items() if channel.on_paper]
