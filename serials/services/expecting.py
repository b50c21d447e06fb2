"""Keeps a year of issues predicted, and a piece of each for every subscription that should get one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from core.bulk import batches, insert_rows, update_records
from core.models import Library, Title
from serials.models import Issue, Pattern, Piece, State, Subscription
from serials.prediction import Levels, PatternError, Predicted
from serials.prediction.labels import sort_key_of

from .claim_dates import Timing

AHEAD = timedelta(366)
RUNS_OUT = timedelta(60)
MOST_AT_ONCE = 20_000
_ISSUE_COLUMNS = ["title", "kind", "pattern", "levels", "label", "cover_date", "sort_key", "predicted"]
_PIECE_COLUMNS = ["subscription", "issue", "state", "expected_date", "next_claim_date", "claim_deadline"]


def top_up(day: date | None = None) -> int:
    """Predict for every subscription whose predictions run out near this day. Returns the pieces made."""
    day = day or timezone.localdate()
    stale = Subscription.objects.filter(predicted_until__lt=day + RUNS_OUT).order_by().values_list("title", flat=True)
    return sum(expect_issues(title_ids, day) for title_ids in batches(sorted(set(stale)), 500))


def top_up_one(subscription: Subscription) -> None:
    if subscription.predicted_until < timezone.localdate() + RUNS_OUT:
        expect_issues([subscription.title_id])


def lock_titles(title_ids: Iterable[int]) -> None:
    """Whoever adds or reshapes a title's issues holds its row."""
    list(Title.objects.filter(pk__in=title_ids).order_by("pk").select_for_update(no_key=True).values_list("pk"))


def expect_afresh(title_ids: Sequence[int]) -> None:
    """After a change that may leave any issue without its piece."""
    for ids in batches(sorted(set(title_ids)), 500):
        Subscription.objects.filter(title__in=ids).update(predicted_until=date.min)
        expect_issues(ids)


@transaction.atomic
def expect_issues(title_ids: Sequence[int], day: date | None = None) -> int:
    lock_titles(title_ids)
    until = (day or timezone.localdate()) + AHEAD
    subscriptions = list(Subscription.objects.filter(title__in=title_ids).prefetch_related("title", "vendor"))
    wanted: dict[int, date] = {}
    for subscription in subscriptions:
        wanted[subscription.title_id] = max(
            wanted.get(subscription.title_id, date.min), min(subscription.last_day, until)
        )
    patterns = list(Pattern.objects.filter(title__in=list(wanted), current=True, predicts=True))
    rows = [row for pattern in patterns for row in _new_issues(pattern, wanted[pattern.title_id])]
    insert_rows(Issue, _ISSUE_COLUMNS, rows)
    update_records(patterns, ["last_levels", "last_date", "predicts", "review"])
    made = _make_pieces(subscriptions)
    predicting = {pattern.title_id for pattern in patterns}
    for subscription in subscriptions:
        goes_on = subscription.title_id in predicting and subscription.last_day > until
        subscription.predicted_until = until if goes_on else date.max
    update_records(subscriptions, ["predicted_until"])
    return made


def issues_until(coming: Iterator[Predicted], until: date) -> list[Predicted]:
    """Up to and including the first issue past the date. With no dates, that is one issue."""
    found = []
    for issue in coming:
        found.append(issue)
        if issue.date is None or issue.date > until:
            break
        if len(found) > MOST_AT_ONCE:
            raise PatternError(
                _("More than {count} issues would be expected. Start from a later one.").format(count=MOST_AT_ONCE)
            )
    return found


def sort_key_for(pattern: Pattern, issue: Predicted) -> str:
    """An issue with no date takes its place after the latest whose numbers are no higher."""
    key = sort_key_of(pattern.captions, issue.levels, issue.date)
    if issue.date:
        return key
    keys = list(issues_named(pattern.title_id, pattern.kind, {}).values_list("sort_key", flat=True))
    # Under new captions the numbers cannot be compared, so it follows all that went before.
    earlier = [other for other in keys if len(other) != len(key) or other[8:] <= key[8:]]
    return max(earlier, default=key)[:8] + key[8:]


def issues_named(title_id: int, kind: str, levels: Levels) -> QuerySet[Issue]:
    """Those that have these numbers and dates, whatever else they have."""
    issues = Issue.objects.filter(title=title_id, kind=kind, special=False)
    if not levels:
        return issues
    return issues.filter(pk__in=[pk for pk, own in issues.values_list("pk", "levels") if levels.items() <= own.items()])


def _new_issues(pattern: Pattern, until: date) -> list[tuple[Any, ...]]:
    if pattern.last_date and pattern.last_date > until:
        return []
    try:
        predictor = pattern.predictor()
        if not predictor.dated and _still_awaited(pattern):
            return []
        coming = predictor.after(Predicted(pattern.last_levels, pattern.last_date))
        if not predictor.dated:  # pass over what staff have typed in ahead of the prediction
            typed = (
                issues_named(pattern.title_id, pattern.kind, {})
                .filter(predicted=False)
                .values_list("levels", flat=True)
            )
            known = [levels.items() for levels in typed]
            coming = (issue for issue in coming if not any(issue.levels.items() <= levels for levels in known))
        issues = issues_until(coming, until)
    except PatternError as error:  # one broken title must not stop the others
        pattern.predicts, pattern.review = False, str(error)
        return []
    pattern.last_levels, pattern.last_date = issues[-1].levels, issues[-1].date
    own = (pattern.title_id, pattern.kind, pattern.pk)
    return [(*own, i.levels, pattern.label_for(i.levels), i.date, sort_key_for(pattern, i), True) for i in issues]


def _still_awaited(pattern: Pattern) -> bool:
    """An irregular title has one issue predicted at a time."""
    latest = pattern.issues.filter(predicted=True).order_by("sort_key").last()
    return bool(
        latest and not latest.fate and not latest.pieces.filter(state__in=[State.RECEIVED, State.DAMAGED]).exists()
    )


def _make_pieces(subscriptions: list[Subscription]) -> int:
    since = min((subscription.predicted_until for subscription in subscriptions), default=date.max)
    issues = Issue.objects.filter(Q(cover_date__gt=since) | Q(cover_date=None), predicted=True)
    issues = issues.filter(title__in={subscription.title_id for subscription in subscriptions})
    dated, undated = defaultdict[int, list[Any]](list), defaultdict[int, dict[str, Any]](dict)
    for title_id, kind, *issue in issues.order_by("title", "kind", "sort_key").values_list(
        "title", "kind", "pk", "cover_date", "fate"
    ):
        if issue[1]:
            dated[title_id].append(issue)
        else:
            undated[title_id][kind] = issue
    held = set(Piece.objects.filter(issue__in=issues).values_list("subscription", "issue"))
    library, rows = Library.current(), []
    for subscription in subscriptions:
        timing, delay = Timing.of(subscription, library), timedelta(subscription.delay_days)
        for pk, cover, fate in (*dated[subscription.title_id], *undated[subscription.title_id].values()):
            if (subscription.pk, pk) not in held and subscription.expects(cover):
                expected = cover and cover + delay
                rows.append(
                    (
                        subscription.pk,
                        pk,
                        fate or "expected",
                        expected,
                        *timing.first(None if fate else expected, cover),
                    )
                )
    insert_rows(Piece, _PIECE_COLUMNS, rows)
    return len(rows)
