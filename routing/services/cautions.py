"""What undoing a receipt would take from routing."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from routing.models import Round

from .records import ROUNDS


def routing_lost_with(piece_ids: Sequence[int], just_now: bool) -> list[str]:
    """An issue that was received just now, and has not moved, is still on the desk."""
    losses = []
    rounds = ROUNDS.filter(piece__in=piece_ids, of_an_earlier_copy=False).exclude(started=None)
    for routing_round in rounds.order_by("piece", "trip", "position"):
        has_moved = routing_round.stops.exclude(passed=None).exists()
        if just_now and not has_moved and routing_round.state == Round.State.OUT:
            continue
        if routing_round.holder:
            message = _("{issue} is with {reader}. Slip {slip} and the record of who has had the issue will go.")
        else:
            message = _("{issue} has been routed. Slip {slip} and the record of who has had the issue will go.")
        losses.append(message.format(issue=routing_round.piece, reader=routing_round.holder, slip=routing_round))
    return losses
