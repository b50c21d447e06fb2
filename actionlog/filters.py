"""Filters for the log and for its messages."""

from datetime import date, datetime, time, timedelta

import django_filters as filters
from django import forms
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.formats import localize
from django.utils.translation import gettext_lazy as _

from acquisitions.filters import branch_filter, vendor_filter
from core.access import visible
from core.actor import current_actor
from core.tables import FilterSet, choice_filter, record_filter
from routing.models import Reader

from .models import LogEntry, LogType

SEARCHED_AT_ONCE = 100_000
RECORDS = ("subscription", "order", "invoice", "title")


def _type_filter() -> filters.ChoiceFilter:
    return choice_filter(_("Type"), lambda: [(log_type.code, str(log_type)) for log_type in LogType.objects.all()])


def _midnight(day: date) -> datetime:
    return timezone.make_aware(datetime.combine(day, time()))


def _record_filter() -> filters.Filter:
    return filters.NumberFilter(widget=forms.HiddenInput, min_value=1)


def _mentions(word: str) -> Q:
    spellings = {word}
    if not word.isascii():  # SQLite folds ASCII only
        spellings |= {word.lower(), word.capitalize()}
    found = Q()
    for column in ("system_note", "user_note", "label"):
        for spelling in spellings:
            found |= Q(**{f"{column}__icontains": spelling})
    return found


class LogFilter(FilterSet):
    q = filters.CharFilter(label=_("Words"), method="by_words")
    type = _type_filter()
    user = filters.CharFilter("user_name", label=_("User"))
    vendor = vendor_filter()
    reader = record_filter(_("Reader"), Reader.objects.all(), searched=True)
    open_from = filters.DateFilter(
        label=_("Opened from"), method=lambda rows, name, day: rows.filter(at__gte=_midnight(day))
    )
    open_to = filters.DateFilter(
        label=_("Opened to"), method=lambda rows, name, day: rows.filter(at__lt=_midnight(day + timedelta(1)))
    )
    action_from = filters.DateFilter("action_date", "gte", label=_("Action date from"))
    action_to = filters.DateFilter("action_date", "lte", label=_("Action date to"))
    whole = filters.BooleanFilter(widget=forms.HiddenInput, method=lambda rows, name, value: rows)
    subscription, order, invoice, title = (_record_filter() for _name in RECORDS)

    searched_in_part = False

    def in_words(self) -> str:
        """The filters in use, for the head of a report."""
        said = []
        for name, value in self.form.cleaned_data.items() if self.is_valid() else ():
            if value and name in RECORDS:
                records = LogEntry._meta.get_field(name).related_model._default_manager  # type: ignore[union-attr]
                said.append(f"{name.capitalize()}: {visible(records.filter(pk=value)).first() or value}")
            elif value and name != "whole":
                said.append(f"{self.filters[name].label}: {localize(value)}")
        return "; ".join(said)

    def by_words(self, rows: QuerySet, name: str, text: str) -> QuerySet:
        """No index finds words, so in a very long log the search keeps to the newest entries unless asked."""
        if not any(self.form.cleaned_data.get(name) for name in ("whole", *RECORDS)):
            newest = LogEntry.objects.order_by("-at").values_list("at", flat=True)
            for oldest in newest[SEARCHED_AT_ONCE : SEARCHED_AT_ONCE + 1]:
                rows = rows.filter(at__gte=oldest)
                self.searched_in_part = True
        for word in text.split()[:10]:
            rows = rows.filter(_mentions(word))
        return rows


class MessageFilter(FilterSet):
    mine = choice_filter(_("Whose"), [("1", _("Mine"))], method="only_mine")
    branch = branch_filter()
    type = _type_filter()

    def only_mine(self, rows: QuerySet, name: str, value: str) -> QuerySet:
        """Those assigned to me, and my own that are assigned to nobody. An imported entry has only a name."""
        actor = current_actor()
        written = Q(user=actor.user_id or 0) | Q(user=None, user_name=actor.name)
        return rows.filter(Q(assigned_to=actor.user_id or 0) | (written & Q(assigned_to=None)))
