from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from core import commands
from core.errors import Refusal
from serialdesk.backups import automatic_backup, back_up
from serialdesk.schema import migration_state


class Command(commands.Command):
    help = "Copy the whole library into one file. Safe while the server runs."
    writes = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, nargs="?", help="default: in the data folder, under backups")
        parser.add_argument("--output", type=Path, metavar="FILE", help="the same as FILE")

    def run(self, **options: Any) -> commands.Outcome:
        if not migration_state().started:
            raise Refusal("There is no library here to back up. Check SERIALDESK_DATA and DATABASE_URL.")
        if path := options["file"] or options["output"]:
            back_up(path)
        else:
            path = automatic_backup("manual")
        return commands.Outcome(f"Written: {path}", {"output": path, "bytes": path.stat().st_size})
