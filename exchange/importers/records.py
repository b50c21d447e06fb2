"""Makes and updates records from a file's values, so that a second import changes only what the file has changed."""

import zlib
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.utils.translation import gettext as _

from core.bulk import save_records
from core.errors import Refusal
from core.pacing import paced
from exchange.report import Report

from .directory import Directory
from .title_finder import TitleFinder

__all__ = [
    "Directory",
    "TitleFinder",
    "assign",
    "check_values",
    "checksum",
    "fitted",
    "legacy_key_of",
    "merge",
    "only_once",
    "upsert",
    "without_blanks",
]

M = TypeVar("M", bound=models.Model)
V = TypeVar("V")


def legacy_key_of(record: Any) -> str:
    """The key that an imported record had in its source."""
    return str(record.legacy_key)


def without_blanks(values: Mapping[str, V]) -> dict[str, V]:
    return {name: value for name, value in values.items() if value}


def assign(record: models.Model, values: Mapping[str, Any]) -> bool:
    """Sets these fields without saving. True if anything changed."""
    changed = False
    for name, value in values.items():
        field: Any = record._meta.get_field(name)
        stored = getattr(record, field.attname)
        given = value.pk if isinstance(value, models.Model) else value
        is_unsaved_record = given is None and value is not None
        if stored != given or is_unsaved_record:
            setattr(record, name, value)
            changed = True
    return changed


def checksum(value: object) -> int:
    """What is remembered of an imported value, to tell next time whether the source has changed it."""
    return zlib.crc32(str(getattr(value, "pk", value)).encode())


def merge(record: Any, values: Mapping[str, Any]) -> bool:
    """Like `assign`, but only for the values that differ from the last import's."""
    seen = record.legacy_values or {}
    sums = {name: checksum(value) for name, value in values.items()}
    fresh = {name: value for name, value in values.items() if seen.get(name) != sums[name]}
    changed = assign(record, fitted(type(record), fresh))
    record.legacy_values = seen | sums
    if record.pk and not changed and record.legacy_values != seen:
        # The caller saves only what has changed, so the new checksums would be lost.
        type(record).objects.filter(pk=record.pk).update(legacy_values=record.legacy_values)
    return changed


def only_once(key: str, seen: set[str]) -> None:
    """Refuses a key that has been seen, and remembers one that has not."""
    if key in seen:
        raise Refusal(_("An earlier row has the same key."))
    seen.add(key)


def check_values(model: type[models.Model], values: Mapping[str, Any]) -> None:
    """Refuses what the field's own form would: too long, out of range, not an address."""
    for name, value in values.items():
        field: Any = model._meta.get_field(name)
        try:
            field.run_validators(value)
        except ValidationError as error:
            raise Refusal(f"{name}: “{str(value)[:60]}”. {error.messages[0]}") from None


def fitted(model: type[models.Model], values: Mapping[str, Any]) -> dict[str, Any]:
    """The values with each text cut to fit its field: another system's wider field is no reason to lose a row."""
    cut = {}
    for name, value in values.items():
        field: Any = model._meta.get_field(name)
        cut[name] = value[: field.max_length] if isinstance(value, str) else value
    return cut


def upsert(
    report: Report,
    kind: str,
    rows: models.QuerySet[M],
    wanted: Mapping[str, Mapping[str, Any]],
    save: Callable[[Sequence[M]], object] = save_records,
) -> dict[str, M]:
    """Makes or updates a record for each legacy key, and returns them all by it."""
    found: dict[str, M] = {}
    for keys in paced(wanted, 2000):
        with transaction.atomic():
            stored = {legacy_key_of(record): record for record in rows.filter(legacy_key__in=keys)}
            changed = []
            for key in keys:
                record = stored.get(key) or rows.model(legacy_key=key)
                found[key] = record
                if merge(record, wanted[key]) or not record.pk:
                    report.count(kind, new=not record.pk)
                    changed.append(record)
            save(changed)
    return found
