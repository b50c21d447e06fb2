"""Undoes a desk action, by putting back the rows that it changed."""

from contextlib import suppress

from django.db import transaction
from django.utils.translation import gettext as _

from acquisitions.services.outbox import void_letter
from core.access import Role, lock
from core.errors import Refusal
from core.events import announce
from core.phrases import recognised
from core.rights import needs
from serials import signals
from serials.events import ActionUndone
from serials.models import DeskAction, Piece, Subscription

from .check_in import check_in as check_in
from .desk_actions import new_action as new_action
from .desk_actions import titles_reached
from .desk_actions import undoable as undoable
from .expecting import lock_titles
from .receiving import undo_receipts
from .restoring import changed_since, received_since, require_unchanged, restore


@needs(Role.RECEIVING)
@transaction.atomic
def undo_action(action_id: int) -> DeskAction:
    action = lock(DeskAction.objects.select_related("subscription__title"), [action_id])[0]
    if action.undone:
        raise Refusal(_("That has been undone already."))
    if action.changes:
        lock_titles(titles_reached(action.subscription.title_id))
        require_unchanged(action)
    if action.letter_id:
        void_letter(action.letter_id)
    if action.received:
        if received_since(action, lock(Piece.objects.all(), action.received)):
            raise changed_since()  # undone and received anew, perhaps by someone else
        undo_receipts(action.received)
    if action.changes:
        restore(action)
        touched = Subscription.objects.filter(title__in=titles_reached(action.subscription.title_id))
        if not any(model == "issue" for model, *_rest in action.changes):
            touched = touched.filter(pk=action.subscription_id)
        announce(
            signals.actions_undone,
            [ActionUndone(subscription, summary=recognised(action.summary)) for subscription in touched],
        )
    action.undone = True
    action.save(update_fields=["undone"])
    return action


@needs(Role.RECEIVING)
@transaction.atomic
def unreceive(piece: Piece) -> None:
    """If the receipt was part of a desk action, such as a double issue, the whole action is undone."""
    recent = DeskAction.objects.filter(subscription=piece.subscription_id, undone=False).order_by("-pk")[:100]
    action = next((candidate for candidate in recent if piece.pk in candidate.received), None)
    if action and action.received == [piece.pk]:
        with suppress(Refusal):  # too much has changed since, so only the receipt goes
            undo_action(action.pk)
            return
    undo_receipts([piece.pk])
