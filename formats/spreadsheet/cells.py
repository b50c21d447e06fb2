"""The rows of a CSV, XLSX, XLS or ODS file as text."""

import csv
from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from formats.archives import check_zip
from formats.errors import FormatError
from formats.limits import LARGEST_WORKBOOK, LONGEST_LINE, MEGABYTE, MOST_CELLS
from formats.sheets import unguarded
from formats.spreadsheet.extent import check_extent
from formats.text import text_lines
from formats.translation import gettext as _
from formats.translation import grouped
from formats.words import printable

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

Row = tuple[int, list[str] | FormatError]
Score = Callable[[list[str]], int]
"""How much a row looks like the header."""

SEPARATORS = ",;\t|"
HEADER_WITHIN = 30
_ZIP_SIGNATURE = b"PK\x03\x04"  # XLSX and ODS
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
csv.field_size_limit(LONGEST_LINE)


def delimited_rows(lines: Iterable[str], separator: str) -> Iterator[Row]:
    """Each row with the line on which it begins. A row that does not parse comes as its fault."""
    taken: list[str] = []

    def remembering() -> Iterator[str]:
        for line in lines:
            taken.append(line)
            yield line

    reader = csv.reader(remembering(), delimiter=separator, strict=True, skipinitialspace=True)
    while True:
        start = reader.line_num + 1
        taken.clear()
        try:
            yield start, next(reader)
        except StopIteration:
            return
        except csv.Error:
            if len(taken) == 1 and taken[0].count('"') % 2 == 0:  # blanks or words after a closing quote
                yield start, next(csv.reader([taken[0].rstrip("\r\n")], delimiter=separator, skipinitialspace=True), [])
            else:
                message = _("A quotation mark is opened here and not closed.")
                if len(taken) > 1:
                    message = _(
                        "A quotation mark is opened here and not closed; lines {first} to {last} were not read."
                    ).format(first=start, last=reader.line_num)
                yield start, FormatError(message, start)


def _best(rows: Iterator[Row], score: Score) -> int:
    return max((score(cells) for _line, cells in islice(rows, HEADER_WITHIN) if isinstance(cells, list)), default=0)


def _text_rows(path: Path, encoding: str, score: Score) -> Iterator[Row]:
    head = list(islice(text_lines(path, encoding), HEADER_WITHIN))

    def merit(separator: str) -> tuple[int, int]:
        return _best(delimited_rows(head, separator), score), "".join(head).count(separator)

    separator = max(SEPARATORS, key=merit)
    for line, cells in delimited_rows(text_lines(path, encoding), separator):
        yield line, [_unwrapped(cell) for cell in cells] if isinstance(cells, list) else cells


def _unwrapped(cell: str) -> str:
    cell = printable(cell).replace("\r\n", "\n").strip().strip("\u200b")
    if cell.startswith('="') and cell.endswith('"'):  # ="0123" keeps zeros in Excel
        return cell[2:-1]
    return unguarded(cell)


def _cell_text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime | date):
        return value.isoformat()[:10]
    if isinstance(value, float):
        text = f"{value:.15g}"
        return text + "0" if len(text.partition(".")[2]) == 3 else text  # so that 1.234 is not read as a thousand
    return printable(str(value)).replace("\r\n", "\n").strip()


def _sheet_rows(sheet: "CalamineSheet") -> Iterator[Row]:
    if sheet.height * sheet.width > MOST_CELLS:
        raise FormatError(_("A sheet has more than {most_cells} cells.").format(most_cells=grouped(MOST_CELLS)))
    if not sheet.height:
        return
    for line, row in enumerate(sheet.iter_rows(), 1):
        yield line, list(map(_cell_text, row))


def _workbook_rows(path: Path, score: Score, passed_over: set[str]) -> Iterator[Row]:
    from python_calamine import CalamineWorkbook

    try:
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
        sheets = [book.get_sheet_by_name(name) for name in book.sheet_names]
    except BaseException as error:  # on damaged files the reader can panic, which is no Exception
        if isinstance(error, KeyboardInterrupt | SystemExit):
            raise
        raise FormatError(_("The workbook cannot be read: {error}").format(error=error)) from None
    scores = [_best(_sheet_rows(sheet), score) for sheet in sheets]
    if len([best for best in scores if best > 1 and best == max(scores)]) > 1:
        raise FormatError(_("More than one sheet of the workbook has these columns. Save each as a file of its own."))
    if sheets:
        chosen = sheets[scores.index(max(scores))]
        passed_over |= {sheet.name for sheet in sheets if sheet is not chosen and sheet.height > 1}
        yield from _sheet_rows(chosen)


def is_workbook(path: Path) -> bool:
    """Whether the file is XLSX, XLS or ODS. A workbook that is too large is refused."""
    with path.open("rb") as file:
        head = file.read(8)
    if head.startswith(_ZIP_SIGNATURE):
        check_zip(path, LARGEST_WORKBOOK)
        check_extent(path)
    elif head.startswith(_XLS_SIGNATURE) and path.stat().st_size > LARGEST_WORKBOOK:
        raise FormatError(_("The workbook is larger than {size} MB.").format(size=LARGEST_WORKBOOK // MEGABYTE))
    return head.startswith((_ZIP_SIGNATURE, _XLS_SIGNATURE))


def read_cells(path: Path, encoding: str, score: Score, passed_over: set[str]) -> Iterator[Row]:
    """Streams rows. With no encoding the file is a workbook, and its other sheets' names go into `passed_over`."""
    return _text_rows(path, encoding, score) if encoding else _workbook_rows(path, score, passed_over)
