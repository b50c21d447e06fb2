"""Fourteen months of post: most issues come, some come when claimed, and a few never do."""

import random
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from typing import Any

from django.db.models import Max
from django.utils import timezone

from acquisitions.events import VendorChange
from acquisitions.models import Letter, Order, Vendor
from acquisitions.services.arrivals import record_arrival
from acquisitions.services.order_letters import write_to_vendors
from acquisitions.services.orders import save_orders
from acquisitions.services.outbox import hand_over
from acquisitions.services.records import ORDERS
from acquisitions.services.replies import Reply
from actionlog.models import LogEntry
from actionlog.services.messages import add_note
from core.models import Title
from core.services.titles import save_titles
from serials.models import Claim, Piece, State, Subscription
from serials.models.pieces import ProcessStatus
from serials.services.buying import buy_again
from serials.services.claim_replies import answer_claims
from serials.services.claims import claim_late_pieces
from serials.services.losses import mark_lost
from serials.services.oddities import mark_not_published, receive_double
from serials.services.receiving import receive_pieces, undo_receipts
from serials.services.records import PIECES
from serials.services.subscriptions import change_subscriptions

from .books import keep_the_books
from .newspapers import newspaper_arrivals
from .setting import HISTORY, route
from .shelves import look_after_the_shelves

_ROUTED_FOR = timedelta(24)


def _last_entry() -> int:
    return LogEntry.objects.aggregate(last=Max("pk"))["last"] or 0


@contextmanager
def _on(day: date, since: int | None = None) -> Iterator[None]:
    """The services date their entries now; this moves them to the day that is being played."""
    last = _last_entry() if since is None else since
    yield
    if day < timezone.localdate():
        LogEntry.objects.filter(pk__gt=last).update(at=timezone.make_aware(datetime.combine(day, time(9, 5 + day.day))))


def _days_late(luck: float, subscription_id: int, rng: random.Random) -> int:
    if luck > 0.93:
        return rng.randint(45, 100)
    if subscription_id % 17 == 0:
        return 17
    return rng.randint(-3, 5)


def _arrivals(today: date) -> dict[date, list[int]]:
    rng = random.Random(11)
    days = defaultdict(list)
    rows: Any = Piece.objects.filter(expected_date__lte=today + timedelta(3)).order_by("subscription", "expected_date")
    for pk, expected, vendor, subscription in rows.values_list(
        "pk", "expected_date", "subscription__vendor", "subscription"
    ):
        luck = rng.random() + 0.012 * (vendor % 4)
        recent = today - expected < timedelta(130)
        in_the_post = today - expected < timedelta(13) and subscription % 4 != 3  # left for the visitor to check in
        if in_the_post or luck > (0.86 if recent else 1.022):
            continue
        late = _days_late(luck, subscription, rng)
        day = today if today - expected < timedelta(13) else expected + timedelta(late)
        if today - day >= _ROUTED_FOR:
            day -= timedelta(day.weekday())  # older post is checked in on Mondays
        days[day].append(pk)
    return days


def _claim(day: date) -> None:
    letters = [letter.pk for letter in claim_late_pieces(deliver=len, day=day).letters]
    hand_over(letters, day)
    Letter.objects.filter(pk__in=letters).update(tried=timezone.make_aware(datetime.combine(day, time(10))))


def _loose_ends(subscriptions: list[Subscription], today: date) -> None:
    waiting = list(Claim.objects.filter(piece__state=State.EXPECTED).order_by("-pk").values_list("pk", flat=True))
    answer_claims(waiting[:1], Reply("Publication is delayed", today - timedelta(4), today + timedelta(18)))
    answer_claims(waiting[2:3], Reply("Passed to the publisher", today - timedelta(6)))
    notes = (
        (subscriptions[8], "Ask the Law department whether they still want this.", -5),
        (subscriptions[0].vendor, "The new price list is due: check the service charge.", -1),
        (subscriptions[12], "The index should come with this month's issue.", 0),
        (subscriptions[20], "Send last year's volume to the bindery.", 16),
    )
    for record, text, days in notes:
        with _on(today - timedelta(21)):
            add_note(record, text, today + timedelta(days))
        LogEntry.objects.filter(pk=_last_entry()).update(show_from=today + timedelta(days))


def _oddities(subscriptions: list[Subscription], today: date) -> None:
    """What every library has: a double issue, one that never appeared, one that is lost, and a lapsed title."""
    named = {subscription.title.name: subscription for subscription in subscriptions}
    pieces = PIECES.order_by("issue__sort_key")
    nursing = pieces.filter(subscription=named["Nursing in the Community"])
    undo_receipts([piece.pk for piece in nursing[5:7] if piece.state == State.RECEIVED])
    receive_double(nursing[5])
    Piece.objects.filter(pk=nursing[5].pk).update(received_date=nursing[6].expected_date)
    if late := pieces.filter(subscription=named["Water and Waste"], state=State.EXPECTED, expected_date__lt=today):
        mark_not_published(late[0], "The publisher's notice came with the next issue.")
    mark_lost(pieces.filter(subscription=named["Veterinary Field Notes"], state=State.RECEIVED)[2])
    lapsed = named["Coastal Weather Bulletin"]
    change_subscriptions([lapsed.pk], {"end_date": today - timedelta(100)})


def _letters_and_vendors(subscriptions: list[Subscription], today: date) -> None:
    """A title that has changed vendor, a purchase order that waits to be printed, and a standing order."""
    named = {subscription.title.name: subscription for subscription in subscriptions}
    order = ORDERS.get(subscriptions=named["Applied Acoustics Letters"])
    order.vendor = Vendor.objects.get(name="Meridian World Press")
    order.vendor_reference = "M-2210"
    save_orders([order], "The publisher has moved its list.", change=VendorChange(today - timedelta(45)))

    lost = PIECES.get(subscription=named["Veterinary Field Notes"], process_status=ProcessStatus.MISSING)
    bought = buy_again(lost.pk)
    write_to_vendors(Letter.Kind.PURCHASE, [bought.pk])

    series = Title(name="Records of the Eastmouth Harbour Board")
    save_titles([series])
    standing = Order(title=series, vendor=bought.vendor, kind=Order.Kind.STANDING, status=Order.Status.SENT)
    standing.order_date = today - HISTORY
    save_orders([standing])
    record_arrival(standing.pk, 1, today - timedelta(380), volume="vol. 11")
    record_arrival(standing.pk, 1, today - timedelta(200), volume="vol. 12", next_date=today - timedelta(6))
    standing.refresh_from_db()
    standing.volume = "vol. 13"
    save_orders([standing])


def live_the_year(subscriptions: list[Subscription]) -> None:
    today = timezone.localdate()
    arrivals = _arrivals(today)
    for day, papers in newspaper_arrivals().items():
        arrivals[day] += papers
    with _on(today - HISTORY - timedelta(10), since=0):
        pass
    for age in range(HISTORY.days + 10, -1, -1):
        day = today - timedelta(age)
        if age == _ROUTED_FOR.days or arrivals[day] or age % 21 == 19:
            with _on(day):
                if age == _ROUTED_FOR.days:
                    route(subscriptions)
                if arrivals[day]:
                    receive_pieces(arrivals[day], acknowledged=True, day=day)
                if age % 21 == 19:
                    _claim(day)
    _oddities(subscriptions, today)
    _loose_ends(subscriptions, today)
    _letters_and_vendors(subscriptions, today)
    keep_the_books(subscriptions[0].vendor)
    look_after_the_shelves(subscriptions)
