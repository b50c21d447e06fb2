"""What this app announces. Each signal is sent with a list of events, inside the change's transaction."""

from core.events import Changed, EventSignal, FieldsChanged, TypedEvent

from .events import (
    BudgetLacking,
    BudgetOverspent,
    ClaimAltered,
    ClaimAnswered,
    ClaimTakenBack,
    InvoiceEvent,
    InvoiceSaved,
    LetterDelivered,
    LetterEvent,
    LineDropped,
    MoneyAllocated,
    OrderArrived,
    OrderClaimed,
    OrderEvent,
    OrderInvoiced,
    OrderValueChanged,
    VendorsMerged,
)

vendors_changed = EventSignal[FieldsChanged]()
vendors_merged = EventSignal[VendorsMerged]()

orders_created = EventSignal[OrderEvent]()
orders_changed = EventSignal[Changed]()
order_statuses_set = EventSignal[OrderValueChanged]()
order_claim_dates_changed = EventSignal[OrderValueChanged]()
order_prices_set = EventSignal[OrderValueChanged]()
order_vendors_changed = EventSignal[OrderValueChanged]()
orders_moved = EventSignal[OrderValueChanged]()
orders_arrived = EventSignal[OrderArrived]()
orders_claimed = EventSignal[OrderClaimed]()

encumbrances_changed = EventSignal[OrderEvent]()
budgets_charged = EventSignal[OrderInvoiced]()
budgets_allocated = EventSignal[MoneyAllocated]()
budgets_overspent = EventSignal[BudgetOverspent]()
budgets_lacking = EventSignal[BudgetLacking]()

invoices_saved = EventSignal[InvoiceSaved]()
orders_invoiced = EventSignal[OrderInvoiced]()
invoice_notes_set = EventSignal[InvoiceEvent]()
payment_statuses_set = EventSignal[InvoiceEvent]()

letters_written = EventSignal[LetterEvent]()
lines_dropped = EventSignal[LineDropped]()
letters_delivered = EventSignal[LetterDelivered]()
letters_queued = EventSignal[LetterEvent]()
letters_failed = EventSignal[LetterEvent]()
letters_voided = EventSignal[LetterEvent]()
claims_taken_back = EventSignal[ClaimTakenBack]()
claims_answered = EventSignal[ClaimAnswered]()
claims_altered = EventSignal[ClaimAltered]()
vendors_created = EventSignal[TypedEvent]()
