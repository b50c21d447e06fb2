"""Carrying subscriptions and issues over to the title that continues a serial."""

from datetime import date

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from core.access import SUBSCRIBERS, lock
from core.errors import Refusal
from core.events import announce
from core.models import Title
from core.rights import needs
from core.services.titles import save_titles
from serials import signals
from serials.events import PatternSet
from serials.models import Issue, Pattern, Piece, Subscription
from serials.models.pieces import SEEN

from .expecting import expect_afresh, expect_issues, predict_past_the_end
from .owing import drop_pieces, locked
from .records import MANY_PIECES, SUBSCRIPTIONS
from .subscriptions import hand_on, save_subscriptions, successor_of
from .title_line import change_of


@needs(*SUBSCRIBERS)
@transaction.atomic
def change_title(old: Title, new: Title, day: date, note: str = "") -> None:
    """From the issue dated `day`, the running subscriptions go on under the new title, with the same numbering."""
    expect_issues([old.pk], day)
    _check(old, new, day)
    running = old.subscriptions.filter(status__in=[*Subscription.RUNNING, Subscription.Status.SUSPENDED])
    ending = lock(SUBSCRIPTIONS, running.exclude(end_date__lt=day).values_list("pk", flat=True))
    if not ending:
        raise Refusal(_("No subscription to this title runs on that date."))
    new.continues = old
    save_titles([new])
    heirs = [successor_of(subscription, new, day) for subscription in ending]
    hand_on(ending, heirs, note)
    for pattern in Pattern.objects.filter(title=old, current=True):
        predict_past_the_end(pattern.title_id, pattern.kind)
    _move_issues(old, new, day, {subscription.pk: heir for subscription, heir in zip(ending, heirs, strict=True)})
    Pattern.objects.filter(title=old).update(ends=day)
    save_subscriptions(ending, note)
    expect_afresh([new.pk])
    for pattern in Pattern.objects.filter(title=new, current=True):
        first = pattern.issues.order_by("sort_key").first() or _("now")
        announce(signals.patterns_set, [PatternSet(heir, pattern=pattern, first=first) for heir in heirs])


def _check(old: Title, new: Title, day: date) -> None:
    if str(new) == str(old):
        raise Refusal(_("Give the new title."), "name")
    if change := change_of(old.pk):
        raise Refusal(_("This title has changed already, to “{title}”.").format(title=change[0]))
    later = Piece.objects.filter(SEEN, issue__title=old, issue__special=False, issue__cover_date__gte=day)
    if held := later.order_by("issue__sort_key").last():
        raise Refusal(_("{issue} has come in under the old title. Give a later date.").format(issue=held), "day")


def _copied(record: Pattern | Issue, **changes: object) -> dict[str, object]:
    values = {field.attname: getattr(record, field.attname) for field in record._meta.fields if not field.primary_key}
    return values | changes


def _move_issues(old: Title, new: Title, day: date, heirs: dict[int, Subscription]) -> None:
    """They keep all that staff have said of them, and each copy keeps its claims and notes."""
    seen = Piece.objects.filter(SEEN, issue__title=old).values("issue")
    still_to_come = Q(cover_date=None, predicted=True, fate="") & ~Q(pk__in=seen)
    issues = list(Issue.objects.filter(Q(cover_date__gte=day) | still_to_come, title=old, special=False))
    needed = Pattern.objects.filter(Q(current=True) | Q(pk__in={issue.pattern_id for issue in issues}), title=old)
    patterns = {pattern.pk: Pattern.objects.create(**_copied(pattern, title_id=new.pk)).pk for pattern in needed}
    for issue in issues:
        moved = Issue.objects.create(
            **_copied(issue, title_id=new.pk, pattern_id=patterns[issue.pattern_id], twin_id=None)
        )
        for subscription_id, heir in heirs.items():
            Piece.objects.filter(issue=issue, subscription=subscription_id).update(issue=moved, subscription=heir)
    drop_pieces(locked(MANY_PIECES.filter(issue__in=issues)))
    left = Issue.objects.filter(pk__in=[issue.pk for issue in issues])
    left.filter(pieces=None).delete()
    left.update(predicted=False, stated=False)
