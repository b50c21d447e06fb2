from core.events import Event, EventSignal

titles_changed = EventSignal[Event]()
library_changed = EventSignal[Event]()
setup_changed = EventSignal[Event]()
