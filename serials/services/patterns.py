"""Sets a title's pattern from a given issue on, keeping receipts, claims and notes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from datetime import date, timedelta
from itertools import chain

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from core.bulk import save_records
from core.errors import Refusal
from core.events import Event, announce
from core.models import Title
from serials import signals
from serials.models import Issue, Kind, Pattern, Piece, State
from serials.models.issues import USUAL_CAPTIONS
from serials.prediction import Conventions, PatternError, Predicted, parse_captions
from serials.prediction.labels import sort_key_of

from .claim_dates import save_pieces
from .expecting import AHEAD, expect_afresh, issues_until, lock_titles, sort_key_for
from .records import MANY_PIECES, SUBSCRIPTIONS


@dataclass(frozen=True)
class Plan:
    """A pattern before it is saved. The preview and the saved prediction both come from here."""

    text: str
    start: Predicted | None = None
    """None for captions alone."""
    in_hand: bool = False
    """The starting issue has come already, so prediction begins after it."""
    conventions: Conventions = field(default_factory=Conventions)
    corrects: bool = False
    """The old pattern was wrong, so its earlier predictions go too."""

    def pattern(self, title: Title, kind: str = Kind.MAIN) -> Pattern:
        pattern = Pattern(title=title, kind=kind, text=self.text, **asdict(self.conventions))
        try:
            parse_captions(self.text)
            if self.start:
                pattern.start_levels, pattern.start_date = self.start.levels, self.start.date
                predictor = pattern.predictor()
                next(predictor.after())
                pattern.predicts = True
                pattern.start_levels = pattern.last_levels = predictor.start.levels
                pattern.start_date = pattern.last_date = predictor.start.date
        except PatternError as error:
            raise Refusal(str(error)) from error
        return pattern

    def issues(self, pattern: Pattern) -> list[Predicted]:
        return sequence_from(pattern, pattern.start, self.in_hand) if pattern.predicts else []


def sequence_from(pattern: Pattern, first: Predicted, skip_first: bool = False) -> list[Predicted]:
    until = max(timezone.localdate(), first.date or date.min) + AHEAD
    try:
        predictor = pattern.predictor()
        first = first if predictor.dated else Predicted(first.levels)
        return issues_until(chain([] if skip_first else [first], predictor.after(first)), until)
    except PatternError as error:
        raise Refusal(str(error)) from error


def current_pattern(title_id: int, kind: str) -> Pattern:
    """A title with no pattern has the usual captions, not yet saved."""
    found = Pattern.objects.filter(title=title_id, kind=kind, current=True).first()
    return found or Pattern(title_id=title_id, kind=kind, text=USUAL_CAPTIONS)


@transaction.atomic
def set_pattern(title: Title, kind: str, plan: Plan, note: str = "") -> Pattern:
    lock_titles([title.pk])
    pattern = plan.pattern(title, kind)
    sequence = plan.issues(pattern)
    Pattern.objects.filter(title=title, kind=kind, current=True).update(current=False, review="")
    pattern.save()
    issues = Issue.objects.filter(title=title, kind=kind, special=False)
    if plan.corrects:
        later = issues.all()
    elif sequence and sequence[0].date:
        opening = sequence[0].date if plan.in_hand else min(sequence[0].date, _period_start(pattern, sequence[0]))
        later = issues.filter(sort_key__gte=sort_key_of(pattern.captions, {}, opening)[:8]) | issues.filter(
            cover_date=None
        )
    else:
        newest = issues.filter(pieces__state=State.RECEIVED).order_by("sort_key").last()
        later = issues.filter(sort_key__gt=newest.sort_key if newest else "")
    lay_out(pattern, sequence, list(later.order_by("sort_key")))
    Pattern.objects.filter(title=title, kind=kind, current=False, issues=None).delete()
    first = pattern.label_for(sequence[0].levels) if sequence else _("now")
    events = [Event(one, note, pattern=pattern, first=first) for one in SUBSCRIPTIONS.filter(title=title)]
    announce(signals.patterns_set, events)
    return pattern


def _period_start(pattern: Pattern, first: Predicted) -> date:
    """An issue that names only a month replaces whatever was predicted in that month."""
    day = first.date or date.max
    return day.replace(day=1) if pattern.predictor().schedule.monthly else day


def _numbers(pattern: Pattern, levels: dict[str, str]) -> tuple[str, ...]:
    year = [level for level in pattern.captions.dates if level.unit == "year" and pattern.captions.under_year]
    return tuple(levels.get(level.code, "") for level in (*year, *pattern.captions.numbers))


def _pair_up(
    pattern: Pattern, sequence: Sequence[Predicted], existing: list[Issue], settled: set[int]
) -> dict[int, Issue]:
    """By place in the sequence, the stored issue that is the same one: by date, or failing that by number."""
    pairs: dict[int, Issue] = {}
    left = list(existing)
    tests = (
        lambda day, levels: day,
        lambda day, levels: any(numbers := _numbers(pattern, levels)) and numbers,
    )
    for key_of in tests:
        by_key = defaultdict(list)
        for issue in left:
            by_key[key_of(issue.cover_date, issue.levels)].append(issue)
        for place, predicted in enumerate(sequence):
            key = key_of(predicted.date, predicted.levels)
            if place not in pairs and key and by_key[key]:
                pairs[place] = by_key[key].pop(0)
        taken = {issue.pk for issue in pairs.values()}
        left = [issue for issue in left if issue.pk not in taken]
    waiting = [issue for issue in left if issue.cover_date is None and issue.predicted and issue.pk not in settled]
    if sequence and 0 not in pairs and waiting:
        pairs[0] = waiting[0]
    return pairs


def lay_out(pattern: Pattern, sequence: Sequence[Predicted], existing: list[Issue], first: Issue | None = None) -> None:
    """Make the stored issues agree with a new sequence. What has come in keeps the name that it came with."""
    pieces = defaultdict(list)
    for piece in MANY_PIECES.filter(issue__in=existing).order_by("pk").select_for_update(of=["self"], no_key=True):
        pieces[piece.issue_id].append(piece)
    arrived = (State.RECEIVED, State.DAMAGED)
    settled = {i.pk for i in existing if i.fate == State.COMBINED or any(p.state in arrived for p in pieces[i.pk])}
    if first:
        pairs = {place + 1: i for place, i in _pair_up(pattern, sequence[1:], existing[1:], settled).items()} | {
            0: first
        }
    else:
        pairs = _pair_up(pattern, sequence, existing, settled)
    rewritten, moved = [], []
    for place, predicted in enumerate(sequence):
        issue = pairs.get(place) or Issue(title_id=pattern.title_id, kind=pattern.kind)
        if issue.pk in settled and issue is not first:
            continue
        for piece in pieces[issue.pk] if issue.cover_date != predicted.date else ():
            piece.issue = issue
            piece.expected_date = predicted.date and predicted.date + timedelta(piece.subscription.delay_days)
            moved.append(piece)
        issue.pattern, issue.predicted, issue.levels, issue.cover_date = pattern, True, predicted.levels, predicted.date
        issue.label, issue.sort_key = pattern.label_for(predicted.levels), sort_key_for(pattern, predicted)
        rewritten.append(issue)
    save_records(rewritten)
    save_pieces(moved, ["expected_date"])
    kept = settled | {issue.pk for issue in pairs.values()}
    dropped = [issue for issue in existing if issue.pk not in kept and issue.predicted]
    outside = [piece for piece in moved if not piece.subscription.expects(piece.issue.cover_date)]
    drop_pieces([piece for issue in dropped for piece in pieces[issue.pk]] + outside)
    Issue.objects.filter(pk__in=[issue.pk for issue in dropped], pieces=None).delete()
    Issue.objects.filter(pk__in=[issue.pk for issue in dropped]).update(predicted=False)
    if sequence:
        pattern.last_levels, pattern.last_date = sequence[-1].levels, sequence[-1].date
        pattern.save()
    expect_afresh([pattern.title_id])


def drop_pieces(pieces: Sequence[Piece]) -> None:
    """Stop expecting them. One with a claim or a note stays on the card."""
    expected = [piece for piece in pieces if piece.state == State.EXPECTED]
    kept = [piece for piece in expected if not piece.untouched]
    Piece.objects.filter(pk__in=[piece.pk for piece in expected if piece.untouched]).delete()
    for piece in kept:
        piece.state = State.CANCELLED
    save_pieces(kept, ["state"])
