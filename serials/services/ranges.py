"""Several issues of one copy at once, from a first to a last, as one action that can be undone."""

from collections.abc import Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from core.access import Role
from core.errors import Refusal
from core.rights import needs
from serials.models import DeskAction, Issue, Piece, State, Subscription

from .check_in import NO_DETAILS, Details, check_in
from .desk_actions import undoable
from .naming import pass_the_number_on, report_issue, settle_issue
from .records import PIECES

MOST_IN_A_RANGE = 400


def pieces_between(first: Piece, last: Piece) -> list[Piece]:
    """Both ends and all between them, whatever their state, in order of publication."""
    if (first.subscription_id, first.issue.kind) != (last.subscription_id, last.issue.kind):
        raise Refusal(_("A range lies within one copy and one kind of issue."), "last")
    if last.issue.sort_key < first.issue.sort_key:
        raise Refusal(_("{last} comes before {first}.").format(first=first, last=last), "last")
    own = PIECES.filter(subscription=first.subscription_id, issue__kind=first.issue.kind, issue__special=False)
    between = own.filter(issue__sort_key__range=(first.issue.sort_key, last.issue.sort_key))
    pieces = list(between.exclude(state=State.COMBINED).order_by("issue__sort_key", "pk")[: MOST_IN_A_RANGE + 1])
    if len(pieces) > MOST_IN_A_RANGE:
        raise Refusal(_("A range takes {count} issues at most.").format(count=MOST_IN_A_RANGE), "last")
    return pieces


def _expected_between(first: Piece, last: Piece) -> list[Piece]:
    """A damaged or abandoned issue is not swept up with the rest: staff deal with it on purpose."""
    expected = [piece for piece in pieces_between(first, last) if piece.state == State.EXPECTED]
    if not expected:
        raise Refusal(_("No issue in that range is expected."), "last")
    return expected


@needs(Role.RECEIVING)
@transaction.atomic
def receive_range(
    first: Piece,
    last: Piece,
    acknowledged: bool = False,
    others: Sequence[Subscription] = (),
    details: Details = NO_DETAILS,
) -> DeskAction:
    """Receives those that are expected, for this copy and for the `others` of its title."""
    own = _expected_between(first, last)
    if own[-1].months_early:
        message = _("{issue} is dated months ahead. If it has come, receive it on its own.")
        raise Refusal(message.format(issue=own[-1]), "last")
    issues = [piece.issue_id for piece in pieces_between(first, last)]
    theirs = Piece.objects.filter(subscription__in=others, issue__in=issues, state=State.EXPECTED)
    pieces = [*own, *theirs.exclude(subscription=first.subscription_id).order_by("issue__sort_key", "pk")]
    return check_in([piece.pk for piece in pieces], acknowledged, details=details)


@needs(Role.RECEIVING)
def mark_range_not_published(first: Piece, last: Piece, note: str = "", numbers_unused: bool = False) -> DeskAction:
    """With `numbers_unused`, the issue after them takes the first one's number."""
    with undoable(first.subscription) as action:
        issues = [piece.issue for piece in _expected_between(first, last)]
        summary = _("Marked {count} issues as not published, from {first} to {last}")
        action.summary = summary.format(count=len(issues), first=issues[0], last=issues[-1])
        for issue in issues:
            settle_issue(issue, State.NOT_PUBLISHED)
        # From the last, so that each still has the number that it passes on.
        for issue in reversed(issues) if numbers_unused else ():
            pass_the_number_on(Issue.objects.get(pk=issue.pk))
        report_issue(issues[0], action.summary, note)
    return action
