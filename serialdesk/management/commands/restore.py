from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from core import commands
from serialdesk.backups import restore
from serialdesk.schema import database_name


class Command(commands.Command):
    help = "Put a backup in place. A backup from SQLite restores into PostgreSQL, and the other way round."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--replace", action="store_true", help="replace the records that are here, after backing them up"
        )

    def for_a_trial(self) -> AbstractContextManager[None]:
        return nullcontext()  # it only reads the database, which may be damaged

    def run(self, **options: Any) -> commands.Outcome:
        kept = restore(options["file"], options["replace"], trial=options["dry_run"])
        if options["dry_run"]:
            text = f"The backup can be restored into {database_name()}."
        elif kept:
            text = f"Restored. The database is {database_name()}.\nWhat was here is in {kept}"
        else:
            text = f"Restored. There was no library in {database_name()}, so this is a new one."
        data = {"restored": not options["dry_run"], "previous": kept, "database": database_name()}
        return commands.Outcome(text, data)
