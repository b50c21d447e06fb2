"""Writes Z20, Z501, Z18 and Z71. An imported row keeps its own bytes, but for the fields changed here."""

from collections import Counter
from collections.abc import Callable, Iterator
from datetime import date
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from django.db.models import Q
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
Values = dict[str, Any]


def _own(key: str | None, table: str) -> str:
    """A record's key in an Aleph table, if it came from that one."""
    return key.split(":", 2)[2] if key and key.startswith(f"{table}:") else ""


def _text(value: Any) -> str:
    return "" if value is None else f"{value:%Y%m%d}" if isinstance(value, date) else " ".join(str(value).splitlines())


class Keys:
    """Keys for records made here: they follow their title's imported ones, in the order of their making."""

    def __init__(self) -> None:
        self.of_title = lru_cache(maxsize=50_000)(self._of_title)

    def _of_title(self, table: str, title_id: int) -> dict[int, tuple[str, str]]:
        rows: Any = {
            "z16": Subscription.objects.filter(title=title_id),
            "z68": Order.objects.filter(title=title_id),
            "z30": Piece.objects.filter(issue__title=title_id).filter(
                Q(legacy_key__isnull=False) | Q(claim_count__gt=0)
            ),
        }[table]
        owns = {pk: _own(key, table) for pk, key in rows.order_by("pk").values_list("pk", "legacy_key")}
        keys = {pk: (own[:9], own[9:].split()[0]) for pk, own in owns.items() if own and own[9:].split()[0].strip("0")}
        document = _own(Title.objects.values_list("legacy_key", flat=True).get(pk=title_id), "adm") or str(
            OWN_DOCUMENTS + title_id
        )
        last = max((int(sequence) for _document, sequence in keys.values()), default=0)
        return keys | {pk: (document, str(last + n)) for n, pk in enumerate((pk for pk in owns if pk not in keys), 1)}

    def of(self, table: str, title_id: int, pk: int, name: str) -> Values:
        return dict(zip(("DOC_NUMBER", name), self.of_title(table, title_id)[pk], strict=True))


class AlephExport:
    def __init__(self, report: Report) -> None:
        self.report, self.keys = report, Keys()
        self.formats = {table: FixedWidth(LAYOUTS[table]) for table in ("z20", "z501", "z18", "z71")}

    def _imported(self, table: str, record: Any) -> AlephRow | None:
        if not record.legacy_row:
            return None
        parts = unpack(record.legacy_row)
        return AlephRow("", 0, self.formats[table].values(parts, lambda message: None), parts)

    def _changes(
        self, record: Any, row: AlephRow | None, read: Callable[[AlephRow], Values], fields: dict[str, str]
    ) -> Values:
        was = read(row) if row else {}
        return {
            column: getattr(record, name)
            for name, column in fields.items()
            if not row or was[name] != getattr(record, name)
        }

    def z20(self) -> Iterator[tuple[AlephRow | None, Values]]:
        for claim in Claim.objects.select_related("piece__issue").order_by("pk").iterator():
            row = self._imported("z20", claim)
            key = {} if row else self.keys.of("z30", claim.piece.issue.title_id, claim.piece_id, "ITEM_SEQUENCE")
            yield row, key | self._changes(claim, row, claim_values, {"sequence": "CLAIM_SEQUENCE", **_CLAIM_FIELDS})

    def z501(self) -> Iterator[tuple[AlephRow | None, Values]]:
        fields = {"sequence": "CLAIM_SEQUENCE", "print_date": "PRINT_DATE", "format": "PRINT_FORMAT", **_CLAIM_FIELDS}
        for claim in OrderClaim.objects.select_related("order").order_by("pk").iterator():
            row = self._imported("z501", claim)
            key = {} if row else self.keys.of("z68", claim.order.title_id, claim.order_id, "SEQUENCE")
            yield row, key | self._changes(claim, row, order_claim_values, fields)

    def z18(self) -> Iterator[tuple[AlephRow | None, Values]]:
        for one in (
            RoutingList.objects.select_related("subscription", "leader_reader", "leader_branch", "budget")
            .order_by("pk")
            .iterator()
        ):
            row, reader = self._imported("z18", one), one.leader_reader
            values = (
                {}
                if row
                else self.keys.of("z16", one.subscription.title_id, one.subscription_id, "COPY_SEQUENCE")
                | {"ROUT_SEQUENCE": one.sequence}
            )
            leader = (reader.code or f"R{reader.pk}") if reader else str(one.leader_branch or "LIBRARY")
            named = {
                "ID": leader,
                "BUDGET": one.budget.code if one.budget else "",
                "STATUS": "AC" if one.active else "NA",
                "LOAN": "Y" if one.loan else "N",
            }
            values |= {name: text for name, text in named.items() if not row or row[name].lower() != text.lower()}
            yield row, values | self._changes(one, row, list_values, _LIST_FIELDS)

    def z71(self) -> Iterator[tuple[AlephRow | None, Values]]:
        for entry in (
            LogEntry.objects.select_related("subscription", "order", "invoice__vendor").order_by("pk").iterator(2000)
        ):
            row = self._imported("z71", entry)
            values: Values = {"TRIGGERED": "N" if entry.pending else "Y"}
            if entry.show_from and entry.show_from != (entry.action_date or entry.open_date):  # postponed
                values["ACTION_DATE"] = entry.show_from
            if row:
                yield row, values
            elif key := self._entry_key(entry):
                at = timezone.localtime(entry.at)
                data = entry.system_note + (f"<<{entry.user_note}>>" if entry.user_note else "")
                said = {
                    "USER_NAME": entry.user_name,
                    "TYPE": entry.type,
                    "TEXT": entry.description,
                    "DATA": data,
                    "ACTION_DATE": entry.action_date,
                }
                yield (
                    None,
                    key
                    | said
                    | values
                    | {"OPEN_DATE": at.date(), "OPEN_HOUR": f"{at:%H%M}", "OPEN_SECOND": f"{at:%S%f}"[:4]},
                )
            else:
                self.report.skipped["log_entries_without_a_record"] += 1

    def _entry_key(self, entry: LogEntry) -> Values:
        sequence = f"{entry.open_date:%Y%m%d}{OWN_SEQUENCES + entry.pk % OWN_SEQUENCES}"
        if entry.invoice:
            vendor = entry.invoice.vendor
            return {
                "SEQUENCE_TYPE": "I",
                "VENDOR_CODE": vendor.code or f"V{vendor.pk}",
                "INVOICE_NUMBER": entry.invoice.number,
                "REC_SEQUENCE_2": sequence,
            }
        if not (record := entry.order or entry.subscription):
            return {}
        key = self.keys.of("z68" if entry.order else "z16", record.title_id, record.pk, "COPY_ORDER_SEQUENCE")
        return key | {"SEQUENCE_TYPE": "O" if entry.order else "C", "REC_SEQUENCE": sequence}

    def lines(self, table: str) -> Iterator[bytes]:
        fixed, file = self.formats[table], f"{table}.seqaa"
        for number, (row, values) in enumerate(getattr(self, table)(), 1):
            fresh = fixed.parts_of({"ALPHA": "L"} | {name: _text(value) for name, value in values.items()})
            parts = (
                [
                    new if name in values else old
                    for name, new, old in zip([*fixed.names, ""], fresh, row.parts, strict=True)
                ]
                if row
                else fresh
            )
            self.report.created[table] += 1
            yield fixed.join(parts, partial(self._report_cut, file, number))

    def _report_cut(self, file: str, line: int, field: str) -> None:
        self.report.warn(line, f"{field} was too long, and was cut.", file)


def export_aleph(folder: Path, report: Report) -> None:
    export = AlephExport(report)
    report.created = Counter(dict.fromkeys(export.formats, 0))
    for table in export.formats:
        write_file(folder / f"{table}.seqaa", export.lines(table))
