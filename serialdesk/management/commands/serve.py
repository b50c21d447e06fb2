import gc
import signal
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.core.wsgi import get_wsgi_application
from django.db import connection
from django.urls import reverse
from django.utils import timezone
from waitress.server import create_server

from core.models import Upkeep
from core.planner import refresh_statistics
from core.views.accounts import new_first_start_path
from formats.limits import LARGEST_UPLOAD, MEGABYTE
from serialdesk.demo import USER_NAME, make_demo
from serialdesk.serving import ReadersAndWriters, WorkerKeeper


class Command(BaseCommand):
    help = "Serve Serialdesk."
    requires_system_checks: Any = []

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        # The entry point looks for --demo written in full.
        return super().create_parser(prog_name, subcommand, allow_abbrev=False, **kwargs)

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument(
            "--host", default="127.0.0.1", help="the address to listen on (default: this computer only)"
        )
        parser.add_argument("--threads", type=int, default=8, help="for reading, and as many again for writing")
        parser.add_argument(
            "--proxy", default="127.0.0.1", metavar="ADDRESS", help="the HTTPS proxy whose headers are trusted"
        )
        parser.add_argument("--demo", action="store_true", help="serve an invented library from a database of its own")

    def handle(self, *args: Any, **options: Any) -> None:
        listening = {name: options[name] for name in ("host", "port", "threads")}
        if settings.BEHIND_PROXY:
            listening |= {
                "trusted_proxy": options["proxy"],
                "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto",
            }
        try:
            server: Any = create_server(
                get_wsgi_application(),
                max_request_body_size=LARGEST_UPLOAD + 10 * MEGABYTE,
                _dispatcher=ReadersAndWriters(options["threads"]),  # type: ignore[arg-type]
                **listening,
            )
        except (OSError, ValueError, OverflowError) as error:
            raise CommandError(
                f"Cannot listen on {options['host']}:{options['port']}: {error}. Choose another with --port."
            ) from error
        address = settings.SITE_URL or f"http://{options['host']}:{getattr(server, 'effective_port', options['port'])}"
        lines = [f"Serialdesk is at {address}/"]
        if options["demo"]:
            lines += ["This library is invented.", f"User: {USER_NAME}", f"Password: {make_demo()}"]
        elif path := new_first_start_path():
            lines.append(f"Make the first administrator here (the link works once): {address}{path}")
        refresh_statistics()
        # What failed is tried again at once, since a restart is how its cause is mended.
        Upkeep.note(worker_seen=timezone.now(), backup_tried=None, nightly_tried=None)
        connection.close()
        reverse("home")  # loads every view
        gc.freeze()  # so that a full collection, which some request has to wait for, passes over the program itself
        keeper = WorkerKeeper()
        keeper.start()
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        self.stdout.write("\n".join([*lines, f"Data folder: {settings.DATA}", "Press Ctrl+C to stop."]))
        self.stdout.flush()
        try:
            server.run()
        finally:
            keeper.stop()
