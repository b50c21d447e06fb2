"""A letter as a PDF, a spreadsheet or an EDIFACT file, made from its stored content alone."""

from collections.abc import Iterable, Sequence
from dataclasses import fields
from datetime import datetime
from typing import Any

from acquisitions.models import Channel, Letter
from core.pdf import ROWS_IN_A_PART, render_pdf
from formats.edifact.claims import ClaimLine, Parties, write_claims
from formats.sheets import XLSX_TYPE, xlsx_bytes

_ROWS_FOR_A_LETTERHEAD = 10
_IN_A_SHEET = ("title", "issue", "quantity", "ours", "theirs", "sequence", "deliver_to")
_ON_PAPER = ("title", "issn", "isbn", "issue", "quantity", "ours", "theirs", "sequence", "reason", "text", "deliver_to")


def letters_pdf(letters: Iterable[Letter], preview: bool = False) -> bytes:
    parts: list[list[dict[str, Any]]] = [[]]
    rows = 0
    for letter in letters:
        if rows and rows + letter.lines > ROWS_IN_A_PART:
            parts.append([])
            rows = 0
        stamp = (
            letter.content["headings"]["preview"] if preview else "VOID" if letter.state == Letter.State.VOID else ""
        )
        lines = [{name: line[name] for name in _ON_PAPER} for line in letter.content["lines"]]
        parts[-1].append({**letter.content, "lines": lines, "stamp": stamp})
        rows += letter.lines + _ROWS_FOR_A_LETTERHEAD
    return render_pdf("letters.typ", parts)


def _spreadsheet(content: dict[str, Any]) -> bytes:
    words = content["headings"]
    named = [words[name] for name in _IN_A_SHEET]
    rows: list[Sequence[object]] = [[words["account"], "ISSN/ISBN", *named, content["subject"]]]
    for line in content["lines"]:
        values = [line[name] for name in _IN_A_SHEET]
        remark = ". ".join(filter(None, [words.get(line["reason"]), line["text"]]))
        rows.append([content["account"], line["issn"] or line["isbn"], *values, remark])
    return xlsx_bytes(rows)


def _edifact(content: dict[str, Any]) -> bytes:
    options = dict(content["edi"])
    parties = Parties(
        their_id=options.pop("id"), their_qualifier=options.pop("qualifier"), account=content["account"], **options
    )
    claims = [ClaimLine(**{field.name: line[field.name] for field in fields(ClaimLine)}) for line in content["lines"]]
    made = datetime.fromisoformat(content["made"])
    return write_claims(content["reference"], made, claims, parties, serial=content["kind"] == Letter.Kind.SERIAL)


def letter_file(letter: Letter) -> tuple[str, bytes, str]:
    """The name, bytes and media type of what goes to the vendor."""
    stem = f"claim-{letter.date}-{letter}"
    if letter.channel == Channel.SHEET:
        return f"{stem}.xlsx", _spreadsheet(letter.content), XLSX_TYPE
    if letter.channel == Channel.EDI:
        return f"{stem}.edi", _edifact(letter.content), "application/edifact"
    return f"{stem}.pdf", letters_pdf([letter]), "application/pdf"


def prove_letters(letters: list[Letter]) -> None:
    """Make every file once, so that no claim stands on a letter that cannot be made."""
    if on_paper := [letter for letter in letters if letter.channel in (Channel.PRINT, Channel.EMAIL)]:
        letters_pdf(on_paper)
    for letter in letters:
        if letter.channel in (Channel.SHEET, Channel.EDI):
            letter_file(letter)
