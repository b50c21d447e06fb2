"""Finds Aleph's tables in a folder and streams their rows, fixed-width or delimited."""

import re
import tomllib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from itertools import islice
from pathlib import Path

from formats.errors import FormatError
from formats.spreadsheet.cells import SEPARATORS, Row, delimited_rows
from formats.spreadsheet.dates import readings
from formats.text import byte_lines, encoding_doubts, find_encoding, text_lines
from formats.translation import gettext as _
from formats.words import printable

from .fixed import FixedWidth, Notice
from .layouts import KEYS, LAYOUTS, Layout, column_name, read_copybook

COLUMN_MAP = "columns.toml"
_COPYBOOKS = (".cpy", ".copybook")
_TABLE = re.compile(r"(?<![a-z0-9])(z\d{2,3})(?![0-9])")
_SPOOLED = re.compile(r"[-\s|,;]*|\d+ rows? selected\.?|SQL>.*", re.I)
_KEPT_WHOLE = ("z20", "z501", "z18", "z71")


@dataclass(slots=True)
class AlephRow:
    file: str
    line: int
    values: dict[str, str]
    parts: list[bytes]
    """The fields' own bytes, for the tables that are written back."""
    fault: str = ""

    def __getitem__(self, name: str) -> str:
        return self.values.get(name, "")

    def date(self, name: str) -> date | None:
        return read_date(self.values.get(name, ""), name)

    def number(self, name: str) -> int | None:
        text = self[name].strip()
        if text and not (text.isascii() and text.isdigit() and len(text) < 16):
            raise FormatError(_("{name} should be a number, not “{text}”.").format(name=name, text=text))
        return int(text) if text else None

    def key(self, *names: str) -> str:
        """The named fields joined into one key. Each must be filled."""
        for name in names:
            if not self.values.get(name):
                raise FormatError(_("The row has no {name}, alone or as part of its key.").format(name=name))
        return "".join([self.values[name] for name in names])


@lru_cache(maxsize=20_000)
def read_date(text: str, name: str) -> date | None:
    """The date in a field; None for blanks or zeros. `name` is the field's, for the message."""
    if not text.strip("0 "):
        return None
    if len(text) == 8 and text.isdecimal() and int(text[0]) >= 3:
        return date(2999, 12, 31)  # staff write 99991231 for "never"
    found = set(readings(text).values()) if len(text) > 7 else set()
    if len(found) != 1:
        raise FormatError(_("{name} should be a date as YYYYMMDD, not “{text}”.").format(name=name, text=text))
    return found.pop()


def _split_key(name: str, text: str, layout: Layout) -> dict[str, str]:
    if re.fullmatch(r"\s*\d([.,]\d+)?E\+?\d+\s*", text, re.I):
        raise FormatError(
            _("{name} is “{text}”: a spreadsheet has shortened it. Export the table again as text.").format(
                name=name, text=text
            )
        )
    width = sum(item.width for item in layout)
    numeric = all(item.numeric for item in layout)
    if numeric and not (text.strip().isdigit() and text.isascii() and len(text.strip()) <= width):
        raise FormatError(_("{name} should be {width} digits, not “{text}”.").format(name=name, width=width, text=text))
    if not numeric and len(text.strip()) == layout[-1].width and layout[-1].numeric:
        text = text.strip().rjust(width)  # an export trimmed the blank parts away
    if numeric:
        text = text.strip().zfill(width)
    parts = {}
    start = 0
    for item in layout:
        end = start + item.width
        parts[item.name] = text[start:end].strip()
        start = end
    return parts


class AlephFolder:
    """The files of an Aleph export, by the table that each holds."""

    def __init__(
        self, folder: Path, notice: Callable[[str, str], None], column_map: Path | None = None, encoding: str = ""
    ) -> None:
        self.notice = notice
        self.encoding = encoding
        self.files: dict[str, list[Path]] = {}
        self.copybooks: dict[str, Path] = {}
        for path in sorted(path for path in folder.iterdir() if path.is_file() and not path.name.startswith(".")):
            table = "" if path.name == COLUMN_MAP else self._table_of(path)
            if table and path.suffix.lower() in _COPYBOOKS:
                self.copybooks[table] = path
            elif table:
                self.files.setdefault(table, []).append(path)
            elif path.name != COLUMN_MAP:
                notice(path.name, _("This is none of the Aleph tables that are read, so it was left out."))
        self.renamed = _read_column_map(column_map or folder / COLUMN_MAP, required=bool(column_map))

    def _table_of(self, path: Path) -> str:
        with path.open("rb") as file:
            head = file.read(200).replace(b"\0", b"").decode("latin-1")
        named = _TABLE.search(path.name.lower()) or _TABLE.search(head.lower())
        return named[1] if named and named[1] in KEYS else ""

    def rows(self, table: str) -> Iterator[AlephRow]:
        for path in self.files.get(table, ()):
            try:
                yield from self._rows_of(table, path)
            except FormatError as error:
                yield AlephRow(path.name, error.line, {}, [], str(error))

    def _rows_of(self, table: str, path: Path) -> Iterator[AlephRow]:
        def notice(message: str) -> None:
            self.notice(path.name, message)

        known = {*KEYS[table], *self.renamed.get(table, ())}
        for layout in KEYS[table].values():
            known.update(item.name for item in layout)
        for number, line in enumerate(islice(byte_lines(path), 10), 1):
            text = line.decode("latin-1")
            separator = max(SEPARATORS, key=text.count)
            if known & {column_name(table, cell) for cell in text.split(separator)}:
                return self._delimited(table, path, separator, number, notice)
        return self._fixed(table, path, notice)

    def _fixed(self, table: str, path: Path, notice: Notice) -> Iterator[AlephRow]:
        own = self.copybooks.get(table) if table not in _KEPT_WHOLE else None
        layout = read_copybook(table, own.read_text("latin-1")) if own else LAYOUTS.get(table)
        if not layout and path.stat().st_size:
            raise FormatError(
                _(
                    "No header names this table's key, and its fixed-width layout is not known. "
                    "Add {table}.cpy or {file}."
                ).format(table=table, file=COLUMN_MAP),
                1,
            )
        reader = FixedWidth(layout or LAYOUTS["z20"])  # any layout will do for an empty file
        name = path.name
        for number, line in enumerate(byte_lines(path), 1):
            if not line or line.isspace():
                continue
            try:
                parts = reader.split(line, notice)
                values = reader.values(parts, notice)
                yield AlephRow(name, number, self._completed(table, values) if own else values, parts)
            except FormatError as error:
                yield AlephRow(name, number, {}, [line.rstrip()], str(error))

    def _cells(self, path: Path, separator: str, header_line: int, notice: Notice) -> Iterator[Row]:
        """The cells of each line. Between tabs or bars, quotes are plain text unless the header has them."""
        encoding, guessed = find_encoding(path, self.encoding)
        for doubt in encoding_doubts(path, encoding, guessed):
            notice(doubt)
        lines = text_lines(path, encoding)
        if separator in ",;" or '"' in next(islice(text_lines(path, encoding), header_line - 1, None), ""):
            return delimited_rows(lines, separator)
        return ((number, line.rstrip("\r\n").split(separator)) for number, line in enumerate(lines, 1))

    def _delimited(
        self, table: str, path: Path, separator: str, header_line: int, notice: Notice
    ) -> Iterator[AlephRow]:
        rows = self._cells(path, separator, header_line, notice)
        header: list[str] = []
        writer = FixedWidth(LAYOUTS[table]) if table in _KEPT_WHOLE else None
        for number, cells in rows:
            if isinstance(cells, FormatError):
                yield AlephRow(path.name, number, {}, [], str(cells))
            elif number == header_line:
                header = cells
                names = [column_name(table, cell) for cell in cells]
            elif header and cells != header and not _SPOOLED.fullmatch("".join(cells).strip()):
                row = AlephRow(path.name, number, {}, [separator.join(cells).encode()])
                try:
                    if any(cell.strip() for cell in cells[len(header) :]):
                        raise FormatError(_("The row has more cells than the header."))
                    row.values = self._completed(table, dict(zip(names, map(printable, cells), strict=False)))
                    if writer:
                        row.parts = writer.parts_of(row.values)
                except FormatError as error:
                    row.fault = str(error)
                yield row

    def _completed(self, table: str, cells: dict[str, str]) -> dict[str, str]:
        """Under our names, trimmed, with whole keys split and the parts of keys at their full width."""
        cells |= {ours: cells[theirs] for theirs, ours in self.renamed.get(table, {}).items() if theirs in cells}
        values = {name: "" if text.strip() == "NULL" else text.strip() for name, text in cells.items()}
        for column, layout in KEYS[table].items():
            if values.get(column):
                values |= _split_key(column, cells[column], layout)
            for item in layout:
                if item.numeric and values.get(item.name):
                    values |= _split_key(item.name, values[item.name], (item,))
        return values


def _renamings(table: str, columns: Mapping[str, str]) -> dict[str, str]:
    return {column_name(table, theirs): column_name(table, ours) for ours, theirs in columns.items()}


def _read_column_map(path: Path, required: bool) -> Mapping[str, Mapping[str, str]]:
    """By table, from the library's column to ours."""
    if not required and not path.exists():
        return {}
    try:
        tables = tomllib.loads(path.read_text("utf-8-sig"))
        return {table.lower(): _renamings(table, columns) for table, columns in tables.items()}
    except (OSError, ValueError, AttributeError) as error:
        raise FormatError(
            _(
                '{name} cannot be read ({error}). It holds sections like [z16] with lines like DELAY = "MY_COLUMN".'
            ).format(name=path.name, error=error)
        ) from None
