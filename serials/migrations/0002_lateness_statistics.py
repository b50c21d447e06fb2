"""PostgreSQL takes state and date for unrelated, and so expects a fifth of all pieces to be late."""

from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def add_statistics(apps: object, editor: BaseDatabaseSchemaEditor) -> None:
    if editor.connection.vendor == "postgresql":
        editor.execute("CREATE STATISTICS lateness (mcv) ON state, expected_date FROM serials_piece")
        editor.execute("ALTER STATISTICS lateness SET STATISTICS 1000")


def drop_statistics(apps: object, editor: BaseDatabaseSchemaEditor) -> None:
    if editor.connection.vendor == "postgresql":
        editor.execute("DROP STATISTICS lateness")


class Migration(migrations.Migration):
    dependencies = [("serials", "0001_initial")]
    operations = [migrations.RunPython(add_statistics, drop_statistics)]
