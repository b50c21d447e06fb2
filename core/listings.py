"""A list: its rows, table, filters, bulk actions and export columns, said once for the page and the command."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase, QueryDict
from django.shortcuts import render
from django.utils.translation import gettext as _

from .access import ANYONE, page, url_if_allowed, visible
from .counts import MOST_COUNTED as MOST_COUNTED
from .counts import capped_count as capped_count
from .errors import Refusal, Text
from .list_exports import Exportable
from .pages import number_in
from .selection import keys_in as keys_in
from .selection import ticked as ticked

MOST_SELECTED = 20_000
_LAST_PAGE = 1_000_000
EXPORTS: dict[str, type["Listing"]] = {}


@dataclass(frozen=True)
class Link:
    """Shown only to those whose role opens the page. `url` is a route's name."""

    label: Text
    url: str


class Listing(Exportable):
    """A subclass sets `title` and `table`, and says in `rows` which records the list holds."""

    title: Text
    table: Any
    """A `core.tables.Table` class."""
    filterset: Any = None
    """A django-filter `FilterSet` class."""
    order: Sequence[str] = ("pk",)
    page_size = 50
    roles: Sequence[str] = ANYONE
    links: Sequence[Link] = ()
    """Buttons above the list."""
    actions: Sequence[Link] = ()
    """Buttons that act on the ticked rows."""
    intro: Text = ""
    empty: Text = ""
    """Says what to do next when there are no rows."""
    template = "core/list.html"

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
        """The rows that the user may see and that match the filters."""
        rows = visible(self.rows()).order_by(*self.order)
        self.filters: Any = self.filterset(self.query, rows) if self.filterset else None
        if not self.filters:
            return rows
        return self.filters.qs if self.filters.is_valid() else rows.none()

    def _sorted(self, rows: QuerySet) -> QuerySet:
        table = self.table(rows, order_by=self.query.get("sort") or None)
        rows = table.data.data
        order = rows.query.order_by
        if not order:
            return rows.order_by(*self.order)
        # The key breaks ties in the same direction, so that one index serves the whole order.
        descending = str(order[-1]).startswith("-")
        return rows.order_by(*order, "-pk" if descending else "pk")

    def _page(self, rows: QuerySet, number: int) -> tuple[list[Any], int]:
        """A page's records with the first of the next, and the capped count.

        Keys are found apart from records, so that no join leads the database away from the index that gives the order.
        """
        keys = list(rows.order_by().values_list("pk", flat=True)[: MOST_COUNTED + 1])
        if len(keys) <= MOST_COUNTED:  # sorting a few rows is quicker than walking an index in search of them
            rows = self._sorted(self.rows().filter(pk__in=keys).order_by(*self.order))
        start = (number - 1) * self.page_size
        shown = list(rows.values_list("pk", flat=True)[start : start + self.page_size + 1])
        found = self.rows().order_by().in_bulk(shown)
        return [found[key] for key in shown if key in found], len(keys)

    def _allowed_actions(self) -> list[tuple[Text, str]]:
        targets = [(link.label, url_if_allowed(link.url)) for link in self.actions]
        return [(label, url) for label, url in targets if url]

    def respond(self, request: HttpRequest) -> HttpResponseBase:
        self.prepare()
        rows = self._sorted(self.filtered())
        export = self.query.get("export")
        if self.columns and export:
            return self.download(rows, export)
        number = min(number_in(self.query, "page") or 1, _LAST_PAGE)
        records, count = self._page(rows, number)
        more = len(records) > self.page_size
        records = records[: self.page_size]
        self.decorate(records)
        context = {
            "listing": self,
            "title": self.title,
            "table": self.table(records),
            "count": count,
            "bulk": self._allowed_actions(),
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


def offer_for_export(*listings: type[Listing]) -> None:
    """Lets the `export` command write these lists. An app calls it in `ready()`."""
    for listing in listings:
        EXPORTS[listing.name] = listing
