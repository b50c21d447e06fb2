"""Names the database, and tells whether its encoding and its migrations suit this version."""

import logging
from pathlib import Path
from typing import NamedTuple

from django.core.exceptions import ImproperlyConfigured
from django.db import connection, connections
from django.db.migrations.executor import MigrationExecutor


class MigrationState(NamedTuple):
    started: bool
    """The database has tables."""
    behind: bool
    """It lacks migrations that this version has."""
    ahead: bool
    """It has migrations that this version does not know."""


def migration_state(alias: str = "default") -> MigrationState:
    executor = MigrationExecutor(connections[alias])
    loader = executor.loader
    unknown = set(loader.applied_migrations) - set(loader.disk_migrations)
    return MigrationState(
        started=bool(loader.applied_migrations),
        behind=bool(executor.migration_plan(loader.graph.leaf_nodes())),
        ahead=any(app in loader.migrated_apps for app, _name in unknown),
    )


def database_name() -> str:
    """For people, and with no password."""
    database = connections["default"].settings_dict
    if connections["default"].vendor == "sqlite":
        return str(Path(database["NAME"]).resolve())
    port = f", port {database['PORT']}" if database["PORT"] else ""
    return f"“{database['NAME']}” (PostgreSQL on {database['HOST'] or 'this computer'}{port})"


def check_encoding(has_records: bool) -> None:
    """A library that is there already must still open, so that it can be moved."""
    if connection.vendor != "postgresql":
        return
    with connection.cursor() as cursor:
        cursor.execute("SHOW server_encoding")
        (encoding,) = cursor.fetchone()
    if encoding == "UTF8":
        return
    message = (
        f"The database {database_name()} has the encoding {encoding}, which cannot hold every title. "
        "Make one with: createdb --encoding UTF8 --template template0"
    )
    if not has_records:
        raise ImproperlyConfigured(message)
    logging.getLogger(__name__).warning("%s, and move the library there with backup and restore.", message)
