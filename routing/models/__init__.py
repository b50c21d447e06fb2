from .lists import Led, Member, RoutingList
from .readers import MailWording, Reader
from .rounds import SLIP_PREFIX, Round, RoundQuerySet, RoundState, Skipped, Step, Stop

__all__ = [
    "SLIP_PREFIX",
    "Led",
    "MailWording",
    "Member",
    "Reader",
    "Round",
    "RoundQuerySet",
    "RoundState",
    "RoutingList",
    "Skipped",
    "Step",
    "Stop",
]
