"""The steps that every spreadsheet goes through."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from django.db import models, transaction
from django.utils.translation import gettext as _

from acquisitions.events import VendorChange
from core.errors import Refusal
from core.models import Title
from core.pacing import paced
from core.services.titles import save_titles
from exchange.report import Report
from formats.errors import FormatError
from formats.identifiers import read_issns
from formats.spreadsheet.sheet import Column, NoHeader, Options, Record, Sheet
from formats.words import fold

from .directory import Directory
from .headers import OTHER_HEADERS, unused_kbart
from .records import assign, check_values
from .title_finder import TitleFinder

_BATCH = 500


def _squeezed(text: str) -> str:
    return fold(text).replace(" ", "")


def choose(name: str, text: str, choices: Iterable[tuple[Any, Any]]) -> Any:
    """The choice that a cell names by its value or its label, whatever the case and spacing."""
    choices = list(choices)
    typed = _squeezed(text)
    for value, label in choices:
        if typed in (_squeezed(value), _squeezed(str(label))):
            return value
    allowed = ", ".join(value for value, _label in choices)
    raise Refusal(_("{name}: “{text}” is none of: {allowed}.").format(name=name, text=text, allowed=allowed))


def own_values(model: type[models.Model], values: dict[str, Any], leaving: Sequence[str] = ()) -> dict[str, Any]:
    """Those of a row's values that are plain fields of the model, checked."""
    names = {field.name for field in model._meta.fields if not field.is_relation and not field.primary_key}
    own = {name: value for name, value in values.items() if name in names and name not in leaving}
    check_values(model, own)
    return own


def title_values(values: dict[str, Any]) -> dict[str, Any]:
    """Those of a row's values that describe its title, checked."""
    given = {"name": values["title"]}
    for name in ("issn", "other_issns", "isbn", "publisher", "author", "catalogue_id"):
        if values.get(name):
            given[name] = values[name]
    check_values(Title, given)
    return given


class SheetImport:
    """Loads a spreadsheet in batches. For each batch it calls `begin`, then `take` for each row, then `save`."""

    columns: Sequence[Column]
    kind: str
    """What the report counts the rows as."""
    ignored: Sequence[str] = ("problem",)
    """Headers of our own files that have nothing to import."""

    def __init__(self, report: Report) -> None:
        self.report = report
        self.directory = Directory(report)
        self.lines: dict[object, int] = {}
        """The line on which each record was first named."""
        self.vendor_change = VendorChange()

    def load(self, path: Path, options: dict[str, Any]) -> None:
        sheet = self._open(path, options)
        self.vendor_change = VendorChange(keeps_reference="vendor_reference" in sheet.places)
        self._warn_of_reading(sheet)
        self._warn_of_unread_columns(sheet)
        loaded = 0
        for records in paced(self.records_of(sheet), _BATCH):
            with transaction.atomic():
                self._load_batch(records)
            loaded += len(records)
            self.report.progress(loaded / sheet.length)

    def _open(self, path: Path, options: dict[str, Any]) -> Sheet:
        sheet_options = Options(
            encoding=options.get("encoding") or "",
            date_order=options.get("date_order") or "",
            decimal_mark=options.get("decimal_mark") or "",
            columns=dict.fromkeys(self.ignored, "") | options.get("columns", {}),
            other_headers=OTHER_HEADERS,
        )
        try:
            sheet = Sheet(path, self.columns, sheet_options)
        except NoHeader as error:
            self.report.unknown_headers = error.headers
            raise
        self.report.header = sheet.header
        self.report.unknown_headers = sheet.unknown
        return sheet

    def _warn_of_reading(self, sheet: Sheet) -> None:
        report = self.report
        if sheet.guessed:
            report.warn(
                0,
                _("The file is not UTF-8 and was read as {encoding}. If names look wrong, use --encoding.").format(
                    encoding=sheet.encoding
                ),
            )
        for name in sorted(sheet.other_sheets):
            report.warn(
                0,
                _("Only one sheet is read, and “{name}” was left out. To import it, save it as a file.").format(
                    name=name
                ),
            )

    def _warn_of_unread_columns(self, sheet: Sheet) -> None:
        kbart = [header for header in unused_kbart(sheet.header) if header in sheet.unknown]
        if kbart:
            message = _("These KBART columns have no place here and were left out: {columns}.").format(
                columns=", ".join(kbart)
            )
            self.report.warn(sheet.header_line, message)
        for header in sheet.unknown:
            if header not in kbart:
                message = _("The column “{header}” is not known and was left out. Match it with --column.").format(
                    header=header
                )
                self.report.warn(sheet.header_line, message)

    def records_of(self, sheet: Sheet) -> Iterable[Record]:
        """The rows to load."""
        return sheet

    def _gather_issns(self, record: Record) -> None:
        """Of all the ISSNs in a row, the first is the title's and the rest are its others."""
        found = read_issns(record.typed.get("issn", ""))
        try:
            found += read_issns(record.values.pop("other_issns", ""))
        except FormatError as error:
            self.report.warn(
                record.line, _("other_issns: {error} The row was read without this cell.").format(error=error)
            )
        if found:
            first, *others = dict.fromkeys(found)
            record.values["issn"] = first
            record.values["other_issns"] = " ".join(others)

    def _load_batch(self, records: list[Record]) -> None:
        for record in records:
            if not record.fault:
                self._gather_issns(record)
        self.changed: dict[int, Any] = {}
        self.changed_titles: dict[int, Title] = {}
        self.begin([record.values for record in records if not record.fault])
        for record in records:
            try:
                if record.fault:
                    raise Refusal(record.fault)
                self.take(record)
            except Refusal as refusal:
                self.report.problem(record.line, refusal, cells=record.cells)
        save_titles(list(self.changed_titles.values()))
        self.save(list(self.changed.values()))

    def begin(self, rows: list[dict[str, Any]]) -> None:
        """Look up what the batch will need."""

    def take(self, record: Record) -> None:
        """Check a row, then note its changes. A refusal must come before anything is changed."""
        raise NotImplementedError

    def save(self, records: list[Any]) -> None:
        """Write the records that the batch has made or changed."""
        raise NotImplementedError

    def once(self, key: object, record: Record) -> None:
        """Refuses a row that is about the same record as an earlier one."""
        if self.lines.setdefault(key, record.line) != record.line:
            raise Refusal(
                _("Line {line} is about the same record, so this row was left out.").format(line=self.lines[key])
            )

    def note(self, instance: models.Model, values: dict[str, Any]) -> None:
        """Sets the values, and keeps the record for `save` if it changed. An empty cell never erases what is stored."""
        if assign(instance, values) or not instance.pk:
            self.report.count(self.kind, new=not instance.pk)
            self.changed[id(instance)] = instance

    def find_titles(self, rows: list[dict[str, Any]]) -> None:
        """Looks up the titles that a batch may name, for `find_title`."""
        self.titles = TitleFinder({**values, "name": values["title"]} for values in rows)

    def find_title(self, values: dict[str, Any]) -> Title | None:
        title = self.titles.find(values)
        if title or "issn" not in values:
            return title
        # A sheet may give the online ISSN of a title that is here under its print one.
        title = self.titles.find(values | {"issn": ""})
        return title if title and values["issn"] in title.other_issns else None

    def keep_title(self, title: Title | None, values: dict[str, Any]) -> Title:
        """Makes the title or fills its blanks: the catalogue's form of a title outranks a spreadsheet's."""
        if title is None:
            title = Title(**values)
            self.titles.add(title)
            self.report.created["titles"] += 1
        else:
            missing = {name: value for name, value in values.items() if not getattr(title, name)}
            if not assign(title, missing):
                return title
            if id(title) not in self.changed_titles:
                self.report.updated["titles"] += 1
        self.changed_titles[id(title)] = title
        return title
