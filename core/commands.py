"""The conventions that every command keeps: --json, --dry-run, and no traceback for a user's mistake."""

import argparse
import json
import socket
import sys
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from formats.errors import FormatError
from formats.limits import PLAUSIBLE_YEARS

from . import trials
from .actor import Actor, acting_as
from .errors import Refusal


@dataclass
class Outcome:
    text: str = ""
    data: dict[str, Any] = field(default_factory=dict)
    failed: bool = False


def iso_date(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"“{text}” is not a date; write it as 2026-01-31") from None
    if day.year not in PLAUSIBLE_YEARS:
        raise argparse.ArgumentTypeError(f"check the year in “{text}”")
    return day


class Command(BaseCommand):
    writes = True
    requires_system_checks: Any = []

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        parser = super().create_parser(prog_name, subcommand, **kwargs)
        parser.add_argument("--json", action="store_true", help="print one JSON object and nothing else")
        if self.writes:
            parser.add_argument("--dry-run", action="store_true", help="report what would happen, and change nothing")
        return parser

    def run(self, **options: Any) -> Outcome:
        raise NotImplementedError

    def for_a_trial(self) -> AbstractContextManager[None]:
        return trials.trial()

    def handle(self, *args: Any, **options: Any) -> None:
        trial = options.get("dry_run")
        try:
            with (
                acting_as(Actor("command", socket.gethostname()[:100])),
                self.for_a_trial() if trial else nullcontext(),
            ):
                outcome = self.run(**options)
        except (Refusal, FormatError) as error:
            if options["json"]:
                self.stdout.write(json.dumps({"error": str(error)}))
            raise CommandError(error) from error
        if options["json"]:
            self.stdout.write(json.dumps(outcome.data, default=str))
        elif outcome.text:
            self.stdout.write(outcome.text + ("\nThis was a dry run: nothing was changed." if trial else ""))
        if outcome.failed:
            sys.exit(1)
