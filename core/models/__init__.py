from .base import ClaimIntervals, Imported, days_field
from .library import Branch, Library, Logo, Staff
from .titles import Title

__all__ = ["Branch", "ClaimIntervals", "Imported", "Library", "Logo", "Staff", "Title", "days_field"]
