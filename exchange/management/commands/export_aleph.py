from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from core import commands
from core.errors import Refusal
from exchange.commands import outcome_of
from exchange.exporters.aleph import export_aleph
from exchange.report import Report


class Command(commands.Command):
    help = "Write z20.seqaa, z501.seqaa, z18.seqaa and z71.seqaa into a folder."
    writes = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", type=Path)

    def run(self, **options: Any) -> commands.Outcome:
        folder = options["folder"]
        report = Report(folder.name)
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise Refusal(f"{folder} cannot be made: {error.strerror}.") from error
        export_aleph(folder, report)
        return outcome_of(report, report.counts())
