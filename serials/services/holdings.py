"""Holdings statements, worked out from receipts each time so that they cannot fall out of step."""

import re
from collections import defaultdict
from collections.abc import Sequence

from serials.earlier_holdings import holdings_lines
from serials.models import Issue, Kind, Pattern, Piece, State, Subscription
from serials.models.pieces import ProcessStatus
from serials.prediction.continuity import Listed, holdings_from
from serials.prediction.holdings import Shelf, statement_of
from serials.prediction.identity import NUMBER, Match
from serials.prediction.register import Register
from serials.prediction.statements import read_statement

from .already_held import is_stated, stretches_of
from .stored_issues import conventions_of, description_of


def _shelves(subscription: Subscription, public: bool) -> dict[int, Shelf | None]:
    """By issue. None stands for a piece that is no longer expected."""
    shelves: dict[int, Shelf | None] = {}
    rows = Piece.objects.filter(subscription=subscription).values_list("issue", "state", "process_status", "public")
    for issue_id, state, status, is_public in rows:
        if state == State.RECEIVED and status != ProcessStatus.MISSING and (is_public or not public):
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


class _Statement:
    """The part of a statement that comes from the card, for one kind of issue."""

    def __init__(self, subscription: Subscription, issues: Sequence[Issue], shelves: dict[int, Shelf | None]) -> None:
        self.subscription, self.shelves = subscription, shelves
        self.issues = [issue for issue in issues if not issue.special and _shelf_of(issue, shelves)]
        current = next((issue.pattern for issue in reversed(self.issues) if issue.pattern.current), None)
        conventions = conventions_of(current)
        self.descriptions = {issue.pk: description_of(issue, conventions) for issue in self.issues}
        pattern = current or (self.issues[-1].pattern if self.issues else None)
        self.stretches = stretches_of(subscription, pattern, conventions) if pattern else []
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

    def text(self) -> str:
        own = [issue for issue in self.issues if not self._in_the_text(issue) and not self._in_another_item(issue)]
        prefix = own[0].pattern.label_for({}) if own else ""
        return statement_of(holdings_from([self._listed(issue) for issue in own], prefix))

    def runs_on_from_the_text(self) -> bool:
        """Whether the card begins with a receipt that follows the earlier holdings directly."""
        own = [issue for issue in self.issues if issue.pk in self.shelves and not self._in_the_text(issue)]
        if not own or not self.stretches or self.shelves[own[0].pk] is not Shelf.HELD:
            return False
        end, first = self.stretches[-1].last, self.descriptions[own[0].pk].numbers
        if not end:
            return True
        if NUMBER not in first.places or end.numbers.places != first.places:
            return False
        return first.first == (*end.numbers.last[:-1], end.numbers.last[-1] + 1)

    def lacking_from_the_text(self) -> list[str]:
        """The card knows better than the earlier holdings where an issue has gone missing."""
        pieces = Piece.objects.filter(subscription=self.subscription, process_status=ProcessStatus.MISSING)
        lost = set(pieces.values_list("issue", flat=True)) if self.stretches else set()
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


def _joined(earlier: str, own: str, unbroken: bool) -> str:
    if not earlier or not own:
        return earlier.rstrip(";") or own
    last_part = re.split("[,;]", earlier)[-1]
    if unbroken and len(read_statement(last_part)) == 1 and not re.search(r"<|\([^)]*-", last_part):
        start = earlier.removesuffix(last_part) + last_part.partition("-")[0]
        first_run = re.split("[,;]", own)[0]
        return f"{start}-{first_run.rpartition('-')[2]}{own.removeprefix(first_run)}"
    return earlier + own if earlier.endswith(";") else f"{earlier},{own}"


def holdings_of(subscription: Subscription, public: bool = False) -> dict[str, str]:
    """A statement for each kind that is held."""
    shelves = _shelves(subscription, public)
    patterns = Pattern.objects.filter(title=subscription.title_id).in_bulk()
    by_kind = defaultdict(list)
    for issue in Issue.objects.filter(title=subscription.title_id).order_by("sort_key", "pk"):
        issue.pattern = patterns[issue.pattern_id]
        by_kind[issue.kind].append(issue)
    statements = {}
    for kind in Kind.values:
        card = _Statement(subscription, by_kind[kind], shelves)
        earlier = _earlier(subscription, kind)
        if lacking := card.lacking_from_the_text():
            earlier += f" <lacks {', '.join(lacking)}>"
        specials = [f'"{one.label}"' for one in by_kind[kind] if one.special and shelves.get(one.pk) is Shelf.HELD]
        if statement := " + ".join(
            filter(None, (_joined(earlier, card.text(), card.runs_on_from_the_text()), *specials))
        ):
            statements[kind] = statement
    return statements
