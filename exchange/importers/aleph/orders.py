"""Loads orders from Z68."""

from typing import Any

from django.utils.translation import gettext as _

from acquisitions.models import Order, Vendor
from core.errors import Refusal
from exchange.importers.records import upsert
from formats.aleph.tables import AlephRow

from .fields import money
from .source import Aleph

_ORDER_KINDS = {"M": Order.Kind.MONOGRAPH, "O": Order.Kind.STANDING, "S": Order.Kind.SERIAL}
_MOST_COPIES = 9999
_ALL_ARRIVED = "C"
_PARTLY_ARRIVED = "P"


def _order_values(aleph: Aleph, row: AlephRow, number: str, vendor: Vendor) -> dict[str, Any]:
    quantity = min(row.number("NO_UNITS") or 1, _MOST_COPIES)
    values = {
        "number": number,
        "title": aleph.titles[row["DOC_NUMBER"]],
        "kind": _ORDER_KINDS[row["ORDER_TYPE"]],
        "vendor": vendor,
        "vendor_reference": row["VENDOR_REFERENCE_NO"],
        "branch": aleph.directory.branch(row["SUB_LIBRARY"]),
        "status": row["ORDER_STATUS"] or Order.Status.NEW,
        "order_date": row.date("ORDER_DATE"),
        "quantity": quantity,
        "price": money(row, "E_PRICE"),
        "currency": row["E_CURRENCY"] or aleph.directory.currency,
        "claiming": row["AUTO_CLAIM"] != "N",
        "next_claim_date": row.date("EDA"),
        "note": row["LIBRARY_NOTE"],
    }
    if row["ARRIVAL_STATUS"] == _ALL_ARRIVED:
        values["arrived"] = quantity
    elif row["ARRIVAL_STATUS"] == _PARTLY_ARRIVED:
        aleph.warn(
            row,
            _("Order {number} has partly arrived. It stays out of claim runs until you record how much.").format(
                number=number
            ),
        )
        values["claiming"] = False
    if values["status"] == Order.Status.SENT and values["kind"] != Order.Kind.SERIAL and not values["next_claim_date"]:
        aleph.warn(
            row, _("Order {number} has no claim date, so no run claims it until you give one.").format(number=number)
        )
    status_date = row.date("ORDER_STATUS_DATE")
    if status_date:
        values["status_date"] = status_date
    return values


def load_orders(aleph: Aleph) -> None:
    keys_by_number = dict(Order.objects.values_list("number", "legacy_key"))

    def read(row: AlephRow) -> tuple[str, dict[str, Any]]:
        row_key = row.key("DOC_NUMBER", "SEQUENCE")
        key = aleph.key("z68", row_key)
        vendor = aleph.vendor(row)
        if not vendor:
            raise Refusal(_("The order has no vendor."))
        if row["ORDER_TYPE"] not in _ORDER_KINDS:
            raise Refusal(_("The order type “{order_type}” is not M, O or S.").format(order_type=row["ORDER_TYPE"]))
        number = row["ORDER_NUMBER"][:40] or row_key
        if keys_by_number.setdefault(number, key) != key:
            aleph.warn(
                row,
                _("Another order has the number {number}, so this one is {number}/{row_key}.").format(
                    number=number, row_key=row_key
                ),
            )
            number = f"{number}/{row_key}"
        return key, _order_values(aleph, row, number, vendor)

    upsert(aleph.report, "orders", Order.objects.all(), aleph.keyed("z68", read))
