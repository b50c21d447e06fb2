"""The facts that each of this app's signals carries."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from core.events import Changed, TypedEvent, ValueChanged

from .models import Budget, Invoice, LedgerEntry, Letter, Order, OrderClaim, Outcome
from .models.letters import ClaimBase


@dataclass(frozen=True)
class Reply:
    """What a vendor said about a claim."""

    text: str
    day: date
    promised: date | None = None
    outcome: str = Outcome.OPEN
    clears_promise: bool = False
    from_file: bool = False
    """Its dates are the vendor's own, and are kept even if they cannot be right."""


@dataclass(frozen=True)
class VendorChange:
    """How a new vendor takes over."""

    day: date | None = None
    """The first cover date that the new vendor owes. None means today."""
    moves_earlier: bool = False
    """The new vendor owes the earlier issues that are still out, too."""
    keeps_reference: bool = False
    """A vendor's reference that was not edited is the new vendor's as well."""


@dataclass(frozen=True)
class Ending:
    """What becomes of the subscriptions of an order that is cancelled or closed."""

    day: date | None = None
    """The last cover date that is expected. None means today."""
    they_go_on: bool = False


@dataclass(eq=False, kw_only=True)
class OrderEvent(TypedEvent):
    order: Order


@dataclass(eq=False, kw_only=True)
class OrderValueChanged(ValueChanged):
    order: Order


@dataclass(eq=False, kw_only=True)
class OrderStatusSet(OrderValueChanged):
    ending: Ending


@dataclass(eq=False, kw_only=True)
class OrderVendorChanged(OrderValueChanged):
    change: VendorChange
    former_reference: str


@dataclass(eq=False, kw_only=True)
class OrderArrived(OrderEvent):
    copies: int
    day: date
    volume: str = ""


@dataclass(eq=False, kw_only=True)
class BudgetLacking(OrderEvent):
    """`short` is None for an order that has no budget."""

    short: Decimal | None


@dataclass(eq=False, kw_only=True)
class OrderClaimed(TypedEvent):
    claim: OrderClaim


@dataclass(eq=False, kw_only=True)
class InvoiceEvent(TypedEvent):
    invoice: Invoice


@dataclass(eq=False, kw_only=True)
class InvoiceSaved(InvoiceEvent):
    """`changes` is empty for a new invoice."""

    changes: str


@dataclass(eq=False, kw_only=True)
class OrderInvoiced(InvoiceEvent):
    amount: Decimal
    budget: Budget | None


@dataclass(eq=False, kw_only=True)
class BudgetOverspent(InvoiceEvent):
    budget: Budget
    short: Decimal


@dataclass(eq=False, kw_only=True)
class MoneyAllocated(TypedEvent):
    entry: LedgerEntry


@dataclass(eq=False, kw_only=True)
class VendorsMerged(TypedEvent):
    """The record is the vendor that stays."""

    other: str


@dataclass(eq=False, kw_only=True)
class LetterEvent(TypedEvent):
    letter: Letter


@dataclass(eq=False, kw_only=True)
class LetterDelivered(LetterEvent):
    """`first` is False for a letter that had left before."""

    first: bool


@dataclass(eq=False, kw_only=True)
class LineDropped(LetterEvent):
    """A line was no longer true when its letter was about to leave."""

    reference: str
    name: str
    why: str


@dataclass(eq=False, kw_only=True)
class ClaimTakenBack(TypedEvent):
    claim: ClaimBase


@dataclass(eq=False, kw_only=True)
class ClaimAnswered(TypedEvent):
    claim: ClaimBase
    reply: Reply


@dataclass(eq=False, kw_only=True)
class ClaimAltered(Changed):
    claim: ClaimBase
