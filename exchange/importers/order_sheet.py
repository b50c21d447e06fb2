"""Loads a spreadsheet of orders."""

from typing import Any

from django.db import models
from django.utils.translation import gettext as _

from acquisitions.models import Order
from acquisitions.services.orders import ORDERS, save_orders
from core.errors import Refusal
from formats.spreadsheet.numbers import currency_in
from formats.spreadsheet.sheet import Column, Record
from formats.words import fold

from .sheet_columns import BRANCH_COLUMN, REFERENCE_COLUMN, TITLE_COLUMNS, VENDOR_COLUMN
from .sheet_import import SheetImport, choose, own_values, title_values

# Other words for a kind of order, Aleph's letters among them.
_KIND_ALIASES = (("monograph", "M"), ("monograph", "book"), ("standing", "O"), ("serial", "S"))
# The first of each is taken, unless the library's own currency is among them.
_CURRENCIES_BY_SIGN = {"$": ("USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN"), "¥": ("JPY", "CNY")}


def _read_choices(given: dict[str, Any], order: Order) -> None:
    """Replaces the row's words for the kind and the status with their codes."""
    if "kind" in given:
        given["kind"] = choose("kind", given["kind"], [*Order.Kind.choices, *_KIND_ALIASES])
    if "status" in given:
        # An imported order may have a status that is none of ours, and a row may repeat it.
        statuses = [*Order.Status.choices, ("SV", "sent"), (order.status, "")]
        given["status"] = choose("status", given["status"], statuses)


def _check_progress(given: dict[str, Any], order: Order) -> None:
    """Refuses arrivals or a change of status that the order cannot have."""
    if given.get("arrived", 0) > given.get("quantity", order.quantity):
        raise Refusal(_("More copies have arrived than were ordered."))
    status = given.get("status", order.status)
    if order.pk and status not in (order.status, *order.next_statuses):
        raise Refusal(
            _("Order {order} is {status} and cannot become {new_status}.").format(
                order=order, status=order.status, new_status=status
            )
        )


class OrderSheet(SheetImport):
    """A row is about the order with its number."""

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
        Column("volume"),
    )

    def begin(self, rows: list[dict[str, Any]]) -> None:
        self.find_titles(rows)
        self.keys = {id(values): "" if "number" in values else self._key(values) for values in rows}
        numbered = ORDERS.filter(number__in=[values["number"] for values in rows if "number" in values])
        self.known = {order.number: order for order in numbered}
        self.known |= {str(order.legacy_key): order for order in ORDERS.filter(legacy_key__in=self.keys.values())}

    def _currency_of(self, record: Record) -> str:
        """The currency that the price's cell shows, if any."""
        sign = currency_in(record.typed.get("price", ""))
        currencies = _CURRENCIES_BY_SIGN.get(sign, (sign,))
        if self.directory.currency in currencies:
            return self.directory.currency
        if len(currencies) > 1:
            message = _("{sign} was read as {currency}. To choose another, add a currency column.").format(
                sign=sign, currency=currencies[0]
            )
            self.report.notice(self.report.file, message)
        return currencies[0]

    @staticmethod
    def _key(values: dict[str, Any]) -> str:
        """An order with no number is known by what was ordered, from whom and when."""
        parts = (values.get(name, "") for name in ("order_date", "branch", "vendor", "title"))
        return ("sheet:" + fold(" ".join(map(str, parts))))[:200]

    def take(self, record: Record) -> None:
        given = dict(record.values)
        key = self.keys[id(record.values)]
        order = self.known.get(key or given["number"]) or Order(legacy_key=key or None)
        if "vendor" not in given and not order.pk:
            raise Refusal(_("The vendor is missing."))
        _read_choices(given, order)
        currency = given.get("currency", "").upper() or self._currency_of(record)
        if currency:
            given["currency"] = currency
        _check_progress(given, order)
        if not order.pk and "order_date" in given:
            given.setdefault("status", Order.Status.SENT)
        values = own_values(Order, given)
        about_title = title_values(given)
        self.once(key or given["number"], record)
        values["title"] = self.keep_title(self.find_title(about_title), about_title)
        self.note(order, values | self._links(given, currency))

    def _links(self, given: dict[str, Any], currency: str) -> dict[str, models.Model | None]:
        """The vendor, branch and budget that a row names, each made if it is new."""
        links: dict[str, models.Model | None] = {}
        if "vendor" in given:
            links["vendor"] = self.directory.vendor(given["vendor"])
        if "branch" in given:
            links["branch"] = self.directory.branch(given["branch"])
        if "budget" in given:
            links["budget"] = self.directory.budget(given["budget"], currency)
        return links

    def save(self, records: list[Order]) -> None:
        for order in records:
            order.title = order.title  # picks up the key of a title that has just been saved
        save_orders(records, change=self.vendor_change)
