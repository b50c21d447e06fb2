"""Keeps an issue's rounds true when it is marked as missing, found again, or when either is undone."""

from collections.abc import Sequence

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from core.access import Role, lock
from core.errors import Refusal
from core.rights import needs
from routing.models import Round
from serials.models import DeskAction, Piece, Subscription
from serials.services.losses import mark_lost

from . import steps
from .records import ROUNDS
from .rounds import MOVED, end_round, report, waiting_after

_LOST = "lost"
_FOUND = "found"


@needs(Role.RECEIVING)
@transaction.atomic
def lose_on_the_way(round_id: int, note: str = "") -> DeskAction | None:
    """The issue is missing from the holdings too. The desk can undo that."""
    routing_round = lock(ROUNDS, [round_id])[0]
    if routing_round.state != Round.State.OUT:
        raise Refusal(_("{issue} is not with a reader.").format(issue=routing_round.piece))
    if routing_round.piece.held and not routing_round.of_an_earlier_copy:
        return mark_lost(routing_round.piece, note)
    _lose(routing_round, MOVED)  # a damaged copy, which was never in the holdings
    return None


def _lose(routing_round: Round, kind: str = _LOST) -> None:
    reader = routing_round.holder
    steps.remember(routing_round, kind)
    end_round(routing_round, Round.State.LOST)
    for waiting in waiting_after(routing_round):
        end_round(waiting, Round.State.CALLED_OFF)
    report(routing_round, _("{issue} was lost while with {reader}"), reader)


def _find(routing_round: Round) -> None:
    steps.remember(routing_round, _FOUND)
    routing_round.state = Round.State.RETURNED
    routing_round.returned = timezone.localdate()
    routing_round.save()
    routing_round.stops.filter(passed=None, skipped="").update(passed=routing_round.returned)
    report(routing_round, _("{issue} has turned up, and is back in the library"))


def follow_losses(pieces: Sequence[Piece]) -> None:
    lost = {piece.pk for piece in pieces if not piece.held}
    for routing_round in ROUNDS.filter(piece__in=pieces, of_an_earlier_copy=False):
        if routing_round.state == Round.State.OUT and routing_round.piece_id in lost:
            _lose(routing_round)
        elif routing_round.state == Round.State.LOST and routing_round.piece_id not in lost:
            _find(routing_round)


def follow_undo(subscription: Subscription) -> None:
    """The desk has put its rows back, which may have taken back a loss or a find."""
    own = ROUNDS.filter(piece__subscription=subscription, of_an_earlier_copy=False, piece__state="received")
    for routing_round in own.filter(steps__kind__in=(_LOST, _FOUND)).distinct():
        step = steps.last_step(routing_round.piece_id)
        was_taken_back = step is not None and step.kind == (_FOUND if routing_round.piece.lost else _LOST)
        if step and was_taken_back:
            steps.put_back(step)
            routing_round.refresh_from_db()
            if routing_round.holder:
                report(routing_round, _("{issue} was not lost after all, and is with {reader}"), routing_round.holder)
