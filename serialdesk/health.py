"""What an administrator should know is wrong, for the home page and for /health/."""

import logging
import shutil
import sqlite3
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from threading import Event

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError, connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.formats import localize
from django.utils.translation import gettext as _

from core.models import Library, Upkeep
from core.models.upkeep import SILENCE
from formats.limits import MEGABYTE

from .damage import how_to_restore, is_damage

PATH = "/health/"
logger = logging.getLogger(__name__)
_met_damage = Event()
_OLD = timedelta(2)
_LEAST_ROOM = 200 * MEGABYTE


def _least_free_space() -> int | None:
    free = []
    for folder in (settings.DATA, settings.BACKUPS):
        with suppress(OSError):
            free.append(shutil.disk_usage(folder).free)
    return min(free, default=None)


def _room_needed(state: Upkeep) -> int:
    """For two more backups."""
    with suppress(OSError):
        return _LEAST_ROOM + 2 * Path(state.backup_file).stat().st_size
    return _LEAST_ROOM


def troubles(state: Upkeep) -> dict[str, str]:
    """In words, by a code that monitors can rely on."""
    now = timezone.now()
    found = {}
    if _met_damage.is_set():
        found["database_damaged"] = _("The database is damaged. The server's log says how to restore it.")
    if state.backup_error:
        found["backup_failed"] = _("The last backup failed.")
    if settings.BACKUPS_KEPT and state.backup_made and now - state.backup_made > _OLD:
        day = localize(timezone.localdate(state.backup_made))
        found["backup_old"] = _("The newest backup is from {day}.").format(day=day)
    if state.nightly_error:
        found["nightly_failed"] = _("The nightly job failed.")
    free = _least_free_space()
    if free is not None and free < _room_needed(state):
        found["disk_nearly_full"] = _("The disk is nearly full: {count} MB are free.").format(count=free // MEGABYTE)
    if state.worker_seen and now - state.worker_seen > SILENCE:
        found["worker_dead"] = _("The worker has stopped, so no mail leaves and no import runs. Restart the server.")
    return found


@login_not_required
def health(request: HttpRequest) -> HttpResponse:
    """Answers 200 while staff can work, so that a warning does not take the server out of a load balancer."""
    try:
        ran = Library.objects.values_list("nightly_ran", flat=True).first()
        state = Upkeep.current()
    except (DatabaseError, sqlite3.DatabaseError):
        connection.close()
        return JsonResponse({"status": "no database"}, status=503)
    return JsonResponse(
        {"status": "ok", "nightly_ran": ran, "backup_made": state.backup_made, "warnings": list(troubles(state))},
        headers={"Cache-Control": "no-store"},
    )


class HealthMiddleware:
    """Answers /health/ before anything looks a cookie up in the database, and notices when a page meets damage."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        return health(request) if request.path_info == PATH else self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not is_damage(error):
            return None
        _met_damage.set()
        logger.error(how_to_restore(error))
        return HttpResponse(render_to_string("serialdesk/damaged.html"), status=503)
