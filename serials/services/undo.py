"""Undo for the desk: an action notes how rows looked before and after, and undoing puts them back."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions.services.outbox import void_letter
from core.access import Role, lock
from core.actor import current_actor
from core.errors import Refusal
from core.events import Event, announce
from core.rights import needs
from serials import signals
from serials.models import DeskAction, Issue, Piece, Subscription

from .expecting import lock_pieces, lock_titles
from .receiving import receive_pieces, undo_receipts
from .restoring import changed_since, differences, read_rows, received_since, require_unchanged, restore, terms_of
from .title_line import former_title, later_titles


def new_action(subscription: Subscription, summary: str = "", **rest: Any) -> DeskAction:
    return DeskAction(subscription=subscription, user_name=current_actor().name, summary=summary, **rest)


@contextmanager
def undoable(subscription: Subscription, since_key: str = "") -> Iterator[DeskAction]:
    """Watches the title's issues from a sort key on. The caller words the summary."""
    action = new_action(subscription)
    with transaction.atomic():
        titles = _titles_reached(subscription.title_id)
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


def _titles_reached(title_id: int) -> list[int]:
    """A change of numbering runs on through a title change."""
    former = former_title(title_id)
    return [title_id, *later_titles(title_id), *([former.pk] if former else [])]


@needs(Role.RECEIVING)
@transaction.atomic
def check_in(piece_ids: Sequence[int], acknowledged: bool = False, barcode: str = "") -> DeskAction:
    pieces = receive_pieces(piece_ids, acknowledged, barcode)
    summary = _("Received {issue}") if len(pieces) == 1 else _("Received {count} copies of {issue}")
    action = new_action(
        pieces[0].subscription, summary.format(issue=pieces[0], count=len(pieces)), received=list(piece_ids)
    )
    action.save()
    return action


@needs(Role.RECEIVING)
@transaction.atomic
def undo_action(action_id: int) -> DeskAction:
    action = lock(DeskAction.objects.select_related("subscription__title"), [action_id])[0]
    if action.undone:
        raise Refusal(_("That has been undone already."))
    if action.changes:
        lock_titles(_titles_reached(action.subscription.title_id))
        require_unchanged(action)
    if action.letter_id:
        void_letter(action.letter_id)
    if action.received:
        if received_since(action, lock(Piece.objects.all(), action.received)):
            raise changed_since()  # undone and received anew, perhaps by someone else
        undo_receipts(action.received)
    if action.changes:
        restore(action)
        touched = Subscription.objects.filter(title__in=_titles_reached(action.subscription.title_id))
        if not any(model == "issue" for model, *_rest in action.changes):
            touched = touched.filter(pk=action.subscription_id)
        announce(signals.actions_undone, [Event(one, summary=action.summary) for one in touched])
    action.undone = True
    action.save(update_fields=["undone"])
    return action


@needs(Role.RECEIVING)
@transaction.atomic
def unreceive(piece: Piece) -> None:
    """If the receipt was part of a desk action, such as a double issue, the whole action is undone."""
    recent = DeskAction.objects.filter(subscription=piece.subscription_id, undone=False).order_by("-pk")[:100]
    action = next((one for one in recent if piece.pk in one.received), None)
    if action and action.received == [piece.pk]:
        with suppress(Refusal):  # too much has changed since, so only the receipt goes
            undo_action(action.pk)
            return
    undo_receipts([piece.pk])
