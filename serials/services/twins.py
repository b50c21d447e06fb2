"""Issues that may be stored twice. They stay out of claim runs until staff have said whether they are one."""

from collections import defaultdict
from collections.abc import Iterable

from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from core.access import Role, visible
from core.errors import Refusal
from core.rights import needs
from serials import merging
from serials.merging import Settled
from serials.models import DeskAction, Issue, Pattern, Piece, Subscription
from serials.models.pieces import SEEN
from serials.prediction.identity import Match, compare

from .claim_dates import reschedule
from .desk_actions import undoable
from .expecting import expect_afresh, lock_titles
from .naming import reopen_parts, report_issue, settle_issue
from .owing import follow_issues, reopen
from .stored_issues import ISSUES, TitleIssues, conventions_of


def issues_in_doubt() -> QuerySet[Issue]:
    """Of the titles that the user's branches take."""
    taken = visible(Subscription.objects.filter(title=OuterRef("title")))
    return Issue.objects.filter(Exists(taken), twin__isnull=False)


def issues_to_compare() -> QuerySet[Issue]:
    """One row for each pair."""
    issues = issues_in_doubt()
    second_of_a_pair = issues.filter(twin__twin=F("pk"), pk__gt=F("twin"))
    return issues.exclude(pk__in=second_of_a_pair.values("pk"))


@transaction.atomic
def settle_twins(title_ids: Iterable[int]) -> list[Settled]:
    """For imports: merges what is certainly one issue, and lists the doubtful pairs."""
    ids = list(title_ids)
    lock_titles(ids)
    patterns = {
        (pattern.title_id, pattern.kind): pattern for pattern in Pattern.objects.filter(title__in=ids, current=True)
    }
    groups = defaultdict(list)
    for issue in ISSUES.filter(title__in=ids).order_by("sort_key", "pk"):
        groups[issue.title_id, issue.kind].append(issue)
    done = []
    for owner, issues in groups.items():
        done += merging.settle_twins(issues, conventions_of(patterns.get(owner)))
    if changed := {settled.kept.title_id for settled in done if settled.outcome != "listed"}:
        reschedule(Piece.objects.filter(issue__title__in=changed))
        expect_afresh(list(changed))
    return done


def _a_subscription_to(issue: Issue) -> Subscription:
    if subscription := visible(Subscription.objects.filter(title=issue.title_id)).order_by("pk").first():
        return subscription
    raise Refusal(_("That record has been removed, or belongs to another branch."))


def _pair(issue: Issue) -> tuple[Issue, Issue]:
    fresh = ISSUES.filter(pk=issue.pk, twin__isnull=False).first()
    if not fresh or not fresh.twin_id:
        raise Refusal(_("{issue} has been compared already.").format(issue=issue))
    return fresh, ISSUES.get(pk=fresh.twin_id)


@needs(Role.RECEIVING)
def keep_as_one(issue: Issue, under_its_own_name: bool = True, note: str = "") -> DeskAction:
    """This issue and its twin are one."""
    with undoable(_a_subscription_to(issue)) as action:
        kept, other = _pair(issue) if under_its_own_name else reversed(_pair(issue))
        stored = TitleIssues(kept.title_id, kept.kind)
        action.summary = _("Merged {other} into {issue}").format(other=other, issue=kept)
        old_date = kept.cover_date
        given_up = stored.description(other)
        if kept.fate and other.pieces.filter(SEEN).exists():
            reopen(kept)
        is_a_part = compare(stored.description(kept), stored.description(other)) is Match.COVERS
        if is_a_part and kept.predicted and other.pk not in stored.seen:
            settle_issue(other, "combined")
            Issue.objects.filter(Q(pk=other.pk) | Q(twin=other)).update(twin=None)
        else:
            merging.merge_issues(kept, other)
            Issue.objects.filter(pk=kept.pk).update(stated=True)
            follow_issues({kept: old_date})
            reopen_parts(kept, given_up)
        _look_again(kept)
        report_issue(kept, action.summary, note)
    return action


@needs(Role.RECEIVING)
def keep_apart(issue: Issue, note: str = "") -> DeskAction:
    """They are two issues. Where they share a number, the publisher has used it twice."""
    with undoable(_a_subscription_to(issue)) as action:
        earlier, later = sorted(_pair(issue), key=lambda other: (other.sort_key, other.pk))
        pair = [earlier.pk, later.pk]
        Issue.objects.filter(pk__in=pair, twin__in=pair).update(twin=None)
        Issue.objects.filter(pk=later.pk).update(repeats=True, stated=True)
        stored = TitleIssues(later.title_id, later.kind)
        for other in stored.live:  # if the numbers began again here, the pairs that follow are settled too
            if other.twin_id and stored.register.in_another_run(
                *map(stored.description, (other, stored.get(other.twin_id)))
            ):
                Issue.objects.filter(pk=other.pk).update(twin=None)
        for other in (earlier, later):
            _look_again(other)
        action.summary = _("{first} and {second} are two issues").format(first=earlier, second=later)
        report_issue(later, action.summary, note)
    return action


def _look_again(issue: Issue) -> None:
    """An issue points to one twin only, and may have had several."""
    stored = TitleIssues(issue.title_id, issue.kind)
    for twins in merging.find_twins(stored.all, stored.conventions):
        if issue.pk in (twins.first.pk, twins.second.pk) and not (twins.first.twin_id and twins.second.twin_id):
            merging.mark_as_twins(twins.first, twins.second)
    expect_afresh([issue.title_id])
