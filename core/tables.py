"""Columns and filters that the lists share."""

from datetime import date, datetime
from typing import Any

import django_filters as filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from .forms.base import Form
from .forms.fields import SearchBox
from .issue_names import shown_name
from .languages import active_language
from .models import Title
from .models.titles import title_matches


def badge(tone: str, word: object) -> str:
    return format_html('<span class="badge {}">{}</span>', tone, word)


Table = tables.Table
A = tables.A


class TextColumn(tables.Column):
    """Users' text, which may run from right to left."""

    def render(self, value: object) -> str:
        return format_html("<bdi>{}</bdi>", shown_name(value))


class DayColumn(tables.Column):
    """A date, or a time in the library's zone."""

    def __init__(self, verbose_name: Any = None, **options: Any) -> None:
        super().__init__(verbose_name, attrs={"td": {"class": "day"}}, **options)

    def render(self, value: date) -> str:
        # Other languages' usual form spells the month out, which is too wide for a column.
        short = "" if active_language() == "en" else "SHORT_"
        if isinstance(value, datetime):
            return date_format(timezone.localtime(value), f"{short}DATETIME_FORMAT")
        return date_format(value, f"{short}DATE_FORMAT")


class NumberColumn(tables.Column):
    def __init__(self, verbose_name: Any = None, **options: Any) -> None:
        super().__init__(verbose_name, attrs={"td": {"class": "number"}}, **options)


class StateColumn(tables.Column):
    """Shows a record's `standing`: a tone and a word."""

    def __init__(self, verbose_name: Any = _("State"), **options: Any) -> None:
        super().__init__(verbose_name, **{"accessor": "standing", "orderable": False, **options})

    def render(self, value: tuple[str, object]) -> str:
        return badge(*value)


class FilterSet(filters.FilterSet):
    title_path = ""
    """The way from a row to its title, for `by_title`."""

    def get_form_class(self) -> type[Form]:
        return type("FilterForm", (Form,), {name: item.field for name, item in self.filters.items()})

    def by_title(self, rows: QuerySet, name: str, text: str) -> QuerySet:
        return rows.filter(**{f"{self.title_path}__in": Title.objects.filter(title_matches(text))})


def title_filter() -> filters.CharFilter:
    return filters.CharFilter(label=_("Title or ISSN"), method="by_title")


def choice_filter(label: Any, choices: Any, **options: Any) -> filters.ChoiceFilter:
    return filters.ChoiceFilter(label=label, choices=choices, **{"empty_label": _("Any"), **options})


def record_filter(label: Any, rows: QuerySet, searched: bool = False, **options: Any) -> filters.ModelChoiceFilter:
    widget = {"widget": SearchBox} if searched else {}
    return filters.ModelChoiceFilter(label=label, queryset=rows, empty_label=_("Any"), **widget, **options)
