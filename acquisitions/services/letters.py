"""Words claims into letters, one for each vendor."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.utils import timezone, translation
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from acquisitions.models import Channel, ClaimRun, Letter, LetterFormat, Vendor
from acquisitions.models.letters import Stage
from acquisitions.wordings import headings_in, shipped_formats
from core.actor import current_actor
from core.bulk import insert_rows, update_records
from core.errors import Refusal
from core.models import Branch, Library
from formats.words import one_line

PLACEHOLDERS = ("vendor", "library", "account", "date", "count")
PLACEHOLDER = re.compile(r"\{(\w*)\}")
Deliver = Callable[[list[Letter]], object]
"""Makes the letters' files. It runs before the claims are committed, so its failure takes them back."""


@dataclass
class Line:
    """One thing claimed, as the letter names it."""

    reference: str
    title: str
    ours: str
    theirs: str
    sequence: int
    issue: str = ""
    issue_date: str = ""
    issn: str = ""
    isbn: str = ""
    sici: str = ""
    quantity: int = 1
    reason: str = ""
    text: str = ""
    deliver_to: str = ""
    branch_id: int | None = None


@dataclass
class Claimed:
    """The result of a claim run."""

    letters: list[Letter] = field(default_factory=list)
    claims: list[dict[str, Any]] = field(default_factory=list)


def delivery_address(branch: Branch | None) -> str:
    return ", ".join(map(one_line, [branch.name, *branch.address.splitlines()])) if branch and branch.address else ""


class LetterWriter:
    def __init__(self, kind: str, day: date, format_number: str = "") -> None:
        self.kind, self.day, self.library = kind, day, Library.current()
        self.formats = list(LetterFormat.objects.filter(kind=kind))
        self.chosen = (
            next((one for one in self.formats if one.number == format_number.zfill(2)), None) if format_number else None
        )
        if format_number and not self.chosen:
            raise Refusal(_("There is no letter format {number} for these claims.").format(number=format_number))

    def _format_for(self, vendor: Vendor, lines: Sequence[Line]) -> LetterFormat:
        sequence = max(line.sequence for line in lines)
        stage = Stage.FIRST if sequence == 1 else Stage.FINAL if sequence >= self.library.most_claims else Stage.SECOND
        formats = self.formats or [one for one in shipped_formats() if one.kind == self.kind]
        # The highest number wins a tie, so a library's own format takes the place of ours.
        return self.chosen or max(
            formats,
            key=lambda one: (
                one.language == vendor.language,
                one.language == "en",
                -abs(one.stage - stage),
                one.number,
            ),
        )

    def draft(self, vendor: Vendor, lines: Sequence[Line]) -> Letter:
        channel, wording = vendor.channel, self._format_for(vendor, lines)
        # No EDI code is known for a damaged or a wrong issue, and OSTENQ lines carry no free text.
        if channel == Channel.EDI and any(line.reason or line.text for line in lines):
            channel = Channel.EMAIL if vendor.email else Channel.PRINT
        return Letter(
            kind=self.kind,
            vendor=vendor,
            recipient=vendor.name,
            email=vendor.email if channel == Channel.EMAIL else "",
            format=wording.number,
            channel=channel,
            content=self.content(vendor, lines, wording),
            lines=len(lines),
            date=self.day,
            state=Letter.State.QUEUED if channel == Channel.EMAIL else Letter.State.READY,
        )

    def content(self, vendor: Vendor, lines: Sequence[Line], wording: LetterFormat) -> dict[str, Any]:
        library = self.library
        with translation.override(wording.language):
            day = date_format(self.day, "j F Y" if wording.language == "en" else None)
        values = dict(
            zip(PLACEHOLDERS, (vendor.name, library.name, vendor.account_number, day, len(lines)), strict=True)
        )

        def filled(text: str) -> str:
            return PLACEHOLDER.sub(lambda found: str(values.get(found[1], found[0])), text)

        letterhead = ("name", "address", "email", "phone", "signature", "paper", "window")
        return {
            "kind": self.kind,
            "reference": "",
            "made": timezone.localtime().isoformat(timespec="minutes"),
            "language": wording.language,
            "date": day,
            "library": {name: getattr(library, name) for name in letterhead},
            "recipient": {"name": vendor.name, "address": vendor.claim_address or vendor.order_address},
            "account": vendor.account_number,
            "subject": one_line(filled(wording.subject)),
            "opening": filled(wording.opening),
            "closing": filled(wording.closing),
            "headings": headings_in(wording.language),
            "lines": [vars(line) for line in lines],
            "edi": {name[4:]: value for name, value in vars(vendor).items() if name.startswith("edi_")},
        }


def file_letters(letters: list[Letter], branch_ids: Iterable[Iterable[int | None]] | None = None) -> None:
    """Store drafts as one run, and give each its reference."""
    run = ClaimRun.objects.create(made_by=current_actor().name)
    contents = [letter.content for letter in letters]
    for letter in letters:
        letter.run, letter.content = run, {}
    Letter.objects.bulk_create(letters)
    for letter, content in zip(letters, contents, strict=True):
        letter.content = {**content, "reference": str(letter)}
    update_records(letters, ["content"])
    branch_ids = branch_ids or [[line["branch_id"] for line in content["lines"]] for content in contents]
    pairs = {(letter.pk, pk) for letter, ids in zip(letters, branch_ids, strict=True) for pk in ids if pk}
    insert_rows(Letter.branches.through, ["letter", "branch"], pairs)
