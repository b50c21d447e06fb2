from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from django.http import QueryDict

from acquisitions.services.vendors import find_vendor
from actionlog.services.report import MOST_IN_A_PDF, log_pdf, said_in
from actionlog.views import Log
from core import commands
from core.errors import Refusal
from core.files import write_file
from routing.services.readers import find_reader

_DATES = ("action_from", "action_to", "open_from", "open_to")


class Command(commands.Command):
    help = "Report log entries, oldest first: to the screen, a PDF or a spreadsheet."
    writes = False

    def add_arguments(self, parser: CommandParser) -> None:
        for name in _DATES:
            parser.add_argument(f"--{name.replace('_', '-')}", type=commands.iso_date, metavar="DATE")
        parser.add_argument("--type", help="a two-digit code")
        parser.add_argument("--user")
        parser.add_argument("--vendor", help="by name or code")
        parser.add_argument("--reader", help="by id or name")
        parser.add_argument("--output", type=Path, help="a .pdf, .csv or .xlsx file")

    def run(self, **options: Any) -> commands.Outcome:
        query = QueryDict(mutable=True)
        query.update({name: str(options[name]) for name in (*_DATES, "user") if options[name]})
        query["type"] = options["type"].zfill(2) if options["type"] else ""
        query["vendor"] = str(find_vendor(options["vendor"]).pk) if options["vendor"] else ""
        query["reader"] = str(find_reader(options["reader"]).pk) if options["reader"] else ""
        listing = Log(query)
        rows = listing.filtered().order_by("at", "pk")
        output = options["output"]
        if listing.filters.errors:
            raise Refusal(f"There is no log type {options['type']}.")
        if output:
            if output.suffix.lower() == ".pdf":
                write_file(output, [log_pdf(rows[: MOST_IN_A_PDF + 1], listing.filters.in_words())])
            else:
                listing.write(rows, output)
            return commands.Outcome(f"Written: {output}", {"count": rows.count(), "output": output})
        entries = listing.export_records(rows)
        line = "{time:%Y-%m-%d %H:%M}  {type}  {user}  {record}  {said}  {user_note}"
        lines = [line.format(said=said_in(row), **entry).rstrip() for row, entry in zip(rows, entries, strict=False)]
        filters = [f"Filters: {listing.filters.in_words()}"] if listing.filters.in_words() and lines else []
        text = "\n".join(lines + filters) or "No entry matches."
        return commands.Outcome(text, {"count": len(entries), "entries": entries})
