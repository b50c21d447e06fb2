"""Loads another system's issues."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from core.bulk import save_records, update_records
from exchange.report import Report
from formats.words import one_line
from serials.models import Issue, Pattern, Piece, State, Subscription
from serials.prediction import Levels, parse_captions
from serials.prediction.labels import date_on_cover, sort_key_of
from serials.services.claim_dates import reschedule
from serials.services.owing import drop_already_held

from .overlaps import Overlaps, settle_overlaps, share_fates
from .records import merge
from .renumbered import mark_renumbered
from .shelf_issues import IssueFinder
from .successors import successors_of

_RECEIPT = ("state", "received_date", "received_by", "workstation")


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
    item: bool = True
    """Its key stands for a thing on the shelf, so a second key with the same numbers is a second thing."""
    exported: bool = False
    """It comes from our own export, which names each issue as it is stored."""
    issue_values: dict[str, Any] = field(default_factory=dict)
    piece: Piece = field(init=False)


def _issue_for(copy: Copy, pattern: Pattern) -> Issue:
    day = copy.issue_values.get("cover_date", copy.cover_date or date_on_cover(pattern.captions, copy.levels))
    values = {"cover_date": day, "sort_key": sort_key_of(pattern.captions, copy.levels, day), **copy.issue_values}
    return Issue(
        title_id=pattern.title_id,
        kind=copy.kind,
        pattern=pattern,
        levels=copy.levels,
        label=(copy.label or pattern.label_for(copy.levels) or "[no numbering]")[:500],
        special=copy.special,
        **values,
    )


def _free_barcodes(copies: Sequence[Copy], report: Report) -> None:
    wanted = [copy.values["barcode"] for copy in copies if copy.values.get("barcode")]
    holders = dict(Piece.objects.filter(barcode__in=wanted).values_list("barcode", "pk"))
    for copy in (copy for copy in copies if copy.values.get("barcode")):
        own = copy.piece.pk or id(copy)
        if holders.setdefault(copy.values["barcode"], own) != own:
            report.warn(
                copy.place[1],
                _("Barcode {barcode} is on another issue, and was left off this one.").format(
                    barcode=copy.values.pop("barcode")
                ),
                copy.place[0],
            )


class _Cards:
    """Gives each copy its piece: the one imported before, the one that is on the card already, or a new one."""

    def __init__(self, copies: Sequence[Copy]) -> None:
        imported = Piece.objects.filter(legacy_key__in=[copy.key for copy in copies])
        self.by_key = {piece.legacy_key: piece for piece in imported}
        self.taken = {self.by_key[copy.key].pk for copy in copies if self._is_known(copy)}
        unknown = [copy for copy in copies if not self._is_known(copy)]
        self.issues = IssueFinder({copy.subscription.title_id for copy in unknown})
        self.issues.add_patterns([(copy.subscription.title_id, copy.kind, copy.captions) for copy in unknown])
        stored = Piece.objects.filter(subscription__in={copy.subscription.pk for copy in unknown})
        self.pieces = {(piece.subscription_id, piece.issue_id): piece for piece in stored}

    def _is_known(self, copy: Copy) -> bool:
        return copy.key in self.by_key and not copy.exported

    @staticmethod
    def _slot(copy: Copy, issue: Issue) -> tuple[int, int]:
        return copy.subscription.pk, issue.pk or -id(issue)  # a new issue has no key yet

    def _is_free(self, piece: Piece, copy: Copy) -> bool:
        if copy.item:
            return not piece.legacy_key
        if piece.pk and piece.pk not in self.taken:
            return True
        # A record that lists one issue twice means two pieces only where each has a barcode.
        return not copy.exported and not copy.values.get("barcode")

    def piece_for(self, copy: Copy) -> Piece:
        if self._is_known(copy):
            return self.by_key[copy.key]
        own = _issue_for(copy, self.issues.patterns[copy.subscription.title_id, copy.kind, copy.captions])
        same = self.issues.same_as(own)
        for issue in same:
            piece = self.pieces.get(self._slot(copy, issue))
            if piece and self._is_free(piece, copy):
                self.taken.add(piece.pk)
                return piece
        if copy.key in self.by_key:  # staff have renamed it since
            return self.by_key[copy.key]
        issue = next((candidate for candidate in same if self._slot(copy, candidate) not in self.pieces), own)
        if issue is own:
            self.issues.add(own)
        if issue is own and same:  # a second item with the same numbering stands on its own
            self.issues.overlaps.twinned.add(own.title_id)
        piece = Piece(subscription=copy.subscription, issue=issue, legacy_key=copy.key)
        self.pieces[self._slot(copy, issue)] = piece
        return piece


def _find_pieces(copies: Sequence[Copy]) -> tuple[Overlaps, list[Piece]]:
    """Returns the titles that now have overlapping issues, and the stored pieces that were given a key."""
    cards, keyed = _Cards(copies), []
    for copy in copies:
        copy.piece = cards.piece_for(copy)
        if not copy.piece.legacy_key and not copy.exported:
            copy.piece.legacy_key = copy.key  # so that it is found again, whatever staff rename it
            keyed.append(copy.piece)
    cards.issues.save()
    return cards.issues.overlaps, keyed


def _values_to_take(copy: Copy) -> dict[str, Any]:
    """What staff have done here stands, and a blank erases only what an import wrote."""
    piece, values = copy.piece, copy.values
    if not piece.pk:
        return values
    has_come = values.get("state") == State.RECEIVED and piece.state in (State.CANCELLED, State.UNAVAILABLE)
    said, taken = piece.legacy_values or {}, {}
    for name, value in values.items():
        if name in _RECEIPT and piece.state != State.EXPECTED and not has_come:
            continue
        if value in ("", None) and name not in said:
            continue
        if not copy.exported or one_line(str(value)) != one_line(str(getattr(piece, name))):
            taken[name] = value
    return taken


def _hand_to_successors(copies: Sequence[Copy]) -> None:
    lines = successors_of({copy.subscription for copy in copies if not copy.exported})
    for copy in copies:
        for first_day, heir in lines.get(copy.subscription.pk, []):
            day = copy.cover_date or date_on_cover(parse_captions(copy.captions), copy.levels)
            if day and day >= first_day:
                copy.subscription = heir


def _warn_if_thought_unpublished(copy: Copy, report: Report) -> None:
    if copy.piece.pk and copy.piece.state == State.NOT_PUBLISHED and copy.values.get("state") == State.RECEIVED:
        message = _(
            "{subscription}: {piece} is held in the file, and marked Not published here. The mark stands; "
            "check the shelf."
        ).format(subscription=copy.subscription, piece=copy.piece)
        report.warn(copy.place[1], message, copy.place[0])


@transaction.atomic
def shelve(copies: Sequence[Copy], report: Report) -> None:
    _hand_to_successors(copies)
    overlaps, keyed = _find_pieces(copies)
    update_records(keyed, ["legacy_key"])
    _free_barcodes(copies, report)
    changed: dict[int, Piece] = {}
    with_text, arrived = set(), []
    for copy in copies:
        _warn_if_thought_unpublished(copy, report)
        piece, values = copy.piece, _values_to_take(copy)
        is_stored = piece.pk is not None
        if values.get("state") == State.RECEIVED and not (is_stored and piece.state == State.RECEIVED):
            arrived.append(copy)
        if (values and merge(piece, values)) or not is_stored:
            if id(piece) not in changed:
                report.count("pieces", new=not is_stored)
            piece.next_claim_date = piece.claim_deadline = None
            changed[id(piece)] = piece
            if is_stored and piece.state == State.RECEIVED:
                overlaps.twinned.add(copy.subscription.title_id)  # what has now come may be a double issue
            if piece.claimable and copy.subscription.earlier_holdings:
                with_text.add(copy.subscription.pk)
    if not changed:
        return
    pieces = list(changed.values())
    save_records(pieces)
    reschedule(Piece.objects.filter(pk__in=[piece.pk for piece in pieces if piece.claimable]))
    share_fates(pieces)
    drop_already_held(with_text)
    settle_overlaps(overlaps, copies[0].place[0], report)
    _follow_merges(copies, overlaps.twinned)
    held = [copy.piece for copy in arrived if not copy.exported and copy.piece.state == State.RECEIVED]
    mark_renumbered({piece.issue_id for piece in held}, copies[0].place[0], report)


def _follow_merges(copies: Sequence[Copy], title_ids: set[int]) -> None:
    """A piece that was merged into its twin is gone, and the caller may have claims to put on it."""
    own = [copy for copy in copies if copy.subscription.title_id in title_ids]
    heirs = {piece.legacy_key: piece for piece in Piece.objects.filter(legacy_key__in=[copy.key for copy in own])}
    for copy in own:
        copy.piece = heirs.get(copy.key, copy.piece)
