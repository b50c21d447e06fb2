from .base import ClaimIntervals, Imported, days_field
from .library import Branch, Library, Logo, Staff
from .titles import Title
from .upkeep import LongRun, Upkeep

__all__ = [
    "Branch",
    "ClaimIntervals",
    "Imported",
    "Library",
    "Logo",
    "LongRun",
    "Staff",
    "Title",
    "Upkeep",
    "days_field",
]
