"""What the steps of an Aleph import share."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from pathlib import Path
from typing import TypeVar

from django.db import models
from django.utils.translation import gettext as _

from acquisitions.models import Vendor
from core.errors import Refusal
from core.models import Title
from exchange.importers.directory import Directory
from exchange.importers.records import legacy_key_of
from exchange.report import Report
from formats.aleph.tables import AlephFolder, AlephRow
from formats.errors import FormatError

T = TypeVar("T")
M = TypeVar("M", bound=models.Model)


def _total_size(paths: Iterable[Path]) -> int:
    return sum(path.stat().st_size for path in paths)


class Aleph:
    """One import under way: its tables, its report, and what earlier steps have loaded."""

    def __init__(self, folder: AlephFolder, report: Report, library: str) -> None:
        self.folder = folder
        self.report = report
        self.library = library
        self.directory = Directory(report)
        self.titles: dict[str, Title] = {}
        """By ADM number."""
        self.vendors: dict[str, Vendor] = {vendor.code: vendor for vendor in Vendor.objects.exclude(code="")}
        self.periods: dict[str, list[tuple[date, date]]] = {}
        """By subscription key, the times during which it ran."""
        self.sizes = {table: _total_size(paths) for table, paths in folder.files.items()}
        """In bytes, for each table that the folder has."""
        self.bytes_done = 0

    def key(self, table: str, own: str) -> str:
        """The legacy key of a row. It names the ADM library, since numbers are unique only within one."""
        return f"{table}:{self.library}:{own}"

    def stored(self, table: str, rows: models.QuerySet[M] | models.Manager[M]) -> dict[str, M]:
        """The records imported from a table, now or before, by their key in it."""
        start = self.key(table, "")
        records = rows.filter(legacy_key__startswith=start)
        return {legacy_key_of(record).removeprefix(start): record for record in records}

    def each(self, table: str, read: Callable[[AlephRow], T | None]) -> Iterator[T]:
        """What `read` makes of each row. A row that it refuses is reported, never dropped in silence."""
        for row in self.folder.rows(table):
            try:
                if row.fault:
                    raise FormatError(row.fault)
                result = read(row)
                if result is not None:
                    yield result
            except (FormatError, Refusal) as error:
                self.reject(row, error)

    def apply(self, table: str, take: Callable[[AlephRow], None]) -> None:
        """Calls `take` on each row, and reports those that it refuses."""
        list(self.each(table, take))

    def keyed(self, table: str, read: Callable[[AlephRow], tuple[str, T] | None]) -> dict[str, T]:
        """The keys and values that `read` makes of the rows. A row that repeats a key is refused."""
        found: dict[str, T] = {}

        def add(row: AlephRow) -> None:
            pair = read(row)
            if not pair:
                return
            key, value = pair
            if key in found:
                raise Refusal(_("An earlier row has the same key."))
            found[key] = value

        self.apply(table, add)
        return found

    def reject(self, row: AlephRow, why: object) -> None:
        text = b" ".join(row.parts).decode(errors="replace")
        self.report.problem(row.line, why, row.file, [text])

    def warn(self, row: AlephRow, message: str) -> None:
        self.report.warn(row.line, message, row.file)

    def vendor(self, row: AlephRow) -> Vendor | None:
        """The vendor that a row names, which is made if Z70 did not have it."""
        code = row["VENDOR_CODE"][:40]
        if code and code not in self.vendors:
            self.warn(row, _("Vendor {code} is not in Z70, so it is named by its code.").format(code=code))
            self.vendors[code] = self.directory.vendor(code, code=code)  # type: ignore[assignment]
        return self.vendors.get(code)

    def progress(self, more_bytes: int = 0) -> None:
        """Reports the share done: the finished tables, and `more_bytes` of the present one."""
        total = max(sum(self.sizes.values()), 1)
        self.report.progress((self.bytes_done + more_bytes) / total)

    def finished(self, tables: Iterable[str]) -> None:
        self.bytes_done += sum(self.sizes.get(table, 0) for table in tables)
        self.progress()
