from .bindery import BinderyLot, Consignment
from .deeds import Deed
from .review import Decision, Renewal, Use, Verdict
from .worked_out import Counting, MonthCount, Pull, ReadyUnit, ShelfReview, Statement

__all__ = [
    "BinderyLot",
    "Consignment",
    "Counting",
    "Decision",
    "Deed",
    "MonthCount",
    "Pull",
    "ReadyUnit",
    "Renewal",
    "ShelfReview",
    "Statement",
    "Use",
    "Verdict",
]
