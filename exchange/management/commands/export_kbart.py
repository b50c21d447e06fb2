import io
import sys
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from core import commands
from core.errors import Refusal
from core.files import write_file
from exchange.commands import outcome_of
from exchange.exporters.kbart import kbart_lines
from exchange.report import Report


class Command(commands.Command):
    help = "Write the public copies' holdings as tab-separated KBART, with a row for each unbroken run."
    writes = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--output", type=Path, metavar="FILE", help="default: standard output")

    def run(self, **options: Any) -> commands.Outcome:
        report = Report(options["output"].name if options["output"] else "KBART")
        if options["output"]:
            write_file(options["output"], (line.encode() for line in kbart_lines(report)))
            return outcome_of(report, report.counts())
        if options["json"]:
            raise Refusal("--json goes with --output, since standard output can hold only one of the two.")
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")  # as KBART must be
        for line in kbart_lines(report):
            self.stdout.write(line, ending="")
        for warning in report.warnings:
            self.stderr.write(warning["message"])
        return commands.Outcome()
