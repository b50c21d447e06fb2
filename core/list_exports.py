"""Writes a list's rows as CSV or XLSX, to a file or to the browser."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, ClassVar

from django.db.models import QuerySet
from django.http import HttpResponseBase, StreamingHttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from formats.sheets import XLSX_TYPE, csv_chunks, xlsx_bytes

from .batches import batches
from .english import english
from .errors import Refusal
from .files import write_file
from .names import Names, names_in
from .pdf import file_response

_ROWS_AT_A_TIME = 2000


def _follow(record: object, path: str) -> object:
    """The value at a dotted path, or None where the path breaks off."""
    value = record
    for name in path.split("."):
        if value is None:
            return None
        value = getattr(value, name)
    return timezone.localtime(value) if isinstance(value, datetime) else value


def _with_mark(chunks: Iterable[str]) -> Iterator[str]:
    yield "\ufeff"  # without it Excel reads UTF-8 as a Western code page
    yield from chunks


class Exportable:
    """The part of a `Listing` that exports."""

    name: ClassVar[str] = ""
    """Names the list's files, and the list itself to the `export` command."""
    columns: Names = ()
    """Each is `header` or `header=dotted.path`. A list with none has no export."""
    export_order: Sequence[str] = ()
    """For the command, where it differs from the page's."""

    def decorate_export(self, records: list[Any]) -> None:
        """Add to a batch of records what the columns name and the query does not bring."""

    def export_rows(self, rows: QuerySet) -> Iterator[Sequence[object]]:
        """The headers, and then the values of each record."""
        headers = []
        paths = []
        for column in names_in(self.columns):
            header, _equals, path = column.partition("=")
            headers.append(header)
            paths.append(path or header)
        yield headers
        for records in batches(rows.iterator(_ROWS_AT_A_TIME), _ROWS_AT_A_TIME):
            self.decorate_export(records)
            for record in records:
                yield [_follow(record, path) for path in paths]

    def export_records(self, rows: QuerySet) -> list[dict[str, object]]:
        with english():
            headers, *values = self.export_rows(rows)
        return [dict(zip(map(str, headers), row, strict=True)) for row in values]

    def write(self, rows: QuerySet, path: Path) -> None:
        if path.suffix.lower() == ".xlsx":
            write_file(path, [xlsx_bytes(self.export_rows(rows))])
        elif path.suffix.lower() == ".csv":
            write_file(path, (chunk.encode() for chunk in csv_chunks(self.export_rows(rows))))
        else:
            raise Refusal(_("“{name}” should end in .csv or .xlsx.").format(name=path.name))

    def download(self, rows: QuerySet, kind: str) -> HttpResponseBase:
        name = f"{self.name}-{timezone.localdate()}"
        if kind == "xlsx":
            with english():
                return file_response(f"{name}.xlsx", xlsx_bytes(self.export_rows(rows)), XLSX_TYPE)
        headers = {"Content-Disposition": content_disposition_header(True, f"{name}.csv")}
        chunks = _with_mark(csv_chunks(self.export_rows(rows)))
        return StreamingHttpResponse(chunks, "text/csv; charset=utf-8", headers=headers)
