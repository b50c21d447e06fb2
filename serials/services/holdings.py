"""Holdings statements, worked out from receipts each time so that they cannot fall out of step."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from django.utils import timezone

from serials.earlier_holdings import holdings_lines
from serials.models import Issue, Kind, Pattern, Piece, State, Subscription
from serials.models.pieces import GONE
from serials.prediction.continuity import Listed, holdings_from
from serials.prediction.holdings import Shelf, statement_of
from serials.prediction.identity import NUMBER, Match, Numbers
from serials.prediction.register import Register
from serials.prediction.statements import (
    is_left_open,
    parts_of_statement,
    reaches_past,
    read_statement,
    split_off_lacks,
    with_open_ends,
)

from .already_held import is_stated, stretches_of
from .stored_issues import conventions_of, description_of


class _Row(NamedTuple):
    """What a statement needs to know of a piece."""

    issue_id: int
    state: str
    process_status: str
    public: bool
    expected_date: date | None


def _shelves(rows: Sequence[_Row], public: bool) -> dict[int, Shelf | None]:
    """By issue. None stands for a piece that is no longer expected."""
    shelves: dict[int, Shelf | None] = {}
    for issue_id, state, status, is_public, _expected in rows:
        if state == State.RECEIVED and status not in GONE and (is_public or not public):
            shelves[issue_id] = Shelf.HELD
        elif state == State.NOT_PUBLISHED:
            shelves[issue_id] = Shelf.NOT_PUBLISHED
        else:
            shelves[issue_id] = None if state in (State.CANCELLED, State.COMBINED) else Shelf.LACKING
    return shelves


def _shelf_of(issue: Issue, shelves: dict[int, Shelf | None]) -> Shelf | None:
    """A predicted issue came out whether or not this copy was owed it. None leaves the issue out."""
    if shelf := shelves.get(issue.pk):
        return shelf
    if not issue.predicted or issue.fate == State.COMBINED:
        return None
    return Shelf.NOT_PUBLISHED if issue.fate else Shelf.LACKING


def _follows(before: Numbers, after: Numbers) -> bool:
    if NUMBER not in after.places or before.places != after.places:
        return False
    return after.first == (*before.last[:-1], before.last[-1] + 1)


class _Statement:
    """The part of a statement that comes from the card, for one kind of issue."""

    def __init__(
        self,
        subscription: Subscription,
        issues: Sequence[Issue],
        rows: Sequence[_Row],
        shelves: dict[int, Shelf | None],
    ) -> None:
        self.subscription = subscription
        self.shelves = shelves
        own = {issue.pk for issue in issues}
        self.rows = [row for row in rows if row.issue_id in own]
        self.issues = [issue for issue in issues if not issue.special and _shelf_of(issue, shelves)]
        current = next((issue.pattern for issue in reversed(self.issues) if issue.pattern.current), None)
        conventions = conventions_of(current)
        self.descriptions = {issue.pk: description_of(issue, conventions) for issue in self.issues}
        pattern = current or (self.issues[-1].pattern if self.issues else None)
        self.stretches = []
        if pattern and not subscription.earlier_withdrawn:
            self.stretches = stretches_of(subscription, pattern, conventions)
        self.entered = Register[Issue]()
        for issue in self.issues:
            if not issue.predicted and shelves.get(issue.pk) is Shelf.HELD:
                self.entered.add(issue, self.descriptions[issue.pk])

    def _in_the_text(self, issue: Issue) -> bool:
        return is_stated(self.subscription, self.stretches, self.descriptions[issue.pk])

    def _in_another_item(self, issue: Issue) -> bool:
        """A bound volume holds it, or it is a second item of one issue."""
        description = self.descriptions[issue.pk]
        for found in self.entered.related(description):
            if found.item.pk == issue.pk or self.entered.in_another_run(description, found.description):
                continue
            second = found.match is Match.SAME and found.item.pk < issue.pk and found.description == description
            if found.match in (Match.PART_OF, Match.WITHIN) or (second and not issue.repeats):
                return True
        return False

    def _listed(self, issue: Issue) -> Listed:
        pattern = issue.pattern
        return Listed(
            label=issue.label,
            shelf=_shelf_of(issue, self.shelves) or Shelf.LACKING,
            captions=pattern.captions,
            levels=issue.levels,
            description=self.descriptions[issue.pk],
            schedule=pattern.pk if issue.predicted and issue.cover_date else None,
            leaves_out_numbers="$ype" in pattern.text or "$yoe" in pattern.text,
        )

    def _before_the_text(self, issue: Issue) -> bool:
        description = self.descriptions[issue.pk]
        starts = [stretch.first for stretch in self.stretches]
        if issue.predicted and not all(start.period for start in starts):
            return False  # higher numbers with no date may be an old series
        return bool(starts) and all(reaches_past(start, description) for start in starts)

    def _outside_the_text(self, before: bool) -> list[Issue]:
        outside = [issue for issue in self.issues if not self._in_the_text(issue)]
        return [issue for issue in outside if self._before_the_text(issue) == before]

    def text(self, before: bool = False) -> str:
        """The issues that go after the earlier holdings, or those that go `before` them."""
        own = [issue for issue in self._outside_the_text(before) if not self._in_another_item(issue)]
        prefix = own[0].pattern.label_for({}) if own else ""
        return statement_of(holdings_from([self._listed(issue) for issue in own], prefix))

    def runs_on_from_the_text(self) -> bool:
        """Whether the card begins with a receipt that follows the earlier holdings directly."""
        own = [issue for issue in self._outside_the_text(before=False) if issue.pk in self.shelves]
        if not own or not self.stretches or self.shelves[own[0].pk] is not Shelf.HELD:
            return False
        end = self.stretches[-1].last
        first = self.descriptions[own[0].pk].numbers
        return not end or _follows(end.numbers, first)

    def runs_into_the_text(self) -> bool:
        held = [issue for issue in self._outside_the_text(before=True) if self.shelves.get(issue.pk) is Shelf.HELD]
        return bool(held) and _follows(self.descriptions[held[-1].pk].numbers, self.stretches[0].first.numbers)

    def _is_lacking(self, row: _Row, today: date) -> bool:
        if row.state == State.EXPECTED and row.expected_date and row.expected_date < today:
            return True
        if row.state in (State.DAMAGED, State.UNAVAILABLE, State.REORDERED) or row.process_status in GONE:
            return True
        return row.state == State.RECEIVED and self.shelves[row.issue_id] is Shelf.LACKING  # hidden from the public

    def is_still_coming(self) -> bool:
        """Whether the copy has not stopped, and lacks nothing that should be here by now."""
        today = timezone.localdate()
        is_only_held = self.subscription.status == Subscription.Status.HELD
        if not is_only_held and not self.subscription.expects(None):
            return False
        return not any(self._is_lacking(row, today) for row in self.rows)

    def lacking_from_the_text(self) -> list[str]:
        """The card knows better than the earlier holdings where an issue has gone missing."""
        lost = {row.issue_id for row in self.rows if row.process_status in GONE} if self.stretches else set()
        return [
            issue.label.replace(" (", "(") for issue in self.issues if issue.pk in lost and self._in_the_text(issue)
        ]


def _earlier(subscription: Subscription, kind: str) -> str:
    """Lines are joined as they were typed, but with a break where one says that nothing was published."""
    text = ""
    for line in holdings_lines(subscription.earlier_holdings):
        if line.kind != kind:
            continue
        if line.published:
            text += line.text if not text or text.endswith(";") else f" {line.text}"
        elif text:
            text = text.rstrip(",;") + ";"
    return text.rstrip(",")


def _is_a_plain_range(part: str, as_read: list[str]) -> bool:
    """Only one that is written in the standard way can be given another end."""
    is_as_read = as_read == [part.strip(" .")]
    return is_as_read and len(read_statement(part)) == 1 and not re.search(r"<|\([^)]*-", part)


def _led_by(own: str, earlier: str, unbroken: bool) -> str:
    if not own or not earlier:
        return earlier or own
    first_part = re.split("[,;]", earlier)[0]
    _start, dash, end = first_part.partition("-")
    end_stands_alone = not dash or not end or ":" in end.partition("(")[0]
    if unbroken and end_stands_alone and _is_a_plain_range(first_part, parts_of_statement(earlier)[:1]):
        last_run = re.split("[,;]", own)[-1]
        start = own.removesuffix(last_run) + last_run.partition("-")[0]
        return f"{start}-{end if dash else first_part}{earlier.removeprefix(first_part)}"
    return f"{own},{earlier}"


def _joined(earlier: str, own: str, unbroken: bool) -> str:
    if not earlier or not own:
        return earlier.rstrip(";") or own
    last_part = re.split("[,;]", earlier)[-1]
    if unbroken and _is_a_plain_range(last_part, parts_of_statement(earlier)[-1:]):
        start = earlier.removesuffix(last_part) + last_part.partition("-")[0]
        first_run = re.split("[,;]", own)[0]
        return f"{start}-{first_run.rpartition('-')[2]}{own.removeprefix(first_run)}"
    return earlier + own if earlier.endswith(";") else f"{earlier},{own}"


def _with_the_card(earlier: str, card: _Statement) -> str:
    before = card.text(before=True)
    after = card.text()
    if not before and not after:
        return earlier.rstrip(";")
    # What follows a clause such as “lacks no.9” would be read as lacking too.
    earlier, lacks = split_off_lacks(earlier)
    unbroken = card.runs_on_from_the_text()
    is_one_run = not re.search("[,;]", after)
    if unbroken and is_one_run and is_left_open(earlier) and card.is_still_coming():
        after = ""
    text = _joined(with_open_ends(earlier) if after else earlier, after, unbroken)
    text = _led_by(before, text, card.runs_into_the_text())
    return f"{text}; {lacks.lstrip(',;. ')}" if lacks else text


def _statements(
    subscription: Subscription, issues: Sequence[Issue], rows: Sequence[_Row], public: bool
) -> dict[str, str]:
    shelves = _shelves(rows, public)
    by_kind = defaultdict(list)
    for issue in issues:
        by_kind[issue.kind].append(issue)
    statements = {}
    for kind in Kind.values:
        card = _Statement(subscription, by_kind[kind], rows, shelves)
        earlier = "" if subscription.earlier_withdrawn else _earlier(subscription, kind)
        if lacking := card.lacking_from_the_text():
            earlier += f" <lacks {', '.join(lacking)}>"
        specials = [
            f'"{issue.label}"' for issue in by_kind[kind] if issue.special and shelves.get(issue.pk) is Shelf.HELD
        ]
        if statement := " + ".join(filter(None, (_with_the_card(earlier, card), *specials))):
            statements[kind] = statement
    return statements


def holdings_of_many(subscriptions: Sequence[Subscription], public: bool = False) -> dict[int, dict[str, str]]:
    """By subscription, in three queries."""
    title_ids = {subscription.title_id for subscription in subscriptions}
    patterns = Pattern.objects.filter(title__in=title_ids).in_bulk()
    issues = defaultdict(list)
    for issue in Issue.objects.filter(title__in=title_ids).order_by("sort_key", "pk"):
        issue.pattern = patterns[issue.pattern_id]
        issues[issue.title_id].append(issue)
    rows = defaultdict(list)
    pieces = Piece.objects.filter(subscription__in=subscriptions).values_list("subscription", *_Row._fields)
    for subscription_id, *values in pieces:
        rows[subscription_id].append(_Row(*values))
    return {one.pk: _statements(one, issues[one.title_id], rows[one.pk], public) for one in subscriptions}


def holdings_of(subscription: Subscription, public: bool = False) -> dict[str, str]:
    """A statement for each kind that is held."""
    return holdings_of_many([subscription], public)[subscription.pk]
