"""Brings the database up to date before a command uses it."""

import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.db import connection, connections
from django.db.migrations.executor import MigrationExecutor

_MIGRATION_LOCK = 7_420_001


def migration_state(alias: str = "default") -> tuple[bool, bool, bool]:
    """Whether the database has tables, lacks migrations, and has ones that this version does not know."""
    executor = MigrationExecutor(connections[alias])
    loader = executor.loader
    unknown = any(
        app in loader.migrated_apps for app, _name in set(loader.applied_migrations) - set(loader.disk_migrations)
    )
    return bool(loader.applied_migrations), bool(executor.migration_plan(loader.graph.leaf_nodes())), unknown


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
    from .backups import automatic_backup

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
            print(f"Backed up before upgrading: {automatic_backup('before-upgrade')}", file=sys.stderr)
        if behind:
            call_command("migrate", verbosity=0, skip_checks=True)
