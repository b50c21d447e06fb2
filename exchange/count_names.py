"""What an import's counts are called. JSON has the keys."""

from django.utils.translation import pgettext_lazy

_NAMES = {
    "action_dates": pgettext_lazy("counted in an import", "action dates"),
    "branches": pgettext_lazy("counted in an import", "branches"),
    "budgets": pgettext_lazy("counted in an import", "budgets"),
    "claims": pgettext_lazy("counted in an import", "claims"),
    "claims_made_here": pgettext_lazy("counted in an import", "claims made here"),
    "inactive_records": pgettext_lazy("counted in an import", "inactive records"),
    "invoices": pgettext_lazy("counted in an import", "invoices"),
    "log_entries": pgettext_lazy("counted in an import", "log entries"),
    "log_entries_made_here": pgettext_lazy("counted in an import", "log entries made here"),
    "log_entries_without_a_record": pgettext_lazy("counted in an import", "log entries without a record"),
    "log_types": pgettext_lazy("counted in an import", "log types"),
    "order_claims": pgettext_lazy("counted in an import", "order claims"),
    "orders": pgettext_lazy("counted in an import", "orders"),
    "other_addresses": pgettext_lazy("counted in an import", "other addresses"),
    "other_items": pgettext_lazy("counted in an import", "other items"),
    "patterns": pgettext_lazy("counted in an import", "patterns"),
    "pieces": pgettext_lazy("counted in an import", "pieces"),
    "readers": pgettext_lazy("counted in an import", "readers"),
    "repeated_rows": pgettext_lazy("counted in an import", "repeated rows"),
    "replies": pgettext_lazy("counted in an import", "replies"),
    "routing_lists": pgettext_lazy("counted in an import", "routing lists"),
    "routing_members": pgettext_lazy("counted in an import", "routing members"),
    "rows_of_inactive_records": pgettext_lazy("counted in an import", "rows of inactive records"),
    "single_part_holdings": pgettext_lazy("counted in an import", "single part holdings"),
    "subscriptions": pgettext_lazy("counted in an import", "subscriptions"),
    "titles": pgettext_lazy("counted in an import", "titles"),
    "vendors": pgettext_lazy("counted in an import", "vendors"),
}


def count_name(kind: str) -> str:
    return str(_NAMES.get(kind) or kind.replace("_", " "))
