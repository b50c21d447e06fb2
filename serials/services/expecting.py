"""Keeps a year of issues predicted, and a piece of each for every subscription that should get one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from core.batches import batches
from core.bulk import insert_rows, update_records
from core.models import Library, Title
from core.pacing import paced
from core.phrases import in_english
from serials.models import Issue, Pattern, Piece, State, Subscription
from serials.models.pieces import SEEN
from serials.prediction import Levels, PatternError, Predicted
from serials.prediction.identity import Match, compare, dates_agree, describe
from serials.prediction.labels import sort_key_of

from .already_held import AlreadyHeld
from .claim_dates import Timing
from .known_issues import KnownIssues, adopt
from .stored_issues import ISSUES, TitleIssues

AHEAD = timedelta(366)
RUNS_OUT = timedelta(60)
MOST_AT_ONCE = 20_000
_ISSUE_COLUMNS = ["title", "kind", "pattern", "levels", "label", "cover_date", "sort_key", "predicted"]
_PIECE_COLUMNS = ["subscription", "issue", "state", "expected_date", "next_claim_date", "claim_deadline"]
_EXPECTED_COLUMNS = ("pk", "title", "kind", "cover_date", "fate")
_EXPECTED = State.EXPECTED.value


def top_up(day: date | None = None) -> int:
    """Predict for every subscription whose predictions run out near this day. Returns the pieces made."""
    day = day or timezone.localdate()
    stale = Subscription.objects.filter(predicted_until__lt=day + RUNS_OUT).order_by().values_list("title", flat=True)
    return sum(expect_issues(title_ids, day) for title_ids in paced(sorted(set(stale)), 500))


def top_up_one(subscription: Subscription) -> None:
    if subscription.predicted_until < timezone.localdate() + RUNS_OUT:
        expect_issues([subscription.title_id])


def lock_titles(title_ids: Iterable[int]) -> None:
    """Whoever adds or reshapes a title's issues holds its row."""
    list(Title.objects.filter(pk__in=title_ids).order_by("pk").select_for_update(no_key=True).values_list("pk"))


def lock_pieces(issues: QuerySet[Issue]) -> None:
    """So that none of these issues is received under its old name while it is being given a new one."""
    list(Piece.objects.filter(issue__in=issues).order_by("pk").select_for_update(no_key=True).values_list("pk"))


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
    _predict(patterns, wanted)
    made = _make_pieces(subscriptions)
    predicting = {pattern.title_id for pattern in patterns}
    for subscription in subscriptions:
        goes_on = subscription.title_id in predicting and subscription.last_day > until
        subscription.predicted_until = until if goes_on else date.max
    update_records(subscriptions, ["predicted_until"])
    return made


@transaction.atomic
def predict_past_the_end(title_id: int, kind: str) -> None:
    """Prediction stops with the last subscription. This takes it on, so that a cover that comes later is known."""
    today = timezone.localdate()
    behind = Pattern.objects.filter(
        title=title_id, kind=kind, current=True, predicts=True, last_date__lt=today + RUNS_OUT
    )
    if behind.exists():
        lock_titles([title_id])
        _predict(list(behind), {title_id: today + AHEAD})
        expect_issues([title_id])


def _predict(patterns: list[Pattern], until: dict[int, date]) -> None:
    """Stores each pattern's issues up to its title's date, but for those that are stored already."""
    patterns = [
        pattern for pattern in patterns if not pattern.last_date or pattern.last_date <= until[pattern.title_id]
    ]
    entered = defaultdict(list)
    for issue in _entered_issues(patterns):
        entered[issue.title_id, issue.kind].append(issue)
    rows = []
    adopted = []
    for pattern in patterns:
        try:
            new, found = _new_issues(pattern, until[pattern.title_id], entered[pattern.title_id, pattern.kind])
        except PatternError as error:  # one broken title must not stop the others
            pattern.predicts = False
            pattern.review = in_english(error)
            continue
        rows += [_issue_row(pattern, issue) for issue in new]
        adopted += found
    insert_rows(Issue, _ISSUE_COLUMNS, rows)
    adopt(adopted)
    update_records(patterns, ["last_levels", "last_date", "predicts", "review"])


def _entered_issues(patterns: list[Pattern]) -> QuerySet[Issue]:
    """Those that staff or an import have put in, and that prediction may yet come to."""
    since = min((pattern.last_date or date.min for pattern in patterns), default=date.max)
    recent = Q(cover_date__year__gte=max(since.year - 3, 1)) | Q(cover_date=None)
    issues = ISSUES.filter(recent, Q(predicted=False) | Q(stated=True))
    return issues.filter(title__in=[pattern.title_id for pattern in patterns]).order_by("sort_key", "pk")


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
    if issue.date:
        return sort_key_of(pattern.captions, issue.levels, issue.date)
    return TitleIssues(pattern.title_id, pattern.kind).sort_key(pattern, issue.levels, None)


def issues_named(title_id: int, kind: str, levels: Levels) -> QuerySet[Issue]:
    """Those that have these numbers and dates, whatever else they have."""
    issues = ISSUES.filter(title=title_id, kind=kind)
    named = []
    for issue in issues:
        own = {code: value for code, value in issue.levels.items() if code in levels}
        ours, theirs = (describe(issue.pattern.captions, named) for named in (levels, own))
        if own.keys() == levels.keys() and compare(ours, theirs) is Match.SAME and dates_agree(ours, theirs):
            named.append(issue.pk)
    return issues.filter(pk__in=named)


def _issue_row(pattern: Pattern, issue: Predicted) -> tuple[Any, ...]:
    label = pattern.label_for(issue.levels)
    key = sort_key_for(pattern, issue)
    return pattern.title_id, pattern.kind, pattern.pk, issue.levels, label, issue.date, key, True


def _new_issues(
    pattern: Pattern, until: date, entered: list[Issue]
) -> tuple[list[Predicted], list[tuple[Issue, Pattern, Predicted]]]:
    """The predictions that are new, and those that turn out to be stored."""
    predictor = pattern.predictor()
    if not predictor.dated and _still_awaited(pattern):
        return [], []
    known = KnownIssues(entered, predictor.conventions)
    coming = predictor.after(Predicted(pattern.last_levels, pattern.last_date))
    if not predictor.dated:  # one at a time, so pass over what staff have typed in ahead
        coming = (issue for issue in coming if not known.find(pattern, issue))
    issues = [issue for issue in issues_until(coming, until) if is_of_this_title(pattern, issue)]
    if issues:
        pattern.last_levels = issues[-1].levels
        pattern.last_date = issues[-1].date
    stored = known.match(pattern, issues)
    new = [issue for place, issue in enumerate(issues) if place not in stored]
    return new, [(issue, pattern, issues[place]) for place, issue in stored.items()]


def is_of_this_title(pattern: Pattern, issue: Predicted) -> bool:
    return not pattern.ends or (issue.date or timezone.localdate()) < pattern.ends


def _still_awaited(pattern: Pattern) -> bool:
    """An irregular title has one issue predicted at a time."""
    latest = pattern.issues.filter(predicted=True).order_by("sort_key").last()
    return bool(latest and not latest.fate and not latest.pieces.filter(SEEN).exists())


def _issues_to_expect(subscriptions: list[Subscription]) -> QuerySet[Issue]:
    since = min((subscription.predicted_until for subscription in subscriptions), default=date.max)
    issues = Issue.objects.filter(Q(cover_date__gt=since) | Q(cover_date=None), predicted=True)
    return issues.filter(title__in={subscription.title_id for subscription in subscriptions})


def _by_title(issues: QuerySet[Issue]) -> dict[int, list[Any]]:
    """Every dated issue, and the latest of each kind that has no date."""
    by_title: dict[int, list[Any]] = defaultdict(list)
    undated = {}
    for row in issues.order_by("title", "kind", "sort_key").values_list(*_EXPECTED_COLUMNS, named=True):
        if row.cover_date:
            by_title[row.title].append(row)
        else:
            undated[row.title, row.kind] = row
    for row in undated.values():
        by_title[row.title].append(row)
    return by_title


def _lacking(subscriptions: list[Subscription]) -> list[tuple[Subscription, Any]]:
    """Each issue that falls within a subscription's time and has no piece there."""
    issues = _issues_to_expect(subscriptions)
    by_title = _by_title(issues)
    stored = set(Piece.objects.filter(issue__in=issues).values_list("subscription", "issue"))
    lacking = []
    for subscription in subscriptions:
        start = subscription.start_date or date.min
        end = subscription.last_day
        passed_over = None
        for row in by_title[subscription.title_id]:
            in_its_time = start <= row.cover_date <= end if row.cover_date else subscription.expects(None)
            is_new = (subscription.pk, row.pk) not in stored
            if row.fate != State.COMBINED:
                passed_over = row if is_new and not in_its_time else None
            elif in_its_time and is_new and passed_over:  # it begins within a joined issue, and is owed the whole
                lacking.append((subscription, passed_over))
                passed_over = None
            if in_its_time and is_new:
                lacking.append((subscription, row))
    return lacking


def _not_already_held(lacking: list[tuple[Subscription, Any]]) -> list[tuple[Subscription, Any]]:
    soon = timezone.localdate() + RUNS_OUT  # a later issue cannot be on any shelf yet
    out = [(subscription, row) for subscription, row in lacking if not row.cover_date or row.cover_date < soon]
    held = AlreadyHeld(subscription.pk for subscription, _row in out)
    doubtful = [(subscription, row) for subscription, row in out if held.has_anything(subscription, row.kind)]
    issues = ISSUES.in_bulk({row.pk for _subscription, row in doubtful})
    covered = {(subscription.pk, row.pk) for subscription, row in doubtful if held.covers(subscription, issues[row.pk])}
    if not covered:
        return lacking
    return [(subscription, row) for subscription, row in lacking if (subscription.pk, row.pk) not in covered]


def _make_pieces(subscriptions: list[Subscription]) -> int:
    library = Library.current()
    timings = {subscription.pk: Timing.of(subscription, library) for subscription in subscriptions}
    rows = []
    for subscription, issue in _not_already_held(_lacking(subscriptions)):
        state = issue.fate or _EXPECTED
        cover = issue.cover_date
        if subscription.pauses and not issue.fate and cover and subscription.paused_on(cover):
            state = State.CANCELLED.value
        expected = subscription.usual_arrival(cover)
        claim_dates = timings[subscription.pk].first(expected if state == _EXPECTED else None, cover)
        rows.append((subscription.pk, issue.pk, state, expected, *claim_dates))
    insert_rows(Piece, _PIECE_COLUMNS, rows)
    return len(rows)
