"""Z71, usually the largest table by far: streamed, and written without building models."""

from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone

from acquisitions.models import Invoice, Order
from actionlog.models import LogEntry, LogType
from actionlog.receivers import ABOUT, about
from actionlog.types import OWN_TYPES
from core.bulk import batches, insert_rows
from core.errors import Refusal
from formats.aleph.fixed import pack, unpack
from formats.aleph.tables import AlephRow
from serials.services.records import SUBSCRIPTIONS

from .source import Aleph

_COLUMNS = [
    "legacy_key",
    "legacy_row",
    "show_from",
    "type",
    "description",
    "at",
    "user_name",
    "system_note",
    "user_note",
    "action_date",
]
_LONG_OVERDUE = timedelta(365)
OWN_SEQUENCES = 5_000_000  # after the date Aleph counts from 0000001, so our export keeps to the upper half
_BATCH = 5000
_FLAG = -2  # TRIGGERED, among a row's parts


def split_data(data: str) -> tuple[str, str]:
    """Z71-DATA is `system note<<user note>>`."""
    system, _mark, user = data.partition("<<")
    return system.strip(), user.removesuffix(">>").strip()


class LogLoader:
    def __init__(self, aleph: Aleph) -> None:
        self.aleph, self.zone, self.today = aleph, timezone.get_current_timezone(), timezone.localdate()
        self.types = dict(LogType.objects.values_list("code", "description"))
        self.parents = {"C" + key: about(record) for key, record in aleph.stored("z16", SUBSCRIPTIONS).items()}
        self.parents |= {
            "O" + key: about(record)
            for key, record in aleph.stored("z68", Order.objects.select_related("title")).items()
        }
        self.parents |= {
            f"I{one.vendor.code} {one.number}": about(one)
            for one in Invoice.objects.select_related("vendor").iterator()
        }
        self.orphans: set[str] = set()
        self.long_overdue = 0

    def _type(self, row: AlephRow) -> str:
        code, text = row.key("TYPE").zfill(2)[:2], row["TEXT"][:200]
        if code in OWN_TYPES and text not in (self.types[code], OWN_TYPES[code]):
            # A site's own type under one of our codes moves aside: 40 to 53 become L0 to LD.
            self.aleph.report.notice(
                row.file, f"Local log type {code} has a code that is used here, and became L{int(code) - 40:X}."
            )
            code = f"L{int(code) - 40:X}"
        if code not in self.types:
            self.types[code] = LogType.objects.create(code=code, description=text or code).description
            self.aleph.report.created["log_types"] += 1
        return code

    def _time(self, row: AlephRow) -> datetime:
        day, clock, seconds = row.date("OPEN_DATE"), row.number("OPEN_HOUR") or 0, row.number("OPEN_SECOND") or 0
        year, month, number = (day.year, day.month, day.day) if day else (1900, 1, 1)
        return datetime(
            year,
            month,
            number,
            min(clock // 100, 23),
            min(clock % 100, 59),
            min(seconds // 100, 59),
            seconds % 100 * 10_000,
            self.zone,
        )

    def read(self, row: AlephRow) -> tuple[Any, ...]:
        kind = row["SEQUENCE_TYPE"]
        if kind == "I":
            parent = f"I{row.key('VENDOR_CODE')} {row.key('INVOICE_NUMBER')}"
            key = f"{parent} {row.key('REC_SEQUENCE_2')}"
        elif kind in ("C", "O"):
            parent = row.key("SEQUENCE_TYPE", "DOC_NUMBER", "COPY_ORDER_SEQUENCE")
            key = parent + row.key("REC_SEQUENCE")
        else:
            raise Refusal(f"The entry's sequence type is “{kind}”, not C, O or I.")
        at, action_date = self._time(row), row.date("ACTION_DATE")
        show_from = action_date or at.date() if row["TRIGGERED"] == "N" else None
        self.long_overdue += bool(show_from and show_from < self.today - _LONG_OVERDUE)
        if not (record := self.parents.get(parent)):
            record = (f"Aleph {parent}"[:300], *[None] * 6)
            if parent not in self.orphans:
                self.orphans.add(parent)
                self.aleph.warn(row, f"The record {parent} is not in Z16, Z68 or Z77. Its entries are kept without it.")
        code = self._type(row)
        said = (
            row["TEXT"][:200] or self.types[code],
            at,
            row["USER_NAME"][:150],
            *split_data(row["DATA"]),
            action_date,
        )
        return row, (self.aleph.key("z71", key[:150]), pack(row.parts), show_from, code, *said, *record)

    def _written_here(self, rows: list[tuple[Any, ...]]) -> set[str]:
        """The keys of the rows that our own export made of entries that are still here."""
        at = _COLUMNS.index("at")
        ours = (values for _row, values in rows if values[0][-7] >= "5" and values[0][-7:].isdecimal())
        numbered = {int(values[0][-7:]) - OWN_SEQUENCES: (values[0], values[at]) for values in ours}
        entries = LogEntry.objects.filter(pk__in=numbered, legacy_key=None).values_list("pk", "at")
        return {numbered[pk][0] for pk, time in entries if abs(time - numbered[pk][1]) < timedelta(seconds=1)}

    @transaction.atomic
    def store(self, rows: list[tuple[Any, ...]]) -> None:
        known = LogEntry.objects.filter(legacy_key__in=[values[0] for _row, values in rows])
        stored, new = {key: bytes(packed or b"") for key, packed in known.values_list("legacy_key", "legacy_row")}, []
        own = self._written_here(rows)
        for row, values in rows:
            key, packed, show_from = values[:3]
            if key in own:
                self.aleph.report.skipped["log_entries_made_here"] += 1
            elif key not in stored:
                stored[key] = packed
                new.append(values)
            elif stored[key] != packed and unpack(stored[key])[:_FLAG] != row.parts[:_FLAG]:
                self.aleph.reject(row, "An entry with this key says something else, and an entry is never rewritten.")
            elif stored[key] != packed and unpack(stored[key])[_FLAG] != row.parts[_FLAG]:
                self.aleph.report.updated["log_entries"] += LogEntry.objects.filter(legacy_key=key).update(
                    legacy_row=packed, show_from=show_from
                )
        insert_rows(LogEntry, _COLUMNS + ABOUT, new)
        self.aleph.report.created["log_entries"] += len(new)


def load_log(aleph: Aleph) -> None:
    if "z71" not in aleph.sizes:
        return
    loader = LogLoader(aleph)
    for number, rows in enumerate(batches(aleph.each("z71", loader.read), _BATCH), 1):
        loader.store(rows)
        aleph.progress(min(number * _BATCH * 2319, aleph.sizes["z71"]))
    if loader.long_overdue:
        aleph.report.notice(
            aleph.folder.files["z71"][0].name, f"Open messages that are over a year old: {loader.long_overdue}."
        )
