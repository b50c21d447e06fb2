from typing import Any

from core import commands
from serialdesk.nightly import run_nightly


class Command(commands.Command):
    help = "Top up predictions, send what the library has set to go by itself, and report."

    def run(self, **options: Any) -> commands.Outcome:
        counts, report = run_nightly(mail=not options["dry_run"], is_a_trial=options["dry_run"])
        return commands.Outcome(report, dict(counts), failed=bool(counts["mails_failed"]))
