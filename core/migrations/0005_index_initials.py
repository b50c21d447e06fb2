from typing import Any

from django.db import migrations

from core.models.titles import search_text_of


def index_titles(apps: Any, schema_editor: Any) -> None:
    """Adds initials and spelt-out umlauts to what each title is found by."""
    rows = apps.get_model("core", "Title").objects.using(schema_editor.connection.alias)
    changes = [(search_text_of(title), title.pk) for title in rows.iterator()]
    with schema_editor.connection.cursor() as cursor:
        cursor.executemany("UPDATE core_title SET search_text = %s WHERE id = %s", changes)


class Migration(migrations.Migration):
    dependencies = [("core", "0004_variant_names_and_catalogue")]

    operations = [migrations.RunPython(index_titles, migrations.RunPython.noop)]
