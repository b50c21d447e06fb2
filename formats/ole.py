"""Streams OLE's three serials tables from CSV, in either escaping, or from its XML."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from xml.etree.ElementTree import Element

from .errors import FormatError
from .spreadsheet.cells import SEPARATORS, delimited_rows
from .text import encoding_doubts, find_encoding, text_lines
from .translation import gettext as _
from .words import printable
from .xml import elements_named, looks_like_xml, name_of

RECORDS = "records"
TYPES = "types"
HISTORY = "history"
# From an XML element's name to the CSV column that holds the same.
_COLUMNS = {
    "serialReceivingRecordId": "SER_RCV_REC_ID",
    "bibId": "BIB_ID",
    "receivingRecordType": "RCV_REC_TYP",
    "claim": "CLAIM",
    "claimIntervalInformation": "CLAIM_INTRVL_INFO",
    "createItem": "CREATE_ITEM",
    "generalReceivingNote": "GEN_RCV_NOTE",
    "instanceId": "INSTANCE_ID",
    "poId": "PO_ID",
    "printLabel": "PRINT_LBL",
    "serialReceiptLocation": "SER_RCPT_LOC",
    "subscriptionStatus": "SUBSCR_STAT",
    "treatmentInstructionNote": "TREATMENT_INSTR_NOTE",
    "unboundLocation": "UNBOUND_LOC",
    "urgentNote": "URGENT_NOTE",
    "vendorId": "VENDOR",
    "vendorName": "VENDOR_NAME",
    "createDate": "CREATE_DATE",
    "operatorId": "OPTR_ID",
    "machineId": "MACH_ID",
    "subscriptionStatusDate": "SUBSCR_STAT_DT",
    "active": "ACTIVE",
    "title": "SR_TITLE",
    "issn": "ISSN",
    "publisher": "PUBLISHER",
    "corporateAuthor": "CORPORATE_AUTH",
    "callNumber": "CALL_NUM",
    "copyNumber": "COPY_NUM",
    "boundLocation": "BOUND_LOC",
    "actionDate": "ACTN_DATE",
    "actionInterval": "ACTN_INTRVL",
    "serialReceivingRecordHistoryId": "SER_RCPT_HIS_REC_ID",
    "claimCount": "CLAIM_COUNT",
    "claimDate": "CLAIM_DATE",
    "claimNote": "CLAIM_NOTE",
    "claimType": "CLAIM_TYPE",
    "claimResponse": "CLAIM_RESP",
    "serialReceiptNote": "SER_RCPT_NOTE",
    "receiptStatus": "RCPT_STAT",
    "receiptDate": "RCPT_DATE",
    "publicReceipt": "PUB_RCPT",
    "staffOnlyReceipt": "STAFF_ONLY_RCPT",
}
_CHILDREN = {TYPES: "serialReceivingType", HISTORY: "serialReceivingRecordHistory"}
# Stand-ins from the private use area carry escaped characters past the CSV parser.
_ESCAPED = {
    "\n": "\ue000",
    "\r": "\ue000",
    "n": "\ue000",
    '"': "\ue001",
    "\t": "\ue002",
    ",": "\ue003",
    "N": "",
    "0": "",
    "r": "",
}
_RESTORED = str.maketrans("\ue000\ue001\ue002\ue003", '\n"\t,')
_MYSQL = re.compile(r'(^|[,;\t|])\\N([,;\t|]|\s*$)|\\"[^,;\t|\r\n"]|\\\r?\n', re.M)


@dataclass
class OleRow:
    file: str
    line: int
    values: dict[str, str]
    fault: str = ""

    def __getitem__(self, name: str) -> str:
        return self.values.get(name, "")


def _tidy(text: str) -> str:
    text = printable(text).replace("\r\n", "\n").strip()
    return "" if text in ("NULL", "\\N") or text.startswith("0000-00-00") else text


def _unescaped(lines: Iterator[str]) -> Iterator[str]:
    """MySQL's escapes taken out. A row that was broken over lines is followed by blank ones, to keep the count."""
    held: list[str] = []
    for line in lines:
        held.append(re.sub(r"\\(\r\n|.)", lambda found: _ESCAPED.get(found[1][-1], found[1]), line, flags=re.S))
        if not held[-1].endswith("\ue000") or len(held) > 10_000:
            yield from ["".join(held), *["\n"] * (len(held) - 1)]
            held = []
    yield from held


def _header_of(path: Path, encoding: str) -> tuple[int, str, list[str]]:
    for number, line in enumerate(islice(text_lines(path, encoding), 10), 1):
        separator = max(SEPARATORS, key=line.count)
        names = [re.sub(r"[\s-]+", "_", cell.strip().strip('"').strip()).upper() for cell in line.split(separator)]
        if "SER_RCV_REC_ID" in names:
            return number, separator, names
    return 0, "", []


def _table_of(names: list[str]) -> str:
    if any(name.startswith(("SER_RCPT_HIS", "ENUM_LVL", "RCPT_STAT")) for name in names):
        return HISTORY
    if any(name.startswith(("SER_RCV_REC_TYP", "ENUM_CAPTN", "ACTN_")) for name in names):
        return TYPES
    return RECORDS


def _header_width(names: list[str]) -> int:
    """How many columns there are. A header that ends in a separator counts only those that have names."""
    if names and names[-1]:
        return len(names)
    return len(list(filter(None, names)))


def _csv_rows(path: Path, encoding: str, table: str) -> Iterator[OleRow]:
    start, separator, names = _header_of(path, encoding)
    if _table_of(names) != table:
        return
    width = _header_width(names)
    lines = text_lines(path, encoding)
    if any(_MYSQL.search(line) for line in text_lines(path, encoding)):
        lines = _unescaped(lines)
    for number, cells in delimited_rows(lines, separator):
        if isinstance(cells, FormatError):
            yield OleRow(path.name, number, {}, str(cells))
        elif number > start and any(cell.strip() for cell in cells):
            values = {name: _tidy(cell.translate(_RESTORED)) for name, cell in zip(names, cells, strict=False)}
            row = OleRow(path.name, number, values)
            if any(cells[width:]):
                row.fault = _("The row has more cells than the header.")
            if row["SER_RCV_REC_ID"].upper() != "SER_RCV_REC_ID":
                yield row


def _xml_values(element: Element, table: str) -> dict[str, str]:
    values = {}
    for child in element:
        name = name_of(child)
        if level := re.fullmatch(r"(enumeration|chronology)CaptionLevel(\d)", name):
            stem = "ENUM" if level[1] == "enumeration" else "CHRON"
            name = f"{stem}_CAPTN_LVL{level[2]}" if table == TYPES else f"{stem}_LVL_{level[2]}"
        elif name == "publicDisplay":
            name = "PUB_DISPLAY" if table == HISTORY else "PUBLIC_DISPLAY"
        values[_COLUMNS.get(name, name)] = _tidy(child.text or "")
    return values


def _xml_rows(path: Path, table: str) -> Iterator[OleRow]:
    for number, document in enumerate(elements_named(path, "serialReceivingDocument"), 1):
        own = _xml_values(document, RECORDS)
        key = own.get("SER_RCV_REC_ID") or "+".join(filter(None, (own.get("BIB_ID"), own.get("INSTANCE_ID"))))
        if table == RECORDS:
            yield OleRow(path.name, number, {**own, "SER_RCV_REC_ID": key})
        for child in document.iter():
            if name_of(child) == _CHILDREN.get(table):
                yield OleRow(path.name, number, {**_xml_values(child, table), "SER_RCV_REC_ID": key})


class OleFolder:
    """The files of an OLE export, each with its encoding, which is empty for XML."""

    def __init__(self, folder: Path, notice: Callable[[str, str], None], encoding: str = "") -> None:
        self.files: list[tuple[Path, str]] = []
        if folder.is_file():
            paths = [folder]
        else:
            paths = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
        for path in filter(Path.is_file, paths):
            try:
                own, guessed = ("", False) if looks_like_xml(path) else find_encoding(path, encoding)
                if own and not _header_of(path, own)[0]:
                    raise FormatError(_("No header names SER_RCV_REC_ID."))
                doubts = list(encoding_doubts(path, own, guessed)) if own else []
            except FormatError as error:
                notice(path.name, _("This was left out. {error}").format(error=error))
                continue
            for doubt in doubts:
                notice(path.name, doubt)
            self.files.append((path, own))

    def rows(self, table: str) -> Iterator[OleRow]:
        for path, encoding in self.files:
            try:
                yield from _csv_rows(path, encoding, table) if encoding else _xml_rows(path, table)
            except FormatError as error:
                yield OleRow(path.name, error.line, {}, str(error))
