"""What this app announces. Each signal is sent with a list of events, inside the change's transaction."""

from core.events import EventSignal

from .events import FieldsChanged, SetupChanged

titles_changed = EventSignal[FieldsChanged]()
library_changed = EventSignal[FieldsChanged]()
setup_changed = EventSignal[SetupChanged]()
