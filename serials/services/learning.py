"""What a title's past says about its pattern and its delivery."""

from collections.abc import Sequence
from datetime import date
from statistics import median_low

from serials.models import Issue, Piece, State, Subscription
from serials.models.subscriptions import MOST_DAYS_EARLY
from serials.prediction import Levels, Predicted, parse_captions
from serials.prediction.learning import Proposal, propose

RECEIPTS_CONSIDERED = 8
FEWEST_RECEIPTS = 4
NEAR_ENOUGH = 5  # days
ISSUES_CONSIDERED = 1200


def past_issues(title_id: int, kind: str) -> tuple[str, list[Levels]]:
    """The latest captions in use, and the issues known to have come out under them."""
    issues = Issue.objects.filter(title=title_id, kind=kind, special=False, fate="").exclude(levels={})
    real = issues.filter(pieces__state=State.RECEIVED) | issues.filter(predicted=False)
    rows = list(
        real.order_by("-sort_key").values_list("pattern__text", "levels", "sort_key").distinct()[:ISSUES_CONSIDERED]
    )
    if not rows:
        return "", []
    return usable_history(rows[0][0], [levels for _text, levels, _key in reversed(rows)])


def usable_history(text: str, history: Sequence[Levels]) -> tuple[str, list[Levels]]:
    """Keeps the levels that the newest issue has, and the single issues that have them all."""
    levels = [level for level in parse_captions(text).levels if level.code in history[-1]]
    captions = "".join(f"${level.code}{level.caption}" for level in levels)
    codes = [level.code for level in levels]
    usable = []
    for issue in history:
        if all(code in issue and "-" not in issue[code] for code in codes):
            usable.append({code: issue[code] for code in codes})
    return captions, usable


def newest_issue(title_id: int, kind: str) -> Predicted | None:
    issues = Issue.objects.filter(title=title_id, kind=kind, special=False).exclude(levels={})
    issue = issues.order_by("sort_key").last()
    return Predicted(issue.levels, issue.cover_date) if issue else None


def learn_from_past(title_id: int, kind: str) -> Proposal:
    captions, history = past_issues(title_id, kind)
    return propose(captions or "$av.", history)


def usual_lateness(subscription_ids: Sequence[int]) -> dict[int, list[int]]:
    """For each subscription, by how many days its latest receipts missed their expected date."""
    received = Piece.objects.filter(subscription__in=subscription_ids, received_date__isnull=False, claim_count=0)
    rows = received.filter(issue__predicted=True, issue__cover_date__isnull=False).values_list(
        "subscription", "subscription__delay_days", "received_date", "issue__cover_date"
    )
    misses: dict[int, list[int]] = {pk: [] for pk in subscription_ids}
    following: dict[int, tuple[date, date]] = {}
    for pk, delay, came, cover in rows.order_by("-issue__cover_date"):
        if not came or not cover or len(misses[pk]) == RECEIPTS_CONSIDERED:
            continue
        if pk not in following or not _entered_together((came, cover), following[pk]):
            misses[pk].append((came - cover).days - delay)
        following[pk] = (came, cover)
    return misses


def _entered_together(earlier: tuple[date, date], later: tuple[date, date]) -> bool:
    """Issues that were checked in much faster than they came out are a backlog, which says nothing of the post."""
    return abs(later[0] - earlier[0]) * 3 < later[1] - earlier[1]


def steady_miss(misses: Sequence[int]) -> int:
    """The usual miss in days if arrivals keep missing on one side, else 0."""
    if len(misses) < FEWEST_RECEIPTS:
        return 0
    usual = median_low(misses)
    same_side = sum(miss * usual > 0 and abs(miss) > NEAR_ENOUGH for miss in misses)
    return usual if same_side * 4 >= len(misses) * 3 else 0


def better_delay(subscription: Subscription) -> int | None:
    """The delay that would fit the latest receipts, or None if the present one does."""
    misses = usual_lateness([subscription.pk])[subscription.pk]
    delay = max(subscription.delay_days + steady_miss(misses), -MOST_DAYS_EARLY)
    return None if delay == subscription.delay_days else delay
