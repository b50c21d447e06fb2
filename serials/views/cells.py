"""What one cell of the check-in card shows. It is worked out here, because a template is slow over a year of cells."""

from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from core.icons import icon
from serials.models import Issue, Piece
from serials.prediction.subfields import MAIN_CODES

_ICONS = {"good": "check", "bad": "exclamation-triangle", "info": "clock", "quiet": "minus"}
_CLAIMED = "warn"
_EXPECTED = "plain"


def _lowest_number(issue: Issue) -> str:
    """The row, the column and the cell's title say the rest of its name."""
    name = issue.name
    codes = sorted(code for code in issue.levels if code in MAIN_CODES)
    if name.numbers and codes:
        return issue.levels[codes[-1]]
    return name.dates.rsplit(" ", 1)[0] or name.numbers


class Cell:
    def __init__(self, piece: Piece) -> None:
        self.piece = piece
        self.key = str(piece.pk)
        self.number = _lowest_number(piece.issue)
        self.tone, self.word = piece.standing
        self.icon = icon(_ICONS[self.tone]) if self.tone in _ICONS else ""
        self.claims = f"×{piece.claim_count}" if piece.claim_count else ""

    def remark(self) -> str:
        """The day on which it came or is due, or else its state. The count of claims says “claimed”."""
        day = self.piece.expected_date if self.tone == _EXPECTED else self.piece.received_date
        if day and not (self.piece.lost or self.piece.withdrawn or self.piece.at_bindery):
            return date_format(day, "j M")
        return "" if self.tone in (_CLAIMED, _EXPECTED) else str(self.word)

    def day_of_arrival(self) -> str:
        """A calendar has room for no more."""
        return str(self.piece.received_date.day) if self.piece.held and self.piece.received_date else ""

    @property
    def told(self) -> str:
        """All that the cell shows, in words."""
        piece = self.piece
        facts = [str(self.word)]
        if piece.received_date:
            facts.append(_("came {day}").format(day=date_format(piece.received_date)))
        elif piece.expected_date and piece.claimable:
            facts.append(_("due {day}").format(day=date_format(piece.expected_date)))
        if piece.claim_count:
            facts.append(ngettext("{count} claim", "{count} claims", piece.claim_count).format(count=piece.claim_count))
        return f"{piece.in_words}: {', '.join(facts)}"
