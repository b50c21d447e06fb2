from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from core import commands
from core.errors import Refusal
from serialdesk.backups import automatic_backup, back_up
from serialdesk.damage import how_to_restore, was_emptied
from serialdesk.schema import database_name, migration_state
from serialdesk.upkeep import noted_backup


class Command(commands.Command):
    help = "Copy the whole library into one file. Safe while the server runs."
    writes = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, nargs="?", help="default: in the folder for backups")
        parser.add_argument("--output", type=Path, metavar="FILE", help="the same as FILE")

    def run(self, **options: Any) -> commands.Outcome:
        if was_emptied():
            raise Refusal(how_to_restore("the file is empty"))
        state = migration_state()
        if not state.started:
            raise Refusal(
                f"There is no library here to back up, in {database_name()}. Check SERIALDESK_DATA and DATABASE_URL."
            )
        if path := options["file"] or options["output"]:
            back_up(path)
        elif state.behind or state.ahead:
            path = automatic_backup("manual")
        else:
            path = noted_backup("manual")
        if state.ahead:
            self.stderr.write("A newer Serialdesk wrote this database, and only that version can restore the copy.")
        return commands.Outcome(f"Written: {path}", {"output": path, "bytes": path.stat().st_size})
