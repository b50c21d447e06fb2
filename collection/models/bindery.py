"""Volumes that were sent to a bindery together."""

from collections.abc import Collection
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from serials.models import BoundVolume


class BinderyLot(models.Model):
    bindery = models.CharField(_("bindery"), max_length=200)
    sent = models.DateField(_("sent"), default=timezone.localdate)
    due = models.DateField(_("due back"), null=True, blank=True)
    note = models.TextField(_("instructions"), max_length=2000, blank=True)

    def __str__(self) -> str:
        return _("Lot {number}").format(number=self.pk)

    def get_absolute_url(self) -> str:
        return reverse("bindery_lot", args=[self.pk])

    @classmethod
    def of_branches(cls, branch_ids: Collection[int]) -> models.Q:
        """Its page shows each branch its own volumes."""
        ours = models.Q(volume__subscription__branch__in=branch_ids) | models.Q(volume__subscription__branch=None)
        return models.Q(models.Exists(Consignment.objects.filter(ours, lot=models.OuterRef("pk"))))


class Consignment(models.Model):
    """One volume in a lot. It goes when the volume is taken apart."""

    branch_path = "volume__subscription__branch"

    volume = models.OneToOneField(BoundVolume, models.CASCADE, primary_key=True, related_name="+")
    lot = models.ForeignKey(BinderyLot, models.CASCADE, related_name="consignments")
    returned = models.DateField(_("back on"), null=True, db_index=True)

    def __str__(self) -> str:
        return f"{self.volume.subscription}, {self.volume}"

    @property
    def standing(self) -> tuple[str, Any]:
        if self.returned:
            return "good", pgettext_lazy("from the bindery", "Back")
        is_late = self.lot.due is not None and self.lot.due < timezone.localdate()
        return ("bad", _("Overdue")) if is_late else ("info", _("At the bindery"))
