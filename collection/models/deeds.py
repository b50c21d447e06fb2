"""A bulk action, kept so that it can be undone."""

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone

from core.models.base import LIBRARY_WIDE
from core.phrases import recognised


class Deed(models.Model):
    """Its summary names no record, and an undo reaches only what the user's branches do."""

    branch_path = LIBRARY_WIDE

    kind = models.CharField(max_length=12)
    user_name = models.CharField(max_length=150)
    at = models.DateTimeField(default=timezone.now, db_index=True)
    summary = models.CharField(max_length=200)
    before = models.JSONField(encoder=DjangoJSONEncoder)
    """What the undo of its kind needs."""
    undone = models.BooleanField(default=False)

    def __str__(self) -> str:
        return recognised(self.summary)
