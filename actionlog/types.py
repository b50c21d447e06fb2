"""The log types that every library has. Aleph's keep their codes; ours run from 40 to 59."""

from typing import Any

from .models import LogType

ALEPH_TYPES = {
    "00": "General entry",
    "01": "Order status",
    "02": "Next claim date changed",
    "03": "Order created",
    "04": "Item created",
    "05": "Item process status changed",
    "06": "Order's estimated price",
    "08": "Arrival",
    "09": "Budget transaction",
    "10": "Invoice",
    "11": "No budget",
    "12": "Order's vendor changed",
    "13": "Invoice note",
    "14": "Invoice payment status",
    "15": "Order moved to another title",
    "31": "Serial claim sent",
    "32": "Subscription created",
    "33": "Subscription changed",
    "34": "Arrival date changed",
    "35": "Issue modified",
    "36": "Subscription's vendor changed",
    "93": "Claim altered",
    "94": "EDI response from vendor",
    "95": "Subscription history note",
    "96": "Vendor's reply to a claim",
    "98": "Correspondence from vendor",
    "99": "Note to vendor",
}
OWN_TYPES = {
    "40": "Issue received",
    "41": "Undone",
    "42": "Pattern set",
    "43": "Binding",
    "44": "Order changed",
    "45": "Order claim sent",
    "46": "Letter",
    "47": "Claim taken back",
    "48": "Routing list changed",
    "49": "Issue routed",
    "50": "Vendor or title changed",
    "51": "Message handled",
    "52": "Import",
    "53": "Set-up changed",
    "54": "Reader changed",
    "55": "Account or backup",
    "56": "Use counted",
    "57": "Renewal review",
}
SETUP = "53"
"""Always logged: it is what records that another type was switched off."""
EDI_RESPONSE = "94"
_BY_HAND = ("00", "95", "98", "99")


def install_types(using: str, **signal: Any) -> None:
    types = [
        LogType(code=code, description=description, manual=code in _BY_HAND, built_in=True)
        for code, description in (ALEPH_TYPES | OWN_TYPES).items()
    ]
    LogType.objects.using(using).bulk_create(types, ignore_conflicts=True)
