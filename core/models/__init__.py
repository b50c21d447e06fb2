from .base import ClaimIntervals, Imported, days_field
from .library import Branch, Library, Staff
from .titles import Title

__all__ = ["Branch", "ClaimIntervals", "Imported", "Library", "Staff", "Title", "days_field"]
