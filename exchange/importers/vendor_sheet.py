"""Loads a spreadsheet of vendors."""

from acquisitions.models import Vendor
from acquisitions.models.vendors import EDI_FIELDS
from acquisitions.services.vendors import check_vendor, save_vendors, vendor_key
from formats.spreadsheet.sheet import Column, Record

from .sheet_columns import INTERVAL_COLUMNS, VENDOR_COLUMN
from .sheet_import import SheetImport, choose, own_values

_SENDING_FIELDS = ("channel", "email", "edi_id", "edi_our_id")


def _edi_column(name: str) -> Column:
    is_flag = isinstance(getattr(Vendor(), name), bool)
    return Column(name, "yes_no" if is_flag else "code")


class VendorSheet(SheetImport):
    """A row is about the vendor of its name."""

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
        Column("delivery_days", "whole", "delivery"),
        Column("order_delivery_days", "whole", "order_delivery"),
        Column("claim_window_days", "whole", "claim_window"),
        *INTERVAL_COLUMNS,
        Column("active", "yes_no"),
        *(_edi_column(name) for name in EDI_FIELDS),
        Column("note", "text", "notes,comment,comments"),
    )

    def take(self, record: Record) -> None:
        values = dict(record.values)
        for field in Vendor._meta.fields:
            if field.choices and field.name in values:
                values[field.name] = choose(field.name, values[field.name], field.flatchoices)
        key = vendor_key(values["name"])
        values = own_values(Vendor, values)
        known = self.directory.vendors.get(key)
        vendor = known if known and known.sort_name == key else Vendor()
        # The check is made on a copy, so that a refused row leaves the vendor as it was.
        stored = {name: getattr(vendor, name) for name in _SENDING_FIELDS}
        check_vendor(Vendor(**(stored | values)))
        self.once(key, record)
        self.note(vendor, values)

    def save(self, records: list[Vendor]) -> None:
        save_vendors(records)
