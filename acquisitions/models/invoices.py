"""Invoices and their lines."""

from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.models import Imported
from core.models.base import currency_field

from .orders import Budget, Order, money_field
from .vendors import Vendor


class Payment(models.TextChoices):
    NOT_READY = "N", _("Not ready to pay")
    READY = "R", _("Ready to pay")
    AUTHORISED = "Y", _("Payment authorised")
    PAID = "P", _("Paid")


class Invoice(Imported):
    vendor = models.ForeignKey(Vendor, models.PROTECT, related_name="invoices", verbose_name=_("vendor"))
    number = models.CharField(_("invoice number"), max_length=60)
    date = models.DateField(_("date"), null=True, blank=True, db_index=True)
    total = money_field(_("total"), null=True, help_text=_("As the vendor gives it; negative for a credit note."))
    currency = currency_field()
    payment_status = models.CharField(_("payment"), max_length=10, choices=Payment, default=Payment.NOT_READY)
    note = models.TextField(_("note"), blank=True)

    class Meta(Imported.Meta):
        verbose_name = _("invoice")
        constraints = [
            *Imported.Meta.constraints,
            models.UniqueConstraint(
                fields=["vendor", "number"],
                name="each_invoice_once",
                violation_error_message=_("This vendor already has an invoice with that number."),
            ),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("invoice", args=[self.pk])

    @property
    def standing(self) -> tuple[str, Any]:
        return {"P": "good", "N": "quiet"}.get(self.payment_status, "info"), self.get_payment_status_display()


class InvoiceLine(models.Model):
    branch_path = "order__branch"

    invoice = models.ForeignKey(Invoice, models.CASCADE, related_name="lines")
    order = models.ForeignKey(
        Order, models.PROTECT, null=True, blank=True, related_name="invoice_lines", verbose_name=_("order")
    )
    budget = models.ForeignKey(Budget, models.PROTECT, null=True, related_name="invoice_lines", editable=False)
    """The order's budget when the line was entered: last year's spending stays in last year's budget."""
    description = models.CharField(_("description"), max_length=1000, blank=True)
    amount = money_field(_("amount"))
    issn = models.CharField(max_length=9, blank=True, editable=False)
    our_reference = models.CharField(max_length=100, blank=True, editable=False)
    vendor_reference = models.CharField(max_length=100, blank=True, editable=False)
    period = models.CharField(max_length=200, blank=True, editable=False)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.description
