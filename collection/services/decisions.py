"""Marks subscriptions to be renewed or cancelled, and applies those decisions."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions.events import BudgetLacking
from acquisitions.models import Letter, Order
from acquisitions.services.encumbrances import encumber
from acquisitions.services.orders import encumber_renewals
from acquisitions.services.outbox import void_letter
from acquisitions.services.records import ORDERS
from collection import signals
from collection.models import Decision, Deed, Renewal, Verdict
from core.access import SUBSCRIBERS, lock
from core.actor import for_all_branches
from core.errors import Refusal
from core.events import Described, announce
from core.rights import needs
from core.turns import take_turn
from serials.models import Subscription
from serials.services.records import SUBSCRIPTIONS
from serials.services.subscriptions import end_subscriptions, renew_subscriptions, save_subscriptions

from .deeds import note_deed
from .renewal_letters import write_renewal_letters

MARKING = "marking"
APPLYING = "applying"
_A_REVIEW_LASTS = timedelta(270)
_OF_A_PERIOD = ("period", "awaits_renewal", "renewed_until")


@dataclass
class Applied:
    deed: Deed
    letters: list[Letter]
    lacking: list[BudgetLacking]


def _verdicts_of(ids: Sequence[int]) -> dict[int, str]:
    return dict(Decision.objects.filter(subscription__in=ids).values_list("subscription", "verdict"))


def _store(subscriptions: Sequence[Subscription], verdicts: Mapping[int, str]) -> None:
    Decision.objects.filter(subscription__in=subscriptions).delete()
    marked = [one for one in subscriptions if verdicts.get(one.pk)]
    Decision.objects.bulk_create(Decision(subscription=one, verdict=verdicts[one.pk]) for one in marked)
    words = {Verdict.RENEW.value: _("Marked to be renewed"), Verdict.CANCEL.value: _("Marked to be cancelled")}
    events = [Described(one, what=words.get(verdicts.get(one.pk, ""), _("Left undecided"))) for one in subscriptions]
    announce(signals.decisions_made, events)


@needs(*SUBSCRIBERS)
@transaction.atomic
def mark(subscription_ids: Sequence[int], verdict: str) -> Deed:
    """An empty verdict takes the mark off."""
    subscriptions = lock(SUBSCRIPTIONS, subscription_ids)
    before = _verdicts_of(subscription_ids)
    _store(subscriptions, dict.fromkeys(subscription_ids, verdict))
    summaries = {
        Verdict.RENEW.value: _("Marked to renew: {count}"),
        Verdict.CANCEL.value: _("Marked to cancel: {count}"),
    }
    summary = summaries.get(verdict, _("Marks taken off: {count}")).format(count=len(subscriptions))
    return note_deed(MARKING, summary, [[one.pk, before.get(one.pk, "")] for one in subscriptions])


@needs(*SUBSCRIBERS)
@transaction.atomic
def put_marks_back(before: Sequence[Sequence[Any]]) -> None:
    verdicts = {row[0]: row[1] for row in before}
    _store(lock(SUBSCRIPTIONS, verdicts), verdicts)


def _terms(ids: Sequence[int]) -> list[list[Any]]:
    rows = Subscription.objects.filter(pk__in=ids).order_by("pk").values_list("pk", "status", "end_date")
    return [[key, status, end and end.isoformat()] for key, status, end in rows]


def _periods(order_ids: Sequence[int]) -> list[list[Any]]:
    rows = Order.objects.filter(pk__in=order_ids).order_by("pk").values_list("pk", *_OF_A_PERIOD)
    return [[key, period, awaits, until and until.isoformat()] for key, period, awaits, until in rows]


def _renew(subscriptions: Sequence[Subscription], note: str) -> list[BudgetLacking]:
    """One with no end date stays so. Its periods count as calendar years, so the price is held back once a year."""
    lacking = renew_subscriptions([one.pk for one in subscriptions if one.end_date], note=note)
    year = timezone.localdate().year
    period = (date(year, 12, 31), date(year + 1, 12, 31))
    open_ended = [(one.order_id, *period) for one in subscriptions if one.order_id and not one.end_date]
    return lacking + encumber_renewals(open_ended) if open_ended else lacking


def renewed_lately() -> QuerySet[Renewal]:
    return Renewal.objects.filter(date__gte=timezone.localdate() - _A_REVIEW_LASTS)


def recent_renewals(subscription_ids: Sequence[int]) -> dict[int, date]:
    """By subscription: the day on which this year's review renewed it."""
    rows = renewed_lately().filter(subscription__in=subscription_ids).order_by("date")
    return dict(rows.values_list("subscription", "date"))


@needs(*SUBSCRIBERS)
@transaction.atomic
def apply_decisions(subscription_ids: Sequence[int], open_ones_end: date, write: bool = True) -> Applied:
    """A renewal runs a year longer, and a cancellation takes effect at the end date, or else at `open_ones_end`."""
    take_turn("claims")
    subscriptions = [one for one in lock(SUBSCRIPTIONS, subscription_ids) if one.status in Subscription.RUNNING]
    verdicts = _verdicts_of([one.pk for one in subscriptions])
    if not verdicts:
        raise Refusal(_("No subscription is marked to be renewed or cancelled."))
    ids = list(verdicts)
    order_ids = [one.order_id for one in subscriptions if one.order_id and one.pk in verdicts]
    before: dict[str, Any] = {"verdicts": list(verdicts.items()), "terms": _terms(ids), "periods": _periods(order_ids)}
    note = _("Renewal review.")
    renewed = [one for one in subscriptions if verdicts.get(one.pk) == Verdict.RENEW]
    lacking = _renew(renewed, note)
    before["renewals"] = [row.pk for row in Renewal.objects.bulk_create(Renewal(subscription=one) for one in renewed)]
    cancelled = defaultdict(list)
    for one in subscriptions:
        if verdicts.get(one.pk) == Verdict.CANCEL:
            cancelled[one.end_date or open_ones_end].append(one.pk)
    for day, own in cancelled.items():
        end_subscriptions(own, Subscription.Status.CANCELLED, day, note)
    Decision.objects.filter(subscription__in=ids).delete()
    applied = [Described(one, what=_("The decision was applied")) for one in subscriptions if one.pk in verdicts]
    announce(signals.decisions_made, applied)
    letters = write_renewal_letters(ids) if write else []
    before |= {"letters": [letter.pk for letter in letters], "left_as": [_terms(ids), _periods(order_ids)]}
    count = sum(map(len, cancelled.values()))
    summary = _("Renewed: {renewed}. Cancelled: {cancelled}").format(renewed=len(ids) - count, cancelled=count)
    return Applied(note_deed(APPLYING, summary, before), letters, lacking)


def _day(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None


def _put_periods_back(periods: Sequence[Sequence[Any]]) -> None:
    with for_all_branches():
        orders = {order.pk: order for order in lock(ORDERS, [key for key, *_values in periods])}
    for key, period, awaits_renewal, renewed_until in periods:
        order = orders[key]
        order.period, order.awaits_renewal, order.renewed_until = period, awaits_renewal, _day(renewed_until)
        order.save(update_fields=_OF_A_PERIOD)
    encumber(list(orders.values()), note=_("Renewal undone."))


@needs(*SUBSCRIBERS)
@transaction.atomic
def take_decisions_back(before: dict[str, Any]) -> None:
    """The letters become void. Staff must tell a vendor who has had one."""
    take_turn("claims")
    subscriptions = {one.pk: one for one in lock(SUBSCRIPTIONS, [key for key, *_terms_then in before["terms"]])}
    order_ids = [key for key, *_period in before["periods"]]
    if [_terms(list(subscriptions)), _periods(order_ids)] != before["left_as"]:
        raise Refusal(_("Some of those subscriptions have been renewed or ended since, so this cannot be undone."))
    for key, status, end in before["terms"]:
        subscriptions[key].status = status
        subscriptions[key].end_date = _day(end)
    save_subscriptions(list(subscriptions.values()), _("Renewal review undone."), catch_up=True)
    _put_periods_back(before["periods"])
    Renewal.objects.filter(pk__in=before["renewals"]).delete()
    for letter in Letter.objects.filter(pk__in=before["letters"]).exclude(state=Letter.State.VOID).only("pk"):
        void_letter(letter.pk)
    _store(list(subscriptions.values()), dict(before["verdicts"]))
