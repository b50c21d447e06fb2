"""After issues are imported: what is held in another form, or was never published, must not be claimed."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from exchange.report import Report
from serials.models import Issue, Piece, State, Subscription
from serials.models.pieces import SEEN, ProcessStatus
from serials.prediction.identity import Match, dates_agree
from serials.services.claim_dates import save_pieces
from serials.services.owing import drop_pieces, piece_for
from serials.services.records import MANY_PIECES
from serials.services.stored_issues import TitleIssues
from serials.services.twins import settle_twins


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


def _issues_on_each_shelf(title_ids: Collection[int]) -> dict[int, set[int]]:
    """By subscription. A volume that was bound for no subscription counts for its branch's only one."""
    by_branch = defaultdict(list)
    for copy in Subscription.objects.filter(title__in=title_ids).exclude(status=Subscription.Status.HELD):
        by_branch[copy.title_id, copy.branch_id].append(copy.pk)
    shelves = defaultdict(set)
    held = Piece.objects.filter(subscription__title__in=title_ids, state=State.RECEIVED)
    columns = ("issue", "process_status", "subscription", "subscription__title", "subscription__branch")
    for issue_id, status, copy_id, title_id, branch_id in held.values_list(*columns):
        shelves[copy_id].add(issue_id)
        beside = by_branch[title_id, branch_id]
        if status == ProcessStatus.BOUND and len(beside) == 1:
            shelves[beside[0]].add(issue_id)
    return shelves


def _held_as(issue: Issue, stored: TitleIssues, shelf: set[int]) -> Issue | None:
    description = stored.description(issue)
    for found in stored.register.related(description):
        inside = found.match in (Match.SAME, Match.WITHIN, Match.PART_OF)
        if inside and found.item.pk in shelf and dates_agree(description, found.description):
            return found.item
    return None


def _drop_what_is_held(awaited: list[Piece], title_ids: Collection[int], file: str, report: Report) -> list[Piece]:
    """Returns the pieces that are still awaited."""
    shelves = _issues_on_each_shelf(title_ids)
    stored: dict[tuple[int, str], TitleIssues] = {}
    dropped, kept = [], []
    for piece in awaited:
        owner = (piece.issue.title_id, piece.issue.kind)
        if owner not in stored:
            stored[owner] = TitleIssues(*owner)
        held = _held_as(piece.issue, stored[owner], shelves[piece.subscription_id])
        if held and piece.legacy_key:
            report.warn(0, f"{piece} is outstanding in one row and received as {held}, so it is not claimed.", file)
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


def settle_overlaps(title_ids: Collection[int], file: str, report: Report) -> None:
    if not title_ids:
        return
    outstanding = MANY_PIECES.filter(subscription__title__in=title_ids, state=State.EXPECTED, issue__special=False)
    named = outstanding.exclude(issue__levels={}).prefetch_related("issue__pattern").order_by("pk")
    awaited = _drop_what_is_held(list(named), title_ids, file, report)
    for settled in settle_twins(title_ids):
        if settled.outcome == "listed":
            pair = f"{settled.kept.title}: {settled.kept} and {settled.other_label}"
            report.warn(0, f"{pair} may be one issue. Neither is claimed until you have compared them.", file)
    _await_the_joined_issues(awaited)
