"""A range that was never published is so for every copy."""

from contextlib import suppress
from itertools import islice

from core.errors import Refusal
from core.models import Title
from serials.earlier_holdings import UNPUBLISHED_PREFIX, holdings_lines
from serials.models import Issue, Piece, State, Subscription
from serials.prediction import Levels, PatternError, Predicted
from serials.prediction.identity import Match, compare, dates_agree, describe
from serials.prediction.statements import read_statement
from serials.services.patterns import Plan
from serials.services.stored_issues import TitleIssues

from .patterns import has_a_frequency

_MOST_IN_A_RANGE = 400


def issues_in_range(text: str, values: Levels, last: Levels) -> list[Levels]:
    """Each issue of an 863's range. Empty unless the pattern leads from its first issue to its last."""
    if not has_a_frequency(text) or any(value.endswith("-") for value in values.values()):
        return []
    first = {code: value.split("-")[0].strip() for code, value in values.items()}
    with suppress(Refusal, PatternError):
        pattern = Plan(text, Predicted(first)).pattern(Title())
        goal = describe(pattern.captions, last)
        issues = [pattern.start_levels]
        for issue in islice(pattern.predictor().after(), _MOST_IN_A_RANGE):
            issues.append(issue.levels)
            reached = describe(pattern.captions, issue.levels)
            if compare(reached, goal) is Match.SAME and dates_agree(reached, goal):
                return issues
    return []


def _covered_issues(subscription: Subscription, kind: str, text: str) -> list[int]:
    """Those that are predicted, and that no copy has seen."""
    stored = TitleIssues(subscription.title_id, kind)
    unseen = [issue for issue in stored.live if issue.predicted and not issue.fate and issue.pk not in stored.seen]
    if not unseen:
        return []
    stretches = read_statement(text, unseen[-1].pattern.captions.counted, stored.conventions)
    return [issue.pk for issue in unseen if any(stretch.covers(stored.description(issue)) for stretch in stretches)]


def share_unpublished_text(title: Title) -> None:
    """For the ranges that are kept as text, such as whole volumes."""
    for subscription in title.subscriptions.filter(earlier_holdings__icontains=UNPUBLISHED_PREFIX):
        for line in holdings_lines(subscription.earlier_holdings):
            if line.published:
                continue
            covered = _covered_issues(subscription, line.kind, line.text)
            Issue.objects.filter(pk__in=covered).update(fate=State.NOT_PUBLISHED)
            awaited = Piece.objects.filter(issue__in=covered, state=State.EXPECTED)
            awaited.update(state=State.NOT_PUBLISHED, next_claim_date=None, claim_deadline=None)
