"""Gives each stored budget a ledger whose opening entries come to the figures that it showed."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.migrations.state import StateApps
from django.db.models import F

FOR_INFORMATION = "Sent for information;"


def entry(budget_id: int, kind: str, amount: Decimal, currency: str, **about: Any) -> dict[str, Any]:
    money = {"amount": amount, "currency": currency, "original_amount": amount, "original_currency": currency}
    return {"budget_id": budget_id, "kind": kind, "note": "Opening entry.", "user_name": "upgrade", **money, **about}


def open_invoice(invoice: Any) -> Iterator[dict[str, Any]]:
    """What it had not charged is listed, and stays uncharged until staff ask."""
    lines = list(invoice.lines.all())
    parts: dict[tuple[int, int | None], Decimal] = defaultdict(Decimal)
    for line in lines:
        if line.budget_id:
            parts[line.budget_id, line.order_id] += line.amount
            invoice.lacks_rate |= line.budget.currency != invoice.currency and bool(line.amount)
    total = sum(line.amount for line in lines) if invoice.total is None else invoice.total
    invoice.charged = sum(parts.values(), Decimal(0))
    invoice.uncharged = total - invoice.charged
    invoice.for_information = not parts and invoice.note.startswith(FOR_INFORMATION)
    invoice.held = bool(invoice.uncharged or invoice.lacks_rate or any(not line.budget_id for line in lines))
    invoice.save(update_fields=["charged", "uncharged", "lacks_rate", "for_information", "held"])
    for (budget_id, order_id), amount in parts.items():
        if amount:
            kind = "charge" if amount > 0 else "credit"
            yield entry(budget_id, kind, amount, invoice.currency, order_id=order_id, invoice_id=invoice.pk)


def upgrade(apps: StateApps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    def rows(name: str) -> Any:
        return apps.get_model("acquisitions", name).objects.using(schema_editor.connection.alias).order_by("pk")

    entries = [entry(one.pk, "allocation", one.amount, one.currency) for one in rows("Budget").exclude(amount=0)]
    for order in rows("Order").filter(budget__isnull=False, encumbered__gt=0):
        entries.append(entry(order.budget_id, "encumbrance", order.encumbered, order.currency, order_id=order.pk))
    keys = list(rows("Invoice").values_list("pk", flat=True))
    for start in range(0, len(keys), 200):
        for invoice in rows("Invoice").filter(pk__in=keys[start : start + 200]).prefetch_related("lines__budget"):
            entries += open_invoice(invoice)
    ledger = rows("LedgerEntry")
    ledger.bulk_create([ledger.model(**values) for values in entries], batch_size=500)

    # A line paid for its order's present period if it was charged to the order's present budget.
    lines = rows("InvoiceLine").filter(order__isnull=False)
    lines.filter(budget=F("order__budget")).update(order_period=1)
    lines.filter(budget=None, order__budget=None).update(order_period=1)
    former = lines.exclude(invoice__vendor=F("order__vendor")).order_by().values_list("order", "invoice__vendor")
    for order_id, vendor_id in list(former.distinct()):
        rows("Order").get(pk=order_id).former_vendors.add(vendor_id)


class Migration(migrations.Migration):
    dependencies = [("acquisitions", "0003_ledger")]

    operations = [migrations.RunPython(upgrade, migrations.RunPython.noop)]
