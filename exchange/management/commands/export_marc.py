from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from core import commands
from core.errors import Refusal
from core.files import write_file
from exchange.commands import outcome_of
from exchange.exporters.marc import marc_chunks
from exchange.exporters.marc_summary import summary_chunks
from exchange.report import Report


class Command(commands.Command):
    help = "Write titles and holdings records: MARCXML to a .xml file, ISO 2709 in UTF-8 to any other."
    writes = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, nargs="?")
        parser.add_argument("--output", type=Path, metavar="FILE", help="the same as FILE")
        parser.add_argument(
            "--summary", action="store_true", help="only the public copies' statements, for a catalogue"
        )
        parser.add_argument(
            "--changed-since",
            type=commands.iso_date,
            metavar="DATE",
            help="with --summary: only titles that have changed",
        )

    def run(self, **options: Any) -> commands.Outcome:
        path = options["file"] or options["output"]
        if not path:
            raise Refusal("Name the file to write.")
        report = Report(path.name)
        xml = path.suffix.lower() == ".xml"
        if options["changed_since"] and not options["summary"]:
            raise Refusal("--changed-since goes with --summary.")
        chunks = (
            summary_chunks(report, xml, options["changed_since"]) if options["summary"] else marc_chunks(report, xml)
        )
        write_file(path, chunks)
        return outcome_of(report, report.counts())
