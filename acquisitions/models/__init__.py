"""The models of acquisitions, gathered for import."""

from .budgets import Budget, ExchangeRate
from .invoices import Invoice, InvoiceLine
from .ledger import LedgerEntry
from .letters import ClaimBase, ClaimRun, Letter, LetterFormat, Outcome, ReplyCode, StockReply
from .orders import Arrival, Order, OrderClaim
from .vendors import Channel, Vendor

__all__ = [
    "Arrival",
    "Budget",
    "Channel",
    "ClaimBase",
    "ClaimRun",
    "ExchangeRate",
    "Invoice",
    "InvoiceLine",
    "LedgerEntry",
    "Letter",
    "LetterFormat",
    "Order",
    "OrderClaim",
    "Outcome",
    "ReplyCode",
    "StockReply",
    "Vendor",
]
