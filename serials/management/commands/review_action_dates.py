from typing import Any

from django.core.management.base import CommandParser
from django.utils import timezone

from core import commands
from serials.services.action_dates import passed_action_dates


class Command(commands.Command):
    help = "List the subscriptions whose action date has passed, except where claiming is off."
    writes = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--as-of", type=commands.iso_date, metavar="DATE", help="report for this date")

    def run(self, **options: Any) -> commands.Outcome:
        rows = [
            {
                "title": str(row.subscription.title),
                "copy": row.subscription.copy_name,
                "vendor": str(row.subscription.vendor or ""),
                "kind": row.kind,
                "action_date": row.date,
                "action_interval": row.interval,
                "claim_note": row.subscription.claim_note,
            }
            for row in passed_action_dates(options["as_of"] or timezone.localdate()).order_by("date", "pk")
        ]
        lines = ["{action_date}  {title} ({copy}), {kind}".format(**row) for row in rows]
        return commands.Outcome("\n".join(lines) or "No action date has passed.", {"action_dates": rows})
