"""The steps that load serials, under one name. Each has a module of its own."""

from .items import load_items
from .schedules import load_schedules
from .subscriptions import load_subscriptions
from .titles import load_titles

__all__ = ["load_items", "load_schedules", "load_subscriptions", "load_titles"]
