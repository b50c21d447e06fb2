"""Compares a database's migrations with those of this version."""

from django.db import connections
from django.db.migrations.executor import MigrationExecutor


def migration_state(alias: str = "default") -> tuple[bool, bool, bool]:
    """Whether the database has tables, lacks migrations, and has ones that this version does not know."""
    executor = MigrationExecutor(connections[alias])
    loader = executor.loader
    unknown = any(
        app in loader.migrated_apps for app, _name in set(loader.applied_migrations) - set(loader.disk_migrations)
    )
    return bool(loader.applied_migrations), bool(executor.migration_plan(loader.graph.leaf_nodes())), unknown
