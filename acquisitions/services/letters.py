"""Words lines into letters: for each vendor, one for each stage of claiming and each way of sending."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, cast

from django.db import transaction
from django.utils import timezone, translation
from django.utils.formats import date_format, number_format
from django.utils.translation import gettext as _

from acquisitions.channels import channel_named, other_way
from acquisitions.letter_content import ClaimContent, Letterhead, LineContent
from acquisitions.models import ClaimRun, Letter, LetterFormat, Vendor
from acquisitions.models.letters import CLAIM_KINDS, Stage
from acquisitions.wordings import headings_in, labels_in
from core.access import WRITERS
from core.actor import current_actor
from core.batches import batches
from core.bulk import insert_rows, update_records
from core.models import Branch, Library
from core.partly import Left
from core.phrases import in_english
from core.rights import needs
from formats.words import one_line

from .letter_formats import Formats

MOST_LINES = 1000
"""In one letter, and in one transaction of a run: a letter and its claims are written together while the desk waits."""
_LINES_FOR_A_LETTER = 10  # what a letter itself takes to write
PLACEHOLDERS = ("vendor", "library", "account", "date", "count")
PLACEHOLDER = re.compile(r"\{(\w*)\}")
Deliver = Callable[[list[Letter]], object]
"""Makes the letters' files. It runs before the claims are committed, so its failure takes them back."""


@dataclass
class Line:
    """One thing claimed, ordered or cancelled, as the letter names it."""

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
    branch: str = ""
    copy: str = ""
    price: str = ""
    currency: str = ""
    starts: str = ""
    """For a purchase order: the first cover date that is wanted, in ISO form."""
    ends: str = ""
    """For a cancellation: the last cover date that is still wanted, in ISO form."""
    early: bool = False
    """It was claimed by hand before it was due."""
    reason_typed: bool = False
    """Staff chose the reason. Otherwise it follows the issue's state."""

    @property
    def key(self) -> int:
        """The reference is a letter, and the key of the piece, order or subscription."""
        return int(self.reference[1:])

    @property
    def name(self) -> str:
        """For staff."""
        return ", ".join(filter(None, (self.title, self.issue)))

    def stored(self) -> LineContent:
        return cast(LineContent, dict(vars(self)))

    @classmethod
    def read(cls, stored: LineContent) -> "Line":
        values: dict[str, Any] = {name: value for name, value in stored.items() if not name.endswith("_in_words")}
        return cls(**values)


@dataclass
class Claimed:
    """The result of a claim run."""

    letters: list[Letter] = field(default_factory=list)
    claims: list[dict[str, Any]] = field(default_factory=list)
    left: list[Left] = field(default_factory=list)
    """What was chosen by hand and could not go into a letter."""


def delivery_address(branch: Branch | None) -> str:
    return ", ".join(map(one_line, [branch.name, *branch.address.splitlines()])) if branch and branch.address else ""


def branch_names() -> dict[int | None, str]:
    """What a line calls each branch. In a library with one branch, it calls it nothing."""
    names: dict[int | None, str] = dict(Branch.objects.values_list("pk", "name"))
    return names if len(names) > 1 else {}


def _letterhead(library: Library) -> Letterhead:
    return {
        "name": library.name,
        "address": library.address,
        "email": library.email,
        "phone": library.phone,
        "signature": library.signature,
        "paper": library.paper,
        "window": library.window,
        "logo": library.logo_id,
    }


def _edi_settings(vendor: Vendor) -> dict[str, str]:
    return {name.removeprefix("edi_"): value for name, value in vars(vendor).items() if name.startswith("edi_")}


def _date_in(language: str, day: date) -> str:
    with translation.override(language):
        return date_format(day, "j F Y" if language == "en" else None)


def _worded_lines(lines: Sequence[Line], language: str) -> list[LineContent]:
    labels = labels_in(language, {line.issue for line in lines})
    worded = []
    for line in lines:
        stored = line.stored()
        if labels[line.issue] != line.issue:
            stored["issue_in_words"] = labels[line.issue]
        if line.starts:
            stored["starts_in_words"] = _date_in(language, date.fromisoformat(line.starts))
        if line.ends:
            stored["ends_in_words"] = _date_in(language, date.fromisoformat(line.ends))
        if line.price:
            with translation.override(language):
                stored["price_in_words"] = f"{number_format(Decimal(line.price), 2)} {line.currency}"
        worded.append(stored)
    return worded


def email_for(kind: str, vendor: Vendor) -> str:
    return vendor.email if kind in CLAIM_KINDS else vendor.order_email or vendor.email


def _address_for(kind: str, vendor: Vendor) -> str:
    if kind in CLAIM_KINDS:
        return vendor.claim_address or vendor.order_address
    return vendor.order_address or vendor.claim_address


class LetterWriter:
    """Drafts one kind of letter for one day. With a format's number, every letter is worded in that format."""

    def __init__(self, kind: str, day: date, format_number: str = "") -> None:
        self.kind = kind
        self.day = day
        self.library = Library.current()
        self.formats = Formats(kind)
        self.chosen = self.formats.numbered(format_number) if format_number else None

    def _stage_of(self, line: Line) -> Stage:
        if line.sequence == 1:
            return Stage.FIRST
        if line.sequence >= self.library.most_claims:
            return Stage.FINAL
        return Stage.SECOND

    def format_for(self, vendor: Vendor, lines: Sequence[Line]) -> LetterFormat:
        """The mildest line decides, so that no first claim stands under a later one's wording."""
        return self.chosen or self.formats.best(vendor.language, min(map(self._stage_of, lines)))

    def drafts(self, vendor: Vendor, lines: Sequence[Line]) -> list[tuple[Letter, list[Line]]]:
        """The vendor's letters, not stored yet, each with its lines."""
        own = channel_named(vendor.channel)
        groups: dict[tuple[str, int], list[Line]] = defaultdict(list)
        for line in lines:
            channel = other_way(email_for(self.kind, vendor)) if own.objection(line.stored()) else own
            stage = self._stage_of(line) if channel.worded and not self.chosen else Stage.FIRST
            groups[channel.code, stage].append(line)
        parts = [part for key in sorted(groups) for part in batches(groups[key], MOST_LINES)]
        return [(self.draft(vendor, part), part) for part in parts]

    def draft(self, vendor: Vendor, lines: Sequence[Line]) -> Letter:
        """One letter for all these lines, which is not stored yet."""
        channel = channel_named(vendor.channel)
        email = email_for(self.kind, vendor)
        objections = sorted({channel.objection(line.stored()) for line in lines} - {""})
        detour = ""
        if objections:
            message = _("These lines do not go by {channel}, because {why}.")
            detour = message.format(channel=vendor.get_channel_display(), why=_(", and ").join(objections))
            channel = other_way(email)
        wording = self.format_for(vendor, lines)
        return Letter(
            kind=self.kind,
            vendor=vendor,
            recipient=vendor.name,
            email=email if channel.mailed else "",
            format=wording.number,
            channel=channel.code,
            detour=in_english(detour),
            content=self.content(vendor, lines, wording),
            lines=len(lines),
            date=self.day,
            state=channel.first_state,
        )

    def content(self, vendor: Vendor, lines: Sequence[Line], wording: LetterFormat) -> ClaimContent:
        day = _date_in(wording.language, self.day)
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
            "recipient": {"name": vendor.name, "address": _address_for(self.kind, vendor)},
            "account": vendor.account_number,
            "subject": one_line(filled(wording.subject)),
            "opening": filled(wording.opening),
            "closing": filled(wording.closing),
            "headings": headings_in(wording.language),
            "lines": _worded_lines(lines, wording.language),
            "edi": _edi_settings(vendor),
        }


def in_short_transactions(letters: Iterable[Letter]) -> Iterator[list[Letter]]:
    """Groups that are each quick to write."""
    group: list[Letter] = []
    lines = 0
    for letter in letters:
        if group and lines + letter.lines > MOST_LINES // 2:
            yield group
            group = []
            lines = 0
        group.append(letter)
        lines += letter.lines + _LINES_FOR_A_LETTER
    if group:
        yield group


@needs(*WRITERS)
@transaction.atomic
def number_letters(letters: list[Letter]) -> None:
    """Gives drafts their run and their references, and stores nothing. Neither database gives a key out twice."""
    run = ClaimRun.objects.create(made_by=current_actor().name)
    blanks = [Letter(run=run, kind=letter.kind, date=letter.date, content={}, lines=0) for letter in letters]
    Letter.objects.bulk_create(blanks)
    for letter, blank in zip(letters, blanks, strict=True):
        letter.pk = blank.pk
        letter.run = run
        letter.content = {**letter.content, "reference": str(letter)}
    Letter.objects.filter(run=run).delete()
    ClaimRun.objects.filter(pk=run.pk).delete()


def _store_numbered(letters: list[Letter]) -> None:
    run = letters[0].run
    ClaimRun.objects.bulk_create([ClaimRun(run.pk, run.made, run.made_by)], ignore_conflicts=True)
    Letter.objects.bulk_create(letters)


def _store_drafts(letters: list[Letter]) -> None:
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


def file_letters(letters: list[Letter], branch_ids: Iterable[Iterable[int | None]] | None = None) -> None:
    """Store drafts as one run, and give each its reference. Without `branch_ids`, the lines name the branches."""
    if letters and letters[0].pk:
        _store_numbered(letters)
    else:
        _store_drafts(letters)
    contents = [letter.content for letter in letters]
    pairs: set[tuple[int, int]] = set()
    for letter, ids in zip(letters, branch_ids or map(_branches_named, contents), strict=True):
        pairs |= {(letter.pk, branch_id) for branch_id in ids if branch_id}
    insert_rows(Letter.branches.through, ["letter", "branch"], pairs)


def _branches_named(content: ClaimContent) -> list[int | None]:
    return [line["branch_id"] for line in content["lines"]]
