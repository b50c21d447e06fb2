"""Compares a database's migrations with those of this version."""

from typing import NamedTuple

from django.db import connections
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
