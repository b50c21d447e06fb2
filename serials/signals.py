"""Each is sent with a list of events, inside the change's transaction."""

from core.events import Event, EventSignal

subscriptions_created = EventSignal[Event]()
subscriptions_changed = EventSignal[Event]()
subscription_vendors_changed = EventSignal[Event]()
subscriptions_continued = EventSignal[Event]()
subscriptions_removed = EventSignal[Event]()
patterns_set = EventSignal[Event]()

pieces_received = EventSignal[Event]()
receipts_undone = EventSignal[Event]()
receipts_moved = EventSignal[Event]()
items_created = EventSignal[Event]()
process_statuses_changed = EventSignal[Event]()
arrival_dates_changed = EventSignal[Event]()
issues_modified = EventSignal[Event]()
volumes_bound = EventSignal[Event]()
actions_undone = EventSignal[Event]()

pieces_claimed = EventSignal[Event]()
