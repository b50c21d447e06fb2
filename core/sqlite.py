"""Lets SQLite take a list of keys of any length.

It limits a statement's parameters, and Django writes a prefetch as a chain of ORs, which it refuses beyond a thousand.
"""

import json
from typing import Any

from django.db.models.lookups import In

_FEW = 500


def _keys_as_one_parameter(lookup: Any, compiler: Any, connection: Any) -> tuple[str, Any]:
    if not lookup.rhs_is_direct_value():
        return lookup.as_sql(compiler, connection)
    column = lookup.lhs
    keys = list(lookup.rhs)
    if hasattr(column, "get_cols") and len(column) == 1:  # a prefetch, whose keys come as tuples of one
        column = column.get_cols()[0]
        keys = [key for (key,) in keys if key is not None]
        lookup = In(column, keys)
    if len(keys) <= _FEW or any(type(key) is not int for key in keys):
        return lookup.as_sql(compiler, connection)
    sql, parameters = compiler.compile(column)
    return f"{sql} IN (SELECT value FROM json_each(%s))", (*parameters, json.dumps(keys))


def allow_long_lists() -> None:
    In.as_sqlite = _keys_as_one_parameter  # type: ignore[attr-defined]
