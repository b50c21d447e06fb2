from .issues import CoverCode, Issue, Kind, Pattern
from .pieces import BoundVolume, Claim, Piece, State
from .subscriptions import ActionDate, Subscription
from .undo import DeskAction

__all__ = [
    "ActionDate",
    "BoundVolume",
    "Claim",
    "CoverCode",
    "DeskAction",
    "Issue",
    "Kind",
    "Pattern",
    "Piece",
    "State",
    "Subscription",
]
