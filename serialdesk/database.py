"""Brings the database up to date before a command uses it."""

import logging

from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.db import connection

from core.errors import Refusal
from core.turns import long_turn

from .backups import automatic_backup
from .damage import how_to_restore, was_emptied
from .schema import check_encoding
from .schema import database_name as database_name
from .schema import migration_state as migration_state

logger = logging.getLogger(__name__)


def _back_up_first() -> None:
    try:
        logger.info("Backed up before upgrading: %s", automatic_backup("before-upgrade"))
    except Refusal as refusal:
        raise ImproperlyConfigured(f"The database is not upgraded, because its backup failed. {refusal}") from None


def prepare_database() -> bool:
    """Returns whether it has made a new library."""
    if was_emptied():
        raise ImproperlyConfigured(how_to_restore("the file is empty"))
    started, behind, ahead = migration_state()
    if ahead:
        raise ImproperlyConfigured(
            "The database was written by a newer Serialdesk. Install that version, or run: restore --replace BACKUP"
        )
    check_encoding(started)
    if not behind:
        return False
    with long_turn("migration"):  # two processes that start together must not both migrate
        started, behind, _ahead = migration_state()
        if started and behind and connection.vendor == "sqlite":
            _back_up_first()
        if behind:
            call_command("migrate", verbosity=0, skip_checks=True)
    return not started
