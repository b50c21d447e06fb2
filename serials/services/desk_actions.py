"""Records a desk action: how rows looked before and after it, so that it can be undone."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import transaction
from django.utils import timezone

from core.actor import current_actor
from serials.models import DeskAction, Issue, Subscription

from .expecting import lock_pieces, lock_titles
from .restoring import differences, read_rows, terms_of
from .title_line import former_title, later_titles


def new_action(subscription: Subscription, summary: str = "", **rest: Any) -> DeskAction:
    return DeskAction(subscription=subscription, user_name=current_actor().name, summary=summary, **rest)


@contextmanager
def undoable(subscription: Subscription, since_key: str = "") -> Iterator[DeskAction]:
    """Watches the title's issues from a sort key on. The caller words the summary."""
    action = new_action(subscription)
    with transaction.atomic():
        titles = titles_reached(subscription.title_id)
        lock_titles(titles)
        issues = Issue.objects.filter(title__in=titles)
        earlier = list(issues.filter(sort_key__lt=since_key).values_list("pk", flat=True))
        watched = issues.exclude(pk__in=earlier)
        lock_pieces(watched)
        before = read_rows(titles, watched)
        yield action
        action.changes = differences(before, read_rows(titles, watched))
        action.terms = terms_of(titles)
        action.at = timezone.now()
        action.save()


def titles_reached(title_id: int) -> list[int]:
    """A change of numbering runs on through a title change."""
    former = former_title(title_id)
    return [title_id, *later_titles(title_id), *([former.pk] if former else [])]
