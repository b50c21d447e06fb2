"""What the renewal review rests on, and what staff decide in it."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from serials.models import Subscription


class Use(models.Model):
    """Someone had an issue off the shelf. Nothing says who."""

    branch_path = "subscription__branch"

    subscription = models.ForeignKey(Subscription, models.CASCADE, related_name="+", db_index=False)
    date = models.DateField(default=timezone.localdate)
    issue = models.CharField(max_length=500, blank=True)
    """Its label, where the code told."""

    class Meta:
        indexes = [models.Index(fields=["subscription", "date"], name="uses_of_a_copy")]

    def __str__(self) -> str:
        return str(self.subscription)


class Verdict(models.TextChoices):
    RENEW = "renew", _("Renew")
    CANCEL = "cancel", pgettext_lazy("a subscription", "Cancel")


class Decision(models.Model):
    """It stands until it is applied."""

    branch_path = "subscription__branch"

    subscription = models.OneToOneField(Subscription, models.CASCADE, primary_key=True, related_name="decision")
    verdict = models.CharField(max_length=6, choices=Verdict)

    def __str__(self) -> str:
        return self.get_verdict_display()


class Renewal(models.Model):
    """A decision to renew that has been applied, so that nobody takes the copy for undecided and renews it again."""

    branch_path = "subscription__branch"

    subscription = models.ForeignKey(Subscription, models.CASCADE, related_name="+")
    date = models.DateField(default=timezone.localdate)

    def __str__(self) -> str:
        return str(self.date)
