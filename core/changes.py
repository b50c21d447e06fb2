"""Old and new values of a record, in words."""

from collections.abc import Iterable
from typing import Any

from django.db import models
from django.utils.translation import gettext as _

from .phrases import capitalised, composed, joined


def changed_fields(old: models.Model, new: models.Model) -> list[str]:
    """The fields that staff can edit and that differ."""
    fields = (field for field in new._meta.fields if field.editable)
    return [field.name for field in fields if getattr(old, field.attname) != getattr(new, field.attname)]


def label_of_field(record: models.Model, name: str) -> str:
    field: Any = record._meta.get_field(name)
    return capitalised(str(field.verbose_name))


def shown_value(record: models.Model, name: str) -> Any:
    display = getattr(record, f"get_{name}_display", None)
    value = display() if display else getattr(record, name)
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    return value


def in_words(record: models.Model, name: str) -> str:
    value = shown_value(record, name)
    return _("(none)") if value in (None, "") else str(value)


def describe_changes(old: models.Model, new: models.Model, names: Iterable[str]) -> str:
    changes = [
        composed(
            "{label}: {old} → {new}", label=label_of_field(new, name), old=in_words(old, name), new=in_words(new, name)
        )
        for name in names
    ]
    return joined("; ", changes)
