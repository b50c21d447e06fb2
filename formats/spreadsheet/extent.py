"""Measures a zipped workbook's sheets before they are read.

The reader takes memory for every cell between a sheet's corners, filled or not, so one stray cell costs gigabytes.
"""

import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from formats.errors import FormatError
from formats.limits import MEGABYTE, MOST_CELLS
from formats.translation import gettext as _
from formats.translation import grouped

_FEW_CELLS = 2_000_000
_MOST_EMPTY_FOR_EACH_FILLED = 50
_XLSX_TAG = re.compile(rb"<(?:\w+:)?(row|c|v|is)\b([^<>]*)>")
_XLSX_PLACE = re.compile(rb"""\br\s*=\s*["']\$?([A-Za-z]{0,9})\$?([0-9]{1,12})""")
_ODS_TAG = re.compile(rb"<\w+:(table|table-row|table-cell|covered-table-cell)(?=[\s/>])([^<>]*)>")
_ODS_REPEATS = re.compile(rb"""-repeated\s*=\s*["']([0-9]{1,12})""")


@dataclass
class _Extent:
    rows: int = 0
    columns: int = 0
    filled: int = 0

    def reach(self, row: int, column: int) -> None:
        self.rows = max(self.rows, row)
        self.columns = max(self.columns, column)
        self.filled += 1

    def check(self) -> None:
        if self.rows * self.columns > min(max(_FEW_CELLS, self.filled * _MOST_EMPTY_FOR_EACH_FILLED), MOST_CELLS):
            raise FormatError(
                _(
                    "A sheet reaches row {rows} and column {columns}, which is too many cells. "
                    "Delete any stray cell outside the table, or save it as CSV."
                ).format(rows=grouped(self.rows), columns=grouped(self.columns))
            )


def _tags(file: IO[bytes], pattern: re.Pattern[bytes]) -> Iterator[tuple[bytes, bytes]]:
    unfinished = b""
    while block := file.read(MEGABYTE):
        whole, end, unfinished = (unfinished + block).rpartition(b">")
        yield from pattern.findall(whole + end)


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + letter - ord("A") + 1
    return number


def _check_xlsx_sheet(file: IO[bytes]) -> None:
    extent = _Extent()
    row = column = 0
    for name, attributes in _tags(file, _XLSX_TAG):
        if name in (b"v", b"is"):
            extent.reach(row, column)
        elif place := _XLSX_PLACE.search(attributes):
            row, column = int(place[2]), _column_number(place[1])
        elif name == b"row":
            row, column = row + 1, 0
        else:
            column += 1
    extent.check()


def _check_ods_sheets(file: IO[bytes]) -> None:
    extent = _Extent()
    row = column = 0
    for name, attributes in _tags(file, _ODS_TAG):
        repeats = _ODS_REPEATS.search(attributes)
        count = int(repeats[1]) if repeats else 1
        if name == b"table":
            extent.check()
            extent = _Extent()
            row = 0
        elif name == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value-type" in attributes:
                extent.reach(row, column)
    extent.check()


def check_extent(path: Path) -> None:
    """Refuses a sheet that is too large, or nearly all empty. A damaged zip is left for the reader to name."""
    with (
        suppress(zipfile.BadZipFile, zlib.error, NotImplementedError, RuntimeError, EOFError),
        zipfile.ZipFile(path) as book,
    ):
        for name in book.namelist():
            if name == "content.xml" or "worksheets/" in name.lower():
                check = _check_ods_sheets if name == "content.xml" else _check_xlsx_sheet
                with book.open(name) as file:
                    check(file)
