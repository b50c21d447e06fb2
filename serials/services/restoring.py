"""The rows that a desk action changes: reading them, and putting them back."""

import json
from collections.abc import Iterable
from datetime import date
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db import IntegrityError, transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from core.errors import Refusal
from serials.models import DeskAction, Issue, Pattern, Piece, State, Subscription

from .claim_dates import DERIVED, save_pieces
from .expecting import expect_afresh
from .owing import Before, realign
from .records import MANY_PIECES
from .stored_issues import TitleIssues

Rows = dict[tuple[str, int], dict[str, Any]]
Change = list[Any]
"""[model, key, before, after]. A row that was made has no before, and one that was removed has no after."""

_MODELS: dict[str, Any] = {"pattern": Pattern, "issue": Issue, "piece": Piece}  # parents first
_TERMS = ("status", "status_date", "start_date", "end_date", "pauses", "delay_days")


def _attached() -> dict[str, Any]:
    """Claims and routing, of which only the piece that they hang on is watched."""
    return {
        str(relation.related_model._meta.model_name): relation.related_model for relation in Piece._meta.related_objects
    }


def _columns(name: str) -> tuple[str, ...]:
    if name in _MODELS:
        return ()
    return ("id", "piece_id", "sequence") if name == "claim" else ("id", "piece_id")


def _read(scopes: dict[str, Q]) -> Rows:
    models = _MODELS | _attached()
    rows = {}
    for name, scope in scopes.items():
        stored = list(models[name].objects.filter(scope).values(*_columns(name)))
        for row in json.loads(json.dumps(stored, cls=DjangoJSONEncoder)):
            rows[name, row.pop("id")] = {column: value for column, value in row.items() if column not in DERIVED}
    return rows


def read_rows(title_ids: list[int], issues: QuerySet[Issue]) -> Rows:
    scopes = {"pattern": Q(title__in=title_ids), "issue": Q(pk__in=issues), "piece": Q(issue__in=issues)}
    return _read(scopes | dict.fromkeys(_attached(), Q(piece__issue__in=issues)))


def differences(before: Rows, after: Rows) -> list[Change]:
    changes = []
    for key in sorted(before.keys() | after.keys()):
        old = before.get(key)
        new = after.get(key)
        if old and new:
            names = [name for name in old if old[name] != new[name]]
            old = {name: old[name] for name in names}
            new = {name: new[name] for name in names}
        elif key[0] not in _MODELS:
            continue  # routing is started and called off with its receipt
        if old != new:
            changes.append([*key, old, new])
    return changes


def terms_of(title_ids: list[int]) -> dict[str, Any]:
    rows = Subscription.objects.filter(title__in=title_ids).values("pk", *_TERMS)
    return {str(row.pop("pk")): row for row in rows}


def changed_since() -> Refusal:
    return Refusal(_("These issues have been changed since, so that can no longer be undone. Correct them by hand."))


def received_since(action: DeskAction, pieces: Iterable[Piece]) -> bool:
    return any((piece.before_receipt or {}).get("at", 0) > action.at.timestamp() for piece in pieces)


def _keys(action: DeskAction, model: str) -> list[int]:
    return [pk for name, pk, _before, _after in action.changes if name == model]


def _made(action: DeskAction, model: str) -> list[int]:
    return [pk for name, pk, before, _after in action.changes if name == model and not before]


def _renamed(action: DeskAction) -> list[int]:
    edits = [(pk, after) for name, pk, before, after in action.changes if name == "issue" and before and after]
    return [pk for pk, after in edits if "label" in after]


def require_unchanged(action: DeskAction) -> None:
    """Refuses where undoing would overwrite later work."""
    renamed = Piece.objects.filter(issue__in=_renamed(action))
    damaged = renamed.filter(damaged_date__gte=timezone.localdate(action.at), state=State.DAMAGED)
    if received_since(action, renamed) or damaged.exclude(pk__in=_keys(action, "piece")).exists():
        raise changed_since()  # the old name would be put on a copy that came with the new one
    now = _read({name: Q(pk__in=_keys(action, name)) for name in {change[0] for change in action.changes}})
    for model, pk, _before, after in action.changes:
        row = now.get((model, pk))
        if after and (row is None or any(row[name] != value for name, value in after.items())):
            raise changed_since()


def restore(action: DeskAction) -> None:
    dates_now = dict(Issue.objects.filter(pk__in=_keys(action, "issue")).values_list("pk", "cover_date"))
    try:
        with transaction.atomic():
            _put_rows_back(action)
    except IntegrityError:
        raise changed_since() from None
    _refuse_if_now_twice(action)
    _allow_for_later_changes(action, dates_now)
    titles = Issue.objects.filter(pk__in=_keys(action, "issue")).values_list("title", flat=True)
    expect_afresh([action.subscription.title_id, *titles])


def _put_rows_back(action: DeskAction) -> None:
    models = _attached() | _MODELS
    edits = [(name, pk, before) for name, pk, before, after in action.changes if before and after]
    removals = [(name, pk, before) for name, pk, before, after in action.changes if before and not after]
    for name, pk, before in edits:
        if name not in _MODELS:
            models[name].objects.filter(pk=pk).update(**before)
    Piece.objects.filter(pk__in=_made(action, "piece")).delete()
    # A barcode is on one piece at a time, and may be going back to another.
    Piece.objects.filter(pk__in=[pk for name, pk, before in edits if name == "piece" and "barcode" in before]).update(
        barcode=None
    )
    for model in _MODELS:
        for name, pk, before in edits:
            if name == model:
                models[name].objects.filter(pk=pk).update(**before)
        for name, pk, before in removals:
            if name == model:
                models[name].objects.create(pk=pk, **before)
    made = Issue.objects.filter(pk__in=_made(action, "issue"))
    added_since = Piece.objects.filter(
        issue__in=made, issue__predicted=True, state__in=[State.EXPECTED, State.CANCELLED]
    )
    Piece.objects.filter(pk__in=[piece.pk for piece in added_since if not piece.has_history]).delete()
    # A typed or special issue stays if another copy has it too.
    made.filter(Q(predicted=True) | Q(pieces=None)).delete()
    Pattern.objects.filter(pk__in=_made(action, "pattern"), issues=None).delete()


def _refuse_if_now_twice(action: DeskAction) -> None:
    """An old name may have gone to another issue since."""
    restored = set(_keys(action, "issue"))
    issues = Issue.objects.filter(pk__in=restored, special=False, fate="", twin=None)
    for title_id, kind in set(issues.values_list("title", "kind")):
        stored = TitleIssues(title_id, kind)
        for issue in stored.live:
            if issue.pk in restored and not issue.fate and not issue.twin_id and issue.predicted:
                others = [found.item for found in stored.same_issues(issue) if found.description.numbers.places]
                if any(other.pk not in restored and not (other.repeats or issue.repeats) for other in others):
                    raise changed_since()


def _terms_then(action: DeskAction, subscription: Subscription) -> Subscription:
    values = action.terms.get(str(subscription.pk))
    if not values:
        return subscription
    fields: dict[str, Any] = {name: Subscription._meta.get_field(name) for name in values}
    return Subscription(**{name: fields[name].to_python(value) for name, value in values.items()})


def _allow_for_later_changes(action: DeskAction, dates_now: dict[int, date | None]) -> None:
    """A restored piece follows its subscription's changes since; a piece made since follows its restored issue."""
    restored = {pk for name, pk, before, _after in action.changes if name == "piece" and before}
    changes = []
    for piece in MANY_PIECES.filter(Q(pk__in=restored) | Q(issue__in=list(dates_now))):
        subscription = piece.subscription
        if piece.pk in restored:
            before = Before.under(piece, _terms_then(action, subscription), piece.issue.cover_date)
        else:
            before = Before.under(piece, subscription, dates_now[piece.issue_id])
        if before != Before.under(piece, subscription, piece.issue.cover_date) or piece.pk not in restored:
            changes.append(before)
    save_pieces(list(MANY_PIECES.filter(pk__in=restored)))
    realign(changes)
