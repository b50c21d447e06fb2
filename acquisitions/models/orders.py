"""Orders, their arrivals and their claims."""

from collections.abc import Collection
from datetime import date
from typing import Any, Self

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.models import Branch, Imported, Title
from core.models.base import currency_field

from .budgets import ZERO as ZERO
from .budgets import Balance as Balance
from .budgets import Budget as Budget
from .budgets import money_field as money_field
from .letters import ClaimBase, Letter
from .vendors import Vendor


class OrderKind(models.TextChoices):
    MONOGRAPH = "monograph", _("Monograph")
    STANDING = "standing", _("Standing order")
    SERIAL = "serial", _("Serial")


class OrderStatus(models.TextChoices):
    NEW = "NEW", _("New")
    WAITING = "WP", _("Waiting for processing")
    STARTED = "PS", _("Processing started")
    AWAITING_BUDGET = "WB", _("Waiting for the budget")
    QUERY = "QSV", _("Query before sending")
    DELAYED = "DNB", _("Delayed: no budget")
    READY = "RSV", _("Ready to send")
    SENT = "SV", _("Sent to vendor")
    NO_BUDGET = "CNB", _("Cancelled: no budget")
    VENDOR_CANCELLED = "VC", _("Cancelled by the vendor")
    LIBRARY_CANCELLED = "LC", _("Cancelled by the library")
    CLOSED = "CLS", _("Closed")


CANCELLED = ("CNB", "VC", "LC")
ENDED = (*CANCELLED, "CLS")
UNSENT = ("NEW", "WP", "PS", "WB", "QSV", "DNB", "RSV")
_BEFORE_SENDING = ("WP", "PS", "WB", "QSV", "DNB", "RSV", "SV", "CNB", "LC")
_NEXT_STATUSES = {"SV": ("VC", "LC", "CLS"), "CLS": ("SV",), "CNB": ("NEW",), "VC": ("NEW",), "LC": ("NEW",)}


class OrderQuerySet(models.QuerySet["Order"]):
    def late(self, day: date) -> Self:
        """Sent orders, other than serials, that have not all arrived by their claim date."""
        outstanding = models.Q(arrived__lt=models.F("quantity")) | models.Q(awaits_volume=True)
        sent = self.filter(outstanding, status=OrderStatus.SENT, next_claim_date__lte=day)
        return sent.exclude(kind=OrderKind.SERIAL)


class Order(Imported):
    Kind = OrderKind
    Status = OrderStatus

    number = models.CharField(
        _("order number"), max_length=60, unique=True, blank=True, help_text=_("Left empty, it is made for you.")
    )
    title = models.ForeignKey(Title, models.PROTECT, related_name="orders", verbose_name=_("title"))
    kind = models.CharField(_("kind"), max_length=10, choices=OrderKind, default=OrderKind.MONOGRAPH)
    volume = models.CharField(
        _("volume or issue"),
        max_length=500,
        blank=True,
        default="",
        help_text=_("Letters name it. For a standing order, it is the volume that is awaited."),
    )
    vendor = models.ForeignKey(Vendor, models.PROTECT, related_name="orders", verbose_name=_("vendor"))
    vendor_reference = models.CharField(_("vendor's reference"), max_length=100, blank=True)
    branch = models.ForeignKey(Branch, models.PROTECT, null=True, blank=True, verbose_name=_("branch"))
    status = models.CharField(_("status"), max_length=10, choices=OrderStatus, default=OrderStatus.NEW)
    status_date = models.DateField(_("status since"), default=timezone.localdate, editable=False)
    order_date = models.DateField(_("sent on"), null=True, blank=True, db_index=True)
    quantity = models.PositiveIntegerField(
        _("copies"), default=1, validators=[MinValueValidator(1), MaxValueValidator(9999)]
    )
    arrived = models.PositiveIntegerField(_("copies arrived"), default=0, editable=False)
    price = money_field(
        _("estimated price"),
        null=True,
        blank=True,
        validators=[MinValueValidator(0)],
        help_text=_("For all the copies. For a serial or a standing order, for one year or period."),
    )
    currency = currency_field()
    budget = models.ForeignKey(
        Budget, models.PROTECT, null=True, blank=True, related_name="orders", verbose_name=_("budget")
    )
    encumbered = money_field(_("encumbered"), default=ZERO, editable=False)
    period = models.PositiveIntegerField(default=1, editable=False)
    """Counts the periods that a serial or standing order has been renewed or rolled over for."""
    first_period = models.PositiveIntegerField(default=1, editable=False)
    """Earlier periods belong to a past financial year, and hold nothing back."""
    awaits_renewal = models.BooleanField(default=False, editable=False)
    """A new budget opened the latest period, so the next renewal is for that period and opens no other."""
    renewed_until = models.DateField(null=True, editable=False)
    rolled_to = models.PositiveSmallIntegerField(null=True, editable=False)
    """The last financial year that a rollover moved it to."""
    former_vendors = models.ManyToManyField(Vendor, related_name="+", editable=False)
    """They may still send invoices for it."""
    claiming = models.BooleanField(_("include in claim runs"), default=True)
    next_claim_date = models.DateField(
        _("next claim"),
        null=True,
        blank=True,
        db_index=True,
        help_text=_("Set when the order is sent, unless you give one."),
    )
    promised_date = models.DateField(_("promised by"), null=True, editable=False)
    due_without_promise = models.DateField(null=True, editable=False)
    """The next claim date as it was before that promise."""
    awaits_volume = models.BooleanField(default=False, editable=False)
    """A standing order's next claim date is for a volume that has not come."""
    note = models.TextField(_("note"), blank=True)
    letters = models.ManyToManyField(Letter, related_name="orders", editable=False)
    """Its purchase orders and cancellations."""
    superseded_letter = models.BigIntegerField(default=0, editable=False)
    """The key of its last letter before it was placed again. That one and those before it are history."""

    objects = OrderQuerySet.as_manager()

    class Meta(Imported.Meta):
        verbose_name = _("order")

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("order", args=[self.pk])

    @classmethod
    def of_branches(cls, branch_ids: Collection[int]) -> models.Q:
        """One with no branch of its own belongs to its subscriptions' branches, or with none of those to all."""
        subscriptions: Any = cls._meta.get_field("subscriptions").related_model
        placed = subscriptions.objects.filter(order=models.OuterRef("pk"), branch__isnull=False)
        is_theirs = models.Exists(placed.filter(branch__in=branch_ids)) | ~models.Exists(placed)
        return models.Q(branch__in=branch_ids) | models.Q(is_theirs, branch=None)

    @property
    def next_statuses(self) -> list[str]:
        if self.status not in OrderStatus.values:
            return OrderStatus.values  # a site's own code, imported
        return [status for status in _NEXT_STATUSES.get(self.status, _BEFORE_SENDING) if status != self.status]

    @property
    def full_name(self) -> str:
        return f"{self.number} ({self.title})"

    @property
    def unsent(self) -> bool:
        return self.status in UNSENT

    @property
    def cancelled(self) -> bool:
        return self.status in CANCELLED

    @property
    def ended(self) -> bool:
        return self.status in ENDED

    @property
    def outstanding(self) -> int:
        """Copies still to come. For a standing order, those of one volume."""
        if self.kind == OrderKind.STANDING:
            return self.quantity - self.arrived % self.quantity
        return max(self.quantity - self.arrived, 0)

    @property
    def awaited(self) -> bool:
        """Sent and not all here. A serial's issues are claimed one by one instead."""
        return self.status == OrderStatus.SENT and self.kind != OrderKind.SERIAL and self.outstanding > 0

    @property
    def standing(self) -> tuple[str, Any]:
        due = self.next_claim_date is not None and self.next_claim_date <= timezone.localdate()
        if self.awaited and due and (self.arrived < self.quantity or self.awaits_volume):
            return "bad", _("Late")
        if self.status == OrderStatus.SENT and self.arrived and self.kind == OrderKind.STANDING:
            return ("warn", _("Part arrived")) if self.arrived % self.quantity else ("good", _("Being supplied"))
        if self.status == OrderStatus.SENT and self.arrived:
            return ("warn", _("Part arrived")) if self.outstanding else ("good", _("Arrived"))
        return "quiet" if self.status in ENDED else "info", self.get_status_display()


class OfAnOrder(models.Model):
    """A record that belongs to the branches of its order, or to all if it has none."""

    class Meta:
        abstract = True

    @classmethod
    def of_branches(cls, branch_ids: Collection[int]) -> models.Q:
        theirs = Order.objects.filter(Order.of_branches(branch_ids), pk=models.OuterRef("order"))
        return models.Q(order=None) | models.Q(models.Exists(theirs))


class Arrival(OfAnOrder):
    """Copies of one volume of a standing order that came together."""

    order = models.ForeignKey(Order, models.CASCADE, related_name="arrivals")
    date = models.DateField()
    copies = models.PositiveIntegerField()
    volume = models.CharField(max_length=500, blank=True)
    piece_key = models.BigIntegerField(null=True)
    """The issue whose check-in it was. Issues belong to a higher app, so this is no foreign key."""
    before = models.JSONField(null=True)
    """What the order awaited, if this arrival ended the wait."""

    class Meta:
        ordering = ["date", "pk"]

    def __str__(self) -> str:
        return self.volume


class OrderClaim(ClaimBase, OfAnOrder):
    order = models.ForeignKey(Order, models.PROTECT, related_name="claims", editable=False)
    print_date = models.DateField(_("last sent"), null=True, editable=False)
    format = models.CharField(_("letter format"), max_length=2, blank=True, editable=False)
    was_due = models.DateField(null=True, editable=False)
    """The order's claim date before this claim; voiding the letter puts it back."""
    volume = models.CharField(_("volume"), max_length=500, blank=True, default="", editable=False)
    settled = models.BooleanField(default=False, editable=False)
    """Its volume has come, or the order has been placed again, so the next claim is a first one."""

    class Meta(ClaimBase.Meta):
        verbose_name = _("claim")
        constraints = [
            *ClaimBase.Meta.constraints,
            models.UniqueConstraint(fields=["order", "sequence"], name="order_claims_in_sequence"),
        ]

    def __str__(self) -> str:
        return _("claim {sequence} for {what}").format(sequence=self.sequence, what=self.order)

    def get_absolute_url(self) -> str:
        return reverse("order", args=[self.order_id])

    @property
    def claimed(self) -> Order:
        return self.order
