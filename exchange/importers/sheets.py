"""The spreadsheets of vendors, orders and readers, and what all spreadsheets share, under one name."""

from .order_sheet import OrderSheet
from .reader_sheet import ReaderSheet
from .sheet_columns import BRANCH_COLUMN, INTERVAL_COLUMNS, REFERENCE_COLUMN, TITLE_COLUMNS, VENDOR_COLUMN
from .sheet_import import SheetImport, choose, own_values, title_values
from .vendor_sheet import VendorSheet

__all__ = [
    "BRANCH_COLUMN",
    "INTERVAL_COLUMNS",
    "REFERENCE_COLUMN",
    "TITLE_COLUMNS",
    "VENDOR_COLUMN",
    "OrderSheet",
    "ReaderSheet",
    "SheetImport",
    "VendorSheet",
    "choose",
    "own_values",
    "title_values",
]
