"""What this app announces. Each signal is sent with a list of events, inside the change's transaction."""

from core.events import EventSignal

from .events import Described, FieldsChanged, SetupChanged, TypedEvent

titles_changed = EventSignal[FieldsChanged]()
library_changed = EventSignal[FieldsChanged]()
setup_changed = EventSignal[SetupChanged]()
titles_created = EventSignal[TypedEvent]()
accounts_used = EventSignal[Described]()
"""A password was changed or asked for, an account was locked, or a backup was taken away."""
