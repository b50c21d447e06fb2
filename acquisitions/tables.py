"""Tables for the listings of acquisitions."""

from typing import Any

from django.utils.formats import number_format
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core import tables
from core.access import url_if_allowed
from core.tables import DayColumn, NumberColumn, StateColumn, TextColumn
from core.templatetags.desk import money


class MoneyColumn(NumberColumn):
    def render(self, value: Any, record: Any) -> str:
        return money(value, record.currency)


class VendorTable(tables.Table):
    name = TextColumn(_("Vendor"), order_by="sort_name", linkify=True)
    code = TextColumn(_("Code"))
    channel = TextColumn(_("Claims by"))
    email = TextColumn(_("Claim e-mail"))
    language = TextColumn(_("Language"))
    account_number = TextColumn(_("Our account"))


class OrderTable(tables.Table):
    number = TextColumn(_("Order"), linkify=True, attrs={"td": {"class": "nowrap"}})
    title = TextColumn(_("Title"), order_by="title__sort_name")
    kind = TextColumn(_("Kind"), orderable=False)
    vendor = TextColumn(_("Vendor"), order_by="vendor__sort_name")
    order_date = DayColumn(_("Sent"))
    next_claim_date = DayColumn(_("Next claim"))
    price = MoneyColumn(_("Price"), orderable=False)
    standing = StateColumn()


class OrderClaimTable(tables.Table):
    date = DayColumn(_("Date"))
    order = TextColumn(_("Order"), order_by="order__number", linkify=True)
    title = TextColumn(_("Title"), accessor="order__title", orderable=False)
    sequence = NumberColumn(_("Claim no."))
    letter = TextColumn(_("Letter"), linkify=True, orderable=False)
    print_date = DayColumn(_("Last sent"))
    reply = TextColumn(_("Reply"), orderable=False)


class InvoiceTable(tables.Table):
    number = TextColumn(_("Invoice"), linkify=True)
    vendor = TextColumn(_("Vendor"), order_by="vendor__sort_name")
    date = DayColumn(_("Date"))
    total = MoneyColumn(_("Total"), order_by=("currency", "total"))
    uncharged = MoneyColumn(_("Not yet charged"), orderable=False)
    charging = StateColumn(_("Charging"), accessor="charging")
    standing = StateColumn(_("Payment"))

    def render_uncharged(self, record: Any) -> str:
        return money(record.uncharged or None, record.currency)


class InvoiceLineTable(tables.Table):
    invoice = TextColumn(_("Invoice"), linkify=True, order_by="invoice_id")
    description = TextColumn(_("Description"), orderable=False)
    order = TextColumn(_("Order"), linkify=True, orderable=False, attrs={"td": {"class": "nowrap"}})
    budget = TextColumn(_("Budget"), linkify=True, orderable=False)
    amount = NumberColumn(_("Amount"), orderable=False)

    def render_amount(self, record: Any) -> str:
        return money(record.amount, record.invoice.currency)


class LedgerTable(tables.Table):
    date = DayColumn(_("Date"), order_by="pk")
    budget = TextColumn(_("Budget"), linkify=True, orderable=False)
    kind = TextColumn(_("Kind"), orderable=False)
    amount = MoneyColumn(_("Amount"), orderable=False)
    rate = TextColumn(_("Converted from"), orderable=False)
    order = TextColumn(_("Order"), linkify=True, orderable=False, attrs={"td": {"class": "nowrap"}})
    invoice = TextColumn(_("Invoice"), linkify=True, orderable=False)
    note = TextColumn(_("Note"), accessor="note_shown", orderable=False)

    def render_rate(self, record: Any) -> str:
        return f"{money(record.original_amount, record.original_currency)} × {number_format(record.rate_in_words)}"


class RateTable(tables.Table):
    currency = TextColumn(_("Currency"), linkify=lambda record: url_if_allowed("rate_edit", [record.pk]) or None)
    rate = TextColumn(_("Rate"), orderable=False)

    def render_rate(self, record: Any) -> str:
        return str(record)


class BudgetTable(tables.Table):
    code = TextColumn(_("Budget"), linkify=True)
    name = TextColumn(_("Name"))
    year = TextColumn(_("Year"))
    amount = MoneyColumn(_("Allocated"), order_by=("currency", "amount"))
    encumbered = MoneyColumn(_("Encumbered"), accessor="balance__encumbered", orderable=False)
    spent = MoneyColumn(_("Spent"), accessor="balance__spent", orderable=False)
    free = MoneyColumn(_("Free"), accessor="balance__free", orderable=False)
    foreign = TextColumn(_("No rate for"), orderable=False)


class LetterTable(tables.Table):
    pk = TextColumn(_("Letter"), linkify=True)
    date = DayColumn(_("Date"), order_by="pk")
    recipient = TextColumn(pgettext_lazy("recipient", "To"))
    kind = TextColumn(_("Kind"), orderable=False)
    left = DayColumn(pgettext_lazy("day on which a letter left", "Left"))
    lines = NumberColumn(_("Lines"))
    channel = TextColumn(_("By"), orderable=False)
    standing = StateColumn()
    error = TextColumn(_("Fault"), orderable=False)

    def render_pk(self, record: Any) -> str:
        return str(record)
