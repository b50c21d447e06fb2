"""Loads vendors from Z70 and their addresses from Z72."""

import re
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from acquisitions.models import Vendor
from acquisitions.services.vendors import save_vendors, vendor_key
from core.errors import Refusal
from exchange.importers.records import merge
from formats.aleph.tables import AlephRow

from .source import Aleph

_ORDER_ADDRESS = "1"
_CLAIM_ADDRESS = "2"


def _address(row: AlephRow, name: str) -> str:
    """The postal address in lines, without the vendor's name."""
    block = row["VENDOR_ADDRESS"]
    lines = [line for line in re.split(r"\s{2,}", block) if line]
    place = " ".join(filter(None, (row["VENDOR_POSTAL_CODE"], row["VENDOR_CITY"], row["VENDOR_STATE"])))
    for line in (place, row["VENDOR_COUNTRY"]):
        if line and line not in block:
            lines.append(line)
    if lines and vendor_key(lines[0]) == vendor_key(name):
        del lines[0]
    return "\n".join(lines)


def _read_vendor(aleph: Aleph, row: AlephRow, wanted: dict[str, dict[str, Any]]) -> None:
    code = row.key("VENDOR_CODE")[:40]
    if code in wanted:
        aleph.warn(row, _("Vendor {code} has a row for each unit; the first is kept.").format(code=code))
        return
    wanted[code] = {
        "code": code,
        "name": row["VENDOR_NAME"] or code,
        "active": row["STATUS"] != "NA",
        "note": row["NOTE"],
    }


def _read_address(aleph: Aleph, row: AlephRow, wanted: dict[str, dict[str, Any]]) -> None:
    code = row.key("VENDOR_CODE")
    if code not in wanted:
        if code not in aleph.vendors:
            raise Refusal(_("The address belongs to vendor {code}, which is not in Z70.").format(code=code))
        wanted[code] = {"code": code, "name": aleph.vendors[code].name}
    values = wanted[code]
    email = row["VENDOR_EM"]
    if row["ADDRESS_TYPE"] == _CLAIM_ADDRESS:
        values["claim_address"] = _address(row, values["name"])
        if email:
            values["email"] = email
    elif row["ADDRESS_TYPE"] == _ORDER_ADDRESS:
        values["order_address"] = _address(row, values["name"])
        values["order_email"] = email
        values.setdefault("email", email)
    else:
        aleph.report.skipped["other_addresses"] += 1


def _store_vendor(aleph: Aleph, code: str, values: dict[str, Any]) -> None:
    """Updates the vendor with this code, or one of this name that has no code, or else makes one."""
    name_key = vendor_key(values["name"][:200])
    namesake = aleph.directory.vendors.get(name_key)
    vendor = aleph.vendors.get(code)
    merged_into = aleph.directory.vendors.get(vendor_key(code))
    if not vendor and merged_into and code in merged_into.other_names.splitlines():
        aleph.vendors[code] = merged_into
        return
    if not vendor:
        vendor = namesake if namesake and not namesake.code else Vendor()
    if namesake and namesake.sort_name == name_key and namesake != vendor:
        values["name"] = f"{values['name'][:150]} ({code})"  # two vendors cannot share a name
    given = {name: value for name, value in values.items() if value != ""}
    if merge(vendor, given):
        is_new = not vendor.pk
        save_vendors([vendor])
        aleph.report.count("vendors", new=is_new)
    aleph.vendors[code] = vendor
    aleph.directory.vendors[vendor.sort_name] = vendor


def load_vendors(aleph: Aleph) -> None:
    wanted: dict[str, dict[str, Any]] = {}
    aleph.apply("z70", lambda row: _read_vendor(aleph, row, wanted))
    aleph.apply("z72", lambda row: _read_address(aleph, row, wanted))
    for code, values in wanted.items():
        try:
            with transaction.atomic():
                _store_vendor(aleph, code, values)
        except Refusal as refusal:
            aleph.report.problem(0, _("Vendor {code} was not saved: {why}").format(code=code, why=refusal), "Z70")
            if code in aleph.vendors:
                aleph.vendors[code].refresh_from_db()
