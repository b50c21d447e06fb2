"""JSON goes through the same form as a page's values. A serializer made from the form checks only the types."""

from collections.abc import Collection, Mapping
from typing import Any, TypeVar

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS
from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiExample
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request

from .errors import NO_FIELD

F = TypeVar("F", bound=forms.BaseForm)
LARGEST_KEY = 2**63 - 1


def _check_size(key: int) -> None:
    """In place of `max_value`, which the docs page would offer as its example."""
    if key > LARGEST_KEY:
        raise ValidationError("There is no such record.")


def key_field(**options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=1, validators=[_check_size], **options)


def example(**values: Any) -> list[OpenApiExample]:
    """What the docs page puts into a request's box."""
    return [OpenApiExample("An example", values, request_only=True)]


def id_named(values: Mapping[str, Any], name: str, rows: QuerySet, known_by: str) -> dict[str, Any]:
    """The values with an id under `name`, as the form takes it, in place of what staff know that record by."""
    if not values.get(name):
        return dict(values)
    record = rows.filter(**{known_by: values[name]}).first()
    if not record:
        raise ValidationError({name: [f"There is none with that {known_by}."]})
    return {**values, name: record.pk}


def _json_field(field: forms.Field, required: bool) -> serializers.Field:
    options: dict[str, Any] = {"required": required, "help_text": field.help_text or field.label}
    if isinstance(field, forms.BooleanField):
        return serializers.BooleanField(**options)
    options["allow_null"] = not field.required
    if isinstance(field, forms.ModelChoiceField):
        if field.to_field_name in (None, "id"):
            return key_field(**options)
    elif isinstance(field, forms.ChoiceField):
        choices = [(value, label) for value, label in field.widget.choices if value != ""]
        return serializers.ChoiceField(choices, allow_blank=not field.required, **options)
    elif isinstance(field, forms.DateField):
        return serializers.DateField(**options)
    elif isinstance(field, forms.IntegerField):
        return serializers.IntegerField(**options)
    return serializers.CharField(
        allow_blank=not field.required, max_length=getattr(field, "max_length", None), **options
    )


def input_for(
    name: str,
    form_class: Any,
    without: Collection[str] = (),
    optional: Collection[str] = (),
    **more: serializers.Field,
) -> type[serializers.Serializer]:
    """`optional` names the form's required fields that the view fills in."""
    fields = {}
    for key, field in form_class.base_fields.items():
        if key != "seen" and key not in without:
            required = field.required and field.initial is None and key not in optional
            fields[key] = _json_field(field, required)
    return type(f"{name}Serializer", (serializers.Serializer,), fields | more)


def read_input(request: Request, shape: type[serializers.Serializer], ignored: Collection[str] = ()) -> dict[str, Any]:
    """A name that is neither a field nor `ignored` is refused, so that a misspelling does not pass for success."""
    serializer = shape(data=request.data, partial=request.method == "PATCH")
    serializer.is_valid(raise_exception=True)
    unknown = [name for name in request.data if name not in serializer.fields and name not in ignored]
    if unknown:
        printable = [name.encode(errors="replace").decode() for name in unknown]
        raise ValidationError({name: ["There is no such field."] for name in printable})
    return dict(serializer.validated_data)


def valid_form(form_class: type[F], values: Mapping[str, Any], **options: Any) -> F:
    """What is not among the values stays as the page would show it."""
    shown = form_class(**options)
    data = {field.name: field.value() for field in shown if field.name != "seen"}
    form = form_class({**data, **values}, **options)
    if not form.is_valid():
        faults = {name: [str(message) for message in messages] for name, messages in form.errors.items()}
        if NON_FIELD_ERRORS in faults:
            faults[NO_FIELD] = faults.pop(NON_FIELD_ERRORS)
        raise ValidationError(faults)
    return form
