"""Loads subscriptions from Z16, which has a row for each period of each copy."""

from collections import defaultdict
from datetime import date
from typing import Any, NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions.models import Order
from acquisitions.models.orders import CANCELLED
from core.errors import Refusal
from core.models.base import MOST_DAYS
from exchange.importers.records import upsert
from formats.aleph.tables import AlephRow
from serials.models import Subscription
from serials.services.records import SUBSCRIPTIONS
from serials.services.subscriptions import save_subscriptions

from .fields import plain_text
from .source import Aleph

_OPEN_ENDED = date(2099, 1, 1)
_POLICIES = {"N": Subscription.Policy.NEVER, "I": Subscription.Policy.REVIEW}


class _Period(NamedTuple):
    row: AlephRow
    copy_key: str
    start: date
    end: date


def _days(row: AlephRow, name: str) -> int | None:
    days = row.number(name)
    if days and days > MOST_DAYS:
        raise Refusal(_("{name} is {days} days, which is more than ten years.").format(name=name, days=days))
    return days


def _period(row: AlephRow) -> _Period:
    for name in ("DELAY", "SECOND_CLAIM_DAYS", "THIRD_CLAIM_DAYS", "LATER_CLAIM_DAYS"):
        _days(row, name)  # checked now, while a refusal costs only this row
    return _Period(
        row=row,
        copy_key=row.key("DOC_NUMBER", "COPY_SEQUENCE"),
        start=row.date("COPY_FROM_DATE") or date.min,
        end=row.date("COPY_TO_DATE") or date.max,
    )


def _current_row(periods: list[_Period], today: date) -> AlephRow:
    """The row of the period that is running or, if none is, of the last."""
    running = [period for period in periods if period.start <= today <= period.end]
    return max(running or periods, key=lambda period: period.row["PERIOD"]).row


def _general_note(current: AlephRow, periods: list[_Period]) -> str:
    """The check-in note, then a line for each of the other periods."""
    lines = [current["CHECK_IN_NOTE"]]
    for period in periods:
        row = period.row
        if row is not current:
            lines.append(f"In Aleph also {row['COPY_FROM_DATE']} to {row['COPY_TO_DATE']}, from {row['VENDOR_CODE']}.")
    return "\n".join(filter(None, lines))


def _claim_policy(aleph: Aleph, row: AlephRow, order: Order | None) -> str:
    if "SEND_CLAIMS" not in row.values or "SECOND_CLAIM_DAYS" not in row.values:
        message = _("Without SEND_CLAIMS or SECOND_CLAIM_DAYS, claiming is on and follows the library's intervals.")
        aleph.report.notice(row.file, message)
    policy = _POLICIES.get(row["SEND_CLAIMS"], Subscription.Policy.CLAIM)
    if order and order.status in CANCELLED and policy == Subscription.Policy.CLAIM:
        aleph.warn(
            row,
            _("Its order {order} is cancelled, so late issues are listed for review and not claimed.").format(
                order=order
            ),
        )
        return Subscription.Policy.REVIEW
    return policy


def _order(aleph: Aleph, row: AlephRow, orders: dict[str, Order]) -> Order | None:
    number = row["ORDER_NUMBER"]
    if number and number not in orders:
        aleph.warn(
            row,
            _("Z68 has no serial or standing order {number}, so the subscription is not linked.").format(number=number),
        )
    return orders.get(number)


def _subscription_values(aleph: Aleph, periods: list[_Period], orders: dict[str, Order], today: date) -> dict[str, Any]:
    """One subscription that spans all of a copy's periods, on the terms of the current one."""
    row = _current_row(periods, today)
    start = min(period.start for period in periods)
    end = max(period.end for period in periods)
    order = _order(aleph, row, orders)
    policy = _claim_policy(aleph, row, order)
    if order and row["VENDOR_CODE"] not in ("", order.vendor.code):
        aleph.warn(
            row,
            _("Claims go to the order's vendor, {vendor}, not to {vendor_code}.").format(
                vendor=order.vendor, vendor_code=row["VENDOR_CODE"]
            ),
        )
    later_intervals = {name: _days(row, name.upper()) or None for name in Subscription.INTERVALS[1:]}
    return {
        "title": aleph.titles[row["DOC_NUMBER"]],
        "copy": str(int(row["COPY_SEQUENCE"])),
        "branch": aleph.directory.branch(row["SUB_LIBRARY"]),
        "order": order,
        "vendor": order.vendor if order else aleph.vendor(row),
        "vendor_reference": row["VENDOR_ORDER_NUMBER"],
        "start_date": start if start > date.min else None,
        "end_date": end if end < _OPEN_ENDED else None,
        "status": Subscription.Status.ACTIVE if end >= today else Subscription.Status.CANCELLED,
        "delay_days": _days(row, "DELAY") or 0,
        "claim_after_days": 0,  # Aleph's expected date is already the date of the first claim
        **later_intervals,
        "claim_policy": policy,
        "unbound_location": row["COLLECTION"],
        "call_number": plain_text(row["CALL_NO"]),
        "general_note": _general_note(row, periods),
    }


def load_subscriptions(aleph: Aleph) -> None:
    today = timezone.localdate()
    by_copy = defaultdict(list)
    for period in aleph.each("z16", _period):
        by_copy[period.copy_key].append(period)
    if not by_copy:
        return
    continuing = Order.objects.exclude(kind=Order.Kind.MONOGRAPH).select_related("vendor")
    orders = {order.number: order for order in continuing}
    wanted = {}
    for copy_key, periods in by_copy.items():
        key = aleph.key("z16", copy_key)
        aleph.periods[key] = [(period.start, period.end) for period in periods]
        wanted[key] = _subscription_values(aleph, periods, orders, today)
    upsert(aleph.report, "subscriptions", SUBSCRIPTIONS, wanted, save_subscriptions)
