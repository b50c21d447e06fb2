from acquisitions.letter_command import LetterCommand
from acquisitions.services.order_claims import claim_late_orders


class Command(LetterCommand):
    help = "Claim late monographs and standing orders, with one letter for each vendor."
    claim = claim_late_orders
