"""Filters for the log and for its messages."""

from datetime import date, datetime, time, timedelta

import django_filters as filters
from django import forms
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from acquisitions.filters import branch_filter, vendor_filter
from core.actor import current_actor
from core.tables import FilterSet, choice_filter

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
    mine = choice_filter(
        _("Written by"), [("1", _("Me"))], method=lambda rows, name, value: rows.filter(user_name=current_actor().name)
    )
    branch = branch_filter()
    type = _type_filter()
