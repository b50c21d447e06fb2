"""Fills in any page's form as a browser would, for the tests that walk every route."""

from django import forms

from tests.build import form_data

_TEXT_BOXES = (forms.TextInput, forms.Textarea)


def as_shown(form):
    """The form with its inline rows, untouched."""
    data = form_data(form)
    if inline := getattr(form, "inline", None):
        for part in (inline.management_form, *inline.initial_forms):
            data |= form_data(part)
        data[f"{inline.prefix}-TOTAL_FORMS"] = inline.initial_form_count()
    return data


def text_boxes(form):
    return [
        field.html_name
        for field in form.visible_fields()
        if type(field.field) is forms.CharField and type(field.field.widget) in _TEXT_BOXES
    ]


def _some_value(field):
    if isinstance(field, forms.ModelChoiceField):
        return field.prepare_value(field.queryset.last())
    if isinstance(field, forms.ChoiceField):
        return next(value for value, _label in field.choices if value)
    if isinstance(field, forms.DateField):
        return "2026-06-15"
    return 3 if isinstance(field, forms.IntegerField) else "XYZ"[: getattr(field, "max_length", None)]


def filled_in(form):
    """With a value in each box that must have one."""
    data = as_shown(form)
    for field in form:
        if field.field.required and data.get(field.html_name) in (None, "", []):
            data[field.html_name] = _some_value(field.field)
    return data
