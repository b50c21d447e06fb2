"""Each is sent with a list of events, inside the change's transaction."""

from core.events import Event, EventSignal

vendors_changed = EventSignal[Event]()

orders_created = EventSignal[Event]()
orders_changed = EventSignal[Event]()
order_statuses_set = EventSignal[Event]()
order_claim_dates_changed = EventSignal[Event]()
order_prices_set = EventSignal[Event]()
order_vendors_changed = EventSignal[Event]()
orders_moved = EventSignal[Event]()
orders_arrived = EventSignal[Event]()
orders_claimed = EventSignal[Event]()

encumbrances_changed = EventSignal[Event]()
budgets_charged = EventSignal[Event]()
budgets_lacking = EventSignal[Event]()

invoices_saved = EventSignal[Event]()
orders_invoiced = EventSignal[Event]()
invoice_notes_set = EventSignal[Event]()
payment_statuses_set = EventSignal[Event]()

letters_delivered = EventSignal[Event]()
letters_failed = EventSignal[Event]()
letters_voided = EventSignal[Event]()
claims_taken_back = EventSignal[Event]()
claims_answered = EventSignal[Event]()
claims_altered = EventSignal[Event]()
