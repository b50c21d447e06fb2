import logging
import os
import signal
import sys
import time
from collections.abc import Callable
from threading import Thread
from typing import Any

from django.core.management.base import BaseCommand
from django.db import connection
from django.utils import timezone
from django.utils.crypto import get_random_string
from django_tasks_db.management.commands.db_worker import Worker

from acquisitions.models import Letter
from acquisitions.tasks import post_letters
from core.models import Upkeep
from core.progress import say_that_work_stops
from core.stopping import finish_what_is_in_hand
from serialdesk.upkeep import do_what_is_due

logger = logging.getLogger(__name__)
_SECONDS = 30


def _stop() -> None:
    """An import or a backup that is cut off is simply run again. A mail is not."""
    finish_what_is_in_hand()
    say_that_work_stops()
    os._exit(0)


def _end_with_server() -> None:
    sys.stdin.read()  # returns when the server's end of the pipe closes, however the server died
    _stop()


def _again_and_again(work: Callable[[], object]) -> None:
    while True:
        try:
            work()
        except Exception:
            logger.exception("The worker's upkeep failed.")
        connection.close()
        time.sleep(_SECONDS)


def _show_life() -> None:
    Upkeep.note(worker_seen=timezone.now())


def _in_a_thread(work: Callable[..., object], *arguments: object) -> None:
    Thread(target=work, args=arguments, daemon=True).start()


class Command(BaseCommand):
    help = "Runs imports, mail, the daily backup and the nightly job. `serve` starts it, and it ends with the server."
    requires_system_checks: Any = []

    def handle(self, *args: Any, **options: Any) -> None:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *caught: _in_a_thread(_stop))
        _in_a_thread(_end_with_server)
        _in_a_thread(_again_and_again, _show_life)
        _in_a_thread(_again_and_again, do_what_is_due)
        # What the last worker had no time for.
        post_letters(Letter.objects.filter(state=Letter.State.QUEUED, error="").only("state").order_by("pk"))
        Worker(
            queue_names=["*"],
            excluded_queue_names=[],
            backend_name="default",
            interval=1,
            batch=False,
            startup_delay=False,
            max_tasks=None,
            worker_id=get_random_string(32),
        ).run()
