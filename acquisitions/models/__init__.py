"""The models of acquisitions, gathered for import."""

from .invoices import Invoice, InvoiceLine
from .letters import ClaimBase, ClaimRun, Letter, LetterFormat, Outcome, ReplyCode, StockReply
from .orders import Arrival, Budget, Order, OrderClaim
from .vendors import Channel, Vendor

__all__ = [
    "Arrival",
    "Budget",
    "Channel",
    "ClaimBase",
    "ClaimRun",
    "Invoice",
    "InvoiceLine",
    "Letter",
    "LetterFormat",
    "Order",
    "OrderClaim",
    "Outcome",
    "ReplyCode",
    "StockReply",
    "Vendor",
]
