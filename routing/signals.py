"""What this app announces. Each signal is sent with a list of events, inside the change's transaction."""

from core.events import EventSignal

from .events import ReaderErased, RoutingEvent

lists_changed = EventSignal[RoutingEvent]()
issues_routed = EventSignal[RoutingEvent]()
readers_erased = EventSignal[ReaderErased]()
readers_changed = EventSignal[RoutingEvent]()
