"""Spreadsheets of vendors, orders and readers, and the steps that every spreadsheet goes through."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from django.db import models, transaction

from acquisitions.models import Order, Vendor
from acquisitions.models.vendors import EDI_FIELDS
from acquisitions.services.orders import ORDERS, save_orders
from acquisitions.services.vendors import check_vendor, save_vendors, vendor_key
from core.bulk import batches
from core.errors import Refusal
from core.models import Title
from core.services.titles import save_titles
from exchange.report import Report
from formats.errors import FormatError
from formats.identifiers import read_issns
from formats.spreadsheet.numbers import currency_in
from formats.spreadsheet.sheet import Column, NoHeader, Options, Record, Sheet
from formats.words import fold
from routing.models import Reader
from routing.services.readers import save_readers

from .headers import OTHER_HEADERS, unused_kbart
from .records import Directory, TitleFinder, assign, check_values

TITLE_COLUMNS = (
    Column(
        "title",
        aliases="journal,journal title,serial,serial title,periodical,magazine,name,titre,titel,titulo",
        example="Journal of Examples",
    ),
    Column("issn", "issn", "print issn,issn print,p-issn,issn no,issn number", "1234-5679"),
    Column("other_issns", aliases="online issn,issn online,e-issn,electronic issn"),
    Column("publisher", aliases="editeur,verlag,editorial", example="Example Press"),
    Column("author", aliases="issuing body,corporate author"),
    Column("catalogue_id", "code", "catalog id,bib id,bib number,record number,system number"),
)
INTERVAL_COLUMNS = (
    Column("claim_after_days", "whole", "claim after,first claim,first claim days,claim interval,grace period", "30"),
    *(Column(name, "whole", name.removesuffix("_days")) for name in Vendor.INTERVALS[1:]),
)
VENDOR_COLUMN = Column(
    "vendor",
    aliases="supplier,agent,subscription agent,vendor name,fournisseur,lieferant,proveedor",
    example="Example Agency",
)
REFERENCE_COLUMN = Column(
    "vendor_reference",
    "code",
    "vendor ref,supplier ref,supplier reference,agent ref,subscription number,reference",
    "EX-1001",
)
BRANCH_COLUMN = Column("branch", aliases="library,site,sublibrary,campus,bibliotheque,zweigstelle", example="Main")


def choose(name: str, text: str, choices: Iterable[tuple[Any, Any]]) -> Any:
    choices = list(choices)
    for value, label in choices:
        if fold(text).replace(" ", "") in (fold(value).replace(" ", ""), fold(str(label)).replace(" ", "")):
            return value
    raise Refusal(f"{name}: “{text}” is none of: {', '.join(value for value, _label in choices)}.")


def own_values(model: type[models.Model], values: dict[str, Any], leaving: Sequence[str] = ()) -> dict[str, Any]:
    """Those that are plain fields of the model, checked."""
    names = {field.name for field in model._meta.fields if not field.is_relation and not field.primary_key} - set(
        leaving
    )
    own = {name: value for name, value in values.items() if name in names}
    check_values(model, own)
    return own


def title_values(values: dict[str, Any]) -> dict[str, Any]:
    names = ("issn", "other_issns", "isbn", "publisher", "author", "catalogue_id")
    given = {name: values[name] for name in names if values.get(name)}
    check_values(Title, given := {"name": values["title"], **given})
    return given


class SheetImport:
    columns: Sequence[Column]
    kind: str
    ignored: Sequence[str] = ("problem",)
    """Headers of our own files that have nothing to import."""

    def __init__(self, report: Report) -> None:
        self.report, self.directory = report, Directory(report)
        self.lines: dict[object, int] = {}

    def load(self, path: Path, options: dict[str, Any]) -> None:
        report, columns = self.report, dict.fromkeys(self.ignored, "") | options.get("columns", {})
        given = {name: options.get(name) or "" for name in ("encoding", "date_order", "decimal_mark")}
        try:
            sheet = Sheet(path, self.columns, Options(columns=columns, other_headers=OTHER_HEADERS, **given))
        except NoHeader as error:
            report.unknown_headers = error.headers
            raise
        report.header, report.unknown_headers = sheet.header, sheet.unknown
        if sheet.guessed:
            report.warn(
                0, f"The file is not UTF-8 and was read as {sheet.encoding}. If names look wrong, use --encoding."
            )
        for name in sorted(sheet.other_sheets):
            report.warn(0, f"Only one sheet is read, and “{name}” was left out. To import it, save it as a file.")
        self._warn_of_unread_columns(sheet)
        for number, records in enumerate(batches(self.records_of(sheet), 500), 1):
            with transaction.atomic():
                self._load_batch(records)
            report.progress(number * 500 / sheet.length)

    def _warn_of_unread_columns(self, sheet: Sheet) -> None:
        kbart = [header for header in unused_kbart(sheet.header) if header in sheet.unknown]
        if kbart:
            message = f"These KBART columns have no place here and were left out: {', '.join(kbart)}."
            self.report.warn(sheet.header_line, message)
        for header in sheet.unknown:
            if header not in kbart:
                message = f"The column “{header}” is not known and was left out. Match it with --column."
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
            self.report.warn(record.line, f"other_issns: {error} The row was read without this cell.")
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
        raise NotImplementedError

    def once(self, key: object, record: Record) -> None:
        if self.lines.setdefault(key, record.line) != record.line:
            raise Refusal(f"Line {self.lines[key]} is about the same record, so this row was left out.")

    def note(self, instance: models.Model, values: dict[str, Any]) -> None:
        """An empty cell never erases what is stored."""
        if assign(instance, values) or not instance.pk:
            self.report.count(self.kind, new=not instance.pk)
            self.changed[id(instance)] = instance

    def find_titles(self, rows: list[dict[str, Any]]) -> None:
        self.titles = TitleFinder({**values, "name": values["title"]} for values in rows)

    def find_title(self, values: dict[str, Any]) -> Title | None:
        title = self.titles.find(values)
        if title or "issn" not in values:
            return title
        # A sheet may give the online ISSN of a title that is here under its print one.
        title = self.titles.find(values | {"issn": ""})
        return title if title and values["issn"] in title.other_issns else None

    def keep_title(self, title: Title | None, values: dict[str, Any]) -> Title:
        """A known title only has its blanks filled: the catalogue's form of it outranks a spreadsheet's."""
        if title is None:
            self.titles.add(title := Title(**values))
            self.report.created["titles"] += 1
        elif not assign(title, {name: value for name, value in values.items() if not getattr(title, name)}):
            return title
        elif id(title) not in self.changed_titles:
            self.report.updated["titles"] += 1
        self.changed_titles[id(title)] = title
        return title


class VendorSheet(SheetImport):
    kind = "vendors"
    columns = (
        Column("name", aliases=VENDOR_COLUMN.aliases + ",vendor", example="Example Agency"),
        Column("code", "code", "vendor code,id"),
        Column(
            "email",
            aliases="e-mail,mail,claim email,claims email,vendor email,email address",
            example="claims@agency.example",
        ),
        Column("claim_address", "text", "address,postal address,adresse", "1 Sample Street, Anytown"),
        Column("order_email"),
        Column("order_address", "text"),
        Column("language", aliases="lang,langue,sprache,idioma", example="en"),
        Column("channel", aliases="send by,send claims by,way of sending", example="print"),
        Column("account_number", "code", "account,account no,customer number"),
        *(
            Column(name, "whole", name.removesuffix("_days"))
            for name in ("delivery_days", "order_delivery_days", "claim_window_days")
        ),
        *INTERVAL_COLUMNS,
        Column("active", "yes_no"),
        *(Column(name, "yes_no" if isinstance(getattr(Vendor(), name), bool) else "code") for name in EDI_FIELDS),
        Column("note", "text", "notes,comment,comments"),
    )

    def take(self, record: Record) -> None:
        values = dict(record.values)
        for field in Vendor._meta.fields:
            if field.choices and field.name in values:
                values[field.name] = choose(field.name, values[field.name], field.flatchoices)
        values, key = own_values(Vendor, values), vendor_key(values["name"])
        known = self.directory.vendors.get(key)
        vendor = known if known and known.sort_name == key else Vendor()
        check_vendor(
            Vendor(**{name: getattr(vendor, name) for name in ("channel", "email", "edi_id", "edi_our_id")} | values)
        )
        self.once(key, record)
        self.note(vendor, values)

    def save(self, records: list[Any]) -> None:
        save_vendors(records)


class ReaderSheet(SheetImport):
    kind = "readers"
    columns = (
        Column(
            "name", aliases="reader,full name,patron,member,nom,surname,last name,family name", example="Example, Alex"
        ),
        Column("first_name", aliases="given name,forename"),
        Column("id", "code", "code,reader id,patron id,barcode,staff number,card number", "R001"),
        Column("department", aliases="dept,unit,faculty,service,abteilung", example="Chemistry"),
        Column("email", aliases="e-mail,mail,email address", example="alex@library.example"),
        Column("away_until", "date"),
    )

    def begin(self, rows: list[dict[str, Any]]) -> None:
        for values in rows:
            values["name"] = ", ".join(filter(None, (values["name"], values.get("first_name"))))
        named = models.Q(code__in=[values["id"] for values in rows if "id" in values]) | models.Q(
            name__in=[values["name"] for values in rows]
        )
        self.known = {
            reader.code or (reader.name, reader.department): reader for reader in Reader.objects.filter(named)
        }

    def take(self, record: Record) -> None:
        values = own_values(Reader, record.values | ({"code": record.values["id"]} if "id" in record.values else {}))
        key = values.get("code") or (values["name"], values.get("department", ""))
        self.once(key, record)
        self.note(self.known.get(key) or Reader(), values)

    def save(self, records: list[Any]) -> None:
        save_readers(records)


class OrderSheet(SheetImport):
    kind = "orders"
    columns = (
        *TITLE_COLUMNS,
        Column("isbn", "isbn"),
        Column("number", "code", "order number,order no,order,po,po number", "PO-1001"),
        Column("kind", aliases="type,order type", example="monograph"),
        VENDOR_COLUMN,
        REFERENCE_COLUMN,
        BRANCH_COLUMN,
        Column("status", aliases="order status", example="SV"),
        Column("order_date", "date", "date,ordered,date ordered,sent on", "2026-01-31"),
        Column("quantity", "whole", "copies,qty", "1"),
        Column("arrived", "whole", "received,copies arrived"),
        Column("price", "money", "cost,amount,estimated price,prix,preis", "49.50"),
        Column("currency", example="EUR"),
        Column("budget", "code", "fund,fund code,budget code"),
        Column("claiming", "yes_no"),
        Column("next_claim_date", "date", "next claim,claim date"),
        Column("note", "text", "notes,comment,comments"),
    )

    def begin(self, rows: list[dict[str, Any]]) -> None:
        self.find_titles(rows)
        self.keys = {id(values): "" if "number" in values else self._key(values) for values in rows}
        numbered = ORDERS.filter(number__in=[values["number"] for values in rows if "number" in values])
        self.known = {order.number: order for order in numbered}
        self.known |= {str(order.legacy_key): order for order in ORDERS.filter(legacy_key__in=self.keys.values())}

    def _currency_of(self, record: Record) -> str:
        sign, ours = currency_in(record.typed.get("price", "")), self.directory.currency
        sharing = {"$": ("USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN"), "¥": ("JPY", "CNY")}.get(sign, (sign,))
        if len(sharing) > 1 and ours not in sharing:
            self.report.notice(self.report.file, f"{sign} was read as {sharing[0]}. A currency column says otherwise.")
        return ours if ours in sharing else sharing[0]

    @staticmethod
    def _key(values: dict[str, Any]) -> str:
        """An order with no number is known by what was ordered, from whom and when."""
        parts = (values.get(name, "") for name in ("order_date", "branch", "vendor", "title"))
        return ("sheet:" + fold(" ".join(map(str, parts))))[:200]

    def take(self, record: Record) -> None:
        given, key = dict(record.values), self.keys[id(record.values)]
        order = self.known.get(key or given["number"]) or Order(legacy_key=key or None)
        if "vendor" not in given and not order.pk:
            raise Refusal("The vendor is missing.")
        kinds = [*Order.Kind.choices, ("monograph", "M"), ("monograph", "book"), ("standing", "O"), ("serial", "S")]
        for name, choices in (("kind", kinds), ("status", [*Order.Status.choices, ("SV", "sent"), (order.status, "")])):
            given |= {name: choose(name, given[name], choices)} if name in given else {}
        if currency := given.get("currency", "").upper() or self._currency_of(record):
            given["currency"] = currency
        if given.get("arrived", 0) > given.get("quantity", order.quantity):
            raise Refusal("More copies have arrived than were ordered.")
        if not order.pk and "order_date" in given:
            given.setdefault("status", Order.Status.SENT)
        if order.pk and given.get("status", order.status) not in (order.status, *order.next_statuses):
            raise Refusal(f"Order {order} is {order.status} and cannot become {given['status']}.")
        values, about = own_values(Order, given), title_values(given)
        self.once(key or given["number"], record)
        values["title"] = self.keep_title(self.find_title(about), about)
        makers = {
            "vendor": self.directory.vendor,
            "branch": self.directory.branch,
            "budget": lambda code: self.directory.budget(code, currency),
        }
        self.note(order, values | {name: make(given[name]) for name, make in makers.items() if name in given})  # type: ignore[operator]

    def save(self, records: list[Any]) -> None:
        for order in records:
            order.title = order.title  # picks up the key of a title that has just been saved
        save_orders(records)
