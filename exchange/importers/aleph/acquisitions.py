"""Z70 and Z72 vendors, Z68 orders, Z77 invoices."""

import re
from decimal import Decimal
from typing import Any

from django.db import transaction

from acquisitions.models import Invoice, Order, Vendor
from acquisitions.services.vendors import save_vendors, vendor_key
from core.bulk import save_records
from core.errors import Refusal
from exchange.importers.records import merge, upsert
from formats.aleph.tables import AlephRow

from .source import Aleph

_ORDER_KINDS = {"M": Order.Kind.MONOGRAPH, "O": Order.Kind.STANDING, "S": Order.Kind.SERIAL}


def _money(row: AlephRow, name: str) -> Decimal | None:
    """Aleph implies two decimals."""
    text = row[name]
    if re.fullmatch(r"-?[0-9]{1,12}\.[0-9]{1,2}", text):
        return Decimal(text)
    cents = row.number(name)
    return Decimal(cents % 10**14).scaleb(-2) if cents else None


def _address(row: AlephRow, name: str) -> str:
    lines = [line for line in re.split(r"\s{2,}", row["VENDOR_ADDRESS"]) if line]
    place = " ".join(filter(None, (row["VENDOR_POSTAL_CODE"], row["VENDOR_CITY"], row["VENDOR_STATE"])))
    lines += [line for line in (place, row["VENDOR_COUNTRY"]) if line and line not in row["VENDOR_ADDRESS"]]
    return "\n".join(lines[1:] if lines and vendor_key(lines[0]) == vendor_key(name) else lines)


@transaction.atomic
def load_vendors(aleph: Aleph) -> None:
    wanted: dict[str, dict[str, Any]] = {}

    def vendor(row: AlephRow) -> None:
        code = row.key("VENDOR_CODE")[:40]
        if code in wanted:
            aleph.warn(row, f"Vendor {code} has a row for each unit; the first is kept.")
        wanted.setdefault(
            code,
            {"code": code, "name": row["VENDOR_NAME"] or code, "active": row["STATUS"] != "NA", "note": row["NOTE"]},
        )

    def address(row: AlephRow) -> None:
        code = row.key("VENDOR_CODE")
        if code not in wanted and code not in aleph.vendors:
            raise Refusal(f"The address belongs to vendor {code}, which is not in Z70.")
        values = wanted.setdefault(
            code, {"code": code, "name": aleph.vendors[code].name if code in aleph.vendors else ""}
        )
        if row["ADDRESS_TYPE"] == "2":
            values |= {"claim_address": _address(row, values["name"])} | (
                {"email": row["VENDOR_EM"]} if row["VENDOR_EM"] else {}
            )
        elif row["ADDRESS_TYPE"] == "1":
            values |= {"order_address": _address(row, values["name"]), "order_email": row["VENDOR_EM"]}
            values.setdefault("email", row["VENDOR_EM"])
        else:
            aleph.report.skipped["other_addresses"] += 1

    list(aleph.each("z70", vendor))
    list(aleph.each("z72", address))
    for code, values in wanted.items():
        namesake = aleph.directory.vendors.get(vendor_key(values["name"][:200]))
        record = aleph.vendors.get(code) or (namesake if namesake and not namesake.code else Vendor())
        if namesake and namesake.sort_name == vendor_key(values["name"][:200]) and namesake != record:
            values["name"] = f"{values['name'][:150]} ({code})"
        if merge(record, {name: value for name, value in values.items() if value != ""}):
            aleph.report.count("vendors", new=not record.pk)
            save_vendors([record])
        aleph.vendors[code] = aleph.directory.vendors[record.sort_name] = record


@transaction.atomic
def load_orders(aleph: Aleph) -> None:
    holders = dict(Order.objects.values_list("number", "legacy_key"))

    def order(row: AlephRow) -> tuple[str, dict[str, Any]]:
        own = row.key("DOC_NUMBER", "SEQUENCE")
        key, vendor = aleph.key("z68", own), aleph.vendor(row)
        if not vendor or row["ORDER_TYPE"] not in _ORDER_KINDS:
            raise Refusal(
                f"The order type “{row['ORDER_TYPE']}” is not M, O or S." if vendor else "The order has no vendor."
            )
        number = row["ORDER_NUMBER"][:40] or own
        if holders.setdefault(number, key) != key:
            aleph.warn(row, f"Another order has the number {number}, so this one is {number}/{own}.")
            number = f"{number}/{own}"
        quantity = min(row.number("NO_UNITS") or 1, 9999)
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
            "price": _money(row, "E_PRICE"),
            "currency": row["E_CURRENCY"] or aleph.directory.currency,
            "claiming": row["AUTO_CLAIM"] != "N",
            "next_claim_date": row.date("EDA"),
            "note": row["LIBRARY_NOTE"],
        }
        values |= {"arrived": quantity} if row["ARRIVAL_STATUS"] == "C" else {}
        if row["ARRIVAL_STATUS"] == "P":
            aleph.warn(row, f"Order {number} has partly arrived. It stays out of claim runs until you record how much.")
            values["claiming"] = False
        if values["status"] == Order.Status.SENT and row["ORDER_TYPE"] != "S" and not row.date("EDA"):
            aleph.warn(row, f"Order {number} has no claim date, so no run claims it until you give one.")
        return key, values | ({"status_date": day} if (day := row.date("ORDER_STATUS_DATE")) else {})

    upsert(aleph.report, "orders", Order.objects.all(), aleph.keyed("z68", order))


@transaction.atomic
def load_invoices(aleph: Aleph) -> None:
    stored = (
        {(invoice.vendor_id, invoice.number): invoice for invoice in Invoice.objects.all()}
        if "z77" in aleph.sizes
        else {}
    )

    def invoice(row: AlephRow) -> tuple[str, Invoice | None]:
        key, vendor, number = (
            row.key("VENDOR_CODE") + " " + row.key("INVOICE_NUMBER"),
            aleph.vendor(row),
            row["INVOICE_NUMBER"][:60],
        )
        record = stored.get((vendor.pk if vendor else 0, number)) or Invoice(vendor=vendor, number=number)
        values: dict[str, Any] = {
            "date": row.date("I_DATE"),
            "currency": row["I_CURRENCY"] or aleph.directory.currency,
            "note": row["I_NOTE"],
        }
        values |= {
            "payment_status": row["P_STATUS"] or "N",
            "total": _money(row, "I_TOTAL_AMOUNT") or _money(row, "P_AMOUNT"),
        }
        return key, record if merge(record, values) else None

    changed = [record for record in aleph.keyed("z77", invoice).values() if record]
    for record in changed:
        aleph.report.count("invoices", new=not record.pk)
    save_records(changed)
