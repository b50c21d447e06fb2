"""Import jobs, and the EDI files and replies that vendors send."""

from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from acquisitions.models import Outcome, Vendor
from core.models.base import LIBRARY_WIDE

_SILENCE = timedelta(minutes=2)


class JobState(models.TextChoices):
    PREVIEWING = "previewing", _("Being checked")
    PREVIEWED = "previewed", _("Waiting for you")
    RUNNING = "running", _("Being imported")
    DONE = "done", _("Imported")
    FAILED = "failed", _("Stopped")


class ImportJob(models.Model):
    """An upload on its way through preview and import. The file is kept here, where any server can reach it."""

    branch_path = LIBRARY_WIDE

    State = JobState

    kind = models.CharField(max_length=20)
    file_name = models.CharField(max_length=255)
    content = models.BinaryField()
    options = models.JSONField(default=dict)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    made = models.DateTimeField(default=timezone.now)
    state = models.CharField(max_length=10, choices=JobState, default=JobState.PREVIEWING)
    progress = models.PositiveSmallIntegerField(default=0)
    heard = models.DateTimeField(default=timezone.now)
    """When the worker last reported."""
    result = models.JSONField(default=dict)
    rejects = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.file_name

    def get_absolute_url(self) -> str:
        return reverse("import_job", args=[self.pk])

    @property
    def busy(self) -> bool:
        return self.state in (JobState.PREVIEWING, JobState.RUNNING)

    @property
    def stalled(self) -> bool:
        """Whether the worker should be at it, and has not been heard from."""
        return self.busy and timezone.now() - self.heard > _SILENCE

    @property
    def standing(self) -> tuple[str, Any]:
        return {"done": "good", "failed": "bad", "previewed": "warn"}.get(self.state, "info"), self.get_state_display()


class EdiFile(models.Model):
    """A vendor's file as it came."""

    branch_path = LIBRARY_WIDE

    name = models.CharField(max_length=255)
    digest = models.CharField(max_length=64, unique=True)
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.name


class EdiResponse(models.Model):
    """One line of a vendor's reply. It waits for staff until it is matched to a claim or put aside."""

    branch_path = LIBRARY_WIDE

    file = models.ForeignKey(EdiFile, models.PROTECT, related_name="responses")
    fingerprint = models.CharField(max_length=64, unique=True)
    vendor = models.ForeignKey(Vendor, models.PROTECT, null=True, related_name="+")
    about = models.TextField()
    text = models.TextField()
    date = models.DateField()
    promised = models.DateField(null=True)
    outcome = models.CharField(max_length=15, choices=Outcome, default=Outcome.OPEN)
    waiting = models.BooleanField(default=True, db_index=True)

    def __str__(self) -> str:
        return self.about
