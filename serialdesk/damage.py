"""Recognises a database that cannot be used, says how to restore it, and moves it out of the way."""

import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.db import DatabaseError, OperationalError, connection, transaction
from django.utils import timezone

from .schema import database_name, migration_state

_SQLITES_WORDS = ("malformed", "not a database", "no such table")
_POSTGRESQLS_CODES = ("XX001", "XX002", "58P01", "42P01")  # a damaged table or index, a missing file or table


def is_damage(error: Exception) -> bool:
    if getattr(error.__cause__, "sqlstate", "") in _POSTGRESQLS_CODES:
        return True
    is_sqlites = isinstance(error, sqlite3.Error) or isinstance(error.__cause__, sqlite3.Error)
    return is_sqlites and any(words in str(error) for words in _SQLITES_WORDS)


def _has_titles(backup: Path) -> bool:
    with suppress(sqlite3.Error), closing(sqlite3.connect(f"{backup.as_uri()}?mode=ro", uri=True)) as copy:
        return bool(copy.execute("SELECT 1 FROM core_title LIMIT 1").fetchone())
    return False


def newest_backup() -> Path | None:
    """Not one of an empty library, nor of what a restore has replaced. The names begin with the time."""
    with suppress(OSError):
        newest_first = sorted(settings.BACKUPS.glob("serialdesk-*.sqlite3"), reverse=True)
        return next((path for path in newest_first if "before-restore" not in path.name and _has_titles(path)), None)
    return None


def how_to_restore(cause: object) -> str:
    newest = newest_backup()
    return (
        f"The database {database_name()} is damaged: {cause}.\n"
        f"Stop the server and run: serialdesk restore --replace {newest or 'BACKUP'}\n"
        "From a checkout, write python3 run.py manage in place of serialdesk. The damaged file is kept."
    )


def explain(error: Exception) -> str:
    """Any other error is a fault of ours, and keeps its traceback."""
    if is_damage(error):
        return how_to_restore(error)
    if isinstance(error, OperationalError | sqlite3.OperationalError):
        hint = "\nRun this as the server's user, for example with sudo -u serialdesk." if 'role "' in str(error) else ""
        return f"The database cannot be used: {error}{hint}"
    raise error


def _file() -> Path:
    return Path(connection.settings_dict["NAME"])


def was_emptied() -> bool:
    """SQLite takes a file of no bytes for a new database. Backups beside it tell otherwise."""
    is_empty = connection.vendor == "sqlite" and _file().is_file() and not _file().stat().st_size
    return is_empty and newest_backup() is not None


def is_unusable() -> bool:
    """Whether it is damaged, or was written by a newer version."""
    try:
        if connection.vendor == "sqlite":
            with connection.cursor() as cursor:
                if cursor.execute("PRAGMA quick_check").fetchone() != ("ok",):
                    return True
        state = migration_state()
        if state.ahead or state.behind:
            return state.ahead
        wanted = {model._meta.db_table for model in apps.get_models(include_auto_created=True) if not model._meta.proxy}
        return not wanted <= set(connection.introspection.table_names())
    except (DatabaseError, sqlite3.DatabaseError) as error:
        if is_damage(error):
            return True
        raise


def move_aside() -> str:
    """Leaves an empty database. Returns where the old one is."""
    stamp = f"{timezone.localtime():%Y%m%d_%H%M%S}"
    if connection.vendor == "postgresql":
        schema = f"unusable_{stamp}"
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(f"CREATE SCHEMA {schema}")
            cursor.execute("SELECT stxname FROM pg_statistic_ext WHERE pg_statistics_obj_is_visible(oid)")
            for (name,) in cursor.fetchall():
                cursor.execute(f"ALTER STATISTICS {connection.ops.quote_name(name)} SET SCHEMA {schema}")
            for table in connection.introspection.table_names(cursor):
                cursor.execute(f"ALTER TABLE {connection.ops.quote_name(table)} SET SCHEMA {schema}")
        return f"the schema {schema}"
    connection.close()
    aside = _file().with_name(f"unusable-{stamp}-{_file().name}")
    for suffix in ("", "-wal", "-shm"):
        part = Path(f"{_file()}{suffix}")
        if part.exists():
            part.rename(f"{aside}{suffix}")
    return str(aside)
