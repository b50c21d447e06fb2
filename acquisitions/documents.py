"""A letter as a PDF, a spreadsheet, an EDIFACT file or a mail's text, made from its stored content alone."""

from base64 import b64encode
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from datetime import datetime
from typing import Any, cast

from core.models import Logo
from core.pdf import ROWS_IN_A_PART, render_first_page
from core.progress import Progress, untold
from formats.edifact.claims import ClaimLine, Parties, write_claims
from formats.edifact.orders import write_orders
from formats.sheets import xlsx_bytes
from formats.typesetting import joined

from .letter_content import ClaimContent, LineContent, ReminderContent
from .letter_pdfs import Document, pdfs_of
from .letter_table import Row, reason_of, shown, table_of
from .models import Letter

_ROWS_FOR_A_LETTERHEAD = 10
_LAST_IN_A_SHEET = {"purchase": "price", "cancellation": "ends", "renewal": "ends"}
_IN_A_REMINDER = ("title", "issue", "theirs", "due")
_IN_EDIFACT = tuple(field.name for field in fields(ClaimLine))


def _only(names: Sequence[str], line: Mapping[str, Any]) -> dict[str, Any]:
    return {name: line[name] for name in names if name in line}


def _stamp(letter: Letter, preview: bool) -> str:
    if letter.state == Letter.State.VOID:
        return "VOID"
    if preview:
        return letter.content["headings"]["preview"]
    return ""


def _page(content: ClaimContent, stamp: str = "") -> dict[str, Any]:
    return {**content, "lines": None, "made": None, "table": table_of(content), "stamp": stamp}


def _as_svg(logo: Logo) -> str:
    """Typst is given text only, so the picture travels inside an SVG."""
    size = f'width="{logo.width}" height="{logo.height}"'
    image = f'<image {size} href="data:image/png;base64,{b64encode(logo.png).decode()}"/>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{image}</svg>'


def _with_logos(pages: list[dict[str, Any]]) -> dict[str, Any]:
    keys = {page["library"].get("logo") for page in pages} - {None}
    return {"letters": pages, "logos": {str(logo.pk): _as_svg(logo) for logo in Logo.objects.filter(pk__in=keys)}}


def _document(letters: Sequence[Letter], preview: bool = False) -> Document:
    pages = [_page(letter.content, _stamp(letter, preview)) for letter in letters]
    rows = sum(letter.lines + _ROWS_FOR_A_LETTERHEAD for letter in letters)
    run = letters[0].run if letters and letters[0].run_id and not preview else None
    return Document(_with_logos(pages), rows, run.made if run else None)


def _in_parts(letters: Iterable[Letter], preview: bool = False) -> list[Document]:
    """A long PDF is typeset in parts, to keep memory down."""
    parts: list[list[Letter]] = [[]]
    rows = 0
    for letter in letters:
        if rows and rows + letter.lines > ROWS_IN_A_PART:
            parts.append([])
            rows = 0
        parts[-1].append(letter)
        rows += letter.lines + _ROWS_FOR_A_LETTERHEAD
    return [_document(part, preview) for part in parts]


def letters_pdf(letters: Iterable[Letter], preview: bool = False) -> bytes:
    """One PDF of all the letters."""
    return joined(pdfs_of(_in_parts(letters, preview)))


def typeset_ahead(letters: Sequence[Letter], together: bool, progress: Progress = untold) -> None:
    """Makes the pages that `letters_pdf` will want, for all the letters together or for each by itself."""
    documents = _in_parts(letters) if together else [_document([letter]) for letter in letters]
    pdfs_of(documents, keep=True, progress=progress)


def first_page_png(content: ClaimContent) -> bytes:
    return render_first_page("letters.typ", _with_logos([_page(content)]))


def spreadsheet(content: ClaimContent) -> bytes:
    headings = content["headings"]
    last = _LAST_IN_A_SHEET.get(content["kind"], "sequence")
    columns = ("title", "issue", "quantity", "ours", "theirs", last, "deliver_to")
    # These come after the remarks, so that the other columns stay where vendors' programs expect them.
    places = [name for name in ("branch", "copy") if any(line.get(name) for line in content["lines"])]
    header = [headings["account"], "ISSN/ISBN", *_only(columns, headings).values(), content["subject"]]
    rows: list[Sequence[object]] = [[*header, *_only(places, headings).values()]]
    for line in content["lines"]:
        values = _only(columns, line)
        if "price" in values:
            values["price"] = shown(line, "price")
        remark = ". ".join(filter(None, [reason_of(line, headings), line["text"]]))
        number = line["issn"] or line["isbn"]
        rows.append([content["account"], number, *values.values(), remark, *_only(places, line).values()])
    return xlsx_bytes(rows)


def edifact_line(line: LineContent) -> ClaimLine:
    return ClaimLine(**_only(_IN_EDIFACT, line))


def edifact(content: ClaimContent) -> bytes:
    options: dict[str, Any] = dict(content["edi"])
    their_id = options.pop("id")
    their_qualifier = options.pop("qualifier")
    parties = Parties(their_id=their_id, their_qualifier=their_qualifier, account=content["account"], **options)
    lines = [edifact_line(line) for line in content["lines"]]
    made = datetime.fromisoformat(content["made"])
    kind = content["kind"]
    if kind in (Letter.Kind.PURCHASE, Letter.Kind.CANCELLATION):
        return write_orders(content["reference"], made, lines, parties, cancel=kind == Letter.Kind.CANCELLATION)
    return write_claims(content["reference"], made, lines, parties, serial=kind == Letter.Kind.SERIAL)


def mail_text(content: ClaimContent | ReminderContent, signed: str) -> str:
    """All that the PDF says, since a vendor's system may drop attachments."""
    if "headings" in content:
        return _vendor_mail(cast(ClaimContent, content), signed)
    items = []
    for line in content["lines"]:
        values = _only(_IN_A_REMINDER, line).values()
        items.append("- " + " · ".join(filter(None, values)))
    return "\n\n".join([content["opening"], "\n".join(items), content["closing"], signed])


def _mail_item(row: Row, headings: list[str]) -> str:
    facts = [f"{heading}: {cell}" for heading, cell in zip(headings[1:], row["cells"], strict=True) if cell]
    details = filter(None, [row["volume"], *facts, *row["remarks"], row["reason"], *row["text"].splitlines()])
    return "\n  ".join([f"- {row['title']}", *details])


def _vendor_mail(content: ClaimContent, signed: str) -> str:
    headings = content["headings"]
    library = content["library"]
    table = table_of(content)
    head = [content["subject"], f"{headings['letter']} {content['reference']}, {content['date']}"]
    if content["account"]:
        head.append(f"{headings['account']} {content['account']}")
    items = [_mail_item(row, table["headings"]) for row in table["rows"]]
    foot = filter(None, [signed, library["address"], library["phone"], library["email"]])
    return "\n\n".join(["\n".join(head), content["opening"], *items, content["closing"], "\n".join(foot)])
