"""Brings the database up to date before a command uses it."""

import logging
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.db import connection

from .backups import automatic_backup
from .schema import migration_state as migration_state

logger = logging.getLogger(__name__)
_MIGRATION_LOCK = 7_420_001


@contextmanager
def _alone() -> Iterator[None]:
    """Two processes that start together must not both migrate."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
            try:
                yield
            finally:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])
    else:
        with closing(sqlite3.connect(settings.DATA / "migration.lock", timeout=600)) as lock:
            lock.execute("BEGIN EXCLUSIVE")
            yield


def prepare_database() -> None:
    _started, behind, ahead = migration_state()
    if ahead:
        raise ImproperlyConfigured(
            "The database was written by a newer Serialdesk. Install that version, or restore a backup."
        )
    if not behind:
        return
    with _alone():
        started, behind, _ahead = migration_state()
        if started and behind and connection.vendor == "sqlite":
            backup = automatic_backup("before-upgrade")
            logger.info("Backed up before upgrading: %s", backup)
        if behind:
            call_command("migrate", verbosity=0, skip_checks=True)
