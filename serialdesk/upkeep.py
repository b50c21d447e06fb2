"""What the server does by itself each day: a checked backup, and then the nightly job."""

import logging
import re
import zlib
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

from django.conf import settings
from django.db import DatabaseError
from django.utils import timezone

from core.errors import Refusal
from core.models import Library, Title, Upkeep
from core.turns import long_turn

from .backups import automatic_backup
from .nightly import run_nightly
from .schema import database_name

logger = logging.getLogger(__name__)
_BETWEEN_TRIES = timedelta(hours=1)


def _is_due(done: datetime | None, tried: datetime | None, error: str) -> bool:
    """Once after each night's hour has struck, however long the computer was off."""
    now = timezone.localtime()
    struck = datetime.combine(now.date(), settings.NIGHTLY_AT, now.tzinfo)
    if struck > now:
        struck -= timedelta(1)
    # A time ahead of now means that the clock was wrong then.
    is_done = done is not None and struck <= done <= now + _BETWEEN_TRIES
    has_just_failed = bool(error) and tried is not None and now - _BETWEEN_TRIES < tried <= now
    return not is_done and not has_just_failed


def noted_backup(reason: str) -> Path:
    """A backup into the folder for backups, which the home page then knows of."""
    started = timezone.now()
    try:
        path = automatic_backup(reason)
    except Refusal as refusal:
        with suppress(DatabaseError):
            Upkeep.note(backup_tried=started, backup_error=str(refusal))
        raise
    Upkeep.note(backup_made=started, backup_tried=started, backup_file=str(path), backup_error="")
    return path


def _own_mark() -> str:
    """Another library may keep its backups in the same folder."""
    return f"daily-{zlib.crc32(database_name().encode()):08x}"


def _remove_old_backups() -> None:
    name = re.compile(rf"serialdesk-\d{{8}}-\d{{6}}-{_own_mark()}\.sqlite3")
    newest = Path(Upkeep.current().backup_file)
    others = sorted(path for path in settings.BACKUPS.iterdir() if name.fullmatch(path.name) and path != newest)
    unfinished = settings.BACKUPS.glob(f".serialdesk-*-{_own_mark()}.sqlite3.*.part*")
    too_many = max(len(others) + 1 - settings.BACKUPS_KEPT, 0)
    for path in [*others[:too_many], *unfinished]:
        path.unlink(missing_ok=True)


def _back_up_if_due() -> bool:
    state = Upkeep.current()
    if not settings.BACKUPS_KEPT or not _is_due(state.backup_made, state.backup_tried, state.backup_error):
        return False
    try:
        noted_backup(_own_mark())
        if Title.objects.exists():  # backups of a library that has lost everything must not push out the good ones
            _remove_old_backups()
    except (Refusal, OSError) as error:
        logger.error("The daily backup failed. %s", error)
        return False
    return True


def _run_nightly_if_due() -> bool:
    with long_turn("nightly"):
        state = Upkeep.current()
        if not _is_due(Library.current().nightly_ran, state.nightly_tried, state.nightly_error):
            return False
        try:
            run_nightly()
        except Exception as error:
            logger.exception("The nightly job failed.")
            Upkeep.note(nightly_tried=timezone.now(), nightly_error=str(error) or type(error).__name__)
            return False
    return True


def do_what_is_due() -> dict[str, bool]:
    """Says what it has done. Servers take turns, so the second finds nothing due."""
    with long_turn("upkeep"):
        return {"backup": _back_up_if_due(), "nightly": _run_nightly_if_due()}
