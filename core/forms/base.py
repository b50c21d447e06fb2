"""Admin-style forms: fieldsets, and a guard against two people editing one record."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.core.serializers.json import DjangoJSONEncoder
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from core.access import visible
from core.changes import in_words
from core.errors import Text
from core.names import Names, names_in
from formats.limits import PLAUSIBLE_YEARS
from formats.words import printable

from .amounts import AmountInput


def note_field(label: Any = _("Note for the log"), required: bool = False, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, required=required, max_length=2000, widget=forms.Textarea, **options)


def _plausible_year(day: date) -> None:
    if day.year not in PLAUSIBLE_YEARS:
        raise forms.ValidationError(_("Check the year."))


def dress_fields(form: forms.BaseForm) -> None:
    """Sets the widgets that all forms share, and keeps choices to the user's branches."""
    for field in form.fields.values():
        if isinstance(field, forms.DateField):
            field.widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")
            field.validators = [*field.validators, _plausible_year]
        elif isinstance(field, forms.DecimalField) and isinstance(field.widget, forms.NumberInput):
            field.widget = AmountInput()
        elif isinstance(field.widget, forms.Textarea):
            if field.widget.attrs["rows"] == "10":  # Django's default
                field.widget.attrs["rows"] = 3
            field.widget.attrs["dir"] = "auto"
        elif isinstance(field.widget, forms.TextInput):
            field.widget.attrs["dir"] = "auto"
        if isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
            field.queryset = visible(field.queryset)


class Fieldsets(forms.BaseForm):
    fieldsets: Sequence[tuple[Text, Names]] = ()
    """Each is a legend and its fields' names. Fields not named follow in a set of their own."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"label_suffix": "", **kwargs})
        dress_fields(self)

    def groups(self) -> Iterator[tuple[Text, list[forms.BoundField]]]:
        left = {field.name: field for field in self.visible_fields()}
        for legend, names in self.fieldsets:
            if fields := [left.pop(name) for name in names_in(names) if name in left]:
                yield legend, fields
        if left:
            yield "", list(left.values())

    def clean(self) -> dict[str, Any]:
        super().clean()
        for name, value in self.cleaned_data.items():
            if isinstance(value, str):
                self.cleaned_data[name] = printable(value).replace("\r\n", "\n")
        return self.cleaned_data


class Form(Fieldsets, forms.Form):
    pass


def _as_text(value: object) -> str:
    """A stored value and a typed one in the same form. An empty box and a box that is not ticked are alike."""
    if isinstance(value, list):
        return ",".join(sorted(map(str, value)))
    return "" if value is None or value is False else str(value).replace("\r\n", "\n")


class RecordForm(Fieldsets, forms.ModelForm):
    """Carries the values that it was opened with, and so can tell when someone else has saved since."""

    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.theirs: list[str] = []
        if self.instance._state.adding:
            return
        stored = self.stored_values()
        self.initial.update({name: value for name, value in stored.items() if name not in self.initial})
        self.initial["seen"] = json.dumps(stored, cls=DjangoJSONEncoder)
        if self.is_bound:
            with suppress(ValueError, TypeError, AttributeError):  # a script need not send the field
                self._merge(json.loads(self.data.get(self.add_prefix("seen"), "")), json.loads(self.initial["seen"]))

    def stored_values(self) -> dict[str, Any]:
        """By field. A form adds those of its fields that are stored somewhere else than in its record."""
        fields = [field for field in self.instance._meta.fields if field.name in self.fields]
        return {field.name: field.value_from_object(self.instance) for field in fields}

    def stored_in_words(self, name: str) -> str:
        return in_words(self.instance, name)

    def _was_left_alone(self, name: str, seen: object) -> bool:
        # Not through a bound field, which would be cached before a subclass has finished with its fields.
        field = self.fields[name]
        typed = field.widget.value_from_datadict(self.data, self.files, self.add_prefix(name))
        if isinstance(field, forms.DecimalField) and typed and seen:  # 0.8 is 0.80
            return not field.has_changed(Decimal(str(seen)), typed)
        return _as_text(typed) == _as_text(seen)

    def _merge(self, seen: dict[str, Any], now: dict[str, Any]) -> None:
        """Take the other person's values for the fields that this one left alone."""
        data: Any = self.data.copy()  # type: ignore[attr-defined]
        for name, value in now.items():
            if seen.get(name, value) == value:
                continue
            self.theirs.append(f"{capfirst(self.fields[name].label)}: {self.stored_in_words(name)}")
            if not self._was_left_alone(name, seen[name]):
                continue
            if isinstance(value, list):
                data.setlist(self.add_prefix(name), [str(item) for item in value])
            else:
                data[self.add_prefix(name)] = _as_text(value)
        data[self.add_prefix("seen")] = self.initial["seen"]
        self.data = data

    def clean(self) -> dict[str, Any]:
        if self.theirs:
            message = _(
                "Someone else saved this record while you were editing it. It now has: {changes}. "
                "What you typed is still below. Save again to keep it."
            )
            self.add_error(None, message.format(changes="; ".join(self.theirs)))
        return super().clean()
