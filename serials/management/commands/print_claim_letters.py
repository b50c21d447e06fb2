from datetime import date

from acquisitions.letter_command import LetterCommand
from acquisitions.models import Vendor
from acquisitions.services.letters import Claimed, Deliver
from serials.services.claim_run import claims_that_would_be_made, run_claims


class Command(LetterCommand):
    help = "Claim the issues that are due, with one letter for each vendor."

    def make_claims(self, vendor: Vendor | None, write_files: Deliver, format_number: str) -> Claimed:
        return run_claims(vendor, write_files, format_number)

    def try_claims(self, vendor: Vendor | None, day: date | None, format_number: str) -> Claimed:
        return claims_that_would_be_made(vendor, day, format_number)
