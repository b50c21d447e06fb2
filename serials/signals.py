"""What this app announces. Each signal is sent with a list of events, inside the change's transaction."""

from core.events import Changed, Described, EventSignal, TypedEvent, ValueChanged

from .events import (
    ActionUndone,
    ArrivalDateChanged,
    BindingEvent,
    PatternSet,
    PieceClaimed,
    PieceEvent,
    ProcessStatusChanged,
    ReceiptMoved,
    ReceiptUndone,
    SubscriptionContinued,
)

subscriptions_created = EventSignal[TypedEvent]()
subscriptions_changed = EventSignal[Changed]()
subscription_vendors_changed = EventSignal[ValueChanged]()
subscriptions_continued = EventSignal[SubscriptionContinued]()
subscriptions_removed = EventSignal[TypedEvent]()
patterns_set = EventSignal[PatternSet]()

pieces_received = EventSignal[PieceEvent]()
receipts_undone = EventSignal[ReceiptUndone]()
receipts_moved = EventSignal[ReceiptMoved]()
items_created = EventSignal[PieceEvent]()
process_statuses_changed = EventSignal[ProcessStatusChanged]()
arrival_dates_changed = EventSignal[ArrivalDateChanged]()
issues_modified = EventSignal[Described]()
volumes_bound = EventSignal[BindingEvent]()
actions_undone = EventSignal[ActionUndone]()

pieces_claimed = EventSignal[PieceClaimed]()
