"""Budgets and exchange rates."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.models.base import LIBRARY_WIDE, currency_field
from formats.limits import PLAUSIBLE_YEARS

ZERO = Decimal("0.00")


def money_field(name: Any, **options: Any) -> Any:
    return models.DecimalField(name, max_digits=14, decimal_places=2, **options)


def rate_field(name: Any, **options: Any) -> Any:
    limits = [MinValueValidator(Decimal("0.00000001")), MaxValueValidator(100_000)]
    return models.DecimalField(name, max_digits=14, decimal_places=8, validators=limits, **options)


def plain_rate(rate: Decimal | None) -> str:
    """Without the zeros that its field pads it with."""
    return f"{rate.normalize():f}" if rate else ""


@dataclass
class Balance:
    currency: str
    allocated: Decimal = ZERO
    encumbered: Decimal = ZERO
    spent: Decimal = ZERO

    @property
    def free(self) -> Decimal:
        return self.allocated - self.encumbered - self.spent


class Budget(models.Model):
    branch_path = LIBRARY_WIDE

    code = models.CharField(_("code"), max_length=100, unique=True)
    name = models.CharField(_("name"), max_length=200, blank=True)
    amount = money_field(_("allocated"), default=ZERO, validators=[MinValueValidator(0)])
    """What its ledger's allocations and transfers come to. Saving another amount enters the difference there."""
    currency = currency_field()
    year = models.PositiveSmallIntegerField(
        _("financial year"),
        null=True,
        blank=True,
        validators=[MinValueValidator(PLAUSIBLE_YEARS[0]), MaxValueValidator(PLAUSIBLE_YEARS[-1])],
        help_text=_("The calendar year in which it begins."),
    )
    previous = models.OneToOneField(
        "self", models.SET_NULL, null=True, related_name="following", editable=False, verbose_name=_("the year before")
    )

    class Meta:
        ordering = ["code"]
        verbose_name = _("budget")

    def __str__(self) -> str:
        return f"{self.code} {self.name}".strip()

    def get_absolute_url(self) -> str:
        return reverse("budget", args=[self.pk])

    def is_earlier_than(self, other: "Budget") -> bool:
        return bool(self.year and other.year and self.year < other.year)


class ExchangeRate(models.Model):
    """What staff say a currency is worth now. Each ledger entry keeps the rate that it was made with."""

    branch_path = LIBRARY_WIDE

    currency = currency_field(_("one unit of"))
    rate = rate_field(_("is worth"))
    into = currency_field(_("in"))

    class Meta:
        ordering = ["currency", "into"]
        verbose_name = _("exchange rate")
        constraints = [
            models.UniqueConstraint(
                fields=["currency", "into"],
                name="one_rate_for_a_pair",
                violation_error_message=_("There is a rate for these two currencies already. Edit that one."),
            )
        ]

    def __str__(self) -> str:
        return f"1 {self.currency} = {plain_rate(self.rate)} {self.into}"

    def get_absolute_url(self) -> str:
        return reverse("rates")
