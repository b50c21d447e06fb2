"""A choice from a long list, made by typing a few letters."""

from collections.abc import Callable, Iterable
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from core.pages import key_in

CHOICES: dict[str, Callable[[str], QuerySet]] = {}
"""By model name: the records that match what was typed."""


def choice_label(record: Any) -> str:
    if hasattr(record, "choice_name"):
        return str(record.choice_name)
    detail = next(filter(None, (getattr(record, name, "") for name in ("issn", "department", "title"))), "")
    return f"{record} ({detail})" if detail else str(record)


class SearchBox(forms.Widget):
    choices: Any

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        rows = self.choices.queryset
        attrs = self.build_attrs(self.attrs, attrs)
        key = str(value or "")
        chosen: Iterable[Any] = () if key_in(key) is None else rows.filter(pk=key)
        return format_html(
            '<span class="combo" data-url="{}" data-none="{}"><input type="hidden" name="{}" value="{}">'
            '<input type="text" role="combobox" aria-autocomplete="list" aria-expanded="false" autocomplete="off"'
            ' dir="auto" placeholder="{}" value="{}"{}></span>',
            reverse("choices", args=[rows.model._meta.model_name]),
            _("Choose one from the list."),
            name,
            key,
            _("Type to search"),
            "".join(map(choice_label, chosen)),
            forms.utils.flatatt(attrs),
        )


class SearchedChoice(forms.ModelChoiceField):
    widget = SearchBox


class Suggesting(forms.TextInput):
    """Free text, with the values already in use on offer."""

    def __init__(self, suggestions: Callable[[], Iterable[str]]) -> None:
        super().__init__()
        self.suggestions = suggestions

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        box = super().render(name, value, {**(attrs or {}), "list": f"{name}-values"}, renderer)
        options = format_html_join("", '<option value="{}">', ((text,) for text in self.suggestions()))
        return format_html('{}<datalist id="{}-values">{}</datalist>', box, name, options)
