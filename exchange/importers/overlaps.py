"""After issues are imported: what is held in another form, or was never published, must not be claimed."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from exchange.report import Report
from serials.models import Issue, Pattern, Piece, State, Subscription
from serials.models.pieces import SEEN, ProcessStatus
from serials.prediction import Conventions
from serials.prediction.identity import Match, dates_agree
from serials.prediction.register import Register
from serials.services.claim_dates import save_pieces
from serials.services.owing import drop_pieces, piece_for
from serials.services.records import MANY_PIECES
from serials.services.stored_issues import TitleIssues, conventions_of
from serials.services.twins import settle_twins

from .descriptions import described

_HELD_COLUMNS = (
    "subscription",
    "process_status",
    "issue__kind",
    "issue__label",
    "issue__levels",
    "issue__cover_date",
    "issue__pattern__text",
)


@dataclass
class Overlaps:
    """The titles that an import must look at again. Most need no second look."""

    twinned: set[int] = field(default_factory=set)
    """Two of their issues may be one."""
    bound: set[int] = field(default_factory=set)
    """One of their items is a volume or a run that holds another."""


def share_fates(pieces: Sequence[Piece]) -> None:
    """An issue that one copy has as unpublished is so for all, unless a copy of it has come."""
    came = {piece.issue_id for piece in pieces if piece.state == State.RECEIVED}
    Issue.objects.filter(pk__in=came, fate=State.NOT_PUBLISHED).update(fate="")
    unpublished = {piece.issue_id for piece in pieces if piece.state == State.NOT_PUBLISHED}
    unpublished -= set(Piece.objects.filter(SEEN, issue__in=unpublished).values_list("issue", flat=True))
    Issue.objects.filter(pk__in=unpublished, fate="").update(fate=State.NOT_PUBLISHED)
    issues = unpublished | {piece.issue_id for piece in pieces if piece.state == State.EXPECTED}
    awaited = Piece.objects.filter(issue__in=issues, issue__fate=State.NOT_PUBLISHED, state=State.EXPECTED)
    awaited.update(state=State.NOT_PUBLISHED, next_claim_date=None, claim_deadline=None)


def _held_pieces(title_ids: Collection[int]) -> dict[int, list[Any]]:
    """By subscription. A volume that was bound for no subscription counts for its branch's only one."""
    copies = Subscription.objects.filter(title__in=title_ids).in_bulk()
    by_branch = defaultdict(list)
    for copy in copies.values():
        if copy.status != Subscription.Status.HELD:
            by_branch[copy.title_id, copy.branch_id].append(copy.pk)
    shelves = defaultdict(list)
    held = Piece.objects.filter(subscription__in=list(copies), state=State.RECEIVED, issue__special=False)
    for row in held.values_list(*_HELD_COLUMNS, named=True):
        copy = copies[row.subscription]
        shelves[copy.pk].append(row)
        beside = by_branch[copy.title_id, copy.branch_id]
        if row.process_status == ProcessStatus.BOUND and len(beside) == 1 and copy.pk not in beside:
            shelves[beside[0]].append(row)
    return shelves


class _Shelves:
    """What the copies of some titles hold, read as plain rows because there may be very many."""

    def __init__(self, title_ids: Collection[int]) -> None:
        self.rows = _held_pieces(title_ids)
        current = Pattern.objects.filter(title__in=title_ids, current=True)
        self.conventions = {(pattern.title_id, pattern.kind): conventions_of(pattern) for pattern in current}
        self.registers: dict[tuple[int, str], Register[str]] = {}

    def _register(self, subscription_id: int, kind: str, conventions: Conventions) -> Register[str]:
        if (subscription_id, kind) not in self.registers:
            register = self.registers[subscription_id, kind] = Register[str]()
            for row in self.rows[subscription_id]:
                if row.issue__kind == kind:
                    levels, day = row.issue__levels, row.issue__cover_date
                    register.add(row.issue__label, described(row.issue__pattern__text, levels, day, conventions))
        return self.registers[subscription_id, kind]

    def held_as(self, piece: Piece) -> str:
        """The name of what the piece's own copy holds in its place; empty if nothing."""
        issue = piece.issue
        conventions = self.conventions.get((issue.title_id, issue.kind)) or Conventions()
        description = described(issue.pattern.text, issue.levels, issue.cover_date, conventions)
        for found in self._register(piece.subscription_id, issue.kind, conventions).related(description):
            inside = found.match in (Match.SAME, Match.WITHIN, Match.PART_OF)
            if inside and dates_agree(description, found.description):
                return found.item
        return ""


def _drop_what_is_held(awaited: list[Piece], file: str, report: Report) -> list[Piece]:
    """Returns the pieces that are still awaited."""
    shelves = _Shelves({piece.issue.title_id for piece in awaited})
    dropped, kept = [], []
    for piece in awaited:
        held = shelves.held_as(piece)
        if held and piece.legacy_key:
            report.warn(
                0,
                _("{piece} is outstanding in one row and received as {held}, so it is not claimed.").format(
                    piece=piece, held=held
                ),
                file,
            )
        if held:
            dropped.append(piece)
        else:
            kept.append(piece)
    drop_pieces(dropped)
    return kept


def _await_the_joined_issues(awaited: list[Piece]) -> None:
    """A copy that was owed part of an issue which came joined for another copy is owed the whole."""
    folded = MANY_PIECES.filter(pk__in=[piece.pk for piece in awaited], state=State.COMBINED)
    for part in folded.order_by("issue__sort_key"):
        for found in TitleIssues(part.issue.title_id, part.issue.kind).same_issues(part.issue)[:1]:
            whole = piece_for(part.subscription, found.item)
            if whole.state == State.EXPECTED and not whole.expected_date:
                whole.expected_date = part.expected_date
                save_pieces([whole], ["expected_date"])


def settle_overlaps(overlaps: Overlaps, file: str, report: Report) -> None:
    title_ids = overlaps.twinned | overlaps.bound
    if not title_ids:
        return
    outstanding = MANY_PIECES.filter(subscription__title__in=title_ids, state=State.EXPECTED, issue__special=False)
    named = outstanding.exclude(issue__levels={}).prefetch_related("issue__pattern").order_by("pk")
    awaited = _drop_what_is_held(list(named), file, report)
    for settled in settle_twins(overlaps.twinned):
        if settled.outcome == "listed":
            pair = _("{title}: {one} and {other}").format(
                title=settled.kept.title, one=settled.kept, other=settled.other_label
            )
            report.warn(
                0,
                _("{pair} may be one issue. Neither is claimed until you have compared them.").format(pair=pair),
                file,
            )
    _await_the_joined_issues(awaited)
