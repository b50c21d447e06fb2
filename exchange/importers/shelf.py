"""Loads another system's issues."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db import transaction

from core.bulk import save_records
from exchange.report import Report
from serials.models import Issue, Pattern, Piece, State, Subscription
from serials.prediction import Levels, format_levels
from serials.prediction.labels import date_on_cover, sort_key_of
from serials.services.claim_dates import reschedule

from .records import merge


@dataclass
class Copy:
    """One issue on, or owed to, one subscription's shelf."""

    key: str
    subscription: Subscription
    kind: str
    captions: str
    levels: Levels
    values: dict[str, Any]
    """The piece's own fields."""
    label: str = ""
    cover_date: date | None = None
    special: bool = False
    place: tuple[str, int] = ("", 0)
    piece: Piece = field(init=False)


def _patterns_for(copies: Sequence[Copy]) -> dict[tuple[int, str, str], Pattern]:
    stored = list(Pattern.objects.filter(title__in={copy.subscription.title_id for copy in copies}))
    found = {(one.title_id, one.kind, one.text): one for one in stored}
    taken, new = {(one.title_id, one.kind) for one in stored if one.current}, []
    for copy in reversed(copies):
        owner = (copy.subscription.title_id, copy.kind)
        if (*owner, copy.captions) not in found:
            new.append(Pattern(title_id=owner[0], kind=copy.kind, text=copy.captions, current=owner not in taken))
            found[(*owner, copy.captions)] = new[-1]
            taken.add(owner)
    Pattern.objects.bulk_create(new)
    return found


def _issue_for(copy: Copy, pattern: Pattern) -> Issue:
    day = copy.cover_date or date_on_cover(pattern.captions, copy.levels)
    return Issue(
        title_id=pattern.title_id,
        kind=copy.kind,
        pattern=pattern,
        levels=copy.levels,
        label=(copy.label or pattern.label_for(copy.levels) or "[no numbering]")[:500],
        cover_date=day,
        sort_key=sort_key_of(pattern.captions, copy.levels, day),
        special=copy.special,
    )


def _free_barcodes(copies: Sequence[Copy], report: Report) -> None:
    wanted = [copy.values["barcode"] for copy in copies if copy.values.get("barcode")]
    holders = dict(Piece.objects.filter(barcode__in=wanted).values_list("barcode", "pk"))
    for copy in (copy for copy in copies if copy.values.get("barcode")):
        own = copy.piece.pk or id(copy)
        if holders.setdefault(copy.values["barcode"], own) != own:
            report.warn(
                copy.place[1],
                f"Barcode {copy.values.pop('barcode')} is on another issue, and was left off this one.",
                copy.place[0],
            )


def _find_pieces(copies: Sequence[Copy]) -> None:
    """Gives each copy its piece: the one imported before, the one predicted here, or a new one."""
    patterns = _patterns_for(copies)
    known = {piece.legacy_key: piece for piece in Piece.objects.filter(legacy_key__in=[copy.key for copy in copies])}
    fresh = [copy for copy in copies if copy.key not in known]
    stored = Issue.objects.filter(title__in={copy.subscription.title_id for copy in fresh})
    issues = {(one.title_id, one.kind, str(sorted(one.levels.items()) or one.label)): one for one in stored}
    pieces: dict[object, Piece] = {
        (piece.subscription_id, piece.issue_id): piece
        for piece in Piece.objects.filter(subscription__in={c.subscription for c in fresh})
    }
    new_issues = []
    for copy in copies:
        if copy.key not in known:
            own = _issue_for(copy, patterns[copy.subscription.title_id, copy.kind, copy.captions])
            issue = issues.setdefault((own.title_id, own.kind, str(sorted(own.levels.items()) or own.label)), own)
            piece = pieces.get(slot := (copy.subscription.pk, issue.pk or -id(issue)))
            if piece is None or piece.legacy_key:  # a second item with the same numbering stands on its own
                issue = issue if piece is None else own
                pieces[slot] = piece = Piece(subscription=copy.subscription, issue=issue, legacy_key=copy.key)
                new_issues += [issue] * (issue is own)
            known[copy.key] = piece
        copy.piece = known[copy.key]
    Issue.objects.bulk_create(new_issues)


@transaction.atomic
def shelve(copies: Sequence[Copy], report: Report) -> None:
    _find_pieces(copies)
    _free_barcodes(copies, report)
    changed = {}
    for copy in copies:
        piece, values = copy.piece, copy.values
        if piece.pk and piece.state != State.EXPECTED:  # what staff have done here stands
            values = {
                name: value
                for name, value in values.items()
                if name not in ("state", "received_date", "received_by", "workstation")
            }
        if merge(piece, values) or not piece.pk:
            report.count("pieces", new=not piece.pk)
            piece.next_claim_date = piece.claim_deadline = None
            changed[id(piece)] = piece
    save_records(list(changed.values()))
    _drop_those_held_twice({piece.subscription_id for piece in changed.values()}, copies[0].place[0], report)
    reschedule(Piece.objects.filter(pk__in=[piece.pk for piece in changed.values() if piece.claimable]))


def _drop_those_held_twice(subscription_ids: set[int], file: str, report: Report) -> None:
    """An issue that one row has as outstanding and another as received must not be claimed."""
    pieces = Piece.objects.filter(subscription__in=subscription_ids, issue__special=False).exclude(issue__levels={})
    columns = pieces.values_list("pk", "state", "issue__label", "subscription", "issue__kind", "issue__levels")
    rows = [
        (pk, state, label, (owner, kind, format_levels(levels))) for pk, state, label, owner, kind, levels in columns
    ]
    held = {issue for _pk, state, _label, issue in rows if state == State.RECEIVED}
    for pk, state, label, issue in rows:
        if state == State.EXPECTED and issue in held:
            Piece.objects.filter(pk=pk).update(state=State.CANCELLED, next_claim_date=None, claim_deadline=None)
            report.warn(0, f"{label} is outstanding in one row and received in another, so it is not claimed.", file)
