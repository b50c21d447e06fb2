"""Marks what has been worked out for a subscription as stale when its card changes."""

from django.dispatch import receiver

from core import signals as core
from core.events import Event
from core.models import Title
from serials import signals
from serials.events import SubscriptionContinued
from serials.models import Subscription

from .models import Decision, Renewal
from .services.shelf_lists import mark_stale


def _is_listed(subscription: Subscription) -> bool:
    return bool(subscription.keep or subscription.bind or subscription.public_display)


@receiver(
    [
        signals.pieces_received,
        signals.receipts_undone,
        signals.receipts_moved,
        signals.process_statuses_changed,
        signals.arrival_dates_changed,
        signals.volumes_bound,
    ]
)
def _follow_the_copy(events: list[Event], **rest: object) -> None:
    """Most copies are on none of the lists, and their receipts cost nothing here."""
    records = [event.record for event in events]
    if listed := {record.pk for record in records if isinstance(record, Subscription) and _is_listed(record)}:
        mark_stale(list(listed))


@receiver(signals.subscriptions_changed)
def _follow_the_rules(events: list[Event], **rest: object) -> None:
    mark_stale([event.record.pk for event in events if event.record])


@receiver([signals.issues_modified, signals.patterns_set, signals.actions_undone, core.titles_changed])
def _follow_the_title(events: list[Event], **rest: object) -> None:
    """An issue belongs to its title, so a change to it reaches every copy."""
    records = [event.record for event in events]
    titles = {record.title_id for record in records if isinstance(record, Subscription)}
    titles |= {record.pk for record in records if isinstance(record, Title)}
    mark_stale(Subscription.objects.filter(title__in=titles))


@receiver(signals.subscriptions_continued)
def _follow_a_title_change(events: list[SubscriptionContinued], **rest: object) -> None:
    for event in events:
        if isinstance(event.record, Subscription):
            Decision.objects.filter(subscription=event.record).update(subscription=event.successor)
            Renewal.objects.filter(subscription=event.record).update(subscription=event.successor)
