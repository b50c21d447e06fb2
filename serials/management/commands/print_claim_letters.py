from acquisitions.letter_command import LetterCommand
from serials.services.claims import claim_late_pieces


class Command(LetterCommand):
    help = "Claim the issues that are due, with one letter for each vendor."
    claim = claim_late_pieces
