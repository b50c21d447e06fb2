"""What every import command shares."""

import argparse
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from core import commands
from core.files import write_file
from formats.spreadsheet.dates import ORDERS

from .importers import SOURCES, run_import
from .report import Report


def _column(text: str) -> tuple[str, str]:
    header, equals, name = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError("write it as 'YOUR HEADER=our_column'")
    return header, name.strip()


def outcome_of(report: Report, text: str) -> commands.Outcome:
    """Puts a line for each warning and problem before the text."""
    data = report.as_json()
    lines = []
    for word, key in (("Warning", "warnings"), ("Problem", "problems")):
        for finding in data[key]:
            line = f", line {finding['line']}" if finding["line"] else ""
            lines.append(f"{word}: {finding['file']}{line}: {finding['message']}")
    return commands.Outcome("\n".join([*lines, text]), data, failed=bool(report.problems))


class ImportCommand(commands.Command):
    kind: str

    def add_arguments(self, parser: CommandParser) -> None:
        source = SOURCES[self.kind]
        parser.description = f"Import: {source.name}. {source.about}"
        parser.add_argument("path", type=Path, metavar="FOLDER" if source.folder else "FILE")
        parser.add_argument("--rejects", type=Path, metavar="FILE", help="write the rejected rows to this CSV file")
        if source.sheet or source.folder:
            parser.add_argument("--encoding", help="for example cp1250 (default: found from the file)")
        if source.sheet or self.kind == "ole":
            parser.add_argument("--date-order", choices=ORDERS, help="where the file's dates do not tell")
        if source.sheet:
            parser.add_argument("--decimal-mark", choices=[".", ","], help="where the file's numbers do not tell")
            parser.add_argument(
                "--column", type=_column, action="append", default=[], metavar="HEADER=NAME", help="match a column"
            )

    def run(self, **options: Any) -> commands.Outcome:
        report = Report(options["path"].name, self._show_progress)
        run_import(self.kind, options["path"], report, options | {"columns": dict(options.get("column", []))})
        if options["rejects"] and report.rejected:
            write_file(options["rejects"], (chunk.encode() for chunk in report.rejects_csv()))
        return outcome_of(report, report.counts())

    def _show_progress(self, share: float) -> None:
        if self.stderr.isatty():
            self.stderr.write(f"{min(share, 1):4.0%}", str, ending="\r")
