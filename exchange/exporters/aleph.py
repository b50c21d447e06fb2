"""Writes Z20, Z501, Z18 and Z71. An imported row keeps its own bytes, but for the fields changed here."""

from collections import Counter
from collections.abc import Callable, Iterator
from datetime import date
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone

from acquisitions.models import Order, OrderClaim
from actionlog.models import LogEntry
from core.files import write_file
from core.models import Title
from exchange.importers.aleph.claims import claim_values, order_claim_values
from exchange.importers.aleph.log import OWN_SEQUENCES
from exchange.importers.aleph.routing import list_values
from exchange.report import Report
from formats.aleph.fixed import FixedWidth, unpack
from formats.aleph.layouts import LAYOUTS
from formats.aleph.tables import AlephRow
from routing.models import RoutingList
from serials.models import Claim, Piece, Subscription

OWN_DOCUMENTS = 900_000_000  # titles made here are numbered from this, far above any real ADM number
_CLAIM_FIELDS = {"date": "CLAIM_DATE", "text": "CLAIM_TEXT", "reply": "VENDOR_REPLY", "reply_date": "VENDOR_REPLY_DATE"}
_LIST_FIELDS = {"position": "SORT_ORDER", "days": "LOAN_DAYS", "note": "NOTE"}
_DOCUMENT_DIGITS = 9
Values = dict[str, Any]
_Rows = Iterator[tuple[AlephRow | None, Values]]
"""For each record, the row that it was imported from, if any, and the columns to write over that."""


def _own(key: str | None, table: str) -> str:
    """A record's key in an Aleph table, if it came from that one."""
    return key.split(":", 2)[2] if key and key.startswith(f"{table}:") else ""


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, date):
        return f"{value:%Y%m%d}"
    return " ".join(str(value).splitlines())


def _imported_key(legacy_key: str | None, table: str) -> tuple[str, str] | None:
    """The document number and sequence that a record had in Aleph."""
    own = _own(legacy_key, table)
    if not own:
        return None
    sequence = own[_DOCUMENT_DIGITS:].split()[0]
    if not sequence.strip("0"):  # a holding that the import made for items without a subscription
        return None
    return own[:_DOCUMENT_DIGITS], sequence


def _document_number(title_id: int) -> str:
    legacy_key = Title.objects.values_list("legacy_key", flat=True).get(pk=title_id)
    return _own(legacy_key, "adm") or str(OWN_DOCUMENTS + title_id)


def _records_to_number(table: str, title_id: int) -> QuerySet[Subscription] | QuerySet[Order] | QuerySet[Piece]:
    if table == "z16":
        return Subscription.objects.filter(title=title_id)
    if table == "z68":
        return Order.objects.filter(title=title_id)
    if table == "z30":
        imported_or_claimed = Q(legacy_key__isnull=False) | Q(claim_count__gt=0)
        return Piece.objects.filter(imported_or_claimed, issue__title=title_id)
    raise KeyError(table)


def _leader_id(routing_list: RoutingList) -> str:
    reader = routing_list.leader_reader
    if reader:
        return reader.code or f"R{reader.pk}"
    return str(routing_list.leader_branch or "LIBRARY")


def _entry_columns(entry: LogEntry) -> Values:
    """What a log entry made here says, and when."""
    at = timezone.localtime(entry.at)
    data = entry.sentence
    if entry.user_note:
        data += f"<<{entry.user_note}>>"
    return {
        "USER_NAME": entry.user_name,
        "TYPE": entry.type,
        "TEXT": entry.description,
        "DATA": data,
        "ACTION_DATE": entry.action_date,
        "OPEN_DATE": at.date(),
        "OPEN_HOUR": f"{at:%H%M}",
        "OPEN_SECOND": f"{at:%S%f}"[:4],  # to the hundredth
    }


class Keys:
    """Keys for records made here: they follow their title's imported ones, in the order of their making."""

    def __init__(self) -> None:
        self.of_title = lru_cache(maxsize=50_000)(self._of_title)

    def _of_title(self, table: str, title_id: int) -> dict[int, tuple[str, str]]:
        """The document number and sequence of each of a title's records in this table, by our id."""
        keys = {}
        made_here = []
        for pk, legacy_key in _records_to_number(table, title_id).order_by("pk").values_list("pk", "legacy_key"):
            key = _imported_key(legacy_key, table)
            if key:
                keys[pk] = key
            else:
                made_here.append(pk)
        document = _document_number(title_id)
        last = max((int(sequence) for _document, sequence in keys.values()), default=0)
        for number, pk in enumerate(made_here, last + 1):
            keys[pk] = (document, str(number))
        return keys

    def of(self, table: str, title_id: int, pk: int, name: str) -> Values:
        """A record's key as two columns: DOC_NUMBER, and its sequence under `name`."""
        document, sequence = self.of_title(table, title_id)[pk]
        return {"DOC_NUMBER": document, name: sequence}


class AlephExport:
    """Makes the lines of the four tables. Each table's rows come from the method of its name."""

    def __init__(self, report: Report) -> None:
        self.report = report
        self.keys = Keys()
        self.formats = {table: FixedWidth(LAYOUTS[table]) for table in ("z20", "z501", "z18", "z71")}

    def _imported(self, table: str, record: Claim | OrderClaim | RoutingList | LogEntry) -> AlephRow | None:
        """The row that a record was imported from."""
        if not record.legacy_row:
            return None
        parts = unpack(bytes(record.legacy_row))
        return AlephRow("", 0, self.formats[table].values(parts, lambda message: None), parts)

    def _changes(
        self,
        record: Claim | OrderClaim | RoutingList,
        row: AlephRow | None,
        read: Callable[[AlephRow], Values],
        fields: dict[str, str],
    ) -> Values:
        """The columns whose fields differ from the imported row's; all of them for a record made here."""
        imported = read(row) if row else {}
        changes = {}
        for name, column in fields.items():
            value = getattr(record, name)
            if not row or imported[name] != value:
                changes[column] = value
        return changes

    def z20(self) -> _Rows:
        """Claims for issues."""
        fields = {"sequence": "CLAIM_SEQUENCE", **_CLAIM_FIELDS}
        for claim in Claim.objects.select_related("piece__issue").order_by("pk").iterator():
            row = self._imported("z20", claim)
            values = self._changes(claim, row, claim_values, fields)
            if not row:
                values |= self.keys.of("z30", claim.piece.issue.title_id, claim.piece_id, "ITEM_SEQUENCE")
            yield row, values

    def z501(self) -> _Rows:
        """Claims for orders."""
        fields = {"sequence": "CLAIM_SEQUENCE", "print_date": "PRINT_DATE", "format": "PRINT_FORMAT", **_CLAIM_FIELDS}
        for claim in OrderClaim.objects.select_related("order").order_by("pk").iterator():
            row = self._imported("z501", claim)
            values = self._changes(claim, row, order_claim_values, fields)
            if not row:
                values |= self.keys.of("z68", claim.order.title_id, claim.order_id, "SEQUENCE")
            yield row, values

    def z18(self) -> _Rows:
        """Routing lists."""
        lists = RoutingList.objects.select_related("subscription", "leader_reader", "leader_branch", "budget")
        for routing_list in lists.order_by("pk").iterator():
            row = self._imported("z18", routing_list)
            values = self._changes(routing_list, row, list_values, _LIST_FIELDS)
            if not row:
                subscription = routing_list.subscription
                values |= self.keys.of("z16", subscription.title_id, subscription.pk, "COPY_SEQUENCE")
                values["ROUT_SEQUENCE"] = routing_list.sequence
            codes = {
                "ID": _leader_id(routing_list),
                "BUDGET": routing_list.budget.code if routing_list.budget else "",
                "STATUS": "AC" if routing_list.active else "NA",
                "LOAN": "Y" if routing_list.loan else "N",
            }
            for column, code in codes.items():
                if not row or row[column].lower() != code.lower():
                    values[column] = code
            yield row, values

    def z71(self) -> _Rows:
        """The log."""
        entries = LogEntry.objects.select_related("subscription", "order", "invoice__vendor")
        for entry in entries.order_by("pk").iterator(2000):
            row = self._imported("z71", entry)
            values: Values = {"TRIGGERED": "N" if entry.pending else "Y"}
            if entry.show_from and entry.show_from != (entry.action_date or entry.open_date):  # postponed
                values["ACTION_DATE"] = entry.show_from
            if row:
                yield row, values
            elif key := self._entry_key(entry):
                yield None, key | _entry_columns(entry) | values
            else:
                self.report.skipped["log_entries_without_a_record"] += 1

    def _entry_key(self, entry: LogEntry) -> Values:
        """The key columns of an entry made here; none if it is about no invoice, order or subscription."""
        sequence = f"{entry.open_date:%Y%m%d}{OWN_SEQUENCES + entry.pk % OWN_SEQUENCES}"
        if entry.invoice:
            vendor = entry.invoice.vendor
            return {
                "SEQUENCE_TYPE": "I",
                "VENDOR_CODE": vendor.code or f"V{vendor.pk}",
                "INVOICE_NUMBER": entry.invoice.number,
                "REC_SEQUENCE_2": sequence,
            }
        record = entry.order or entry.subscription
        if not record:
            return {}
        key = self.keys.of("z68" if entry.order else "z16", record.title_id, record.pk, "COPY_ORDER_SEQUENCE")
        return key | {"SEQUENCE_TYPE": "O" if entry.order else "C", "REC_SEQUENCE": sequence}

    def lines(self, table: str) -> Iterator[bytes]:
        """The table's fixed-width lines."""
        fixed = self.formats[table]
        file = f"{table}.seqaa"
        for number, (row, values) in enumerate(getattr(self, table)(), 1):
            texts = {name: _text(value) for name, value in values.items()}
            parts = fixed.parts_of({"ALPHA": "L"} | texts)
            if row:
                names = [*fixed.names, ""]  # the last part is whatever followed the known fields
                versions = zip(names, parts, row.parts, strict=True)
                parts = [new if name in values else old for name, new, old in versions]
            self.report.created[table] += 1
            yield fixed.join(parts, partial(self._report_cut, file, number))

    def _report_cut(self, file: str, line: int, field: str) -> None:
        self.report.warn(line, f"{field} was too long, and was cut.", file)


def export_aleph(folder: Path, report: Report) -> None:
    """Writes a file for each of the four tables into the folder."""
    export = AlephExport(report)
    report.created = Counter(dict.fromkeys(export.formats, 0))
    for table in export.formats:
        write_file(folder / f"{table}.seqaa", export.lines(table))
