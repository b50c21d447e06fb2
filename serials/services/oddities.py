"""When what arrives is not what was predicted. Each is one action, and can be undone."""

from collections.abc import Sequence
from datetime import date, timedelta

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from core.access import Role, lock
from core.errors import Refusal
from core.events import Described, announce
from core.questions import Ask, Question, nobody_to_ask
from core.rights import needs
from formats.words import fold
from serials import signals
from serials.models import DeskAction, Issue, Piece, State, Subscription
from serials.models.pieces import RECEIVABLE
from serials.prediction import Levels, Predicted
from serials.prediction.identity import NUMBER, VOLUME
from serials.prediction.statements import read_statement

from . import covers
from .check_in import NO_DETAILS, Details
from .claim_dates import save_pieces
from .covers import Cover
from .desk_actions import undoable
from .expecting import expect_issues, predict_past_the_end
from .losses import put_back
from .naming import joined_levels, pass_the_number_on, rename_issue, report_issue, settle_issue, store_issue
from .owing import drop_already_held, piece_for
from .patterns import current_pattern
from .receiving import already_received, receive_pieces, undo_receipts
from .records import PIECES
from .sequences import numbers_in, sequence_from
from .stored_issues import TitleIssues, predictor_of

__all__ = [
    "expect_typed",
    "joined_levels",
    "mark_damaged",
    "mark_not_published",
    "receive_double",
    "receive_numbered",
    "receive_renumbered",
    "receive_special",
    "receive_typed",
    "record_duplicate",
    "report_issue",
    "settle_issue",
    "typed_issue",
]


def _fresh(piece: Piece) -> Piece:
    return lock(PIECES, [piece.pk])[0]


def _receive(
    action: DeskAction,
    issue: Issue,
    acknowledged: bool,
    barcode: str = "",
    others: Sequence[Subscription] = (),
    details: Details = NO_DETAILS,
) -> None:
    """For the action's own subscription, and for the other copies that came with it."""
    pieces = lock(PIECES, [piece_for(subscription, issue).pk for subscription in (action.subscription, *others)])
    pieces.sort(key=lambda piece: piece.subscription_id != action.subscription_id)
    if len(pieces) == 1 and pieces[0].state == State.RECEIVED and pieces[0].lost:
        put_back(pieces[0])
        return
    received = receive_pieces(
        [piece.pk for piece in pieces], acknowledged, barcode, details.day, details.note, details.routed
    )
    details.check_against(received)
    action.received = [piece.pk for piece in received]
    if not issue.predicted:
        drop_already_held([action.subscription_id])
    elif not issue.cover_date:
        _miss_earlier_ones(action.subscription, issue)


def _miss_earlier_ones(subscription: Subscription, issue: Issue) -> None:
    """An irregular title's issue is overdue once a later one has come."""
    earlier = PIECES.filter(subscription=subscription, issue__kind=issue.kind, issue__sort_key__lt=issue.sort_key)
    missed = list(earlier.filter(state=State.EXPECTED, expected_date=None, issue__predicted=True))
    for piece in missed:
        piece.expected_date = timezone.localdate()
    save_pieces(missed, ["expected_date"])


@needs(Role.RECEIVING)
def mark_not_published(piece: Piece, note: str = "", number_unused: bool = False) -> DeskAction:
    """With `number_unused`, the next issue takes its number. That can also be said afterwards."""
    with undoable(piece.subscription) as action:
        issue = _fresh(piece).issue
        if issue.fate and not (number_unused and issue.fate == State.NOT_PUBLISHED):
            raise Refusal(_("{issue} is no longer expected.").format(issue=issue))
        action.summary = _("Marked {issue} as not published").format(issue=issue)
        settle_issue(issue, State.NOT_PUBLISHED)
        if number_unused:
            action.summary = _("{issue} was not published, and the next issue takes its number").format(issue=issue)
            pass_the_number_on(issue)
        report_issue(issue, action.summary, note)
    return action


def issues_following(issue: Issue, count: int) -> list[Issue]:
    """The next predicted issues. Those that are not stored yet have no key."""
    stored = TitleIssues(issue.title_id, issue.kind)
    pattern = issue.pattern
    following = [other for other in stored.after(issue) if other.predicted and other.fate != State.NOT_PUBLISHED]
    following = following[:count]
    last = Predicted(pattern.last_levels, pattern.last_date)
    while len(following) < count and pattern.current and predictor_of(pattern) and not pattern.ends:
        last = sequence_from(pattern, last, skip_first=True)[0]
        following.append(Issue(levels=last.levels, cover_date=last.date, label=pattern.label_for(last.levels)))
    return following


def _stored_following(issue: Issue, count: int) -> list[Issue]:
    following = issues_following(issue, count)
    pattern = issue.pattern
    if len(following) < count:
        message = _("No issue is predicted after {issue}. Type the double issue's numbers instead.")
        raise Refusal(message.format(issue=issue))
    for place, later in enumerate(following):
        if not later.pk:
            following[place] = store_issue(pattern, Predicted(later.levels, later.cover_date), predicted=True)
            pattern.last_levels = later.levels
            pattern.last_date = later.cover_date
            pattern.save()
    return following


@needs(Role.RECEIVING)
def receive_double(
    piece: Piece,
    acknowledged: bool = False,
    barcode: str = "",
    others: Sequence[Piece] = (),
    count: int = 2,
    one_number: bool = False,
    details: Details = NO_DETAILS,
) -> DeskAction:
    """This issue and the next came as one, or `count` issues did. With `one_number`, only their dates are joined."""
    with undoable(piece.subscription) as action:
        issue = _fresh(piece).issue
        following = _stored_following(issue, count - 1)
        was = issue.label
        levels = joined_levels(issue.pattern, issue.levels, following[-1].levels)
        if one_number and (numbers := numbers_in(issue.pattern, issue.levels)):
            _refuse_if_any_came(following)
            rename_issue(issue, levels | numbers)
        else:
            rename_issue(issue, levels, absorbed=following)
        message = _("{first} and {last} came as one issue") if count == 2 else _("{first} to {last} came as one issue")
        report_issue(issue, message.format(first=was, last=following[-1]))
        _receive(action, issue, acknowledged, barcode, [other.subscription for other in others], details)
        summary = _("Received the double issue {issue}") if count == 2 else _("Received the joined issue {issue}")
        action.summary = summary.format(issue=issue)
    return action


def _refuse_if_any_came(issues: Sequence[Issue]) -> None:
    if came := next((piece for piece in PIECES.filter(issue__in=issues) if piece.seen), None):
        message = _("{issue} has come in for {copy}, so it was published on its own.")
        raise Refusal(message.format(issue=came, copy=came.subscription.copy_name))


@needs(Role.RECEIVING)
def receive_numbered(
    piece: Piece,
    levels: Levels,
    acknowledged: bool = False,
    barcode: str = "",
    ask: Ask = nobody_to_ask,
    others: Sequence[Piece] = (),
    details: Details = NO_DETAILS,
) -> DeskAction:
    """The cover is not the one that was offered. Levels that are left out are as predicted."""
    predict_past_the_end(piece.issue.title_id, piece.issue.kind)
    with undoable(piece.subscription) as action:
        offered = _fresh(piece).issue
        before = _names(offered.title_id)
        issue = Cover(piece.subscription, offered.pattern, offered.levels | levels, ask, offered).issue()
        _refuse_a_second_copy(piece.subscription, issue)
        _ask_if_early(piece.subscription, issue, ask)
        _report_new_names(issue, before)
        _receive(action, issue, acknowledged, barcode, [other.subscription for other in others], details)
        action.summary = _("Received {issue}").format(issue=issue)
        still_out = Piece.objects.filter(pk=piece.pk, state=State.EXPECTED, issue__sort_key__lt=issue.sort_key)
        if missing := still_out.select_related("issue").first():
            action.summary = _("Received {issue}; {other} is missing").format(issue=issue, other=missing)
        elif _later_names_changed(issue, before):
            action.summary = _("Received {issue} and renumbered what follows").format(issue=issue)
    return action


@needs(Role.RECEIVING)
def receive_renumbered(piece: Piece, numbers: Levels, acknowledged: bool = False, barcode: str = "") -> DeskAction:
    """For scripts. The numbers are a later issue's if that one is out; otherwise the numbering has jumped."""
    pattern = piece.issue.pattern
    if not (piece.issue.predicted and pattern.predicts and pattern.current):
        message = _("{issue} does not belong to the present pattern. Correct the issue instead.")
        raise Refusal(message.format(issue=piece))
    stored = TitleIssues(pattern.title_id, pattern.kind)
    named = stored.register.same_issues(stored.describe(pattern, numbers_in(pattern, piece.issue.levels | numbers)))
    is_out = any((found.item.cover_date or date.min) <= timezone.localdate() for found in named)

    def ask(question: Question) -> str:
        return covers.RENUMBERED if covers.RENUMBERED in question.choices and not is_out else question.unattended

    return receive_numbered(piece, numbers, acknowledged, barcode, ask)


def _refuse_a_second_copy(subscription: Subscription, issue: Issue) -> None:
    held = PIECES.filter(subscription=subscription, issue=issue, state=State.RECEIVED).first()
    if held and not held.lost:
        advice = _("If the publisher has used the number twice, choose that.")
        raise Refusal(f"{already_received(held)} {advice}")


def _names(title_id: int) -> dict[int, str]:
    return dict(Issue.objects.filter(title=title_id).values_list("pk", "label"))


def _later_names_changed(issue: Issue, before: dict[int, str]) -> bool:
    return any(before.get(pk, label) != label for pk, label in _names(issue.title_id).items() if pk != issue.pk)


def _report_new_names(issue: Issue, before: dict[int, str]) -> None:
    was = before.get(issue.pk, issue.label)
    if _later_names_changed(issue, before):
        report_issue(issue, _("{old} came as {new}; later issues are renumbered").format(old=was, new=issue))
    elif was != issue.label:
        report_issue(issue, _("{old} came as {new}").format(old=was, new=issue))
    elif issue.pk not in before and issue.predicted:
        report_issue(issue, _("{issue} has come out, though it was not predicted").format(issue=issue))


def typed_issue(subscription: Subscription, kind: str, levels: Levels, ask: Ask = nobody_to_ask) -> Issue:
    """The stored issue with these numbers and dates, made if it is new."""
    before = _names(subscription.title_id)
    issue = Cover(subscription, current_pattern(subscription.title_id, kind), levels, ask).issue()
    _report_new_names(issue, before)
    return issue


@needs(Role.RECEIVING)
def receive_typed(
    subscription: Subscription,
    kind: str,
    levels: Levels,
    acknowledged: bool = False,
    barcode: str = "",
    ask: Ask = nobody_to_ask,
    others: Sequence[Subscription] = (),
    details: Details = NO_DETAILS,
) -> DeskAction:
    """For a title with no pattern, a back issue, or any issue that the desk does not offer.

    Those of the other copies that have the issue already are passed over.
    """
    predict_past_the_end(subscription.title_id, kind)
    with undoable(subscription) as action:
        issue = typed_issue(subscription, kind, levels, ask)
        _ask_if_early(subscription, issue, ask)
        have_it = set(issue.pieces.filter(state=State.RECEIVED).values_list("subscription", flat=True))
        lacking = [other for other in others if other.pk not in have_it]
        _receive(action, issue, acknowledged, barcode, lacking, details)
        summary = _("Received {count} copies of {issue}") if lacking else _("Received {issue}")
        action.summary = summary.format(issue=issue, count=len(lacking) + 1)
    return action


def _ask_if_early(subscription: Subscription, issue: Issue, ask: Ask) -> None:
    if subscription.is_months_early(issue):
        message = _("{issue} is dated {days} days from now. Is that what the cover says?")
        choices = {"no": _("No. Let me correct it."), "yes": _("Yes. Receive it.")}
        days = ((issue.cover_date or date.min) - timezone.localdate()).days
        if ask(Question(message.format(issue=issue, days=days), choices, unattended="yes")) == "no":
            raise Refusal(_("Nothing was received. Type the cover's number and date again."))


@needs(Role.RECEIVING)
def expect_typed(
    subscription: Subscription, kind: str, levels: Levels, expected: date, ask: Ask = nobody_to_ask
) -> DeskAction:
    """For an issue that is known to be out and was never predicted, so that it can be claimed."""
    predict_past_the_end(subscription.title_id, kind)
    with undoable(subscription) as action:
        piece = lock(PIECES, [piece_for(subscription, typed_issue(subscription, kind, levels, ask)).pk])[0]
        if piece.state not in RECEIVABLE or piece.lost:
            raise Refusal(_("{issue} is marked “{state}”.").format(issue=piece, state=piece.standing[1]))
        piece.state = State.EXPECTED
        piece.expected_date = expected
        save_pieces([piece], ["state", "expected_date"])
        action.summary = _("Now expecting {issue}").format(issue=piece)
        announce(signals.issues_modified, [Described(subscription, what=action.summary)])
    return action


@needs(Role.RECEIVING)
def receive_special(
    subscription: Subscription,
    kind: str,
    name: str,
    acknowledged: bool = False,
    barcode: str = "",
    details: Details = NO_DETAILS,
) -> DeskAction:
    """An issue outside the numbering. A copy that comes within half a year under the same name is the same issue."""
    with undoable(subscription) as action:
        pattern = current_pattern(subscription.title_id, kind)
        today = timezone.localdate()
        _refuse_a_numbered_name(subscription, kind, name)
        specials = Issue.objects.filter(title=subscription.title_id, kind=kind, special=True)
        recent = specials.filter(Q(cover_date__year=today.year) | Q(cover_date__gte=today - timedelta(183)))
        same = next(
            (known for known in recent if fold(known.label) == fold(name) and (fold(name) or known.label == name)), None
        )
        issue = same or store_issue(pattern, Predicted({}, today), label=name, special=True)
        _receive(action, issue, acknowledged, barcode, details=details)
        action.summary = _("Received the special issue {issue}").format(issue=issue)
    return action


def _refuse_a_numbered_name(subscription: Subscription, kind: str, name: str) -> None:
    stored = TitleIssues(subscription.title_id, kind)
    named = [issue for issue in stored.live if fold(issue.label) == fold(name)]
    for stretch in read_statement(name):
        if stretch.first == stretch.last and stretch.first.numbers.places[:2] == (VOLUME, NUMBER):
            named += [found.item for found in stored.register.same_issues(stretch.first)]
    if named:
        raise Refusal(_("That is the name of {issue}. Receive it as that issue.").format(issue=named[0]), "name")


@needs(Role.RECEIVING)
def record_duplicate(piece: Piece) -> DeskAction:
    with undoable(piece.subscription, piece.issue.sort_key) as action:
        piece = _fresh(piece)
        if piece.state != State.RECEIVED:
            raise Refusal(_("{issue} has not been received, so this is no duplicate.").format(issue=piece))
        piece.duplicates += 1
        piece.save(update_fields=["duplicates"])
        action.summary = _("Noted a duplicate of {issue}").format(issue=piece)
        announce(signals.issues_modified, [Described(piece.subscription, what=action.summary)])
    return action


@needs(Role.RECEIVING)
def mark_damaged(piece: Piece, note: str = "") -> DeskAction:
    """The copy is not held, and is due for claiming at once."""
    with undoable(piece.subscription, piece.issue.sort_key) as action:
        piece = _fresh(piece)
        if piece.lost:
            raise Refusal(_("{issue} is marked as missing. Say first that it is back.").format(issue=piece))
        if piece.state == State.RECEIVED:
            piece = undo_receipts([piece.pk], damaged=True)[0]
        if not piece.receivable:
            raise Refusal(_("{issue} is no longer expected.").format(issue=piece))
        piece.state = State.DAMAGED
        piece.damaged_date = timezone.localdate()
        piece.promised_date = None
        piece.note = f"{piece.note}\n{note}".strip()
        save_pieces([piece], ["state", "damaged_date", "promised_date", "note"])
        if piece.issue.predicted and not piece.issue.cover_date:
            expect_issues([piece.issue.title_id])
        action.summary = _("Marked {issue} as damaged").format(issue=piece)
        announce(signals.issues_modified, [Described(piece.subscription, note, what=action.summary)])
    return action
