"""Counts receipts, claims and active titles by month, branch and way of acquisition."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date, timedelta

from django.db import transaction
from django.db.models import Count, Min, QuerySet
from django.utils import timezone

from collection.models import Counting, MonthCount
from core.models import Title
from core.turns import take_turn
from serials.models import Claim, Piece, Subscription

from .figures import COUNTED_CLAIMS

FEW_SUBSCRIPTIONS = 1000
"""So few are counted afresh for each page."""
_YEARS = 10
Key = tuple[date, int | None, str]
"""The month, the branch and the way of acquisition."""


def _months(first: date, last: date) -> Iterator[date]:
    month = first.replace(day=1)
    while month <= last:
        yield month
        month = (month + timedelta(31)).replace(day=1)


def _by_month(rows: QuerySet, column: str, path: str, since: date) -> Counter[Key]:
    dated = rows.filter(**{f"{column}__gte": since}).values_list(column, f"{path}__branch", f"{path}__acquired")
    counts: Counter[Key] = Counter()
    for day, branch, acquired, count in dated.annotate(Count("pk")).order_by():
        counts[day.replace(day=1), branch, acquired] += count
    return counts


def _active_titles(since: date, today: date) -> Counter[Key]:
    """A copy with no start date runs from its first receipt, or from the day that it was entered."""
    received = Piece.objects.filter(received_date__isnull=False).values_list("subscription")
    first_receipts = dict(received.annotate(Min("received_date")).order_by())
    columns = ("title", "branch", "acquired", "status", "status_date", "start_date", "end_date", "created", "pauses")
    copies = Subscription.objects.exclude(status=Subscription.Status.HELD).only(*columns)
    titles: dict[Key, set[int]] = defaultdict(set)
    for copy in copies.iterator(2000):
        began = copy.start_date or min(copy.created, first_receipts.get(copy.pk, date.max))
        for month in _months(max(began, since), min(copy.last_day, today)):
            is_paused = copy.pauses and copy.paused_on(month) and copy.paused_on(month + timedelta(27))
            if not is_paused:
                titles[month, copy.branch_id, copy.acquired].add(copy.title_id)
    # In the month of a title change, the old and the new title are one.
    continued = dict(Title.objects.filter(continues__isnull=False).values_list("pk", "continues"))
    return Counter({key: len(own - {continued.get(title) for title in own}) for key, own in titles.items()})


def count_months() -> None:
    """It reads with no lock, and writes only what has changed. A copy counts under its present branch and way."""
    now = timezone.now()
    today = timezone.localdate()
    since = date(today.year - _YEARS, 1, 1)
    receipts = _by_month(Piece.objects.all(), "received_date", "subscription", since)
    claims = _by_month(Claim.objects.filter(COUNTED_CLAIMS), "date", "piece__subscription", since)
    titles = _active_titles(since, today)
    rows = {(*key, receipts[key], claims[key], titles[key]) for key in {*receipts, *claims, *titles}}
    columns = ("month", "branch_id", "acquired", "receipts", "claims", "titles")
    with transaction.atomic():
        take_turn("statistics")
        if rows != set(MonthCount.objects.values_list(*columns)):
            MonthCount.objects.all().delete()
            MonthCount.objects.bulk_create(MonthCount(**dict(zip(columns, row, strict=True))) for row in rows)
        Counting.objects.update_or_create(pk=1, defaults={"at": now})


def is_counted_for_each_page() -> bool:
    return Subscription.objects.all()[: FEW_SUBSCRIPTIONS + 1].count() <= FEW_SUBSCRIPTIONS
