"""The facts that each of this app's signals carries. The record of each event is a subscription."""

from dataclasses import dataclass
from datetime import date

from acquisitions.models import Letter
from core.events import Described, TypedEvent, ValueChanged

from .models import BoundVolume, Pattern, Piece, Subscription


@dataclass(eq=False, kw_only=True)
class SubscriptionContinued(TypedEvent):
    """The title changed, and `successor` is the copy under the new title."""

    successor: Subscription


@dataclass(eq=False, kw_only=True)
class VendorChanged(ValueChanged):
    """`day` is the first cover date that the new vendor owes, if that is not today."""

    day: date | None


@dataclass(eq=False, kw_only=True)
class PatternSet(TypedEvent):
    """`first` names the pattern's first issue."""

    pattern: Pattern
    first: object


@dataclass(eq=False, kw_only=True)
class PieceEvent(TypedEvent):
    piece: Piece


@dataclass(eq=False, kw_only=True)
class PieceReceived(PieceEvent):
    """`routed` is off where staff keep this one issue from its readers."""

    routed: bool = True


@dataclass(eq=False, kw_only=True)
class ReceiptUndone(PieceEvent):
    """`damaged` says that the copy is in the building, but unusable."""

    damaged: bool


@dataclass(eq=False, kw_only=True)
class ReceiptMoved(TypedEvent):
    """The copy that was received as `source` turned out to be `target`."""

    source: Piece
    target: Piece


@dataclass(eq=False, kw_only=True)
class ProcessStatusChanged(ValueChanged):
    piece: Piece


@dataclass(eq=False, kw_only=True)
class ArrivalDateChanged(PieceEvent):
    old: str


@dataclass(eq=False, kw_only=True)
class BindingEvent(Described):
    """`volume` is None when a volume was taken apart."""

    volume: BoundVolume | None = None


@dataclass(eq=False, kw_only=True)
class ActionUndone(TypedEvent):
    summary: str


@dataclass(eq=False, kw_only=True)
class PieceClaimed(PieceEvent):
    sequence: int
    letter: Letter
