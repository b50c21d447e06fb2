"""A letter as a PDF, a spreadsheet, an EDIFACT file or a mail's text, made from its stored content alone."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from datetime import datetime
from typing import Any

from core.pdf import ROWS_IN_A_PART, render_pdf
from formats.edifact.claims import ClaimLine, Parties, write_claims
from formats.sheets import xlsx_bytes

from .letter_content import ClaimContent, ReminderContent
from .models import Letter

_ROWS_FOR_A_LETTERHEAD = 10
_IN_A_SHEET = ("title", "issue", "quantity", "ours", "theirs", "sequence", "deliver_to")
_ON_PAPER = ("title", "issn", "isbn", "issue", "quantity", "ours", "theirs", "sequence", "reason", "text", "deliver_to")
_IN_A_MAIL = ("title", "issue", "theirs", "due")
_IN_EDIFACT = tuple(field.name for field in fields(ClaimLine))


def _only(names: Sequence[str], line: Mapping[str, Any]) -> dict[str, Any]:
    return {name: line[name] for name in names if name in line}


def _stamp(letter: Letter, preview: bool) -> str:
    if preview:
        return letter.content["headings"]["preview"]
    if letter.state == Letter.State.VOID:
        return "VOID"
    return ""


def letters_pdf(letters: Iterable[Letter], preview: bool = False) -> bytes:
    """One PDF of all the letters. A long one is typeset in parts, to keep memory down."""
    parts: list[list[dict[str, Any]]] = [[]]
    rows = 0
    for letter in letters:
        if rows and rows + letter.lines > ROWS_IN_A_PART:
            parts.append([])
            rows = 0
        content: ClaimContent = letter.content
        lines = [_only(_ON_PAPER, line) for line in content["lines"]]
        parts[-1].append({**content, "lines": lines, "stamp": _stamp(letter, preview)})
        rows += letter.lines + _ROWS_FOR_A_LETTERHEAD
    return render_pdf("letters.typ", parts)


def spreadsheet(content: ClaimContent) -> bytes:
    headings = content["headings"]
    header = [headings["account"], "ISSN/ISBN", *_only(_IN_A_SHEET, headings).values(), content["subject"]]
    rows: list[Sequence[object]] = [header]
    for line in content["lines"]:
        remark = ". ".join(filter(None, [headings.get(line["reason"]), line["text"]]))
        rows.append([content["account"], line["issn"] or line["isbn"], *_only(_IN_A_SHEET, line).values(), remark])
    return xlsx_bytes(rows)


def edifact(content: ClaimContent) -> bytes:
    options: dict[str, Any] = dict(content["edi"])
    their_id = options.pop("id")
    their_qualifier = options.pop("qualifier")
    parties = Parties(their_id=their_id, their_qualifier=their_qualifier, account=content["account"], **options)
    claims = [ClaimLine(**_only(_IN_EDIFACT, line)) for line in content["lines"]]
    made = datetime.fromisoformat(content["made"])
    return write_claims(content["reference"], made, claims, parties, serial=content["kind"] == Letter.Kind.SERIAL)


def mail_text(content: ClaimContent | ReminderContent, signed: str) -> str:
    items = []
    for line in content["lines"]:
        values = _only(_IN_A_MAIL, line).values()
        items.append("- " + " · ".join(filter(None, values)))
    return "\n\n".join([content["opening"], "\n".join(items), content["closing"], signed])
