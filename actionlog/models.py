"""The log's entries and their types."""

import re
from collections.abc import Collection
from contextlib import suppress
from datetime import date
from typing import Any, NoReturn, Self

from django.conf import settings
from django.core.validators import RegexValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from acquisitions.models import Invoice, Order, Vendor
from core.languages import active_language
from core.models import Branch, Imported, Title
from core.models.base import LIBRARY_WIDE
from core.phrases import Recipe, composed, said
from routing.events import THE_READER
from routing.models import Reader
from serials.models import Subscription

from .types import description_shown

READER_CHANGED = "54"
_COPY = re.compile(r"\bcopy ([^()]+)\)$")


class LogType(models.Model):
    """Aleph's tab45."""

    branch_path = LIBRARY_WIDE

    code = models.CharField(
        _("code"),
        max_length=2,
        unique=True,
        validators=[RegexValidator("^[0-9A-Z]{2}$", _("Use two digits or capitals."))],
    )
    description = models.CharField(_("description"), max_length=200)
    logged = models.BooleanField(_("logged"), default=True)
    manual = models.BooleanField(_("may be added by hand"), default=False)
    built_in = models.BooleanField(default=False, editable=False)

    class Meta:
        ordering = ["code"]
        verbose_name = _("log type")

    def __str__(self) -> str:
        return composed("{code} {description}", code=self.code, description=self.description_shown)

    @property
    def description_shown(self) -> str:
        return description_shown(self.code, self.description)


def _about(model: Any) -> Any:
    return models.ForeignKey(model, models.SET_NULL, null=True, related_name="+", db_index=False)


def _when_set(name: str) -> models.Index:
    return models.Index(fields=[name, "at", "id"], condition=Q(**{f"{name}__isnull": False}), name=f"log_by_{name}")


def _translated(recipe: Recipe | None, stored: str) -> str:
    if recipe and active_language() != "en":
        with suppress(LookupError, ValueError):  # a broken translation must not hide the log
            return said(recipe)
    return stored


class LogEntryQuerySet(models.QuerySet["LogEntry"]):
    def due(self, day: date) -> Self:
        """The messages that wait to be handled, the oldest first."""
        return self.filter(show_from__lte=day).order_by("show_from", "at", "pk")


class LogEntry(Imported):
    """Aleph's Z71. What an entry says never changes; only a message's handling does."""

    type = models.CharField(_("type"), max_length=2)
    description = models.CharField(max_length=200)
    at = models.DateTimeField(_("time"))
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+", db_index=False)
    user_name = models.CharField(_("user"), max_length=150)
    workstation = models.CharField(max_length=100, blank=True)
    system_note = models.TextField(blank=True)
    """Always English, for exports, commands and the search."""
    recipe = models.JSONField(null=True)
    """How to say the system note in another language: a `core.phrases.Recipe`. Older and imported entries have none."""
    user_note = models.TextField(blank=True)
    action_date = models.DateField(_("action date"), null=True)
    label = models.CharField(max_length=300, blank=True)
    """The record's name at the time."""
    subscription = _about(Subscription)
    order = _about(Order)
    invoice = _about(Invoice)
    vendor = _about(Vendor)
    title = _about(Title)
    """Set only where the entry is about the title itself."""
    reader = _about(Reader)
    branch = models.ForeignKey(Branch, models.PROTECT, null=True, related_name="+", db_index=False)
    show_from = models.DateField(null=True)
    """Set while the entry is a message that waits: Aleph's TRIGGERED = N."""
    assigned_to = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+", db_index=False
    )
    shown_from = models.DateField(null=True)
    """What `show_from` was when the message was marked as done, so that this can be undone."""
    done_by = models.CharField(max_length=150, blank=True)
    done_at = models.DateTimeField(null=True)
    legacy_row = models.BinaryField(null=True)

    objects = LogEntryQuerySet.as_manager()

    class Meta(Imported.Meta):
        verbose_name = _("log entry")
        indexes = [
            models.Index(fields=["at", "id"], name="log_by_time"),
            models.Index(fields=["type", "at", "id"], name="log_by_type"),
            models.Index(fields=["user_name", "at", "id"], name="log_by_user"),
            *map(
                _when_set, ("subscription", "order", "invoice", "vendor", "title", "action_date", "show_from", "reader")
            ),
        ]

    def __str__(self) -> str:
        return f"{self.type} {self.description_shown}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError("A log entry is never rewritten.")
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("A log entry is never deleted.")

    @classmethod
    def of_branches(cls, branch_ids: Collection[int]) -> Q:
        """An entry about an order that has no branch goes by that order."""
        orders = Order.objects.filter(Order.of_branches(branch_ids), pk=models.OuterRef("order"))
        is_open = Q(order=None) | Q(subscription__isnull=False) | Q(models.Exists(orders))
        return Q(branch__in=branch_ids) | (Q(branch=None) & is_open)

    @property
    def description_shown(self) -> str:
        return description_shown(self.type, self.description)

    @property
    def note_shown(self) -> str:
        """The system note in the language of whoever reads it."""
        return _translated(self.recipe, self.system_note)

    @property
    def user_note_shown(self) -> str:
        """Some user notes are a service's own words, such as “Renewal.”"""
        return _translated((self.recipe or {}).get("user_note"), self.user_note)

    @property
    def label_shown(self) -> str:
        """A subscription's name is stored in English, and ends as in “(Main, copy 1)”."""
        copy = _COPY.search(self.label) if self.subscription_id else None
        if not copy:
            return self.label
        return self.label[: copy.start()] + gettext("copy {number}").format(number=copy[1]) + ")"

    @property
    def around_the_reader(self) -> tuple[str, str, str]:
        """The system note before and after the place of the reader's name. The middle is empty if it has none."""
        note = self.note_shown
        return note.partition(THE_READER) if self.reader_id else (note, "", "")

    @property
    def sentence(self) -> str:
        before, place, after = self.around_the_reader
        return f"{before}{self.reader}{after}" if place else before

    @property
    def pending(self) -> bool:
        return self.show_from is not None

    @property
    def open_date(self) -> date:
        return timezone.localdate(self.at)

    @property
    def record_url(self) -> str:

        if self.type == READER_CHANGED and self.reader_id:
            return reverse("reader", args=[self.reader_id])
        names = (
            name for name in ("subscription", "order", "invoice", "title", "vendor") if getattr(self, f"{name}_id")
        )
        return next((reverse(name, args=[getattr(self, f"{name}_id")]) for name in names), "")

    @property
    def title_name(self) -> str:
        record = self.subscription or self.order
        return str(record.title if record else self.title or self.label)
