"""Writes lists as CSV or XLSX, so that no cell is ever taken for a formula."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal

from .errors import FormatError
from .translation import gettext as _
from .translation import grouped
from .words import printable

Rows = Iterable[Sequence[object]]
FORMULA_SIGNS = ("=", "+", "-", "@", "\t", "\r")
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_MOST_XLSX_ROWS = 1_048_576
_CHUNK_LENGTH = 65536
_COLUMN_LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
_COLUMN_WIDTH = 20


def _plain(value: object) -> object:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime):
        return value.isoformat(timespec="seconds")
    return value if value is None or isinstance(value, int | Decimal | date) else printable(str(value))


def guarded(value: object) -> object:
    return "'" + value if isinstance(value, str) and value.lstrip("' ").startswith(FORMULA_SIGNS) else value


def unguarded(text: str) -> str:
    """Takes off the apostrophe that our own CSV puts before a formula sign."""
    return text[1:] if text.startswith("'") and text.lstrip("' ").startswith(FORMULA_SIGNS) else text


def csv_chunks(rows: Rows) -> Iterator[str]:
    """The rows as CSV text, in pieces for streaming."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\r\n")
    for row in rows:
        writer.writerow([guarded(_plain(value)) for value in row])
        if buffer.tell() > _CHUNK_LENGTH:
            yield buffer.getvalue()
            buffer.seek(0)
            buffer.truncate()
    yield buffer.getvalue()


def xlsx_bytes(rows: Rows) -> bytes:
    from openpyxl import Workbook  # slow to import, and seldom needed
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet("List")
    sheet.freeze_panes = "A2"
    for number, row in enumerate(rows):
        if number == _MOST_XLSX_ROWS:
            raise FormatError(
                _("A workbook holds {most_xlsx_rows} rows at most. Filter the list, or use CSV.").format(
                    most_xlsx_rows=grouped(_MOST_XLSX_ROWS)
                )
            )
        cells = [WriteOnlyCell(sheet, _plain(value)) for value in row]  # type: ignore[arg-type]
        for cell in cells:
            if isinstance(cell.value, str):
                cell.data_type = "s"
            if number == 0:
                place = min(cells.index(cell), len(_COLUMN_LETTERS) - 1)
                sheet.column_dimensions[_COLUMN_LETTERS[place]].width = _COLUMN_WIDTH
        sheet.append(cells)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()
