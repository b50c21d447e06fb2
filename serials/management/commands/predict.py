import sys
from typing import Any

from django.core.management.base import CommandParser

from core import commands
from core.errors import Refusal
from serials.prediction import PatternError, format_levels, label_of, parse_captions, predict
from serials.prediction.batch import answer_line


class Command(commands.Command):
    help = "Predict issues from a MARC 853 pattern, or learn a pattern from past issues. Needs no database."
    writes = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--pattern", help="for example '$av.$bno.$u12$vr$i(year)$j(month)$wm$x01'")
        parser.add_argument("--last", help="the last issue in hand, for example '$a41$b8$i2026$j08'")
        parser.add_argument("--count", type=int, default=12)
        parser.add_argument("--batch", action="store_true", help="answer JSON lines from standard input")

    def run(self, **options: Any) -> commands.Outcome:
        if options["batch"]:
            for line in filter(bytes.strip, sys.stdin.buffer):
                self.stdout.write(answer_line(line))
                self.stdout.flush()
            sys.exit(0)
        if not options["pattern"] or not options["last"]:
            raise Refusal("Give --pattern and --last, or --batch.")
        try:
            issues = predict(options["pattern"], options["last"], options["count"])
        except PatternError as error:
            raise Refusal(str(error)) from error
        labels = [label_of(parse_captions(options["pattern"]), issue.levels) for issue in issues]
        return commands.Outcome(
            "\n".join(labels), {"next": [format_levels(issue.levels) for issue in issues], "labels": labels}
        )
