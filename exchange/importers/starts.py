"""Copies share their title's pattern, and each goes on from its own last issue."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from datetime import date, timedelta
from itertools import islice

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from core.errors import Refusal
from exchange.report import Report
from serials.models import Issue, Kind, Pattern, Piece, State, Subscription
from serials.models.pieces import ProcessStatus
from serials.prediction import PatternError, Predicted
from serials.prediction.identity import Description, compare, dates_agree, describe
from serials.services.claim_dates import save_pieces
from serials.services.expecting import MOST_AT_ONCE, expect_afresh
from serials.services.patterns import Plan, predict_earlier
from serials.services.records import MANY_PIECES, SUBSCRIPTIONS
from serials.services.stored_issues import ISSUES, conventions_of
from serials.services.subscriptions import save_subscriptions

from .patterns import is_stale
from .reach import Reach, as_a_start, reach_of

_MOST_UNDATED = 200
_STILL_AWAITED = gettext_noop("Its card is kept as it is; check the late issues before you claim.")
_UNREAD = gettext_noop("Some of its holdings could not be read, so no issue before its last is expected.")


def leads_to(earlier: Pattern, later: Pattern) -> bool:
    """Whether predicting from one pattern's starting issue comes to the other's."""
    conventions = conventions_of(later)
    goal = describe(later.captions, later.start_levels, later.start_date, conventions)

    def is_the_goal(issue: Predicted) -> bool:
        found: Description = describe(earlier.captions, issue.levels, issue.date, conventions)
        return compare(found, goal).is_one_issue and dates_agree(found, goal)

    if is_the_goal(earlier.start):
        return True
    with suppress(PatternError):
        for issue in islice(earlier.predictor().after(), MOST_AT_ONCE if later.start_date else _MOST_UNDATED):
            if is_the_goal(issue):
                return True
            if issue.date and issue.date > (later.start_date or date.min):
                break
    return False


def _first_predicted(pattern: Pattern) -> Issue | None:
    issues = ISSUES.filter(title=pattern.title_id, kind=pattern.kind, predicted=True, cover_date__isnull=False)
    return issues.order_by("cover_date").first()


def go_back_for(pattern: Pattern, plan: Plan, owed_after: Mapping[int, date]) -> bool:
    """Predicts from a copy that is behind. False if its last issue does not lead to what is predicted.

    The added issues are owed only to the subscriptions in `owed_after`, and to each only after its date.
    """
    first = _first_predicted(pattern)
    try:
        earlier = plan.pattern(pattern.title, pattern.kind)
    except Refusal:
        return False
    begins = first.cover_date if first else pattern.last_date
    if not earlier.start_date or not begins or earlier.start_date >= begins:
        return True
    goals = [pattern]
    if first:  # staff may have renumbered since, so either end of what is known will do
        goals.append(Pattern(text=first.pattern.text, start_levels=first.levels, start_date=first.cover_date))
    if not any(leads_to(earlier, goal) for goal in goals):
        return False
    if first and not any(issue.date and issue.date < begins for issue in plan.issues(earlier)[:1]):
        return True
    if pattern.kind == Kind.MAIN:
        _start_the_others(pattern, begins, owed_after)
    pieces = MANY_PIECES.filter(issue__title=pattern.title_id, issue__kind=pattern.kind, issue__cover_date__lt=begins)
    stored = set(pieces.values_list("pk", flat=True))
    predict_earlier(pattern, plan)
    unwanted = []
    for piece in pieces.filter(state=State.EXPECTED).exclude(pk__in=stored):
        if (piece.issue.cover_date or date.min) <= owed_after.get(piece.subscription_id, date.max):
            piece.state = State.CANCELLED
            unwanted.append(piece)
    save_pieces(unwanted, ["state"])
    return True


def _start_the_others(pattern: Pattern, day: date, behind: Collection[int]) -> None:
    """A copy with no start began where prediction did, which must stay so when prediction goes further back."""
    others = SUBSCRIPTIONS.filter(title=pattern.title_id, start_date=None, status__in=Subscription.RUNNING)
    earlier = Piece.objects.filter(issue__title=pattern.title_id, state=State.EXPECTED, issue__cover_date__lt=day)
    unstarted = list(others.exclude(pk__in=list(behind)).exclude(pk__in=earlier.values("subscription")))
    for subscription in unstarted:
        subscription.start_date = day
    save_subscriptions(unstarted)


def _is_in_use(subscription: Subscription) -> bool:
    """Once staff check in or claim here, the card says what is awaited, and a file does not."""
    return subscription.pieces.filter(Q(before_receipt__isnull=False) | Q(claim_count__gt=0)).exists()


def _why_not_from(reach: Reach, pattern: Pattern) -> str:
    if reach.doubt:
        return reach.doubt
    if not reach.last:
        return _("The holdings name no issue to go on from.")
    if is_stale(pattern, reach.last):
        return _("The last issue held is from {year}.").format(year=f"{reach.day:%Y}")
    return ""


def _start_on(subscription: Subscription, day: date) -> None:
    if day > (subscription.start_date or date.min):
        subscription.start_date = day
        save_subscriptions([subscription])


def start_copies(
    pattern: Pattern,
    reaches: Mapping[Subscription, Reach],
    report: Report,
    places: Mapping[int, int],
    awaiting: Collection[int] = (),
) -> None:
    """Each copy that came from MARC starts after all that it holds. `places` are their records' numbers in the file.

    The copies in `awaiting` were started before, and go on awaiting what the file does not hold.
    """
    owed_after: dict[int, date] = {}
    lasts: list[tuple[Subscription, Predicted]] = []
    for subscription, reach in reaches.items():
        from_marc = (subscription.legacy_key or "").startswith("marc:")
        if not from_marc or subscription.status not in Subscription.RUNNING:
            continue
        place = places.get(subscription.pk, 0)
        if _is_in_use(subscription):
            if reach.doubt:
                report.warn(place, f"{subscription}: {reach.doubt} " + _(_STILL_AWAITED))
            continue
        if subscription.pk in awaiting and not reach.doubt:
            if not reach.has_unread_text:
                continue
            report.warn(place, f"{subscription}: " + _(_UNREAD))
        reason = _why_not_from(reach, pattern) if pattern.predicts else ""
        if reason and pattern.kind == Kind.MAIN and pattern.start_date:
            _start_on(subscription, timezone.localdate())
            report.warn(
                place,
                _("{subscription}: {reason} Issues are expected from today on.").format(
                    subscription=subscription, reason=reason
                ),
            )
        elif not reason and reach.last and reach.day:
            if pattern.kind == Kind.MAIN:  # a subscription has one start, which its main issues decide
                _start_on(subscription, reach.day + timedelta(1))
            owed_after[subscription.pk] = reach.day
            lasts.append((subscription, reach.last))
    if pattern.predicts:
        for message, subscription in _go_back(pattern, lasts, owed_after):
            report.warn(places.get(subscription.pk, 0), message)


def _go_back(
    pattern: Pattern, lasts: list[tuple[Subscription, Predicted]], owed_after: Mapping[int, date]
) -> list[tuple[str, Subscription]]:
    """Returns a warning for each copy from which the pattern cannot go on."""
    expect_afresh([pattern.title_id])
    pattern.refresh_from_db()
    warnings = []
    for subscription, last in lasts:
        if not go_back_for(pattern, Plan(pattern.text, last, True, pattern.conventions), owed_after):
            message = _(
                "{subscription}: its last issue does not lead to the title's, so those between are not expected."
            ).format(subscription=subscription)
            warnings.append((message, subscription))
    return warnings


def _last_listed(subscription: Subscription, pattern: Pattern) -> Predicted | None:
    """Its last single issue or, where a bound volume goes on from that, the last in the volume."""
    listed = ISSUES.filter(kind=pattern.kind, pieces__subscription=subscription, pieces__legacy_key__isnull=False)
    for issue in listed.filter(cover_date__isnull=False).order_by("-sort_key"):
        if not (start := as_a_start(issue, pattern.text)):
            continue
        last = Predicted(start.levels, issue.cover_date)
        if not subscription.pieces.filter(process_status=ProcessStatus.BOUND).exists():
            return last
        held = reach_of(subscription, pattern.kind, Plan(pattern.text, conventions=pattern.conventions)).last
        return max(last, held or last, key=lambda issue: issue.date or date.min)
    return None


def catch_up_copies(pattern: Pattern) -> list[str]:
    """For a source that lists expected issues too: a copy goes on from the last on its card. Returns warnings."""
    owed_after: dict[int, date] = {}
    lasts, warnings = [], []
    for subscription in SUBSCRIPTIONS.filter(title=pattern.title_id, status__in=Subscription.RUNNING).order_by("pk"):
        last = _last_listed(subscription, pattern)
        if not last and subscription.pieces.filter(process_status=ProcessStatus.BOUND).exists():
            warnings.append(
                _("{subscription}: it has only bound volumes, so check which issues since then are owed.").format(
                    subscription=subscription
                )
            )
        if not last or not last.date:
            continue
        if is_stale(pattern, last):
            warnings.append(
                _("{subscription}: its last issue is from {year}. Those since are not expected.").format(
                    subscription=subscription, year=last.date.year
                )
            )
        else:
            owed_after[subscription.pk] = last.date
            lasts.append((subscription, last))
    return warnings + [message for message, _subscription in _go_back(pattern, lasts, owed_after)]
