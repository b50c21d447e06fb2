import sys
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from core import commands
from core.listings import EXPORTS
from formats.sheets import csv_chunks


class Command(commands.Command):
    help = "Write a list as UTF-8 CSV to standard output, or to a .csv or .xlsx file."
    writes = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("list", choices=sorted(EXPORTS))
        parser.add_argument("--output", type=Path, metavar="FILE")

    def run(self, **options: Any) -> commands.Outcome:
        listing = EXPORTS[options["list"]]()
        listing.prepare()
        rows = listing.filtered().order_by(*(listing.export_order or listing.order), "pk")
        if options["output"]:
            listing.write(rows, options["output"])
            return commands.Outcome(data={"rows": rows.count(), "output": options["output"]})
        if options["json"]:
            return commands.Outcome(data={options["list"]: listing.export_records(rows)})
        if not options.get("stdout") and hasattr(sys.stdout, "reconfigure"):
            sys.stdout.reconfigure(encoding="utf-8", newline="")
        for chunk in csv_chunks(listing.export_rows(rows)):
            self.stdout.write(chunk, ending="")
        return commands.Outcome()
