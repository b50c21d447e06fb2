"""Gives a stored issue the name on its cover, and makes the issues around it agree."""

from collections.abc import Sequence
from datetime import date

from django.utils.translation import gettext as _

from core.errors import Refusal
from core.events import Described, announce
from serials import signals
from serials.merging import mark_as_twins, merge_issues
from serials.models import Issue, Pattern, State, Subscription
from serials.prediction import Levels, Predicted
from serials.prediction.identity import Description, Match, compare
from serials.prediction.schedule import issue_dates
from serials.prediction.values import parts_of, span_of

from .claim_dates import save_pieces
from .counting_on import can_count_on, count_on
from .expecting import expect_afresh, expect_issues
from .layout import leave_the_former_title, take_the_numbers_off
from .owing import follow_issues, is_owed, locked, piece_for, reopen
from .records import PIECES, SUBSCRIPTIONS
from .sequences import numbers_in, sequence_from, takes_the_number_of
from .stored_issues import DATE_DIGITS, TitleIssues, dates_named, predictor_of
from .title_line import former_title, later_titles


def report_issue(issue: Issue, what: str, note: str = "") -> None:
    """A change to one issue can move those after it, so every copy of the title is told."""
    copies = SUBSCRIPTIONS.filter(title__in=[issue.title_id, *later_titles(issue.title_id)])
    announce(signals.issues_modified, [Described(subscription, note, what=what) for subscription in copies])


def store_issue(pattern: Pattern, issue: Predicted, **rest: object) -> Issue:
    if not pattern.pk:
        pattern.save()
    key = TitleIssues(pattern.title_id, pattern.kind).sort_key(pattern, issue.levels, issue.date)
    values = {"label": pattern.label_for(issue.levels), "sort_key": key, **rest}
    return Issue.objects.create(
        title_id=pattern.title_id,
        kind=pattern.kind,
        pattern=pattern,
        levels=issue.levels,
        cover_date=issue.date,
        **values,
    )


def settle_issue(issue: Issue, fate: str) -> None:
    """No copy of this issue will come."""
    copies = locked(PIECES.filter(issue=issue))
    if held := next((piece for piece in copies if piece.seen), None):
        message = _("{issue} has come in for {copy}, so it was published.")
        if fate == State.COMBINED:
            message = _("{issue} has come in for {copy}, so it was published on its own.")
        raise Refusal(message.format(issue=issue, copy=held.subscription.copy_name))
    issue.fate = fate
    issue.save(update_fields=["fate"])
    for piece in copies:
        piece.state = fate
    save_pieces(copies, ["state"])
    if issue.predicted and not issue.cover_date and fate == State.NOT_PUBLISHED:
        expect_issues([issue.title_id])


def pass_the_number_on(issue: Issue) -> None:
    """An issue that never appeared has used up no number, so the next one takes it."""
    pattern = issue.pattern
    predictor = predictor_of(issue.pattern)
    if not (predictor and issue.cover_date and numbers_in(pattern, issue.levels) and can_count_on(issue)):
        raise Refusal(_("{issue} has no predicted number and date to pass on.").format(issue=issue))
    following = takes_the_number_of(pattern, predictor, Predicted(issue.levels, issue.cover_date))
    take_the_numbers_off(issue)
    issue.stated = True
    issue.save(update_fields=["stated"])
    count_on(issue, by_numbers=True, following=following)


def take_the_number_back(issue: Issue) -> None:
    """An issue that was thought to be skipped will appear after all, so those after it move up one number."""
    stored = TitleIssues(issue.title_id, issue.kind)
    pattern = issue.pattern
    earlier = [other for other in stored.before(issue) if other.predicted and numbers_in(other.pattern, other.levels)]
    later = [other for other in stored.after(issue) if other.predicted and numbers_in(other.pattern, other.levels)]
    if not later or later[0].pk in stored.seen:
        raise Refusal(_("The number of {issue} has gone to the next issue, which has come.").format(issue=issue))
    numbers = numbers_in(pattern, later[0].levels)
    if earlier and can_count_on(earlier[-1]):
        following = sequence_from(pattern, Predicted(earlier[-1].levels, earlier[-1].cover_date), skip_first=True)
        numbers = numbers_in(pattern, following[0].levels)
    reopen(issue)
    rename_issue(issue, numbers | issue.levels, renumbers=True)
    report_issue(issue, _("{issue} takes its number back; later issues are renumbered").format(issue=issue))


def joined_levels(pattern: Pattern, first: Levels, second: Levels) -> Levels:
    """The name of one issue that runs from the first to the second."""
    return {code: span_of(parts_of(value)[0], parts_of(second.get(code, value))[-1]) for code, value in first.items()}


def rename_issue(
    issue: Issue,
    levels: Levels,
    absorbed: Sequence[Issue] = (),
    renumbers: bool = False,
    repeats: bool = False,
) -> None:
    """`absorbed` are now part of it. With `renumbers`, later issues count on from its new numbers."""
    stored = TitleIssues(issue.title_id, issue.kind)
    old_levels = issue.levels
    old_date = issue.cover_date
    old = stored.description(issue)
    waiting = [piece.subscription for piece in PIECES.filter(issue__in=absorbed, state=State.EXPECTED)]
    for other in absorbed:
        settle_issue(other, State.COMBINED)
    _write_name(issue, levels, stored, repeats or (renumbers and _goes_back(issue, levels, stored)))
    follow_issues({issue: old_date})
    _owe_the_whole(issue, waiting)
    new = stored.description(issue)
    parted = not renumbers and _part_from(issue, old_levels, old, new)
    if can_count_on(issue) and (renumbers or (not parted and _moves_what_follows(issue, old, new))):
        count_on(issue, by_numbers=not renumbers)
    _absorb_across_a_title_change(issue)
    expect_afresh([issue.title_id])
    if not issue.repeats:
        leave_the_former_title(issue.pattern)
    for found in TitleIssues(issue.title_id, issue.kind).same_issues(issue):
        if not (issue.repeats or found.item.repeats or found.item.fate):
            mark_as_twins(issue, found.item)


def _absorb_across_a_title_change(issue: Issue) -> None:
    former = former_title(issue.title_id)
    for title_id in [*later_titles(issue.title_id)[:1], *([former.pk] if former else [])]:
        theirs = TitleIssues(title_id, issue.kind)
        for found in theirs.register.same_issues(theirs.description(issue)):
            if found.match is Match.COVERS and found.item.predicted:
                settle_issue(found.item, State.COMBINED)
                report_issue(found.item, _("{part} came as part of {issue}").format(part=found.item, issue=issue))


def make_room_after(issue: Issue, following: Issue) -> None:
    """A receipt that had held the following issue to its date has been moved, so that issue can now give way."""
    stored = TitleIssues(issue.title_id, issue.kind)
    ours = stored.description(issue)
    theirs = stored.description(following)
    overtaken = ours.period and theirs.period and theirs.period.first <= ours.period.last
    if issue.stated and overtaken and ours.numbers.precedes(theirs.numbers) and can_count_on(issue):
        count_on(issue, by_numbers=True)


def _owe_the_whole(issue: Issue, waiting: list[Subscription]) -> None:
    """A copy that begins within a joined issue was owed a part of it, and so is owed it all."""
    for subscription in waiting:
        piece = piece_for(subscription, issue) if is_owed(subscription, issue, issue.cover_date) else None
        if piece and piece.state == State.CANCELLED:
            piece.state = State.EXPECTED
            save_pieces([piece], ["state"])


def _goes_back(issue: Issue, levels: Levels, stored: TitleIssues) -> bool:
    """Whether the numbering begins again from lower numbers than the issue before it has."""
    earlier = [
        other for other in stored.before(issue) if other.pk in stored.seen and numbers_in(other.pattern, other.levels)
    ]
    return bool(earlier) and stored.describe(issue.pattern, levels).numbers.precedes(
        stored.description(earlier[-1]).numbers
    )


def _write_name(issue: Issue, levels: Levels, stored: TitleIssues, repeats: bool) -> None:
    pattern = issue.pattern
    named = dates_named(pattern, levels)
    before = dates_named(pattern, issue.levels)
    irregular = issue.predicted and not issue.cover_date
    if named and not irregular and (not before or named[0] != before[0]):
        issue.cover_date = named[0]
    issue.levels = levels
    issue.label = pattern.label_for(levels)
    issue.stated = True
    issue.repeats = issue.repeats or repeats
    key = stored.sort_key(pattern, levels, issue.cover_date)
    if irregular:  # it keeps its place, and after a repeat its lower numbers must not sort it back
        start = int(issue.sort_key[:DATE_DIGITS]) + (1 if repeats else 0)
        key = f"{start:0{DATE_DIGITS}}{key[DATE_DIGITS:]}"
    issue.sort_key = key
    issue.save()


def _part_from(issue: Issue, old_levels: Levels, old: Description, new: Description) -> bool:
    """Where a joined issue is narrowed, what it no longer covers is expected again. True if there was any."""
    if compare(old, new) not in (Match.COVERS, Match.OVERLAPS):
        return False
    reopened = reopen_parts(issue, old)
    if issue.predicted:
        reopened |= _store_what_is_left(issue, old_levels)
    return reopened


def reopen_parts(issue: Issue, old: Description) -> bool:
    """Expects again the parts that the old name covered and no issue covers now. True if there was any."""
    stored = TitleIssues(issue.title_id, issue.kind)
    reopened = False
    new = stored.description(issue)
    for other in stored.all:
        if other.fate == State.COMBINED:
            description = stored.description(other)
            was_covered = compare(old, description).is_one_issue and not stored.register.in_another_run(
                old, description
            )
            if was_covered and compare(new, description) is Match.SAME:
                merge_issues(issue, other)  # the issue has taken this very name
                follow_issues({issue: issue.cover_date})
            elif was_covered and not stored.register.same_issues(description):
                reopen(other)
                reopened = True
    return reopened


def _store_what_is_left(issue: Issue, old_levels: Levels) -> bool:
    """The pattern joined them, so the ends of the old span were never stored as issues."""
    stored = TitleIssues(issue.title_id, issue.kind)
    made = False
    for end in (0, -1):
        levels = {code: parts_of(value)[end] for code, value in old_levels.items()}
        named = dates_named(issue.pattern, levels)
        if not stored.register.same_issues(stored.describe(issue.pattern, levels)):
            day = named[0] if named and issue.cover_date else issue.cover_date
            store_issue(issue.pattern, Predicted(levels, day), predicted=True)
            made = True
    return made


def _moves_what_follows(issue: Issue, old: Description, new: Description) -> bool:
    """Whether its date now reaches the next issue's, or it came a whole place earlier than predicted."""
    if not old.period or not new.period or new.period == old.period or not issue.cover_date:
        return False
    stored = TitleIssues(issue.title_id, issue.kind)
    others = [
        other
        for other in stored.live
        if other.pk != issue.pk and other.predicted and other.cover_date and not other.fate
    ]
    if new.period.last > old.period.last:
        return any(old.period.last < (other.cover_date or date.min) <= new.period.last for other in others)
    predictor = predictor_of(issue.pattern)
    # It can only have moved up into a place that was empty, such as the month of a break.
    passed = any(issue.cover_date <= (other.cover_date or date.min) < old.period.first for other in others)
    if not predictor or new.period.last == old.period.last or passed:
        return False
    return any(first == issue.cover_date for first, _last in issue_dates(predictor.schedule, issue.cover_date.year))
