"""Loads invoices from Z77, without their lines."""

from django.db import transaction
from django.db.models import F

from acquisitions.models import Invoice
from acquisitions.services.charging import charge
from core.bulk import save_records
from exchange.importers.records import merge
from formats.aleph.tables import AlephRow

from .fields import money
from .source import Aleph


@transaction.atomic
def load_invoices(aleph: Aleph) -> None:
    if "z77" not in aleph.sizes:
        return
    stored = {
        (invoice.vendor_id, invoice.number): invoice
        for invoice in Invoice.objects.order_by(F("voided").desc(nulls_last=True))
    }

    def read(row: AlephRow) -> tuple[str, Invoice | None]:
        """The row's key, with its invoice if that is new or has changed."""
        key = f"{row.key('VENDOR_CODE')} {row.key('INVOICE_NUMBER')}"
        vendor = aleph.vendor(row)
        number = row["INVOICE_NUMBER"][:60]
        invoice = stored.get((vendor.pk, number)) if vendor else None
        if not invoice:
            invoice = Invoice(vendor=vendor, number=number)
        values = {
            "date": row.date("I_DATE"),
            "currency": row["I_CURRENCY"] or aleph.directory.currency,
            "note": row["I_NOTE"],
            "payment_status": row["P_STATUS"] or "N",
            "total": money(row, "I_TOTAL_AMOUNT") or money(row, "P_AMOUNT"),
        }
        if merge(invoice, values):
            return key, invoice
        return key, None

    changed = [invoice for invoice in aleph.keyed("z77", read).values() if invoice]
    for invoice in changed:
        aleph.report.count("invoices", new=not invoice.pk)
    stored_before = [invoice for invoice in changed if invoice.pk]
    for invoice in changed:
        invoice.uncharged = invoice.total or 0
    save_records(changed)
    for invoice in stored_before:  # staff may have given it lines
        charge(invoice)
