"""Issues that came and have gone missing since. They are not held, and the vendor does not owe them."""

from django.utils.translation import gettext as _

from core.access import Role, lock
from core.errors import Refusal
from core.rights import needs
from serials.models import DeskAction, Piece, State
from serials.models.pieces import ProcessStatus

from .desk_actions import undoable
from .items import change_process_status
from .records import PIECES


@needs(Role.RECEIVING)
def mark_lost(piece: Piece, note: str = "") -> DeskAction:
    with undoable(piece.subscription, piece.issue.sort_key) as action:
        piece = lock(PIECES, [piece.pk])[0]
        if not piece.held:
            raise Refusal(_("{issue} is not on the shelf, so it cannot go missing.").format(issue=piece))
        change_process_status([piece], ProcessStatus.MISSING, note)
        action.summary = _("Marked {issue} as missing").format(issue=piece)
    return action


def put_back(piece: Piece, note: str = "") -> None:
    if piece.state != State.RECEIVED or piece.held:
        raise Refusal(_("{issue} is not marked as missing.").format(issue=piece))
    pieces = [piece]
    if piece.volume_id and piece.withdrawn:  # what is in one binding comes back together
        others = PIECES.filter(volume=piece.volume_id, process_status=ProcessStatus.WITHDRAWN).exclude(pk=piece.pk)
        pieces += others
    on_shelf = ProcessStatus.BOUND if piece.volume_id else ProcessStatus.ON_SHELF
    for one in pieces:
        change_process_status([one], on_shelf if one.barcode else "", note)


@needs(Role.RECEIVING)
def mark_found(piece: Piece, note: str = "") -> DeskAction:
    with undoable(piece.subscription, "" if piece.volume_id else piece.issue.sort_key) as action:
        put_back(lock(PIECES, [piece.pk])[0], note)
        action.summary = _("{issue} is back on the shelf").format(issue=piece)
    return action
