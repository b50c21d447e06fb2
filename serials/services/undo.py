"""Undo for the desk: an action notes how rows looked before and after, and undoing puts them back."""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db import IntegrityError, transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions.services.outbox import void_letter
from core.access import lock
from core.actor import current_actor
from core.errors import Refusal
from core.events import Event, announce
from serials import signals
from serials.models import DeskAction, Issue, Pattern, Piece, Subscription

from .claim_dates import DATES, save_pieces
from .expecting import expect_afresh, lock_titles
from .receiving import receive_pieces, undo_receipts
from .records import PIECES

_MODELS: dict[str, Any] = {"pattern": Pattern, "issue": Issue, "piece": Piece}  # parents first
Rows = dict[tuple[str, int], dict[str, Any]]


def _read(scopes: dict[str, Q]) -> Rows:
    rows = [(name, row) for name, scope in scopes.items() for row in _MODELS[name].objects.filter(scope).values()]
    plain = json.loads(json.dumps(rows, cls=DjangoJSONEncoder))
    return {
        (name, row.pop("id")): {key: value for key, value in row.items() if key not in DATES} for name, row in plain
    }


def new_action(subscription: Subscription, summary: str = "", **rest: Any) -> DeskAction:
    return DeskAction(subscription=subscription, user_name=current_actor().name, summary=summary, **rest)


@contextmanager
def undoable(subscription: Subscription, since_key: str = "") -> Iterator[DeskAction]:
    """Watches the title's issues from a sort key on. The caller words the summary."""
    title_id, action = subscription.title_id, new_action(subscription)
    with transaction.atomic():
        lock_titles([title_id])
        issues = Issue.objects.filter(title=title_id)
        earlier = list(issues.filter(sort_key__lt=since_key).values_list("pk", flat=True))
        watched = issues.exclude(pk__in=earlier)
        scopes = {"pattern": Q(title=title_id), "issue": Q(pk__in=watched), "piece": Q(issue__in=watched)}
        list(Piece.objects.filter(scopes["piece"]).order_by("pk").select_for_update(no_key=True).values_list("pk"))
        before = _read(scopes)
        yield action
        after = _read(scopes)
        for key in sorted(before.keys() | after.keys()):
            old, new = before.get(key), after.get(key)
            if old and new:
                names = [name for name in old if old[name] != new[name]]
                old, new = {name: old[name] for name in names}, {name: new[name] for name in names}
            if old != new:
                action.changes.append([*key, old, new])
        action.at = timezone.now()
        action.save()


@transaction.atomic
def check_in(piece_ids: Sequence[int], acknowledged: bool = False, barcode: str = "") -> DeskAction:
    pieces = receive_pieces(piece_ids, acknowledged, barcode)
    summary = _("Received {issue}") if len(pieces) == 1 else _("Received {count} copies of {issue}")
    action = new_action(
        pieces[0].subscription, summary.format(issue=pieces[0], count=len(pieces)), received=list(piece_ids)
    )
    action.save()
    return action


@transaction.atomic
def undo_action(action_id: int) -> DeskAction:
    action = lock(DeskAction.objects.select_related("subscription__title"), [action_id])[0]
    if action.undone:
        raise Refusal(_("That has been undone already."))
    if action.changes:
        lock_titles([action.subscription.title_id])
        _require_unchanged(action)
    if action.letter_id:
        void_letter(action.letter_id)
    if action.received:
        if _received_since(action, lock(Piece.objects.all(), action.received)):
            raise _changed_since()  # undone and received anew, perhaps by someone else
        undo_receipts(action.received)
    if action.changes:
        _restore(action)
        announce(signals.actions_undone, [Event(action.subscription, summary=action.summary)])
    action.undone = True
    action.save(update_fields=["undone"])
    return action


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


def _changed_since() -> Refusal:
    return Refusal(_("These issues have been changed since, so that can no longer be undone. Correct them by hand."))


def _received_since(action: DeskAction, pieces: Iterable[Piece]) -> bool:
    return any((piece.before_receipt or {}).get("at", 0) > action.at.timestamp() for piece in pieces)


def _require_unchanged(action: DeskAction) -> None:
    changes = action.changes
    renamed = [pk for model, pk, before, after in changes if model == "issue" and before and after and "label" in after]
    if _received_since(action, Piece.objects.filter(issue__in=renamed)):
        raise _changed_since()  # the old name would be put on a copy that came with the new one
    now = _read({name: Q(pk__in=[pk for model, pk, *_rest in changes if model == name]) for name in _MODELS})
    for model, pk, _before, after in changes:
        row = now.get((model, pk))
        if after and (row is None or any(row[name] != value for name, value in after.items())):
            raise _changed_since()


def _restore(action: DeskAction) -> None:
    order = list(_MODELS)
    changes = sorted(action.changes, key=lambda change: order.index(change[0]))
    try:
        with transaction.atomic():
            for model, pk, before, after in changes:
                if before and after:
                    _MODELS[model].objects.filter(pk=pk).update(**before)
                elif before:
                    _MODELS[model].objects.create(pk=pk, **before)
            made = {
                name: [pk for model, pk, before, _after in changes if model == name and not before] for name in order
            }
            Piece.objects.filter(pk__in=made["piece"]).delete()
            # A typed or special issue stays if another copy has it too.
            Issue.objects.filter(Q(predicted=True) | Q(pieces=None), pk__in=made["issue"]).delete()
            Pattern.objects.filter(pk__in=made["pattern"], issues=None).delete()
    except IntegrityError:
        raise _changed_since() from None
    restored = [pk for model, pk, before, _after in changes if model == "piece" and before]
    save_pieces(list(PIECES.filter(pk__in=restored)))
    expect_afresh([action.subscription.title_id])
