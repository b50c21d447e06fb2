"""Each is sent with a list of events, inside the change's transaction."""

from django.dispatch import Signal

vendors_changed = Signal()

orders_created = Signal()
orders_changed = Signal()
order_statuses_set = Signal()
order_claim_dates_changed = Signal()
order_prices_set = Signal()
order_vendors_changed = Signal()
orders_moved = Signal()
orders_arrived = Signal()
orders_claimed = Signal()

encumbrances_changed = Signal()
budgets_charged = Signal()
budgets_lacking = Signal()

invoices_saved = Signal()
orders_invoiced = Signal()
invoice_notes_set = Signal()
payment_statuses_set = Signal()

letters_delivered = Signal()
letters_failed = Signal()
letters_voided = Signal()
claims_taken_back = Signal()
claims_answered = Signal()
claims_altered = Signal()
