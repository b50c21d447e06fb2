"""Readers, and the words of the mails that they get."""

from datetime import date
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.formats import localize
from django.utils.translation import gettext_lazy as _

from acquisitions.models import Letter
from core.models.base import LIBRARY_WIDE


class Reader(models.Model):
    branch_path = LIBRARY_WIDE

    name = models.CharField(_("name"), max_length=200)
    code = models.CharField(_("reader id"), max_length=60, null=True, blank=True, unique=True)
    department = models.CharField(_("department"), max_length=200, blank=True)
    room = models.CharField(_("room"), max_length=60, blank=True, default="", db_default="")
    email = models.EmailField(_("e-mail"), blank=True)
    away_from = models.DateField(_("away from"), null=True, blank=True, help_text=_("If empty, from today."))
    away_until = models.DateField(
        _("away until"), null=True, blank=True, help_text=_("Issues pass them by until this day is over.")
    )
    erased = models.BooleanField(default=False, editable=False)
    reminders = models.ManyToManyField(Letter, related_name="+", editable=False)
    search_text = models.CharField(max_length=1000, db_index=True, editable=False)

    class Meta:
        ordering = ["search_text"]
        verbose_name = _("reader")

    def __str__(self) -> str:
        return str(_("(erased reader)")) if self.erased else self.name

    def get_absolute_url(self) -> str:
        return reverse("reader", args=[self.pk])

    def away_on(self, day: date) -> bool:
        if not self.away_from and not self.away_until:
            return False
        return (self.away_from or date.min) <= day <= (self.away_until or date.max)

    @property
    def absence(self) -> str:
        """In words, unless it is over."""
        today = timezone.localdate()
        days = {"first": localize(self.away_from), "last": localize(self.away_until)}
        if self.away_on(today):
            return _("away until {last}").format(**days) if self.away_until else _("away since {first}").format(**days)
        if not self.away_from or self.away_from < today:
            return ""
        return (
            _("away from {first} to {last}").format(**days)
            if self.away_until
            else _("away from {first}").format(**days)
        )

    @property
    def whereabouts(self) -> str:
        return ", ".join(filter(None, (self.department, self.room)))


def _subject(default: str) -> Any:
    return models.CharField(_("subject"), max_length=200, default=default)


def _text(name: Any, default: str) -> Any:
    return models.TextField(name, max_length=3000, default=default)


class MailWording(models.Model):
    """One row. In each text, {name} stands for the reader's name."""

    branch_path = LIBRARY_WIDE

    reminder_subject = _subject("Please pass these issues on")
    reminder_opening = _text(
        _("before the issues"),
        "Dear {name},\n\nOur records show that you have these issues, to be passed on by the date shown.",
    )
    reminder_closing = _text(
        _("after the issues"), "Others are waiting to read them. If you have passed them on, please tell us. Thank you."
    )
    loan_subject = _subject("These issues are due back")
    loan_opening = _text(
        _("before the issues"),
        "Dear {name},\n\nThese issues are lent to you as their list's leader, and were due back on the date shown.",
    )
    loan_closing = _text(_("after the issues"), "Please see that they come back to the library. Thank you.")
    notice_subject = _subject("New in the library")
    notice_opening = _text(_("before the issues"), "Dear {name},\n\nThese issues have arrived.")
    notice_closing = _text(_("after the issues"), "You get this mail because you asked to hear of them.")

    class Meta:
        verbose_name = _("wording")

    def __str__(self) -> str:
        return str(_("Mails to readers"))

    @classmethod
    def current(cls) -> "MailWording":
        return cls.objects.get_or_create(pk=1)[0]
