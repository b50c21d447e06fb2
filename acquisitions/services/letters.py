"""Words claims into letters, one for each vendor."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, cast

from django.utils import timezone, translation
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from acquisitions.channels import channel_for
from acquisitions.letter_content import ClaimContent, Letterhead, LineContent
from acquisitions.models import ClaimRun, Letter, LetterFormat, Vendor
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


def _letterhead(library: Library) -> Letterhead:
    return {
        "name": library.name,
        "address": library.address,
        "email": library.email,
        "phone": library.phone,
        "signature": library.signature,
        "paper": library.paper,
        "window": library.window,
    }


def _edi_settings(vendor: Vendor) -> dict[str, str]:
    return {name.removeprefix("edi_"): value for name, value in vars(vendor).items() if name.startswith("edi_")}


class LetterWriter:
    """Drafts one kind of letter for one day. With a format's number, every letter is worded in that format."""

    def __init__(self, kind: str, day: date, format_number: str = "") -> None:
        self.kind = kind
        self.day = day
        self.library = Library.current()
        self.formats = list(LetterFormat.objects.filter(kind=kind))
        self.chosen = self._format_numbered(format_number) if format_number else None

    def _format_numbered(self, number: str) -> LetterFormat:
        for wording in self.formats:
            if wording.number == number.zfill(2):
                return wording
        raise Refusal(_("There is no letter format {number} for these claims.").format(number=number))

    def _stage_of(self, lines: Sequence[Line]) -> Stage:
        sequence = max(line.sequence for line in lines)
        if sequence == 1:
            return Stage.FIRST
        if sequence >= self.library.most_claims:
            return Stage.FINAL
        return Stage.SECOND

    def _format_for(self, vendor: Vendor, lines: Sequence[Line]) -> LetterFormat:
        stage = self._stage_of(lines)

        def fit(wording: LetterFormat) -> tuple[bool, bool, int, str]:
            # The highest number wins a tie, so a library's own format takes the place of ours.
            distance = abs(wording.stage - stage)
            return wording.language == vendor.language, wording.language == "en", -distance, wording.number

        formats = self.formats or [wording for wording in shipped_formats() if wording.kind == self.kind]
        return self.chosen or max(formats, key=fit)

    def draft(self, vendor: Vendor, lines: Sequence[Line]) -> Letter:
        """A letter that is not stored yet."""
        channel = channel_for(vendor, has_remarks=any(line.reason or line.text for line in lines))
        wording = self._format_for(vendor, lines)
        return Letter(
            kind=self.kind,
            vendor=vendor,
            recipient=vendor.name,
            email=vendor.email if channel.mailed else "",
            format=wording.number,
            channel=channel.code,
            content=self.content(vendor, lines, wording),
            lines=len(lines),
            date=self.day,
            state=channel.first_state,
        )

    def content(self, vendor: Vendor, lines: Sequence[Line], wording: LetterFormat) -> ClaimContent:
        with translation.override(wording.language):
            day = date_format(self.day, "j F Y" if wording.language == "en" else None)
        values = {
            "vendor": vendor.name,
            "library": self.library.name,
            "account": vendor.account_number,
            "date": day,
            "count": len(lines),
        }

        def filled(text: str) -> str:
            return PLACEHOLDER.sub(lambda found: str(values.get(found[1], found[0])), text)

        return {
            "kind": self.kind,
            "reference": "",
            "made": timezone.localtime().isoformat(timespec="minutes"),
            "language": wording.language,
            "date": day,
            "library": _letterhead(self.library),
            "recipient": {"name": vendor.name, "address": vendor.claim_address or vendor.order_address},
            "account": vendor.account_number,
            "subject": one_line(filled(wording.subject)),
            "opening": filled(wording.opening),
            "closing": filled(wording.closing),
            "headings": headings_in(wording.language),
            "lines": [cast(LineContent, vars(line)) for line in lines],
            "edi": _edi_settings(vendor),
        }


def file_letters(letters: list[Letter], branch_ids: Iterable[Iterable[int | None]] | None = None) -> None:
    """Store drafts as one run, and give each its reference. Without `branch_ids`, the lines name the branches."""
    run = ClaimRun.objects.create(made_by=current_actor().name)
    # The content names the letter's key, so it is stored in a second step.
    contents = [letter.content for letter in letters]
    for letter in letters:
        letter.run = run
        letter.content = {}
    Letter.objects.bulk_create(letters)
    for letter, content in zip(letters, contents, strict=True):
        letter.content = {**content, "reference": str(letter)}
    update_records(letters, ["content"])

    pairs: set[tuple[int, int]] = set()
    for letter, ids in zip(letters, branch_ids or map(_branches_named, contents), strict=True):
        pairs |= {(letter.pk, branch_id) for branch_id in ids if branch_id}
    insert_rows(Letter.branches.through, ["letter", "branch"], pairs)


def _branches_named(content: ClaimContent) -> list[int | None]:
    return [line["branch_id"] for line in content["lines"]]
