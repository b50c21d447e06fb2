"""Lets a program follow the log by its entries' ids without missing one."""

import time

from django.db import connection
from django.db.models import Max

from actionlog.models import LogEntry

PATIENCE = 2.0
_PAUSE = 0.02
_WRITERS = """
    SELECT virtualtransaction FROM pg_locks
    WHERE relation = %s::regclass AND mode = 'RowExclusiveLock' AND pid <> pg_backend_pid()
    AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
"""


def _writers() -> set[str]:
    with connection.cursor() as cursor:
        cursor.execute(_WRITERS, [LogEntry._meta.db_table])
        return {row[0] for row in cursor.fetchall()}


def settled_up_to() -> int:
    """An id below which no entry can still appear, or 0 while a long job is writing to the log.

    On PostgreSQL, an entry can be committed after one with a higher id. SQLite has one writer at a time.
    """
    newest = LogEntry.objects.aggregate(newest=Max("pk"))["newest"] or 0
    if connection.vendor != "postgresql":
        return newest
    deadline = time.monotonic() + PATIENCE
    unfinished = _writers()
    while unfinished:
        if time.monotonic() > deadline:
            return 0
        time.sleep(_PAUSE)
        unfinished &= _writers()
    return newest
