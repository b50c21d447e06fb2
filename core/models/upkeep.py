"""What the server does by itself, and the long runs that pages have handed to the worker."""

from datetime import timedelta

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from .base import LIBRARY_WIDE

SILENCE = timedelta(minutes=2)
"""The worker reports far more often than this."""


class Upkeep(models.Model):
    """One row. It is apart from `Library` because it changes all day, while that is open in a form."""

    branch_path = LIBRARY_WIDE

    backup_made = models.DateTimeField(null=True)
    backup_file = models.TextField(blank=True)
    backup_tried = models.DateTimeField(null=True)
    backup_error = models.TextField(blank=True)
    nightly_tried = models.DateTimeField(null=True)
    nightly_error = models.TextField(blank=True)
    worker_seen = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return "upkeep"

    @classmethod
    def current(cls) -> "Upkeep":
        return cls.objects.filter(pk=1).first() or cls(pk=1)

    @classmethod
    def note(cls, **values: object) -> None:
        cls.objects.update_or_create(pk=1, defaults=values)


class LongRun(models.Model):
    branch_path = LIBRARY_WIDE

    name = models.CharField(max_length=100)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    progress = models.PositiveSmallIntegerField(default=0)
    heard = models.DateTimeField(default=timezone.now)
    ended = models.BooleanField(default=False)
    failed = models.BooleanField(default=False)
    report = models.TextField(blank=True)
    leads_to = models.CharField(max_length=200)
    """The page to go to when it has ended."""

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("long_run", args=[self.pk])

    @property
    def stalled(self) -> bool:
        return not self.ended and timezone.now() - self.heard > SILENCE
