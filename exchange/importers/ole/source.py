"""What the steps of an OLE import share."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from datetime import date
from typing import TypeVar

from django.utils.translation import gettext as _

from core.errors import Refusal
from exchange.importers.directory import Directory
from exchange.report import Report
from formats.errors import FormatError
from formats.ole import HISTORY, RECORDS, TYPES, OleFolder, OleRow
from formats.spreadsheet.dates import DateSpelling
from serials.models import Kind, Subscription

T = TypeVar("T")
LEVELS = {
    "a": ("ENUM", 1),
    "b": ("ENUM", 2),
    "c": ("ENUM", 3),
    "d": ("ENUM", 4),
    "e": ("ENUM", 5),
    "f": ("ENUM", 6),
    "i": ("CHRON", 1),
    "j": ("CHRON", 2),
    "k": ("CHRON", 3),
    "l": ("CHRON", 4),
}
"""By MARC's subfield code, the stem and the number in the names of OLE's columns for that level."""
_KINDS = {
    "main": Kind.MAIN,
    "": Kind.MAIN,
    "supplementary": Kind.SUPPLEMENT,
    "supplement": Kind.SUPPLEMENT,
    "index": Kind.INDEX,
}
_DATE_COLUMNS = ("CREATE_DATE", "SUBSCR_STAT_DT", "ACTN_DATE", "CLAIM_DATE", "RCPT_DATE")


def is_yes(text: str) -> bool:
    return text.lower() in ("y", "true", "yes")


def whole_number(row: OleRow, name: str, most: int) -> int | None:
    """The number in a column; None for a blank or zero."""
    text = row[name]
    if not text:
        return None
    if not re.fullmatch(r"[0-9]{1,5}(\.0+)?", text) or float(text) > most:
        raise Refusal(
            _("{name} should be a whole number up to {most}, not “{text}”.").format(name=name, most=most, text=text)
        )
    return int(float(text)) or None


def kind_of(row: OleRow) -> str:
    """Whether a row is about main issues, supplements or indexes."""
    if row["RCV_REC_TYP"].lower() not in _KINDS:
        raise Refusal(
            _("The type “{rcv_rec_typ}” is not Main, Supplementary or Index.").format(rcv_rec_typ=row["RCV_REC_TYP"])
        )
    return _KINDS[row["RCV_REC_TYP"].lower()]


def caption_text(captions: dict[str, str]) -> str:
    """The captions as a MARC pattern, such as $av.$bno."""
    return "".join(f"${code}{caption}" for code, caption in captions.items())


def _date_spelling(folder: OleFolder, date_order: str) -> DateSpelling:
    """Looks at every date first, since one alone may not show whether the day or the month leads."""
    spelling = DateSpelling(date_order)
    for table in (RECORDS, TYPES, HISTORY):
        for row in folder.rows(table):
            for name in _DATE_COLUMNS:
                if row[name]:
                    spelling.see(row[name], row.line)
    spelling.settle()
    return spelling


class OleSource:
    """OLE's tables, the report, and what earlier steps have loaded."""

    def __init__(self, folder: OleFolder, report: Report, date_order: str) -> None:
        self.folder = folder
        self.report = report
        self.directory = Directory(report)
        self.dates = _date_spelling(folder, date_order)
        self.inactive: set[str] = set()
        """The ids of the receiving records that are left out, with all their rows."""
        self.subscriptions: dict[str, Subscription] = {}
        """By the id of the receiving record."""
        self.captions: dict[tuple[int, str], dict[str, str]] = {}
        """By subscription and kind of issue."""
        self.seen: set[str] = set()
        self.repeats: Counter[str] = Counter()
        """How often each issue has come in history rows that have no id."""

    def read_date(self, row: OleRow, name: str) -> date | None:
        return self.dates.read(row[name]) if row[name] else None

    def each(self, table: str, read: Callable[[OleRow], T]) -> Iterator[T]:
        """What `read` makes of each row of an active record. A row that it refuses is reported."""
        for row in self.folder.rows(table):
            try:
                if row.fault or not row["SER_RCV_REC_ID"]:
                    raise Refusal(row.fault or _("The row has no SER_RCV_REC_ID."))
                if table == RECORDS and row["ACTIVE"] and not is_yes(row["ACTIVE"]):
                    self.inactive.add(row["SER_RCV_REC_ID"])
                if row["SER_RCV_REC_ID"] in self.inactive:
                    self.report.skipped["inactive_records" if table == RECORDS else "rows_of_inactive_records"] += 1
                else:
                    yield read(row)
            except (Refusal, FormatError) as error:
                self.report.problem(row.line, error, row.file, list(row.values.values()))

    def subscription_of(self, row: OleRow) -> Subscription:
        if row["SER_RCV_REC_ID"] not in self.subscriptions:
            raise Refusal(
                _("There is no receiving record {ser_rcv_rec_id}.").format(ser_rcv_rec_id=row["SER_RCV_REC_ID"])
            )
        return self.subscriptions[row["SER_RCV_REC_ID"]]
