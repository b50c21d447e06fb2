"""The entries of a budget's ledger."""

from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.models.base import currency_field
from core.phrases import joined, recognised

from .budgets import Budget, money_field, plain_rate, rate_field
from .invoices import Invoice
from .orders import OfAnOrder, Order


class EntryKind(models.TextChoices):
    ALLOCATION = "allocation", _("Allocation")
    TRANSFER = "transfer", _("Transfer")
    ENCUMBRANCE = "encumbrance", _("Encumbrance")
    RELEASE = "release", _("Release")
    CHARGE = "charge", _("Charge")
    CREDIT = "credit", _("Credit")


FIGURES = {
    "allocated": (EntryKind.ALLOCATION, EntryKind.TRANSFER),
    "encumbered": (EntryKind.ENCUMBRANCE, EntryKind.RELEASE),
    "spent": (EntryKind.CHARGE, EntryKind.CREDIT),
}
"""Each of a budget's figures is the sum of the entries of these kinds."""
FIGURE_OF = {kind.value: figure for figure, kinds in FIGURES.items() for kind in kinds}


class LedgerEntry(OfAnOrder):
    """It is added, and never changed: a correction is a further entry."""

    Kind = EntryKind

    budget = models.ForeignKey(Budget, models.PROTECT, related_name="entries")
    kind = models.CharField(max_length=12, choices=EntryKind)
    date = models.DateField(default=timezone.localdate)
    amount = money_field(_("amount"))
    """Negative for a release, a credit and a transfer out."""
    currency = currency_field()
    """The budget's, unless there was no rate."""
    original_amount = money_field(_("original amount"))
    original_currency = currency_field()
    rate = rate_field(_("exchange rate"), null=True)
    order = models.ForeignKey(Order, models.PROTECT, null=True, related_name="entries")
    invoice = models.ForeignKey(Invoice, models.PROTECT, null=True, related_name="entries")
    note = models.TextField(blank=True)
    user_name = models.CharField(max_length=150)

    class Meta:
        verbose_name = _("ledger entry")

    def __str__(self) -> str:
        return joined(" ", [self.get_kind_display(), self.amount, self.currency])

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError("A ledger entry is never changed. Add one that corrects it.")
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> Any:
        raise TypeError("A ledger entry is never removed. Add one that corrects it.")

    @property
    def note_shown(self) -> str:
        """The note of an order's or an invoice's entry is ours, and any other was typed."""
        return recognised(self.note) if self.order_id or self.invoice_id else self.note

    @property
    def rate_in_words(self) -> str:
        return plain_rate(self.rate)
