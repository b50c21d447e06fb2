"""The record of an action at the desk, kept so that it can be undone."""

from collections.abc import Sequence
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone

from acquisitions.models import Letter
from core.phrases import in_english, recognised

from .pieces import Piece
from .subscriptions import Subscription


class DeskAction(models.Model):
    """Something done at the desk, with what it takes to undo it."""

    branch_path = "subscription__branch"

    subscription = models.ForeignKey(Subscription, models.CASCADE, related_name="+")
    user_name = models.CharField(max_length=150)
    at = models.DateTimeField(default=timezone.now, db_index=True)
    summary = models.TextField()
    received = models.JSONField(default=list)
    """The keys of the pieces that it received."""
    changes = models.JSONField(default=list, encoder=DjangoJSONEncoder)
    """Rows as they were before and after: [model, key, before, after]."""
    terms = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    """By subscription, its period and delay at the time, so that an undo can allow for later changes to them."""
    letter = models.ForeignKey(Letter, models.CASCADE, null=True, related_name="+")
    undone = models.BooleanField(default=False)

    fresh_pieces: Sequence[Piece] = ()
    """Not stored: the pieces just received, so that the desk need not read them again."""

    def __str__(self) -> str:
        return recognised(self.summary)

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.summary = in_english(self.summary)
        super().save(*args, **kwargs)
