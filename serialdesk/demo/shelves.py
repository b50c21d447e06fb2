"""The demo's rules for keeping and binding, a lot at the bindery, and a renewal review under way."""

import random
from datetime import timedelta

from django.utils import timezone

from collection.models import Pull, ReadyUnit, Use, Verdict
from collection.services.bindery import send_lot
from collection.services.decisions import mark
from collection.services.keeping import withdraw
from collection.services.shelf_lists import review_shelves
from routing.models import RoutingList
from serials.models import Subscription
from serials.services.subscriptions import change_subscriptions


def _set_rules(plain: list[int]) -> None:
    change_subscriptions(plain[:2], {"keep": "issues", "keep_count": 6})
    change_subscriptions(plain[2:3], {"keep": "months", "keep_count": 9})
    change_subscriptions(plain[3:8], {"bind": "issues", "bind_count": 6})
    change_subscriptions(plain[8:10], {"bind": "volume"})
    without_an_order = Subscription.objects.filter(order=None).order_by("pk").values_list("pk", flat=True)
    for key, way in zip(without_an_order, ("gift", "exchange", "deposit"), strict=False):
        change_subscriptions([key], {"acquired": way})


def _count_uses(subscriptions: list[Subscription]) -> None:
    rng = random.Random(17)
    today = timezone.localdate()
    uses = [
        Use(subscription=subscription, date=today - timedelta(rng.randrange(1, 360)))
        for subscription in subscriptions
        for _use in range(rng.choice((0, 2, 9, 24, 40)))
    ]
    Use.objects.bulk_create(sorted(uses, key=lambda use: use.date))


def look_after_the_shelves(subscriptions: list[Subscription]) -> None:
    routed = set(RoutingList.objects.values_list("subscription", flat=True))
    plain = [one.pk for one in subscriptions if one.pk not in routed]
    _set_rules(plain)
    _count_uses(subscriptions)
    review_shelves()
    withdraw(list(Pull.objects.filter(subscription=plain[0]).order_by("place").values_list("pk", flat=True))[:-1])
    complete = ReadyUnit.objects.filter(missing="").order_by("place").values_list("pk", flat=True)
    due = timezone.localdate() + timedelta(28)
    send_lot(list(complete[:2]), "Harbour Street Bindery", due, "Dark blue buckram, gold lettering.")
    running = Subscription.objects.running().filter(pk__in=plain).order_by("pk").values_list("pk", flat=True)
    mark(list(running[:3]), Verdict.RENEW)
    mark(list(running[3:4]), Verdict.CANCEL)
