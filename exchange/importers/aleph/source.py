"""What the steps of an Aleph import share."""

from collections.abc import Callable, Iterator
from datetime import date
from typing import Any, TypeVar

from acquisitions.models import Vendor
from core.errors import Refusal
from core.models import Title
from exchange.importers.records import Directory
from exchange.report import Report
from formats.aleph.tables import AlephFolder, AlephRow
from formats.errors import FormatError

T = TypeVar("T")


class Aleph:
    def __init__(self, folder: AlephFolder, report: Report, library: str) -> None:
        self.folder, self.report, self.library = folder, report, library
        self.directory = Directory(report)
        self.titles: dict[str, Title] = {}
        """By ADM number."""
        self.vendors: dict[str, Vendor] = {vendor.code: vendor for vendor in Vendor.objects.exclude(code="")}
        self.periods: dict[str, list[tuple[date, date]]] = {}
        """By subscription key, the times during which it ran."""
        self.sizes = {table: sum(path.stat().st_size for path in paths) for table, paths in folder.files.items()}
        self.bytes_done = 0

    def key(self, table: str, own: str) -> str:
        """Numbers are unique only within one ADM library, so its code is part of every key."""
        return f"{table}:{self.library}:{own}"

    def stored(self, table: str, rows: Any) -> dict[str, Any]:
        """The records imported from a table, now or before, by their key in it."""
        start = self.key(table, "")
        return {record.legacy_key[len(start) :]: record for record in rows.filter(legacy_key__startswith=start)}

    def each(self, table: str, read: Callable[[AlephRow], T | None]) -> Iterator[T]:
        """What `read` makes of each row. A row that it refuses is reported, never dropped in silence."""
        for row in self.folder.rows(table):
            try:
                if row.fault:
                    raise FormatError(row.fault)
                if (result := read(row)) is not None:
                    yield result
            except (FormatError, Refusal) as error:
                self.reject(row, error)

    def keyed(self, table: str, read: Callable[[AlephRow], tuple[str, T] | None]) -> dict[str, T]:
        found: dict[str, T] = {}

        def once(row: AlephRow) -> None:
            if pair := read(row):
                if pair[0] in found:
                    raise Refusal("An earlier row has the same key.")
                found[pair[0]] = pair[1]

        list(self.each(table, once))
        return found

    def reject(self, row: AlephRow, why: object) -> None:
        self.report.problem(row.line, why, row.file, [b" ".join(row.parts).decode(errors="replace")])

    def warn(self, row: AlephRow, message: str) -> None:
        self.report.warn(row.line, message, row.file)

    def vendor(self, row: AlephRow) -> Vendor | None:
        code = row["VENDOR_CODE"][:40]
        if code and code not in self.vendors:
            self.warn(row, f"Vendor {code} is not in Z70, so it is named by its code.")
            self.vendors[code] = self.directory.vendor(code, code=code)  # type: ignore[assignment]
        return self.vendors.get(code)

    def progress(self, more_bytes: int = 0) -> None:
        self.report.progress((self.bytes_done + more_bytes) / max(sum(self.sizes.values()), 1))

    def finished(self, tables: list[str]) -> None:
        self.bytes_done += sum(self.sizes.get(table, 0) for table in tables)
        self.progress()
