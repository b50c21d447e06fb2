"""A library's own log types 54 to 57 make room for ours, as they do in an import from Aleph."""

from itertools import product
from string import ascii_uppercase
from typing import Any

from django.db import migrations

MOVED = {"54": "LE", "55": "LF", "56": "LG", "57": "LH"}


def move_aside(apps: Any, schema_editor: Any) -> None:
    alias = schema_editor.connection.alias
    types = apps.get_model("actionlog", "LogType").objects.using(alias)
    entries = apps.get_model("actionlog", "LogEntry").objects.using(alias)
    for local in types.filter(code__in=MOVED, built_in=False):
        taken = set(types.values_list("code", flat=True))
        spare = map("".join, product("MNOPQRSTUVWXYZ", ascii_uppercase))
        code = next(code for code in (MOVED[local.code], *spare) if code not in taken)
        entries.filter(type=local.code).update(type=code)
        types.filter(pk=local.pk).update(code=code)


class Migration(migrations.Migration):
    dependencies = [("actionlog", "0003_recipes")]

    operations = [migrations.RunPython(move_aside, migrations.RunPython.noop)]
