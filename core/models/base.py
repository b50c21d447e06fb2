"""Fields and abstract models that the apps share."""

from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

MOST_DAYS = 3650
LIBRARY_WIDE = ""
"""The `branch_path` of a model whose records belong to every branch."""


def days_field(name: Any, least: int = 0, **options: Any) -> Any:
    """A number of days. With no default it may be left empty."""
    optional: dict[str, Any] = {} if "default" in options else {"null": True, "blank": True}
    limits = [MinValueValidator(least), MaxValueValidator(MOST_DAYS)]
    field = models.IntegerField if least < 0 else models.PositiveIntegerField
    return field(name, validators=limits, **optional, **options)


def currency_field(name: Any = _("currency"), **options: Any) -> Any:
    valid = RegexValidator("^[A-Z]{3}$", _("Use three capital letters, such as EUR."))
    return models.CharField(name, max_length=3, validators=[valid], **options)


class Imported(models.Model):
    """Keeps the key that a record had elsewhere, so that a second import updates it."""

    legacy_key = models.CharField(max_length=200, null=True, editable=False)
    legacy_values = models.JSONField(null=True, editable=False)
    """A checksum of each value as last imported: what has not changed there does not overwrite work done here."""

    class Meta:
        abstract = True
        constraints = [
            models.UniqueConstraint(
                fields=["legacy_key"], condition=models.Q(legacy_key__isnull=False), name="%(class)s_legacy_key"
            )
        ]


class ClaimIntervals(models.Model):
    """Left empty, each comes from the vendor and then from the library."""

    INTERVALS = ("claim_after_days", "second_claim_days", "third_claim_days", "later_claim_days")

    claim_after_days = days_field(_("first claim after"), help_text=_("Days after the expected date."))
    second_claim_days = days_field(_("second claim after"), 1, help_text=_("Days after the first claim."))
    third_claim_days = days_field(_("third claim after"), 1, help_text=_("Days after the second claim."))
    later_claim_days = days_field(_("later claims after"), 1, help_text=_("Days after the claim before."))

    class Meta:
        abstract = True
