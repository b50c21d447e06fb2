"""What a copy holds apart from the issues on its card: earlier holdings, and volumes that were entered whole."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from serials.earlier_holdings import holdings_lines
from serials.models import Issue, Pattern, Piece, State, Subscription
from serials.prediction import Conventions
from serials.prediction.identity import Description, Match
from serials.prediction.register import Register
from serials.prediction.statements import Stretch, read_statement

from .stored_issues import conventions_of, description_of


def stretches_of(subscription: Subscription, pattern: Pattern, conventions: Conventions) -> list[Stretch]:
    """Its earlier holdings of the pattern's kind, with those that were never published."""
    lines = [line.text for line in holdings_lines(subscription.earlier_holdings) if line.kind == pattern.kind]
    return read_statement("\n".join(lines), pattern.captions.counted, conventions)


def is_stated(subscription: Subscription, stretches: Iterable[Stretch], issue: Description) -> bool:
    """A summary such as 1990-2026 names a year that is still coming, so that year is not taken as complete."""
    year_is_over = not issue.period or issue.period.first < date(subscription.created.year, 1, 1)
    return any(stretch.covers(issue) and (year_is_over or stretch.ends_at_an_issue) for stretch in stretches)


class AlreadyHeld:
    """Answers for many subscriptions, reading what it needs when it is first asked."""

    def __init__(self, subscription_ids: Iterable[int]) -> None:
        self.subscription_ids = set(subscription_ids)
        self.entered: dict[tuple[int, str], list[Issue]] | None = None
        self.conventions: dict[int, Conventions] = {}
        self.stretches: dict[tuple[int, int], list[Stretch]] = {}
        self.registers: dict[tuple[int, int], Register[Issue]] = {}

    def _entered(self, subscription: Subscription, kind: str) -> list[Issue]:
        if self.entered is None:
            self.entered = defaultdict(list)
            pieces = Piece.objects.filter(
                subscription__in=self.subscription_ids,
                state=State.RECEIVED,
                issue__predicted=False,
                issue__special=False,
            )
            for piece in pieces.select_related("issue").prefetch_related("issue__pattern"):
                self.entered[piece.subscription_id, piece.issue.kind].append(piece.issue)
        return self.entered.get((subscription.pk, kind), [])

    def has_anything(self, subscription: Subscription, kind: str) -> bool:
        return bool(subscription.earlier_holdings or self._entered(subscription, kind))

    def _read(self, subscription: Subscription, pattern: Pattern) -> None:
        if pattern.pk not in self.conventions:
            self.conventions[pattern.pk] = conventions_of(pattern)
        key = (subscription.pk, pattern.pk)
        conventions = self.conventions[pattern.pk]
        self.stretches[key] = stretches_of(subscription, pattern, conventions)
        self.registers[key] = Register[Issue]()
        for issue in self._entered(subscription, pattern.kind):
            self.registers[key].add(issue, description_of(issue, conventions))

    def covers(self, subscription: Subscription, issue: Issue) -> bool:
        if issue.special or not self.has_anything(subscription, issue.kind):
            return False
        key = (subscription.pk, issue.pattern_id)
        if key not in self.registers:
            self._read(subscription, issue.pattern)
        description = description_of(issue, self.conventions[issue.pattern_id])
        register = self.registers[key]
        for found in register.related(description):
            inside = found.match in (Match.PART_OF, Match.WITHIN)
            if inside and not register.in_another_run(description, found.description):
                return True
        return is_stated(subscription, self.stretches[key], description)
