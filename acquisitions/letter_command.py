"""What print_claim_letters and print_order_claims share."""

from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser

from core.commands import Command, Outcome, iso_date
from core.errors import Refusal
from core.files import write_file
from core.turns import long_turn

from .channels import channel_named
from .models import Letter, Vendor
from .models.letters import CLAIM_KINDS
from .services.letter_files import letters_pdf, prove_letters
from .services.letters import Claimed, Deliver
from .services.outbox import hand_over, mail_letters
from .services.vendors import find_vendor


class LetterCommand(Command):
    claim: Callable[..., Claimed]

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--vendor", help="only this vendor, by name or code")
        parser.add_argument("--output", type=Path, help="the PDF to write (default: in the data folder, under letters)")
        parser.add_argument("--as-of", type=iso_date, metavar="DATE", help="with --dry-run: report for this date")
        parser.add_argument("--format", default="", metavar="NN", help="word every letter in this format")

    def run(self, **options: Any) -> Outcome:
        if options["as_of"] and not options["dry_run"]:
            raise Refusal("--as-of goes with --dry-run: a real claim is dated today.")
        vendor = find_vendor(options["vendor"]) if options["vendor"] is not None else None
        self.written: list[Path] = []
        self.finished = False

        try:
            result = self._claim(vendor, options)
        except BaseException:
            if not self.finished:  # after that, some of its letters may count as having left
                self._remove_files()
            raise
        if options["dry_run"] and options["output"] and result.letters:
            self._keep(options["output"], letters_pdf(result.letters, preview=True))
        failed = [] if options["dry_run"] else mail_letters([letter.pk for letter in result.letters])
        for letter in failed:
            self.stderr.write(f"Letter {letter} to {letter.recipient} waits in the outbox. {letter.error}")
        data: dict[str, Any] = {"letters": len(result.letters), "claims": result.claims}
        warnings = [
            f"Letter {letter} to {letter.recipient}: {letter.detour}" for letter in result.letters if letter.detour
        ]
        warnings += [f"{left.name}: {left.why}" for left in result.left]
        for warning in warnings:
            self.stderr.write(warning)
        if warnings:
            data["warnings"] = warnings
        self._mention_unprinted(result.letters)
        return Outcome(self._report(result), data, failed=bool(failed))

    def make_claims(self, vendor: Vendor | None, write_files: Deliver, format_number: str) -> Claimed:
        return type(self).claim(vendor, write_files, None, format_number)

    def try_claims(self, vendor: Vendor | None, day: date | None, format_number: str) -> Claimed:
        return type(self).claim(vendor, len, day, format_number)

    def _claim(self, vendor: Vendor | None, options: dict[str, Any]) -> Claimed:
        if options["dry_run"]:
            return self.try_claims(vendor, options["as_of"], options["format"])
        with long_turn("letters"):
            result = self.make_claims(
                vendor, lambda letters: self._write(letters, options["output"]), options["format"]
            )
            self.finished = True
            hand_over([letter.pk for letter in result.letters])
        return result

    def _remove_files(self) -> None:
        for path in filter(Path.is_file, self.written):
            path.unlink()
        self.written = []

    def _mention_unprinted(self, made: list[Letter]) -> None:
        unprinted = Letter.objects.filter(state=Letter.State.READY, left=None, kind__in=CLAIM_KINDS)
        if unprinted.exclude(pk__in=[letter.pk for letter in made]).exists():
            self.stderr.write("Letters wait in the outbox to be printed or downloaded. What they claim is held back.")

    def _keep(self, path: Path, content: bytes) -> None:
        write_file(path, [content])
        self.written.append(path)

    def _write(self, letters: list[Letter], output: Path | None) -> None:
        self._remove_files()  # of an earlier try
        if not letters:
            return
        if not output:
            folder = Path(settings.DATA, "letters")
            folder.mkdir(exist_ok=True)
            output = folder / f"claims-{letters[0].date}-{letters[0].run_id}.pdf"
        mailed = []
        printed = []
        for letter in letters:
            channel = channel_named(letter.channel)
            if channel.mailed:
                mailed.append(letter)
            elif channel.on_paper:
                printed.append(letter)
            else:
                file = channel.file(letter)
                self._keep(output.with_name(file.name), file.content)
        prove_letters(mailed + printed)
        if printed:
            self._keep(output, letters_pdf(printed))

    def _report(self, result: Claimed) -> str:
        if not result.claims:
            return "Nothing is due for claiming."
        lines = [
            "{vendor}: {title}, {0}, claim {sequence}".format(claim.get("issue") or claim.get("order"), **claim)
            for claim in result.claims
        ]
        summary = f"Claims: {len(result.claims)}. Letters: {len(result.letters)}."
        return "\n".join([*lines, summary, *(f"Written: {path}" for path in self.written)])
