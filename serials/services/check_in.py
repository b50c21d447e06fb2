"""The desk's ordinary receipt, as an action that can be undone."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.db import transaction
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from core.access import Role
from core.errors import Refusal
from core.rights import needs
from serials.models import DeskAction, Piece

from .desk_actions import new_action
from .receiving import receive_pieces

_MOST_DAYS_EARLY = 360


@dataclass(frozen=True)
class Details:
    """What staff may add to a receipt: the day on which it came, if not today, a note, and that it stays here."""

    day: date | None = None
    note: str = ""
    routed: bool = True

    def __post_init__(self) -> None:
        if self.day and self.day > timezone.localdate():
            raise Refusal(_("An issue cannot have arrived after today."), "arrived")

    def check_against(self, pieces: Sequence[Piece]) -> None:
        for piece in pieces:
            cover = piece.issue.cover_date
            if self.day and cover and (cover - self.day).days > _MOST_DAYS_EARLY:
                message = _("{issue} cannot have arrived on {day}. Check the year.")
                raise Refusal(message.format(issue=piece, day=date_format(self.day)), "arrived")


NO_DETAILS = Details()


def _summary(pieces: Sequence[Piece]) -> str:
    first = pieces[0]
    issues = list(dict.fromkeys(piece.issue for piece in pieces))
    titles = {issue.title_id for issue in issues}
    if len(pieces) == 1:
        return _("Received {issue}").format(issue=first)
    if len(issues) == 1:
        return _("Received {count} copies of {issue}").format(issue=first, count=len(pieces))
    if len(titles) > 1:
        return _("Received {count} issues of {titles} titles").format(count=len(pieces), titles=len(titles))
    return _("Received {count} issues, from {first} to {last}").format(count=len(pieces), first=first, last=issues[-1])


@needs(Role.RECEIVING)
@transaction.atomic
def check_in(
    piece_ids: Sequence[int], acknowledged: bool = False, barcode: str = "", details: Details = NO_DETAILS
) -> DeskAction:
    pieces = receive_pieces(piece_ids, acknowledged, barcode, details.day, details.note, details.routed)
    details.check_against(pieces)
    action = new_action(pieces[0].subscription, _summary(pieces), received=list(piece_ids))
    action.save()
    action.fresh_pieces = pieces
    return action
