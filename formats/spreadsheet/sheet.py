"""A spreadsheet as people keep it, read into typed rows."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any

from formats.errors import FormatError
from formats.identifiers import read_isbn, read_issns
from formats.text import find_encoding
from formats.translation import gettext as _
from formats.words import fold, one_line

from .cells import HEADER_WITHIN, Row, is_workbook, read_cells
from .dates import DateSpelling
from .numbers import NumberSpelling

_NOTHING = {"-", "--", "–", "—", "n/a", "#n/a", "na", "null", "none", "nan", "\\n"}
_YES = {"yes", "y", "true", "1", "x", "oui", "ja", "si", "wahr", "vrai"}
_NO = {"no", "n", "false", "0", "non", "nein", "falsch", "faux"}
_CODE_FENCE = "```"  # closes a table that was copied from a chat
_TOTAL = re.compile(r"(?i)(grand )?(total|sum|summe)\W*\d*")


@dataclass(frozen=True)
class Column:
    name: str
    kind: str = "line"
    """line, text (keeps its line breaks), code, date, whole, signed (may be negative), money, yes_no, issn or isbn."""
    aliases: str = ""
    """Other headers, with commas between."""
    example: str = ""


@dataclass(frozen=True)
class Options:
    encoding: str = ""
    date_order: str = ""
    decimal_mark: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)
    """From a header to our column's name; to nothing, to leave the column out."""
    other_headers: Mapping[str, str] = field(default_factory=dict)
    """By our column's name: headers, with commas between, that are read where the sheet has none of its aliases."""


@dataclass
class Record:
    line: int
    cells: list[str]
    values: dict[str, Any] = field(default_factory=dict)
    """Only the cells that are filled."""
    typed: dict[str, str] = field(default_factory=dict)
    fault: str = ""


class NoHeader(FormatError):
    def __init__(self, message: str, headers: list[str]) -> None:
        super().__init__(message, 1)
        self.headers = headers


def _key(header: str) -> str:
    return fold(header).replace(" ", "")


def _names_by_alias(columns: Sequence[Column]) -> dict[str, str]:
    names = {}
    for column in columns:
        for alias in column.aliases.split(","):
            if alias:
                names[_key(alias)] = column.name
    return names


def _count_filled(cells: list[str]) -> int:
    return sum(map(bool, cells))


class Sheet:
    """A file's rows, read as the given columns. The first column is the one that every row must have."""

    def __init__(self, path: Path, columns: Sequence[Column], options: Options) -> None:
        self.path = path
        self.required = columns[0].name
        self.encoding, self.guessed = ("", False) if is_workbook(path) else find_encoding(path, options.encoding)
        self.columns = {column.name: column for column in columns}
        self.names = _names_by_alias(columns)
        self.names |= {_key(column.name): column.name for column in columns}
        if strange := set(options.columns.values()) - {"", *self.columns}:
            raise FormatError(
                _("There is no column “{column}”. The columns are: {columns}.").format(
                    column=min(strange), columns=", ".join(self.columns)
                )
            )
        self.names |= {_key(header): name for header, name in options.columns.items()}
        self.ranks: dict[str, int] = {}
        self._add_other_headers(options.other_headers)
        self.dates = DateSpelling(options.date_order)
        self.numbers = NumberSpelling(options.decimal_mark)
        self.other_sheets: set[str] = set()
        self._find_header()
        self.length = self._decide_spellings()

    def _add_other_headers(self, other_headers: Mapping[str, str]) -> None:
        for name in self.columns:
            for rank, header in enumerate(other_headers.get(name, "").split(","), 2):
                if header and _key(header) not in self.names:
                    self.names[_key(header)] = name
                    self.ranks[_key(header)] = rank

    def _rank(self, header: str) -> int:
        """Of two headers for one column the lower wins: its own name, then an alias, then the other headers."""
        key = _key(header)
        if key == _key(self.names.get(key, "")):
            return 0
        return self.ranks.get(key, 1)

    def _score(self, cells: list[str]) -> int:
        return len({self.names.get(_key(cell)) for cell in cells[:500] if len(cell) < 100} - {None, ""})

    def _rows(self) -> Iterator[Row]:
        return read_cells(self.path, self.encoding, self._score, self.other_sheets)

    def _find_header(self) -> None:
        head = [
            (line, cells)
            for line, cells in islice(self._rows(), HEADER_WITHIN)
            if isinstance(cells, list) and any(cells)
        ]
        if not head:
            raise FormatError(_("The file is empty."))
        self.header_line, self.header = max(head, key=lambda row: (self._score(row[1]), -row[0]))
        self._place_columns()
        if self.required not in self.places:
            rows = [cells for _line, cells in head]
            likeliest = self.header if self.places else max(rows, key=_count_filled)
            message = _("No column is headed “{column}”. Name it with --column 'YOUR HEADER={column}'.").format(
                column=self.required
            )
            raise NoHeader(message, [cell[:100] for cell in likeliest[:60] if cell])

    def _place_columns(self) -> None:
        self.places: dict[str, int] = {}
        for place, cell in sorted(enumerate(self.header), key=lambda pair: self._rank(pair[1])):
            name = self.names.get(_key(cell))
            if name in self.places and _key(self.header[self.places[name]]) == _key(cell):
                raise FormatError(_("Two columns are headed “{cell}”. Rename one.").format(cell=cell), self.header_line)
            if name:
                self.places.setdefault(name, place)
        unused = (cell for place, cell in enumerate(self.header) if cell and place not in self.places.values())
        self.unknown = [cell for cell in unused if self.names.get(_key(cell)) != ""]

    def _records(self) -> Iterator[Record]:
        for line, cells in self._rows():
            if isinstance(cells, FormatError):
                yield Record(line, [], fault=str(cells))
            elif line > self.header_line and any(cells) and cells != self.header and "".join(cells) != _CODE_FENCE:
                typed = self._typed(cells)
                yield Record(line, cells, typed=typed, fault=self._fault(cells, typed))

    def _typed(self, cells: list[str]) -> dict[str, str]:
        """The filled cells, by our column's name."""
        typed = {}
        for name, place in self.places.items():
            text = cells[place] if place < len(cells) else ""
            if text and (name == self.required or text.lower() not in _NOTHING):
                typed[name] = text
        return typed

    def _fault(self, cells: list[str], typed: dict[str, str]) -> str:
        if any(cells[len(self.header) :]):
            return _("The row has more cells than the header; a separator in a text may need quotes round it.")
        if any("\ufffd" in text for text in typed.values()):
            if not self.encoding:
                return _("The row has characters that are not readable; see --encoding.")
            return _("The row has characters that are not {encoding}; see --encoding.").format(encoding=self.encoding)
        if _TOTAL.fullmatch(next(filter(None, cells))):
            return _("This looks like a row of totals, so it was left out.")
        return ""

    def _decide_spellings(self) -> int:
        spellings: dict[str, DateSpelling | NumberSpelling] = {
            "date": self.dates,
            "whole": self.numbers,
            "signed": self.numbers,
            "money": self.numbers,
        }
        count = 0
        for record in self._records():
            count += 1
            if record.fault:
                continue
            for name, text in record.typed.items():
                if spelling := spellings.get(self.columns[name].kind):
                    spelling.see(text, record.line)
        self.dates.settle()
        self.numbers.settle()
        return count

    def _whole(self, text: str) -> int:
        number = self.numbers.read(text)
        if number < 0 or number % 1:
            raise FormatError(_("“{text}” is not a whole number, 0 or more.").format(text=text))
        return int(number)

    def _signed(self, text: str) -> int:
        number = self.numbers.read(text)
        if number % 1:
            raise FormatError(_("“{text}” is not a whole number.").format(text=text))
        return int(number)

    def _money(self, text: str) -> Decimal:
        amount = self.numbers.read(text)
        if abs(amount) >= 10**12 or amount != round(amount, 2):
            raise FormatError(_("“{text}” is not an amount with two decimals at most.").format(text=text))
        return round(amount, 2)

    def __iter__(self) -> Iterator[Record]:
        readers: dict[str, Callable[[str], object]] = {
            "line": one_line,
            "text": str,
            "code": _code,
            "yes_no": _yes_no,
            "date": self.dates.read,
            "whole": self._whole,
            "signed": self._signed,
            "money": self._money,
            "issn": _first_issn,
            "isbn": read_isbn,
        }
        for record in self._records():
            if record.fault:
                yield record
                continue
            for name, text in record.typed.items():
                try:
                    record.values[name] = readers[self.columns[name].kind](text)
                except FormatError as error:
                    record.fault = record.fault or f"{name}: {error}"
            if not record.fault and not record.values.get(self.required):
                record.fault = _("The {column} is missing.").format(column=self.required)
            yield record


def _first_issn(text: str) -> str:
    found = read_issns(text)
    return found[0] if found else ""


def _code(text: str) -> str:
    if re.fullmatch(r"\d([.,]\d+)?[eE]\+\d+", text):
        raise FormatError(
            _("“{text}” is a number that a spreadsheet has shortened. Format the column as text.").format(text=text)
        )
    return re.sub(r"^(\d+)[.,]00?$", r"\1", one_line(text))


def _yes_no(text: str) -> bool:
    if fold(text) not in _YES | _NO:
        raise FormatError(_("“{text}” is neither yes nor no.").format(text=text))
    return fold(text) in _YES
