"""Invoices and their lines."""

from decimal import Decimal
from typing import Any, Self

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.models import Imported
from core.models.base import LIBRARY_WIDE, currency_field

from .budgets import ZERO, Budget, money_field, rate_field
from .orders import OfAnOrder, Order
from .vendors import Vendor


class Payment(models.TextChoices):
    NOT_READY = "N", _("Not ready to pay")
    READY = "R", _("Ready to pay")
    AUTHORISED = "Y", _("Payment authorised")
    PAID = "P", _("Paid")


class InvoiceQuerySet(models.QuerySet["Invoice"]):
    def flagged(self) -> Self:
        """Those with something that is in no budget, or is in one at no rate."""
        live = self.filter(voided=None, for_information=False)
        return live.filter(~models.Q(uncharged=0) | models.Q(lacks_rate=True))


class Invoice(Imported):
    branch_path = LIBRARY_WIDE

    vendor = models.ForeignKey(Vendor, models.PROTECT, related_name="invoices", verbose_name=_("vendor"))
    number = models.CharField(_("invoice number"), max_length=60)
    date = models.DateField(_("date"), null=True, blank=True, db_index=True)
    total = money_field(_("total"), null=True, help_text=_("As the vendor gives it; negative for a credit note."))
    currency = currency_field()
    payment_status = models.CharField(_("payment"), max_length=10, choices=Payment, default=Payment.NOT_READY)
    note = models.TextField(_("note"), blank=True)
    # These have a default, so that a form which is sent without them leaves them as they are.
    rate = rate_field(
        _("exchange rate"),
        null=True,
        blank=True,
        default=None,
        help_text=_("What one unit of its currency cost in the budget's. If empty, the rate under Exchange rates."),
    )
    rest_budget = models.ForeignKey(
        Budget,
        models.PROTECT,
        null=True,
        blank=True,
        default=None,
        related_name="+",
        verbose_name=_("budget for tax, postage and the like"),
        help_text=_("If empty, what the total has beyond its lines is shared among them by amount."),
    )
    credits = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        related_name="credit_notes",
        editable=False,
        verbose_name=_("credit note for"),
    )
    for_information = models.BooleanField(default=False, editable=False)
    """It charges no budget."""
    held = models.BooleanField(default=False, editable=False)
    """It was stored before budgets had ledgers. What it left uncharged stays so until staff ask."""
    voided = models.DateField(_("made void on"), null=True, editable=False)
    charged = money_field(_("charged to budgets"), default=ZERO, editable=False)
    uncharged = money_field(_("not yet charged"), default=ZERO, editable=False)
    lacks_rate = models.BooleanField(default=False, editable=False)

    objects = InvoiceQuerySet.as_manager()

    class Meta(Imported.Meta):
        verbose_name = _("invoice")
        constraints = [
            *Imported.Meta.constraints,
            models.UniqueConstraint(
                fields=["vendor", "number"],
                condition=models.Q(voided=None),
                name="each_invoice_once",
                violation_error_message=_("This vendor already has an invoice with that number."),
            ),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("invoice", args=[self.pk])

    @property
    def full_name(self) -> str:
        return f"{self.number} ({self.vendor})"

    @property
    def paid(self) -> bool:
        return self.payment_status == Payment.PAID

    @property
    def charges(self) -> bool:
        return not self.voided and not self.for_information

    def is_exceeded_by(self, on_lines: Decimal) -> bool:
        """A credit note's lines exceed it if they give back more than it does, or charge."""
        if self.total is None:
            return False
        return on_lines > self.total if self.total >= 0 else not self.total <= on_lines <= 0

    @property
    def standing(self) -> tuple[str, Any]:
        if self.voided:
            return "quiet", _("Void")
        return {"P": "good", "N": "quiet"}.get(self.payment_status, "info"), self.get_payment_status_display()

    @property
    def charging(self) -> tuple[str, Any]:
        if not self.charges:
            return "quiet", _("Charges nothing") if self.voided else _("For information")
        if self.uncharged:
            return "warn", _("Not fully charged")
        return ("warn", _("No exchange rate")) if self.lacks_rate else ("good", _("Fully charged"))


class InvoiceLine(OfAnOrder):
    invoice = models.ForeignKey(Invoice, models.CASCADE, related_name="lines")
    order = models.ForeignKey(
        Order, models.PROTECT, null=True, blank=True, related_name="invoice_lines", verbose_name=_("order")
    )
    budget = models.ForeignKey(
        Budget,
        models.PROTECT,
        null=True,
        blank=True,
        default=None,
        related_name="invoice_lines",
        verbose_name=_("budget"),
    )
    """Unless staff name one, the order's at the time: last year's spending stays in last year's budget."""
    description = models.CharField(_("description"), max_length=1000, blank=True)
    amount = money_field(_("amount"))
    share = money_field(_("share of other charges"), default=ZERO, editable=False)
    order_period = models.PositiveIntegerField(default=0, editable=False)
    """Which of its order's periods it pays for."""
    unmatched_by_hand = models.BooleanField(default=False, editable=False)
    """Staff took its order off, so it is not matched again."""
    issn = models.CharField(max_length=9, blank=True, editable=False)
    our_reference = models.CharField(max_length=100, blank=True, editable=False)
    vendor_reference = models.CharField(max_length=100, blank=True, editable=False)
    period = models.CharField(max_length=200, blank=True, editable=False)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.description

    @property
    def charged(self) -> Decimal:
        """In the invoice's currency."""
        if not self.budget_id or not self.invoice.charges:
            return ZERO
        return self.amount + self.share
