"""Dry runs and previews: the real work, done where it changes nothing."""

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from django.db import DEFAULT_DB_ALIAS, connection, connections, transaction

_ROOM_NEEDED = 3  # times the database's size


@contextmanager
def _on_a_copy(database: Path) -> Iterator[None]:
    live = connections[DEFAULT_DB_ALIAS]
    live.ensure_connection()
    with TemporaryDirectory(prefix=".trial-", dir=database.parent) as folder:
        path = Path(folder, database.name)
        with closing(sqlite3.connect(path)) as copy:
            copy.execute("PRAGMA synchronous=OFF")
            live.connection.backup(copy)
        stand_in = live.copy()
        stand_in.settings_dict["NAME"] = path
        connections[DEFAULT_DB_ALIAS] = stand_in
        try:
            yield
        finally:
            stand_in.close()
            connections[DEFAULT_DB_ALIAS] = live


@contextmanager
def trial() -> Iterator[None]:
    """Rolls back what is done within. SQLite has one writer, so there it is done on a copy if the disk has room."""
    with ExitStack() as stack:
        if connection.vendor == "sqlite" and not connection.in_atomic_block:
            database = Path(connection.settings_dict["NAME"])
            if database.is_file() and shutil.disk_usage(database).free > _ROOM_NEEDED * database.stat().st_size:
                stack.enter_context(_on_a_copy(database))
        with transaction.atomic():
            yield
            transaction.set_rollback(True)
