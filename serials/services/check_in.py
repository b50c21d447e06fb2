"""The desk's ordinary receipt, as an action that can be undone."""

from collections.abc import Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from core.access import Role
from core.rights import needs
from serials.models import DeskAction

from .desk_actions import new_action
from .receiving import receive_pieces


@needs(Role.RECEIVING)
@transaction.atomic
def check_in(piece_ids: Sequence[int], acknowledged: bool = False, barcode: str = "") -> DeskAction:
    pieces = receive_pieces(piece_ids, acknowledged, barcode)
    summary = _("Received {issue}") if len(pieces) == 1 else _("Received {count} copies of {issue}")
    action = new_action(
        pieces[0].subscription, summary.format(issue=pieces[0], count=len(pieces)), received=list(piece_ids)
    )
    action.save()
    return action
