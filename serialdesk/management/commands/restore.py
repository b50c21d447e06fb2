from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from core import commands
from serialdesk.backups import restore


class Command(commands.Command):
    help = "Put a backup in place. A backup from SQLite restores into PostgreSQL, and the other way round."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--replace", action="store_true", help="replace the records that are here, after backing them up"
        )

    def run(self, **options: Any) -> commands.Outcome:
        kept = restore(options["file"], options["replace"], trial=options["dry_run"])
        if options["dry_run"]:
            text = "The backup can be restored."
        elif kept:
            text = f"Restored. What was here is in {kept}"
        else:
            text = "Restored."
        return commands.Outcome(text, {"restored": not options["dry_run"], "previous": kept})
