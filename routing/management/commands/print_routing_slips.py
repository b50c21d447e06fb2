from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser
from django.utils import timezone

from core import commands
from core.files import write_file
from routing.models import Round
from routing.services.rounds import slips_of_day
from routing.services.slips import slips_pdf


def _summary(routing_round: Round) -> dict[str, object]:
    return {
        "title": str(routing_round.piece.subscription.title),
        "issue": str(routing_round.piece),
        "members": [str(stop) for stop in routing_round.on_the_slip],
    }


class Command(commands.Command):
    help = "Write the day's routing slips as one PDF. With no slips, no file is written."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--date", type=commands.iso_date, help="the day (default: today)")
        parser.add_argument("--output", type=Path, help="the PDF to write (default: in the data folder)")

    def run(self, **options: Any) -> commands.Outcome:
        day = options["date"] or timezone.localdate()
        rounds = list(slips_of_day(day))
        output = options["output"] or Path(settings.DATA, f"routing-slips-{day}.pdf")
        text = f"Slips: {len(rounds)}."
        if rounds and not options["dry_run"]:
            write_file(output, [slips_pdf(rounds)])
            text += f" Written: {output}"
        issues = [_summary(routing_round) for routing_round in rounds]
        return commands.Outcome(text, {"slips": len(rounds), "issues": issues})
