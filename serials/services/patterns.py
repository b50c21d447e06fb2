"""Sets a title's pattern from a given issue on, keeping receipts, claims and notes."""

from dataclasses import asdict, dataclass, field
from datetime import date, timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from core.access import SUBSCRIBERS
from core.errors import Refusal
from core.events import announce
from core.models import Title
from core.questions import Ask, Question, nobody_to_ask
from core.rights import needs
from serials import signals
from serials.events import PatternSet
from serials.models import Issue, Kind, Pattern, Piece, State
from serials.models.issues import USUAL_CAPTIONS
from serials.prediction import Conventions, PatternError, Predicted, parse_captions
from serials.prediction.identity import dates_agree
from serials.prediction.labels import sort_key_of
from serials.prediction.values import tidy_levels

from .expecting import lock_pieces, lock_titles
from .layout import Layout, lay_out
from .owing import drop_pieces
from .records import SUBSCRIPTIONS
from .sequences import sequence_from, sequence_past
from .stored_issues import DATE_DIGITS, TitleIssues

__all__ = ["Plan", "current_pattern", "drop_pieces", "lay_out", "predict_earlier", "sequence_from", "set_pattern"]

LONG_AGO = timedelta(366)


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
    since: date | None = None
    """The first cover date that it replaces, where that lies before its own first issue."""

    def pattern(self, title: Title, kind: str = Kind.MAIN) -> Pattern:
        pattern = Pattern(title=title, kind=kind, text=self.text, **asdict(self.conventions))
        try:
            captions = parse_captions(self.text)
            if self.start:
                pattern.start_levels = tidy_levels(captions, self.start.levels)
                pattern.start_date = self.start.date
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


def current_pattern(title_id: int, kind: str) -> Pattern:
    """A title with no pattern has the usual captions, not yet saved."""
    found = Pattern.objects.filter(title=title_id, kind=kind, current=True).first()
    return found or Pattern(title_id=title_id, kind=kind, text=USUAL_CAPTIONS)


@needs(*SUBSCRIBERS)
@transaction.atomic
def set_pattern(title: Title, kind: str, plan: Plan, note: str = "", ask: Ask = nobody_to_ask) -> Pattern:
    lock_titles([title.pk])
    lock_pieces(Issue.objects.filter(title=title, kind=kind))
    pattern = plan.pattern(title, kind)
    pattern.ends = current_pattern(title.pk, kind).ends
    Pattern.objects.filter(title=title, kind=kind, current=True).update(current=False, review="")
    pattern.save()
    stored = TitleIssues(title.pk, kind)
    stated = [] if plan.corrects else [issue for issue in stored.live if issue.stated and issue.predicted]
    sequence = sequence_past(pattern, plan.issues(pattern), stated, keep_first=not plan.in_hand)
    later = _replaced(pattern, plan, sequence, stored)
    repeats = _numbers_begin_again(pattern, sequence, stored, later, ask)
    layout = Layout(pattern, sequence, later, stored, repeats=repeats, overrule=plan.corrects)
    layout.pair()
    _spare_the_past(layout, ask)
    layout.write()
    layout.withdraw(layout.unpaired())
    layout.finish()
    Pattern.objects.filter(title=title, kind=kind, current=False, issues=None).delete()
    first = pattern.label_for(sequence[0].levels) if sequence else _("now")
    events = [
        PatternSet(subscription, note, pattern=pattern, first=first)
        for subscription in SUBSCRIPTIONS.filter(title=title)
    ]
    announce(signals.patterns_set, events)
    return pattern


def _replaced(pattern: Pattern, plan: Plan, sequence: list[Predicted], stored: TitleIssues) -> list[Issue]:
    """The stored issues from where the new pattern holds."""
    if plan.corrects:
        return stored.live
    if sequence and sequence[0].date:
        opening = sequence[0].date if plan.in_hand else _period_start(pattern, sequence[0].date)
        opening = min(opening, plan.since or date.max)
        start = sort_key_of(pattern.captions, {}, opening)[:DATE_DIGITS]
        return [issue for issue in stored.live if issue.sort_key >= start or not issue.cover_date]
    received = Piece.objects.filter(issue__in=stored.live, state=State.RECEIVED)
    newest = max(received.values_list("issue__sort_key", flat=True), default="")
    return [issue for issue in stored.live if issue.sort_key > newest]


def _period_start(pattern: Pattern, day: date) -> date:
    """An issue that names only a month replaces whatever was predicted in that month."""
    return day.replace(day=1) if pattern.predictor().schedule.monthly else day


def _numbers_begin_again(
    pattern: Pattern, sequence: list[Predicted], stored: TitleIssues, later: list[Issue], ask: Ask
) -> bool:
    """Asks if the new pattern gives an earlier issue's number to another date."""
    replaced = {issue.pk for issue in later} - stored.seen
    for predicted in sequence:
        description = stored.describe(pattern, predicted.levels, predicted.date)
        same = stored.register.same_issues(description)
        if not same or dates_agree(description, same[0].description):
            continue
        if earlier := next((found.item for found in same if found.item.pk not in replaced), None):
            message = _("This pattern predicts {new}, and {old} is on the card. Are they one issue?")
            choices = {
                "named": _("Yes. Only the date differs."),
                "repeated": _("No. The publisher is using these numbers again."),
            }
            question = Question(message.format(new=pattern.label_for(predicted.levels), old=earlier), choices)
            return ask(question) == "repeated"
    return False


def _spare_the_past(layout: Layout, ask: Ask) -> None:
    """Asks before a start that is years old makes issues late which nobody was waiting for."""
    today = timezone.localdate()
    past = [predicted.date for predicted in layout.new() if predicted.date and predicted.date < today]
    copies = SUBSCRIPTIONS.filter(title=layout.pattern.title_id)
    late = [day for day in past if any(copy.expects(day) for copy in copies)]
    if not late or late[0] > today - LONG_AGO:
        return
    message = _("This pattern starts long ago. It would make {count} issues late, from {day} on.")
    choices = {
        "from now": _("Expect only the issues from this month on."),
        "all": _("Expect them all. They have not come, and we mean to claim them."),
    }
    question = Question(message.format(count=len(late), day=date_format(late[0])), choices, unattended="all")
    if ask(question) == "from now":
        layout.leave_out_new_before(today.replace(day=1))


@transaction.atomic
def predict_earlier(pattern: Pattern, plan: Plan) -> None:
    """For a copy that is further behind: adds the issues before the first that is predicted, and changes no other."""
    lock_titles([pattern.title_id])
    stored = TitleIssues(pattern.title_id, pattern.kind)
    earlier = plan.pattern(pattern.title, pattern.kind)
    dates = [issue.cover_date for issue in stored.all if issue.predicted and issue.cover_date]
    first = min(dates, default=pattern.last_date)
    if not first or not earlier.start_date:
        return
    # With nothing predicted yet, the pattern's own starting issue is among those to add.
    until = first if dates else first + timedelta(1)
    sequence = [predicted for predicted in plan.issues(earlier) if predicted.date and predicted.date < until]
    layout = Layout(pattern, sequence, [], stored)
    layout.pair()
    layout.write()
    layout.finish(moves_the_end=False)
