"""The plain model of what has left the library, and rule 5: letters are true when they leave.

A line goes to the vendor who owes the issue, under that vendor's reference. It counts from the day it left, once a
day at most, and its number and wording follow what that vendor has had. A letter that has left never changes.
"""

from copy import deepcopy
from dataclasses import dataclass
from datetime import date

from acquisitions.models import Letter
from serials.models import Claim, Piece
from tests.simulation import rules
from tests.simulation.reading import name_in

VENDORS = {
    "Kestrel": {},
    "Ponant": {"channel": "email", "email": "claims@ponant.example", "language": "fr"},
    "Falken": {"channel": "edi", "edi_id": "FALKEN", "edi_our_id": "LIB1"},
}


def reference_for(vendor, copy):
    return "" if vendor == "Kestrel" else f"{vendor}-{copy.number}"


@dataclass
class Asked:
    letter: int
    vendor: str
    day: date


class PostRoom:
    def __init__(self, librarian):
        self.librarian, self.world = librarian, librarian.world
        self.pages = {}
        """What each letter that has left said."""
        self.asked = {}
        """For each piece, the claims that have left."""
        self.moved = {}
        """For a piece that staff have moved, the day whose vendor owes it."""

    def copy_of(self, piece):
        return next(copy for copy in self.world.copies if copy.number == piece.subscription.copy)

    def vendor_owing(self, piece):
        return self.copy_of(piece).vendor_on(self.moved.get(piece.pk) or name_in(piece.issue.label).first_day)

    def note_departures(self):
        """Call it in the step in which letters may have left."""
        letters = list(Letter.objects.filter(kind="serial", state="sent").exclude(pk__in=self.pages).order_by("pk"))
        rules.check_letters(self.librarian, letters)
        for letter in letters:
            self.pages[letter.pk] = deepcopy(letter.content)
            assert letter.left == letter.date == self.world.today, f"5: {letter} is not dated the day it left"
            for line in letter.content["lines"]:
                self._check_line(letter, line)
        return sum(letter.lines for letter in letters)

    def _check_line(self, letter, line):
        piece = Piece.objects.select_related("subscription", "issue").get(pk=line["reference"][1:])
        vendor = self.vendor_owing(piece)
        assert letter.recipient == vendor, f"5: {piece} is claimed from {letter.recipient}, but {vendor} owes it"
        assert line["theirs"] == reference_for(vendor, self.copy_of(piece)), f"5: {piece} has {line['theirs']}"
        assert line["issue"] == piece.issue.label, f"5: {piece} is claimed under its old name, {line['issue']}"
        earlier = self._asked_before(piece, letter)
        assert all(claim.day != self.world.today for claim in earlier), f"5: {piece} is claimed twice in a day"
        if not earlier or all(claim.vendor != vendor for claim in earlier):
            assert line["sequence"] == 1, f"5: {vendor} has never been asked for {piece}"
        elif all(claim.vendor == vendor for claim in earlier):
            assert line["sequence"] == len(earlier) + 1, f"5: {piece} is not claim {line['sequence']}"
        assert line["sequence"] > 1 or letter.format.endswith("1"), f"5: a first claim is in format {letter.format}"
        self.asked[piece.pk] = [*earlier, Asked(letter.pk, vendor, self.world.today)]

    def _asked_before(self, piece, letter):
        """When two issues turn out to be one, the claims of both stand on one piece."""
        standing = set(piece.claims.exclude(letter=letter).values_list("letter", flat=True))
        own = self.asked.get(piece.pk, [])
        merged = [claim for claims in self.asked.values() for claim in claims if claim not in own]
        inherited = {claim.letter: claim for claim in merged if claim.letter in standing}
        return own + [claim for key, claim in inherited.items() if all(key != other.letter for other in own)]

    def note_void(self, letter):
        for key, claims in self.asked.items():
            self.asked[key] = [claim for claim in claims if claim.letter != letter.pk]

    def check(self):
        for key, content in Letter.objects.filter(pk__in=list(self.pages)[-3:]).values_list("pk", "content"):
            assert content == self.pages[key], f"5: letter {key} has changed since it left"
        waiting = set(Claim.objects.exclude(letter__in=self.pages).values_list("piece", "letter__state"))
        assert all(state not in ("sent", "void") for _piece, state in waiting), "5: a claim stands on no letter"
        held = set(Piece.objects.filter(claim_undelivered=True).values_list("pk", flat=True))
        assert held == {piece for piece, _state in waiting}, "5: an issue is held by no letter, or is not held by one"
