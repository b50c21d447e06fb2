"""A list: its rows, table, filters, bulk actions and export columns, said once for the page and the command."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any, ClassVar

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase, QueryDict, StreamingHttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from formats.sheets import XLSX_TYPE, csv_chunks, xlsx_bytes

from .access import ANYONE, page, url_if_allowed, visible
from .bulk import batches
from .errors import Refusal, Text
from .files import write_file
from .names import Names, names_in
from .pages import key_in, number_in
from .pdf import file_response

MOST_COUNTED = 1000
MOST_SELECTED = 20_000
EXPORTS: dict[str, type["Listing"]] = {}


@dataclass(frozen=True)
class Link:
    """Shown only to those whose role opens the page. `url` is a route's name."""

    label: Text
    url: str


def capped_count(rows: QuerySet) -> int:
    """Counting millions of rows takes longer than showing a page of them."""
    return rows.order_by().values("pk")[: MOST_COUNTED + 1].count()


def _follow(record: Any, path: str) -> Any:
    for name in path.split("."):
        record = None if record is None else getattr(record, name)
    return timezone.localtime(record) if isinstance(record, datetime) else record


class Listing:
    name: ClassVar[str] = ""
    title: Text
    table: Any
    filterset: Any = None
    columns: Names = ()
    """For export: each is `header` or `header=dotted.path`."""
    order: Sequence[str] = ("pk",)
    export_order: Sequence[str] = ()
    """For the command, where it differs from the page's."""
    page_size = 50
    roles: Sequence[str] = ANYONE
    links: Sequence[Link] = ()
    actions: Sequence[Link] = ()
    intro: Text = ""
    empty: Text = ""
    template = "core/list.html"

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls):
            EXPORTS[cls.name] = cls

    def __init__(self, query: QueryDict | None = None) -> None:
        self.query = query if query is not None else QueryDict()

    def rows(self) -> QuerySet:
        raise NotImplementedError

    def prepare(self) -> None:
        """Work to do before the rows are read."""

    def decorate(self, records: list[Any]) -> None:
        """Add to a page of records what would be dear to work out for all."""

    def decorate_export(self, records: list[Any]) -> None:
        self.decorate(records)

    def filtered(self) -> QuerySet:
        rows = visible(self.rows()).order_by(*self.order)
        self.filters: Any = self.filterset(self.query, rows) if self.filterset else None
        if self.filters and not self.filters.is_valid():
            return rows.none()
        return self.filters.qs if self.filters else rows

    def export_rows(self, rows: QuerySet) -> Iterator[Sequence[object]]:
        columns = [column.partition("=") for column in names_in(self.columns)]
        yield [header for header, _equals, _path in columns]
        for records in batches(rows.iterator(2000), 2000):
            self.decorate_export(records)
            yield from ([_follow(record, path or header) for header, _equals, path in columns] for record in records)

    def export_records(self, rows: QuerySet) -> list[dict[str, object]]:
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
            return file_response(f"{name}.xlsx", xlsx_bytes(self.export_rows(rows)), XLSX_TYPE)
        headers = {"Content-Disposition": content_disposition_header(True, f"{name}.csv")}
        return StreamingHttpResponse(
            _with_mark(csv_chunks(self.export_rows(rows))), "text/csv; charset=utf-8", headers=headers
        )

    def _sorted(self, rows: QuerySet) -> QuerySet:
        table = self.table(rows, order_by=self.query.get("sort") or None)
        rows = table.data.data
        order = rows.query.order_by
        # The key breaks ties in the same direction, so that one index serves the whole order.
        return (
            rows.order_by(*order, "-pk" if str(order[-1]).startswith("-") else "pk")
            if order
            else rows.order_by(*self.order)
        )

    def _page(self, rows: QuerySet, number: int) -> tuple[list[Any], int]:
        """A page's records with the first of the next, and the capped count.

        Keys are found apart from records, so that no join leads the database away from the index that gives the order.
        """
        keys = list(rows.order_by().values_list("pk", flat=True)[: MOST_COUNTED + 1])
        if len(keys) <= MOST_COUNTED:  # sorting a few rows is quicker than walking an index in search of them
            rows = self._sorted(self.rows().filter(pk__in=keys).order_by(*self.order))
        shown = list(rows.values_list("pk", flat=True)[(number - 1) * self.page_size : number * self.page_size + 1])
        found = self.rows().order_by().in_bulk(shown)
        return [found[key] for key in shown if key in found], len(keys)

    def respond(self, request: HttpRequest) -> HttpResponseBase:
        self.prepare()
        rows = self._sorted(self.filtered())
        if self.columns and self.query.get("export"):
            return self.download(rows, self.query["export"])  # type: ignore[arg-type]
        number = min(number_in(self.query, "page") or 1, 1_000_000)
        records, count = self._page(rows, number)
        more, records = len(records) > self.page_size, records[: self.page_size]
        self.decorate(records)
        context = {
            "listing": self,
            "title": self.title,
            "table": self.table(records),
            "count": count,
            "bulk": [(link.label, url) for link in self.actions if (url := url_if_allowed(link.url))],
            "previous": number - 1,
            "following": number + 1 if more else 0,
            "narrowed": any(value for name, value in self.query.items() if name not in ("sort", "page", "done")),
        }
        return render(request, self.template, context)

    @classmethod
    def view(cls) -> Callable[[HttpRequest], HttpResponseBase]:
        return page(*cls.roles)(lambda request: cls(request.GET).respond(request))

    @classmethod
    def selected(cls, request: HttpRequest) -> list[int]:
        """The ticked rows, or all that the list's filters match."""
        if request.POST.get("all"):
            rows = cls(QueryDict(request.POST.get("filters", ""))).filtered()
            ids = list(rows.values_list("pk", flat=True)[: MOST_SELECTED + 1])
        else:
            ids = ticked(request)
        if not ids:
            raise Refusal(_("Tick at least one row first."))
        if len(ids) > MOST_SELECTED:
            raise Refusal(
                _("At most {count} rows can be changed at once. Narrow the list.").format(count=MOST_SELECTED)
            )
        return ids


def ticked(request: HttpRequest) -> list[int]:
    return keys_in(request.POST)


def keys_in(query: QueryDict) -> list[int]:
    values = ",".join(query.getlist("ids")).split(",")
    return [key for key in map(key_in, values) if key is not None]


def _with_mark(chunks: Iterable[str]) -> Iterator[str]:
    yield "\ufeff"  # without it Excel reads UTF-8 as a Western code page
    yield from chunks
