from datetime import date, timedelta

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from core.access import lock
from core.errors import Refusal
from core.events import Event, announce
from core.models import Title
from core.services.titles import save_titles
from serials import signals
from serials.models import ActionDate, Issue, Pattern, Piece, State, Subscription
from serials.prediction import Predicted

from .expecting import expect_issues
from .patterns import Plan, set_pattern
from .records import SUBSCRIPTIONS
from .subscriptions import save_subscriptions


@transaction.atomic
def change_title(old: Title, new: Title, day: date, note: str = "") -> None:
    """From the issue dated `day`, the running subscriptions go on under the new title, with the same numbering."""
    expect_issues([old.pk], day)
    if str(new) == str(old):
        raise Refusal(_("Give the new title."), "name")
    later = Piece.objects.filter(issue__title=old, issue__special=False, issue__cover_date__gte=day)
    if held := later.filter(state=State.RECEIVED).order_by("issue__sort_key").last():
        raise Refusal(_("{issue} has come in under the old title. Give a later date.").format(issue=held), "day")
    running = old.subscriptions.filter(status__in=[*Subscription.RUNNING, Subscription.Status.SUSPENDED]).exclude(
        end_date__lt=day
    )
    ids = list(running.values_list("pk", flat=True))
    if not ids:
        raise Refusal(_("No subscription to this title runs on that date."))
    ending, successors = lock(SUBSCRIPTIONS, ids), lock(SUBSCRIPTIONS, ids)
    new.continues = old
    save_titles([new])
    for before, after in zip(ending, successors, strict=True):
        before.status, before.end_date = Subscription.Status.CEASED, day - timedelta(1)
        after.pk, after.legacy_key, after.title, after.start_date, after.earlier_holdings = None, None, new, day, ""
        after._state.adding, after.operator = True, ""
    save_subscriptions(successors, note)
    for pattern in Pattern.objects.filter(title=old, current=True):
        set_pattern(new, pattern.kind, _going_on(pattern, day))
    save_subscriptions(ending, note)
    heirs = dict(zip([one.pk for one in ending], successors, strict=True))
    ActionDate.objects.bulk_create(
        ActionDate(subscription=heirs[row.subscription_id], kind=row.kind, interval=row.interval, date=row.date)
        for row in ActionDate.objects.filter(subscription__in=ids)
    )
    announce(signals.subscriptions_continued, [Event(one, note, successor=heirs[one.pk]) for one in ending])


def _going_on(pattern: Pattern, day: date) -> Plan:
    issues = Issue.objects.filter(pattern=pattern, predicted=True, fate="").order_by("sort_key")
    first = issues.filter(cover_date__gte=day).first() or issues.filter(Q(cover_date=None)).last()
    start = Predicted(first.levels, first.cover_date) if first and pattern.predicts else None
    return Plan(pattern.text, start, conventions=pattern.conventions)
