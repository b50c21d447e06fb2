"""A backup is a SQLite file whichever database it came from, so it restores into either."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from uuid import uuid4

from django.apps import apps
from django.conf import settings
from django.contrib.auth.models import User
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DatabaseError, connection, connections, transaction
from django.db.utils import load_backend
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions.models import Letter
from core.bulk import insert_rows
from core.errors import Refusal
from core.models import Title
from core.planner import refresh_statistics

from .damage import how_to_restore, is_damage, is_unusable, move_aside, was_emptied
from .schema import check_encoding, migration_state


class Damaged(Refusal):
    """The database cannot be read to its end."""


@contextmanager
def _opened(path: Path) -> Iterator[str]:
    alias = f"backup-{uuid4()}"  # a restore makes a backup while it has one open, and two people may download at once
    options = {**connection.settings_dict, "ENGINE": "django.db.backends.sqlite3", "NAME": path, "OPTIONS": {}}
    connections[alias] = load_backend(options["ENGINE"]).DatabaseWrapper(options, alias)

    try:
        yield alias
    finally:
        connections[alias].close()
        del connections[alias]


def _copy_tables(source: str, target: str) -> None:
    models = [model for model in apps.get_models(include_auto_created=True) if not model._meta.proxy]
    database = connections[target]
    with transaction.atomic(target), database.cursor() as cursor:
        for statement in database.ops.sql_flush(no_style(), [model._meta.db_table for model in models]):
            cursor.execute(statement)
        for model in models:
            names = [field.attname for field in model._meta.fields]
            insert_rows(
                model, names, model._base_manager.using(source).order_by().values_list(*names).iterator(2000), target
            )
        for statement in database.ops.sequence_reset_sql(no_style(), models):
            cursor.execute(statement)


def _check(copy: sqlite3.Connection) -> None:
    """Both `backup` and `restore` ask this, so that one never writes what the other refuses."""
    copy.execute("SELECT name FROM core_library")
    if copy.execute("PRAGMA quick_check").fetchone() != ("ok",):
        raise sqlite3.DatabaseError("some of its pages are malformed")


def back_up(path: Path) -> None:
    """Reads one snapshot, so staff may go on working. The file appears only once it has been checked."""
    if connection.vendor == "sqlite" and path.resolve() == Path(connection.settings_dict["NAME"]).resolve():
        raise Refusal("That is the database itself. Name another file.")
    draft = path.with_name(f".{path.name[:100]}.{os.getpid()}.part")
    try:
        if path.exists() and not path.is_file():
            raise Refusal(f"{path} is not a file.")
        draft.touch(mode=0o600)
        if connection.vendor == "sqlite":
            connection.ensure_connection()
            with closing(sqlite3.connect(draft)) as copy:
                connection.connection.backup(copy)
                copy.execute("PRAGMA journal_mode=DELETE")
        else:
            if migration_state().behind:
                raise Refusal(
                    "This database has not been brought up to this version. Back it up with pg_dump, then run migrate."
                )
            with _opened(draft) as alias:
                call_command("migrate", database=alias, verbosity=0, skip_checks=True)
                with transaction.atomic(), connection.cursor() as cursor:
                    cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
                    _copy_tables("default", alias)
        with closing(sqlite3.connect(draft)) as copy:
            _check(copy)
        draft.replace(path)
    except (OSError, sqlite3.Error, DatabaseError) as error:
        if is_damage(error):
            raise Damaged(f"No backup was written. {how_to_restore(error)}") from error
        raise Refusal(f"{path} cannot be written: {getattr(error, 'strerror', error)}.") from error
    finally:
        with suppress(OSError):
            draft.unlink()


def automatic_backup(reason: str) -> Path:
    try:
        settings.BACKUPS.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise Refusal(f"The folder {settings.BACKUPS} cannot be made: {error.strerror}.") from error
    path: Path = settings.BACKUPS / f"serialdesk-{timezone.localtime():%Y%m%d-%H%M%S}-{reason}.sqlite3"
    back_up(path)
    return path


def _checked_copy(path: Path, copy: Path) -> None:
    try:
        path.open("rb").close()
        with (
            closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as source,
            closing(sqlite3.connect(copy)) as target,
        ):
            source.execute("SELECT name FROM core_library")
            source.backup(target)
            _check(target)
    except OSError as error:
        raise Refusal(f"{path} is not a usable Serialdesk backup: it cannot be read. {error.strerror}.") from error
    except sqlite3.Error as error:
        raise Refusal(f"{path} is not a usable Serialdesk backup: {error}.") from error


def _back_up_before_restoring() -> Path | None:
    """None if the database turns out to be damaged. A faulty folder for backups must not stop a restore."""
    try:
        return automatic_backup("before-restore")
    except Damaged:
        return None
    except Refusal:
        path = Path(settings.DATA, f"serialdesk-{timezone.localtime():%Y%m%d-%H%M%S}-before-restore.sqlite3")
        back_up(path)
        return path


def _has_records() -> bool:
    tables = connection.introspection.table_names()
    try:
        return any(model._meta.db_table in tables and model._default_manager.exists() for model in (Title, User))
    except DatabaseError as error:
        if is_damage(error):
            return True
        raise


def restore(path: Path, replace: bool = False, trial: bool = False) -> Path | str | None:
    """Replaces everything in one transaction. Returns where what was there is kept."""
    with TemporaryDirectory(dir=settings.DATA) as folder:
        copy = Path(folder, "restore.sqlite3")
        _checked_copy(path, copy)
        unusable = was_emptied() or is_unusable()
        in_use = unusable or _has_records()
        if unusable and not replace:
            raise Refusal("The database here is damaged or of a newer version. Add --replace to move it aside.")
        if in_use and not replace:
            raise Refusal("This library already has records. Add --replace to put the backup in their place.")
        with _opened(copy) as alias:
            if migration_state(alias).ahead:
                raise Refusal("The backup was made by a newer Serialdesk. Install that version first.")
            call_command("migrate", database=alias, verbosity=0, skip_checks=True)
            if trial:
                return None
            if connection.vendor == "postgresql" and not unusable:
                check_encoding(has_records=False)
                call_command("migrate", verbosity=0, skip_checks=True)
            kept: Path | str | None = _back_up_before_restoring() if in_use and not unusable else None
            with transaction.atomic() if connection.vendor == "postgresql" else nullcontext():
                if in_use and not kept:
                    kept = move_aside()
                _put_in_place(alias)
    _hold_waiting_mail()
    refresh_statistics()
    return kept


def _put_in_place(alias: str) -> None:
    if connection.vendor == "sqlite":
        connection.ensure_connection()
        connections[alias].ensure_connection()
        connections[alias].connection.backup(connection.connection)
    else:
        call_command("migrate", verbosity=0, skip_checks=True)
        with connection.cursor() as cursor:
            # A migration leaves the keys that it added checked at once, and rows are copied in no special order.
            cursor.execute("SET CONSTRAINTS ALL DEFERRED")
        _copy_tables(alias, "default")


def _hold_waiting_mail() -> None:
    """What waited when the backup was made has very likely gone since."""
    why = _("It was waiting when the backup was made, so it may or may not have gone.")
    waiting = Letter.objects.filter(state=Letter.State.QUEUED, error="")
    waiting.update(state=Letter.State.FAILED, broke_off=True, error=why, tried=timezone.now())
