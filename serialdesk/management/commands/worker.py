import os
import sys
from threading import Thread
from typing import Any

from django.core.management import call_command
from django.core.management.base import BaseCommand


def _end_with_server() -> None:
    sys.stdin.read()  # returns when the server's end of the pipe closes, however the server died
    os._exit(0)


class Command(BaseCommand):
    help = "Runs the imports and sends the mail that pages ask for. `serve` starts it, and it ends with the server."
    requires_system_checks: Any = []

    def handle(self, *args: Any, **options: Any) -> None:
        Thread(target=_end_with_server, daemon=True).start()
        call_command("db_worker", "--no-startup-delay", interval=1, verbosity=0)
