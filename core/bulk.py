"""Writes of many rows in one statement each. The ORM's bulk calls build SQL for every value, which is slow."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from django.db import connection, connections, models

from .batches import T as T
from .batches import batches
from .planner import refresh_statistics as refresh_statistics
from .turns import take_turn as take_turn

_NEEDS_PREPARING = (models.DateTimeField, models.JSONField, models.DecimalField, models.UUIDField)


def _preparer(fields: Sequence[Any], database: Any) -> Callable[[Sequence[Any]], list[Any]]:
    special = [(index, field) for index, field in enumerate(fields) if isinstance(field, _NEEDS_PREPARING)]

    def prepare(row: Sequence[Any]) -> list[Any]:
        values = list(row)
        for index, field in special:
            if values[index] is not None:
                values[index] = field.get_db_prep_save(values[index], database)
        return values

    return prepare


def insert_rows(
    model: type[models.Model], names: Sequence[str], rows: Iterable[Sequence[Any]], using: str = "default"
) -> None:
    """Insert plain values. Fields that are not named get their defaults."""
    database = connections[using]
    given: list[Any] = [model._meta.get_field(name) for name in names]
    others = [field for field in model._meta.fields if field not in given and not field.primary_key]
    defaults = [field.get_db_prep_save(field.get_default(), database) for field in others]
    prepare = _preparer(given, database)
    quote = database.ops.quote_name
    target = f"{quote(model._meta.db_table)} ({', '.join(quote(field.column) for field in given + others)})"
    with database.cursor() as cursor, database.wrap_database_errors:
        if database.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(prepare(row) + defaults)
        else:
            marks = ", ".join(["%s"] * (len(given) + len(others)))
            # Django's executemany keeps every row of a stream in memory until the last is written.
            for batch in batches(rows, 2000):
                values = [prepare(row) + defaults for row in batch]
                cursor.executemany(f"INSERT INTO {target} VALUES ({marks})", values)


def insert_records(records: Sequence[models.Model]) -> None:
    """Like bulk_create, but the records do not learn their keys."""
    if records:
        names = [field.attname for field in records[0]._meta.fields if not field.primary_key]
        insert_rows(type(records[0]), names, ([getattr(record, name) for name in names] for record in records))


def update_records(records: Sequence[models.Model], names: Iterable[str]) -> None:
    if not records:
        return
    meta = records[0]._meta
    quote = connection.ops.quote_name
    fields: list[Any] = [meta.get_field(name) for name in names]
    prepare = _preparer(fields, connections["default"])
    assignments = ", ".join(f"{quote(field.column)} = %s" for field in fields)
    rows = [[*prepare([getattr(record, field.attname) for field in fields]), record.pk] for record in records]
    with connection.cursor() as cursor:
        cursor.executemany(f"UPDATE {quote(meta.db_table)} SET {assignments} WHERE id = %s", rows)


def save_records(records: Sequence[models.Model]) -> None:
    """Insert the new and rewrite the rest."""
    if records:
        model = type(records[0])
        stored = [record for record in records if record.pk]
        new = [record for record in records if not record.pk]
        update_records(stored, [field.name for field in model._meta.fields if not field.primary_key])
        model._default_manager.bulk_create(new)
