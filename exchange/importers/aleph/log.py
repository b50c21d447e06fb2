"""Loads the log from Z71. It is usually the largest table by far, so it is streamed and no models are built."""

from datetime import date, datetime, timedelta
from string import ascii_uppercase, digits
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions.models import Invoice, Order
from actionlog.models import LogEntry, LogType
from actionlog.receivers import ABOUT, about
from actionlog.types import OWN_TYPES
from core.bulk import insert_rows
from core.errors import Refusal
from core.pacing import paced
from formats.aleph.fixed import pack, unpack
from formats.aleph.tables import AlephRow
from serials.services.records import SUBSCRIPTIONS

from .source import Aleph

# An entry is a plain tuple of these columns, since an object for each of a million rows is slow.
_COLUMNS = (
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
    *ABOUT,
)
_KEY = _COLUMNS.index("legacy_key")
_PACKED_ROW = _COLUMNS.index("legacy_row")
_SHOW_FROM = _COLUMNS.index("show_from")
_AT = _COLUMNS.index("at")
_Entry = tuple[Any, ...]

OWN_SEQUENCES = 5_000_000  # after the date Aleph counts from 0000001, so our export keeps to the upper half
_COUNTER_DIGITS = len(str(OWN_SEQUENCES))
_FIRST_OWN_DIGIT = str(OWN_SEQUENCES)[0]
_FIRST_OWN_TYPE = 40
_LONG_OVERDUE = timedelta(365)
_UNKNOWN_DAY = date(1900, 1, 1)
_NO_LINKS = (None,) * (len(ABOUT) - 1)  # all but the label
_BATCH = 5000
_ROW_BYTES = 2319  # a fixed-width row with its line end
_FLAG = -2  # TRIGGERED, among a row's parts


def split_data(data: str) -> tuple[str, str]:
    """The two notes in Z71-DATA, which is `system note<<user note>>`."""
    system, _mark, user = data.partition("<<")
    return system.strip(), user.removesuffix(">>").strip()


def _parents(aleph: Aleph) -> dict[str, tuple[Any, ...]]:
    """The ABOUT columns of each record that can have entries, by the way Z71's key begins for it."""
    parents = {}
    for key, subscription in aleph.stored("z16", SUBSCRIPTIONS).items():
        parents[f"C{key}"] = about(subscription)
    for key, order in aleph.stored("z68", Order.objects.select_related("title")).items():
        parents[f"O{key}"] = about(order)
    for invoice in Invoice.objects.select_related("vendor").iterator():
        parents[f"I{invoice.vendor.code} {invoice.number}"] = about(invoice)
    return parents


class LogLoader:
    """Turns Z71 rows into log entries, and stores them a batch at a time."""

    def __init__(self, aleph: Aleph) -> None:
        self.aleph = aleph
        self.zone = timezone.get_current_timezone()
        self.today = timezone.localdate()
        self.types = dict(LogType.objects.values_list("code", "description"))
        self.parents = _parents(aleph)
        self.orphans: set[str] = set()
        self.long_overdue = 0

    def _type(self, row: AlephRow) -> str:
        """The code of the row's log type, which is made if it is new."""
        code = row.key("TYPE").zfill(2)[:2]
        text = row["TEXT"][:200]
        if code in OWN_TYPES and text not in (self.types[code], OWN_TYPES[code]):
            # A site's own type under one of our codes moves aside: 40 becomes L0, and 50 LA.
            moved = "L" + (digits + ascii_uppercase)[int(code) - _FIRST_OWN_TYPE]
            message = _("Local log type {code} has a code that is used here, and became {moved}.").format(
                code=code, moved=moved
            )
            self.aleph.report.notice(row.file, message)
            code = moved
        if code not in self.types:
            self.types[code] = LogType.objects.create(code=code, description=text or code).description
            self.aleph.report.created["log_types"] += 1
        return code

    def _time(self, row: AlephRow) -> datetime:
        day = row.date("OPEN_DATE") or _UNKNOWN_DAY
        clock = row.number("OPEN_HOUR") or 0  # HHMM
        hundredths = row.number("OPEN_SECOND") or 0
        hour = min(clock // 100, 23)
        minute = min(clock % 100, 59)
        second = min(hundredths // 100, 59)
        microsecond = hundredths % 100 * 10_000
        return datetime(day.year, day.month, day.day, hour, minute, second, microsecond, self.zone)

    def _about_orphan(self, row: AlephRow, parent: str) -> tuple[Any, ...]:
        """The ABOUT columns of an entry whose record is gone."""
        if parent not in self.orphans:
            self.orphans.add(parent)
            self.aleph.warn(
                row,
                _("The record {parent} is not in Z16, Z68 or Z77. Its entries are kept without it.").format(
                    parent=parent
                ),
            )
        return f"Aleph {parent}"[:300], *_NO_LINKS

    def read(self, row: AlephRow) -> tuple[AlephRow, _Entry]:
        """The row with its entry. This runs for every row, so it makes as few calls as it can."""
        kind = row["SEQUENCE_TYPE"]
        if kind == "I":
            parent = f"I{row.key('VENDOR_CODE')} {row.key('INVOICE_NUMBER')}"
            key = f"{parent} {row.key('REC_SEQUENCE_2')}"
        elif kind in ("C", "O"):
            parent = row.key("SEQUENCE_TYPE", "DOC_NUMBER", "COPY_ORDER_SEQUENCE")
            key = parent + row.key("REC_SEQUENCE")
        else:
            raise Refusal(_("The entry's sequence type is “{kind}”, not C, O or I.").format(kind=kind))
        at = self._time(row)
        action_date = row.date("ACTION_DATE")
        show_from = None
        if row["TRIGGERED"] == "N":  # a message that is still open
            show_from = action_date or at.date()
            if show_from < self.today - _LONG_OVERDUE:
                self.long_overdue += 1
        about_columns = self.parents.get(parent) or self._about_orphan(row, parent)
        code = self._type(row)
        system_note, user_note = split_data(row["DATA"])
        entry = (
            self.aleph.key("z71", key[:150]),
            pack(row.parts),
            show_from,
            code,
            row["TEXT"][:200] or self.types[code],
            at,
            row["USER_NAME"][:150],
            system_note,
            user_note,
            action_date,
        )
        return row, entry + about_columns

    def _written_here(self, rows: list[tuple[AlephRow, _Entry]]) -> set[str]:
        """The keys of the rows that our own export made of entries that are still here."""
        by_pk = {}
        for _row, entry in rows:
            key = entry[_KEY]
            if key[-_COUNTER_DIGITS] >= _FIRST_OWN_DIGIT and key[-_COUNTER_DIGITS:].isdecimal():
                pk = int(key[-_COUNTER_DIGITS:]) - OWN_SEQUENCES
                by_pk[pk] = entry
        made_here = LogEntry.objects.filter(pk__in=by_pk, legacy_key=None)
        keys = set()
        for pk, at in made_here.values_list("pk", "at"):
            if abs(at - by_pk[pk][_AT]) < timedelta(seconds=1):
                keys.add(by_pk[pk][_KEY])
        return keys

    def _take_change(self, row: AlephRow, entry: _Entry, stored_row: bytes) -> None:
        """Of an entry that is here already, only the flag that opens or closes its message may change."""
        stored_parts = unpack(stored_row)
        if stored_parts[:_FLAG] != row.parts[:_FLAG]:
            self.aleph.reject(row, _("An entry with this key says something else, and an entry is never rewritten."))
        elif stored_parts[_FLAG] != row.parts[_FLAG]:
            stored = LogEntry.objects.filter(legacy_key=entry[_KEY])
            updated = stored.update(legacy_row=entry[_PACKED_ROW], show_from=entry[_SHOW_FROM])
            self.aleph.report.updated["log_entries"] += updated

    @transaction.atomic
    def store(self, rows: list[tuple[AlephRow, _Entry]]) -> None:
        """Inserts the entries of a batch that are not here yet."""
        known = LogEntry.objects.filter(legacy_key__in=[entry[_KEY] for _row, entry in rows])
        stored = {key: bytes(packed or b"") for key, packed in known.values_list("legacy_key", "legacy_row")}
        written_here = self._written_here(rows)
        new = []
        for row, entry in rows:
            key = entry[_KEY]
            if key in written_here:
                self.aleph.report.skipped["log_entries_made_here"] += 1
            elif key not in stored:
                stored[key] = entry[_PACKED_ROW]
                new.append(entry)
            elif stored[key] != entry[_PACKED_ROW]:
                self._take_change(row, entry, stored[key])
        insert_rows(LogEntry, _COLUMNS, new)
        self.aleph.report.created["log_entries"] += len(new)


def load_log(aleph: Aleph) -> None:
    if "z71" not in aleph.sizes:
        return
    loader = LogLoader(aleph)
    entries = aleph.each("z71", loader.read)
    loaded = 0
    for rows in paced(entries, _BATCH):
        loader.store(rows)
        loaded += len(rows)
        aleph.progress(min(loaded * _ROW_BYTES, aleph.sizes["z71"]))
    if loader.long_overdue:
        file = aleph.folder.files["z71"][0].name
        aleph.report.notice(
            file, _("Open messages that are over a year old: {count}.").format(count=loader.long_overdue)
        )
