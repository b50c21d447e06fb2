"""For each signal, the log type and the template of the system note. A template names the event's facts."""

from collections.abc import Callable
from typing import Any

from django.dispatch import Signal
from django.utils.translation import gettext_lazy as _

from acquisitions import signals as acquisitions
from collection import signals as collection
from core import signals as core
from core.errors import Text
from routing import signals as routing
from serials import signals as serials

from . import signals as own

Template = Text | Callable[[dict[str, Any]], Text]


def _either(fact: str, with_it: Text, without: Text) -> Template:
    return lambda facts: with_it if facts.get(fact) else without


def _arrival(facts: dict[str, Any]) -> Text:
    if facts.get("volume"):
        return _("Copies of {volume} arrived on {day}: {copies}.")
    if facts["order"].kind == "standing":
        return _("Copies arrived on {day}: {copies}.")
    return _("Copies arrived on {day}: {copies}. Now {order.arrived} of {order.quantity} are here.")


def _reply(facts: dict[str, Any]) -> Text:
    if facts["reply"].clears_promise:
        return _("Reply to {claim}: {reply.text} (the promise no longer holds)")
    promised = _("Reply to {claim}: {reply.text} (promised by {reply.promised})")
    return promised if facts["reply"].promised else _("Reply to {claim}: {reply.text}")


CATALOGUE: dict[Signal, tuple[str, Template]] = {
    acquisitions.order_statuses_set: ("01", _("Order status set as {order.status} ({new}); it was: {old}.")),
    acquisitions.order_claim_dates_changed: ("02", _("Next claim date: {old} → {new}.")),
    acquisitions.orders_created: ("03", _("Order created with status {order.status}.")),
    serials.items_created: ("04", _("Item {piece.barcode} created for {piece}.")),
    serials.process_statuses_changed: ("05", _("Process status of {piece}: {old} → {new}.")),
    acquisitions.order_prices_set: (
        "06",
        _either(
            "old",
            _("Estimated price: {old} → {new} {order.currency}."),
            _("Estimated price set at {new} {order.currency}."),
        ),
    ),
    acquisitions.orders_arrived: (
        "08",
        _arrival,
    ),
    acquisitions.encumbrances_changed: ("09", _("Encumbrance is now {order.encumbered} {order.currency}.")),
    acquisitions.budgets_charged: (
        "09",
        _("Budget {budget} charged {amount} {invoice.currency} by invoice {invoice}."),
    ),
    acquisitions.budgets_allocated: ("09", _("Budget {entry.budget}: {entry}.")),
    acquisitions.budgets_overspent: (
        "11",
        _("Budget {budget} is {short} {budget.currency} short after invoice {invoice}."),
    ),
    acquisitions.invoices_saved: ("10", _either("changes", "{changes}", _("Invoice {invoice} entered."))),
    acquisitions.orders_invoiced: ("10", _("Invoice {invoice}: {amount} {invoice.currency}.")),
    acquisitions.budgets_lacking: (
        "11",
        _either(
            "short", _("Budget {order.budget} is {short} {order.budget.currency} short."), _("The order has no budget.")
        ),
    ),
    acquisitions.order_vendors_changed: ("12", _("Vendor: {old} → {new}.")),
    acquisitions.invoice_notes_set: ("13", _("Invoice note: {invoice.note}")),
    acquisitions.payment_statuses_set: (
        "14",
        _("Payment status set as {invoice.payment_status} ({invoice.standing[1]})."),
    ),
    acquisitions.orders_moved: ("15", _("Order moved from “{old}” to “{new}”.")),
    serials.pieces_claimed: ("31", _("Claim {sequence} for {piece}, in letter {letter}.")),
    serials.subscriptions_created: ("32", _("Subscription created.")),
    serials.subscriptions_changed: ("33", "{changes}"),
    serials.subscriptions_removed: ("33", _("Subscription removed.")),
    serials.arrival_dates_changed: ("34", _("Arrival date of {piece}: {old} → {piece.received_date}.")),
    serials.issues_modified: ("35", "{what}."),
    serials.subscription_vendors_changed: (
        "36",
        _either("day", _("Vendor: {old} → {new}, for issues dated from {day}."), _("Vendor: {old} → {new}.")),
    ),
    serials.pieces_received: ("40", _("Received {piece}.")),
    serials.receipts_undone: ("41", _("Receipt of {piece} undone.")),
    serials.receipts_moved: ("35", _("The copy that was received as {source} is {target}.")),
    serials.actions_undone: ("41", _("Undone: {summary}.")),
    serials.patterns_set: ("42", _("From {first}: {pattern}")),
    serials.volumes_bound: ("43", "{what}."),
    acquisitions.orders_changed: ("44", "{changes}"),
    acquisitions.orders_claimed: ("45", _("Claim {claim.sequence}, in letter {claim.letter}.")),
    acquisitions.letters_written: ("46", _("{letter.kind_name} written: letter {letter}.")),
    acquisitions.lines_dropped: ("46", _("Left out of letter {letter}: {name}. {why}")),
    acquisitions.letters_delivered: ("46", _("Letter {letter} has left ({letter.channel}).")),
    acquisitions.letters_queued: ("46", _("Letter {letter} is to leave again ({letter.channel}).")),
    acquisitions.letters_failed: ("46", _("Letter {letter} was not delivered.")),
    acquisitions.letters_voided: ("46", _("Letter {letter} made void.")),
    acquisitions.claims_taken_back: ("47", _("Taken back with letter {claim.letter}: {claim}.")),
    routing.lists_changed: ("48", "{what}."),
    routing.readers_erased: ("48", _("A reader was erased.")),
    routing.issues_routed: ("49", "{what}."),
    routing.readers_changed: ("54", "{what}."),
    collection.uses_counted: ("56", "{what}."),
    collection.decisions_made: ("57", "{what}."),
    core.accounts_used: ("55", "{what}."),
    acquisitions.vendors_created: ("50", _("Vendor added.")),
    core.titles_created: ("50", _("Title added.")),
    acquisitions.vendors_changed: ("50", "{changes}"),
    acquisitions.vendors_merged: ("50", _("Vendor “{other}” was merged into this one.")),
    core.titles_changed: ("50", "{changes}"),
    own.messages_handled: ("51", "{what}."),
    own.imports_finished: ("52", "{summary}"),
    core.library_changed: ("53", _("Library settings: {changes}")),
    core.setup_changed: ("53", _("Set-up, {kind} “{name}”: {changes}.")),
    acquisitions.claims_altered: ("93", _("Altered {claim}: {changes}")),
    own.edi_responses_read: ("94", "{what}"),
    serials.subscriptions_continued: ("95", _("Title changed; continued by {successor}.")),
    acquisitions.claims_answered: ("96", _reply),
    own.notes_added: ("00", ""),
}
