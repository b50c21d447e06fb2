"""When what arrives is not what was predicted. Each is one action, and can be undone."""

from collections.abc import Sequence
from datetime import date

from django.utils import timezone
from django.utils.translation import gettext as _

from core.access import lock
from core.errors import Refusal
from core.events import Event, announce
from serials import signals
from serials.models import DeskAction, Issue, Pattern, Piece, State, Subscription
from serials.models.pieces import RECEIVABLE
from serials.prediction import Levels, Predicted
from serials.prediction.labels import date_on_cover
from serials.prediction.subfields import ends_of

from .claim_dates import save_pieces
from .expecting import expect_issues, issues_named, sort_key_for
from .patterns import current_pattern, lay_out, sequence_from
from .receiving import already_received, receive_pieces, undo_receipts
from .records import PIECES, SUBSCRIPTIONS
from .undo import undoable


def report_issue(issue: Issue, what: str, note: str = "") -> None:
    copies = SUBSCRIPTIONS.filter(pieces__issue=issue)
    announce(signals.issues_modified, [Event(subscription, note, what=what) for subscription in copies])


def _fresh(piece: Piece) -> Piece:
    return lock(PIECES, [piece.pk])[0]


def _receive(action: DeskAction, piece_ids: Sequence[int], acknowledged: bool, barcode: str = "") -> None:
    action.received = [piece.pk for piece in receive_pieces(piece_ids, acknowledged, barcode)]


def settle_issue(issue: Issue, fate: str) -> None:
    """No copy of this issue will come."""
    copies = list(PIECES.filter(issue=issue).order_by("pk").select_for_update(of=["self"], no_key=True))
    if held := next((piece for piece in copies if piece.state in (State.RECEIVED, State.DAMAGED)), None):
        message = _("{issue} has come in for {copy}, so it was published on its own.")
        raise Refusal(message.format(issue=issue, copy=held.subscription.copy_name))
    issue.fate = fate
    issue.save(update_fields=["fate"])
    for piece in copies:
        piece.state = fate
    save_pieces(copies, ["state"])
    if issue.predicted and not issue.cover_date:
        expect_issues([issue.title_id])


def mark_not_published(piece: Piece, note: str = "") -> DeskAction:
    with undoable(piece.subscription, piece.issue.sort_key) as action:
        issue = _fresh(piece).issue
        if issue.fate:
            raise Refusal(_("{issue} is no longer expected.").format(issue=issue))
        settle_issue(issue, State.NOT_PUBLISHED)
        action.summary = _("Marked {issue} as not published").format(issue=issue)
        report_issue(issue, action.summary, note)
    return action


def joined_levels(pattern: Pattern, first: Levels, second: Levels) -> Levels:
    ends = {code: (ends_of(value)[0], ends_of(second.get(code, value))[1]) for code, value in first.items()}
    return {code: start if start == end else f"{start}/{end}" for code, (start, end) in ends.items()}


def _following(issue: Issue) -> Issue:
    later = Issue.objects.filter(title=issue.title_id, kind=issue.kind, special=False, sort_key__gt=issue.sort_key)
    if found := later.exclude(fate=State.COMBINED).order_by("sort_key").first():
        return found
    pattern = issue.pattern
    if not (pattern.predicts and pattern.current):
        raise Refusal(
            _("No issue is predicted after {issue}. Type the double issue's numbers instead.").format(issue=issue)
        )
    coming = sequence_from(pattern, Predicted(pattern.last_levels, pattern.last_date), skip_first=True)[0]
    pattern.last_levels, pattern.last_date = coming.levels, coming.date
    pattern.save()
    return _store(pattern, coming, predicted=True)


def receive_double(piece: Piece, acknowledged: bool = False, barcode: str = "") -> DeskAction:
    """This issue and the next came as one."""
    with undoable(piece.subscription, piece.issue.sort_key) as action:
        issue = _fresh(piece).issue
        second, was = _following(issue), issue.label
        settle_issue(second, State.COMBINED)
        issue.levels = joined_levels(issue.pattern, issue.levels, second.levels)
        issue.label = issue.pattern.label_for(issue.levels)
        issue.save()
        report_issue(issue, _("{first} and {second} came as one issue").format(first=was, second=second))
        _receive(action, [piece.pk], acknowledged, barcode)
        action.summary = _("Received the double issue {issue}").format(issue=issue)
    return action


def receive_renumbered(piece: Piece, numbers: Levels, acknowledged: bool = False, barcode: str = "") -> DeskAction:
    """The issue came with other numbers, and those after it count on from them."""
    with undoable(piece.subscription, piece.issue.sort_key[:8]) as action:
        issue = _fresh(piece).issue
        pattern, was = issue.pattern, issue.label
        if not (issue.predicted and pattern.predicts and pattern.current):
            raise Refusal(
                _("{issue} does not belong to the present pattern. Correct the issue instead.").format(issue=issue)
            )
        later = Issue.objects.filter(title=issue.title_id, kind=issue.kind, special=False, sort_key__gt=issue.sort_key)
        _refuse_a_repeat(piece, numbers)
        sequence = sequence_from(pattern, Predicted({**issue.levels, **numbers}, issue.cover_date))
        lay_out(pattern, sequence, [issue, *later.order_by("sort_key")], first=issue)
        report_issue(issue, _("{old} came as {new}; later issues are renumbered").format(old=was, new=issue))
        _receive(action, [piece.pk], acknowledged, barcode)
        action.summary = _("Received {issue} and renumbered what follows").format(issue=issue)
    return action


def _refuse_a_repeat(piece: Piece, numbers: Levels) -> None:
    issue = piece.issue
    year = {
        level.code: issue.levels[level.code] for level in issue.pattern.captions.dates[:1] if level.code in issue.levels
    }
    twins = issues_named(issue.title_id, issue.kind, numbers | year).exclude(pk=issue.pk)
    if twin := PIECES.filter(subscription=piece.subscription_id, issue__in=twins, state=State.RECEIVED).first():
        advice = _("If the publisher has used the number twice, receive this issue as predicted and then correct it.")
        raise Refusal(f"{already_received(twin)} {advice}")


def _store(pattern: Pattern, issue: Predicted, **rest: object) -> Issue:
    if not pattern.pk:
        pattern.save()
    values = {"label": pattern.label_for(issue.levels), "sort_key": sort_key_for(pattern, issue), **rest}
    return Issue.objects.create(
        title_id=pattern.title_id,
        kind=pattern.kind,
        pattern=pattern,
        levels=issue.levels,
        cover_date=issue.date,
        **values,
    )


def _piece_of(subscription: Subscription, issue: Issue) -> int:
    return Piece.objects.get_or_create(
        subscription=subscription, issue=issue, defaults={"state": issue.fate or State.EXPECTED}
    )[0].pk


def typed_issue(subscription: Subscription, kind: str, levels: Levels) -> Issue:
    """The stored issue with these numbers and dates, made if it is new."""
    pattern = current_pattern(subscription.title_id, kind)
    if not levels:
        raise Refusal(_("Type the issue's number or date."))
    named = list(issues_named(subscription.title_id, kind, levels))
    # With its date left out, an issue is still known by its numbers, if they fit only one.
    numbered = pattern.captions.numbers and all(level.code in levels for level in pattern.captions.numbers)
    same = next((one for one in named if one.levels == levels), named[0] if numbered and len(named) == 1 else None)
    if not same and numbered:
        numbers = {level.code: levels[level.code] for level in pattern.captions.numbers}
        same = issues_named(subscription.title_id, kind, numbers).filter(cover_date=None).first()
    return same or _store(pattern, Predicted(levels, date_on_cover(pattern.captions, levels, pattern.conventions)))


def receive_typed(
    subscription: Subscription, kind: str, levels: Levels, acknowledged: bool = False, barcode: str = ""
) -> DeskAction:
    """For a title with no pattern, or a back issue."""
    with undoable(subscription) as action:
        issue = typed_issue(subscription, kind, levels)
        _receive(action, [_piece_of(subscription, issue)], acknowledged, barcode)
        action.summary = _("Received {issue}").format(issue=issue)
    return action


def expect_typed(subscription: Subscription, kind: str, levels: Levels, expected: date) -> DeskAction:
    """For an issue that is known to be out and was never predicted, so that it can be claimed."""
    with undoable(subscription) as action:
        piece = lock(PIECES, [_piece_of(subscription, typed_issue(subscription, kind, levels))])[0]
        if piece.state not in RECEIVABLE:
            raise Refusal(_("{issue} is marked “{state}”.").format(issue=piece, state=piece.get_state_display()))
        piece.state, piece.expected_date = State.EXPECTED, expected
        save_pieces([piece], ["state", "expected_date"])
        action.summary = _("Now expecting {issue}").format(issue=piece)
        announce(signals.issues_modified, [Event(subscription, what=action.summary)])
    return action


def receive_special(
    subscription: Subscription, kind: str, name: str, acknowledged: bool = False, barcode: str = ""
) -> DeskAction:
    """An issue outside the numbering. A second copy of it joins the first."""
    with undoable(subscription) as action:
        pattern, today = current_pattern(subscription.title_id, kind), timezone.localdate()
        same = Issue.objects.filter(
            title=subscription.title_id, kind=kind, special=True, label=name, cover_date__year=today.year
        )
        issue = same.first() or _store(pattern, Predicted({}, today), label=name, special=True)
        _receive(action, [_piece_of(subscription, issue)], acknowledged, barcode)
        action.summary = _("Received the special issue {issue}").format(issue=issue)
    return action


def record_duplicate(piece: Piece) -> DeskAction:
    with undoable(piece.subscription, piece.issue.sort_key) as action:
        piece = _fresh(piece)
        if piece.state != State.RECEIVED:
            raise Refusal(_("{issue} has not been received, so this is no duplicate.").format(issue=piece))
        piece.duplicates += 1
        piece.save(update_fields=["duplicates"])
        action.summary = _("Noted a duplicate of {issue}").format(issue=piece)
        announce(signals.issues_modified, [Event(piece.subscription, what=action.summary)])
    return action


def mark_damaged(piece: Piece, note: str = "") -> DeskAction:
    """The copy is not held, and is due for claiming at once."""
    with undoable(piece.subscription, piece.issue.sort_key) as action:
        piece = _fresh(piece)
        if piece.state == State.RECEIVED:
            piece = undo_receipts([piece.pk], damaged=True)[0]
        if not piece.receivable:
            raise Refusal(_("{issue} is no longer expected.").format(issue=piece))
        piece.state, piece.damaged_date, piece.promised_date = State.DAMAGED, timezone.localdate(), None
        save_pieces([piece], ["state", "damaged_date", "promised_date"])
        if piece.issue.predicted and not piece.issue.cover_date:
            expect_issues([piece.issue.title_id])
        action.summary = _("Marked {issue} as damaged").format(issue=piece)
        announce(signals.issues_modified, [Event(piece.subscription, note, what=action.summary)])
    return action
