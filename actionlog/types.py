"""The log types that every library has. Aleph's keep their codes; ours run from 40 to 59."""

from typing import Any

from django.utils.translation import pgettext

from formats.translation import pgettext_noop

ALEPH_TYPES = {
    "00": pgettext_noop("log type", "General entry"),
    "01": pgettext_noop("log type", "Order status"),
    "02": pgettext_noop("log type", "Next claim date changed"),
    "03": pgettext_noop("log type", "Order created"),
    "04": pgettext_noop("log type", "Item created"),
    "05": pgettext_noop("log type", "Item process status changed"),
    "06": pgettext_noop("log type", "Order's estimated price"),
    "08": pgettext_noop("log type", "Arrival"),
    "09": pgettext_noop("log type", "Budget transaction"),
    "10": pgettext_noop("log type", "Invoice"),
    "11": pgettext_noop("log type", "No budget"),
    "12": pgettext_noop("log type", "Order's vendor changed"),
    "13": pgettext_noop("log type", "Invoice note"),
    "14": pgettext_noop("log type", "Invoice payment status"),
    "15": pgettext_noop("log type", "Order moved to another title"),
    "31": pgettext_noop("log type", "Serial claim sent"),
    "32": pgettext_noop("log type", "Subscription created"),
    "33": pgettext_noop("log type", "Subscription changed"),
    "34": pgettext_noop("log type", "Arrival date changed"),
    "35": pgettext_noop("log type", "Issue modified"),
    "36": pgettext_noop("log type", "Subscription's vendor changed"),
    "93": pgettext_noop("log type", "Claim altered"),
    "94": pgettext_noop("log type", "EDI response from vendor"),
    "95": pgettext_noop("log type", "Subscription history note"),
    "96": pgettext_noop("log type", "Vendor's reply to a claim"),
    "98": pgettext_noop("log type", "Correspondence from vendor"),
    "99": pgettext_noop("log type", "Note to vendor"),
}
OWN_TYPES = {
    "40": pgettext_noop("log type", "Issue received"),
    "41": pgettext_noop("log type", "Undone"),
    "42": pgettext_noop("log type", "Pattern set"),
    "43": pgettext_noop("log type", "Binding"),
    "44": pgettext_noop("log type", "Order changed"),
    "45": pgettext_noop("log type", "Order claim sent"),
    "46": pgettext_noop("log type", "Letter"),
    "47": pgettext_noop("log type", "Claim taken back"),
    "48": pgettext_noop("log type", "Routing list changed"),
    "49": pgettext_noop("log type", "Issue routed"),
    "50": pgettext_noop("log type", "Vendor or title changed"),
    "51": pgettext_noop("log type", "Message handled"),
    "52": pgettext_noop("log type", "Import"),
    "53": pgettext_noop("log type", "Set-up changed"),
    "54": pgettext_noop("log type", "Reader changed"),
    "55": pgettext_noop("log type", "Account or backup"),
    "56": pgettext_noop("log type", "Use counted"),
    "57": pgettext_noop("log type", "Renewal review"),
}
SETUP = "53"
"""Always logged: it is what records that another type was switched off."""
EDI_RESPONSE = "94"
_BY_HAND = ("00", "95", "98", "99")


def description_shown(code: str, description: str) -> str:
    """Translated, unless an administrator has reworded it."""
    is_ours = description == (ALEPH_TYPES.get(code) or OWN_TYPES.get(code))
    return pgettext("log type", description) if is_ours else description


def install_types(using: str, **signal: Any) -> None:
    from .models import LogType  # which imports this module

    types = [
        LogType(code=code, description=description, manual=code in _BY_HAND, built_in=True)
        for code, description in (ALEPH_TYPES | OWN_TYPES).items()
    ]
    LogType.objects.using(using).bulk_create(types, ignore_conflicts=True)
