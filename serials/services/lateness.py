"""Which pieces are late, and what is to be done about each. Worked out from dates, never stored."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

from django.db import models
from django.db.models import Count, Exists, F, Max, OuterRef, Q, QuerySet
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext_lazy as _

from core.access import visible
from core.models import Library
from serials.models import Issue, Piece, State, Subscription

from .learning import steady_miss, usual_lateness

CLOSING_SOON = timedelta(14)


class Queue(models.TextChoices):
    DUE = "due", _("Due for claiming")
    REVIEW = "review", _("For review")
    DECIDE = "decide", _("Waiting for a decision")
    CLOSING = "closing", _("Claim window closing")
    PROMISED = "promised", _("Promised")


def is_late(day: date) -> Q:
    promised = Q(promised_date__isnull=False, promised_date__gte=day)
    return (Q(state=State.EXPECTED, expected_date__lt=day) | Q(state=State.DAMAGED)) & ~promised


def in_queue(queue: str, day: date, library: Library) -> Q:
    if queue == Queue.CLOSING:
        return Q(claim_deadline__range=(day, day + CLOSING_SOON), expected_date__lt=day)
    if queue == Queue.PROMISED:
        return Q(next_claim_date__gt=day, promised_date__gte=day)
    due = Q(next_claim_date__lte=day)
    exhausted = Q(claim_count__gte=F("claims_elsewhere") + library.most_claims)
    if queue == Queue.DECIDE:
        return due & exhausted
    recent = Q(expected_date__gte=day - timedelta(library.review_after_days)) | Q(state=State.DAMAGED)
    # Not a join, which would let SQLite start from the subscriptions and read every piece they have.
    claiming = Subscription.objects.filter(claim_policy=Subscription.Policy.CLAIM, vendor__isnull=False)
    goes_out = recent & Q(Exists(claiming.filter(pk=OuterRef("subscription"))))
    goes_out &= ~Q(issue__in=Issue.objects.filter(twin__isnull=False))
    return due & ~exhausted & (goes_out if queue == Queue.DUE else ~goes_out)


def queued(queue: str, day: date, library: Library | None = None) -> QuerySet[Piece]:
    return visible(Piece.objects.filter(in_queue(queue, day, library or Library.current())))


def count_waiting(day: date, library: Library) -> tuple[int, int]:
    """How many are due, for review or to be decided, and how many of them are to be decided."""
    waiting = visible(Piece.objects.filter(next_claim_date__lte=day))
    counts = waiting.aggregate(all=Count("pk"), decide=Count("pk", filter=in_queue(Queue.DECIDE, day, library)))
    return counts["all"], counts["decide"]


def gather_evidence(pieces: Sequence[Any]) -> None:
    """Gives each piece `evidence`: what speaks for or against claiming it."""
    subscription_ids = list({piece.subscription_id for piece in pieces})
    # Filtering the state here, not in SQL, keeps the database on the subscription's own index.
    held = Piece.objects.filter(subscription__in=subscription_ids, issue__special=False).values_list(
        "subscription", "issue__kind", "state"
    )
    latest = {}
    for pk, kind, state, key in held.annotate(Max("issue__sort_key")):
        if state == State.RECEIVED:
            latest[pk, kind] = key
    copies = Piece.objects.filter(issue__in={piece.issue_id for piece in pieces}).values_list("issue", "state")
    elsewhere = {issue for issue, state in copies if state == State.RECEIVED}
    misses = usual_lateness(subscription_ids)
    for piece in pieces:
        piece.evidence = []
        if piece.issue.twin:
            piece.evidence.append(_("May be the same issue as {issue}").format(issue=piece.issue.twin.in_words))
        if latest.get((piece.subscription_id, piece.issue.kind), "") > piece.issue.sort_key:
            piece.evidence.append(_("A later issue has arrived"))
        if piece.issue_id in elsewhere and piece.state != State.RECEIVED:
            piece.evidence.append(_("Another copy has arrived"))
        usual = steady_miss(misses[piece.subscription_id])
        if usual > 0:
            piece.evidence.append(_("Usually comes {days} days late").format(days=usual))
        piece.evidence += _what_was_agreed(piece)


def _what_was_agreed(piece: Piece) -> list[str]:
    subscription = piece.subscription
    remarks = []
    if piece.promised_date:
        remarks.append(_("Promised by {date}").format(date=date_format(piece.promised_date)))
    if piece.put_off_until and piece.put_off_until > timezone.localdate():
        remarks.append(_("Put off until {date}").format(date=date_format(piece.put_off_until)))
    if piece.vendor != subscription.vendor:
        remarks.append(_("Owed by {vendor}: it is dated before the change of vendor").format(vendor=piece.vendor))
    elif subscription.order_warning and subscription.status in Subscription.RUNNING:
        remarks.append(subscription.order_warning)
    return remarks
