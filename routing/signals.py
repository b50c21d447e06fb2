"""Events name a reader only in the `reader` fact, never in text, so that erasing one clears the log too."""

from core.events import Event, EventSignal

lists_changed = EventSignal[Event]()
issues_routed = EventSignal[Event]()
readers_erased = EventSignal[Event]()
