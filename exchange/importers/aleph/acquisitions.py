"""The steps that load acquisitions, under one name. Each has a module of its own."""

from .invoices import load_invoices
from .orders import load_orders
from .vendors import load_vendors

__all__ = ["load_invoices", "load_orders", "load_vendors"]
