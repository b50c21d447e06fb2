from .issues import CoverCode, Issue, Kind, Pattern
from .pieces import BoundVolume, Claim, Piece, State
from .subscriptions import ActionDate, FormerSupply, Subscription
from .undo import DeskAction

__all__ = [
    "ActionDate",
    "BoundVolume",
    "Claim",
    "CoverCode",
    "DeskAction",
    "FormerSupply",
    "Issue",
    "Kind",
    "Pattern",
    "Piece",
    "State",
    "Subscription",
]
