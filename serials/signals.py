"""Each is sent with a list of events, inside the change's transaction."""

from django.dispatch import Signal

subscriptions_created = Signal()
subscriptions_changed = Signal()
subscription_vendors_changed = Signal()
subscriptions_continued = Signal()
subscriptions_removed = Signal()
patterns_set = Signal()

pieces_received = Signal()
receipts_undone = Signal()
receipts_moved = Signal()
items_created = Signal()
process_statuses_changed = Signal()
arrival_dates_changed = Signal()
issues_modified = Signal()
volumes_bound = Signal()
actions_undone = Signal()

pieces_claimed = Signal()
