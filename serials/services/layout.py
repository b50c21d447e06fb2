"""Makes the stored issues agree with a new sequence. What has come in, or was named by staff, keeps its name."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from datetime import date

from django.utils.translation import gettext as _

from core.bulk import save_records
from core.events import Described, announce
from serials import signals
from serials.models import Issue, Pattern, Piece, State
from serials.prediction import Predicted
from serials.prediction.identity import Match, compare, dates_agree

from .expecting import expect_afresh, sort_key_for
from .known_issues import KnownIssues, adopt
from .owing import drop_pieces, follow_issues, locked
from .records import MANY_PIECES, SUBSCRIPTIONS
from .sequences import dates_in, is_a_skipped_date, numbers_in
from .stored_issues import TitleIssues
from .title_line import former_title


class Layout:
    """Use it in this order: pair, write, withdraw, finish."""

    def __init__(
        self,
        pattern: Pattern,
        sequence: Sequence[Predicted],
        replaced: Sequence[Issue],
        stored: TitleIssues,
        repeats: bool = False,
        overrule: bool = False,
    ) -> None:
        """With `repeats`, the sequence uses earlier numbers again. With `overrule`, only a cover fixes a name."""
        self.pattern = pattern
        self.sequence = list(sequence)
        self.stored = stored
        self.repeats = repeats
        self.replaced = list(replaced)
        self.open = [issue for issue in replaced if self._is_open(issue, overrule)]
        self.standing: dict[int, Issue] = {}
        """By place in the sequence, an issue that stays as it is."""
        self.pairs: dict[int, Issue] = {}
        """By place in the sequence, an issue that takes the new name."""
        self.left_out: set[int] = set()

    def _is_open(self, issue: Issue, overrule: bool = False) -> bool:
        if issue.pk in self.stored.seen:
            return False
        return (overrule and issue.predicted) or not issue.stated

    def pair(self, by_numbers: bool | None = None) -> None:
        """Claims and notes follow an issue's number, unless it is the numbering that changes."""
        open_keys = {issue.pk for issue in self.open}
        others = [issue for issue in self.stored.live if issue.pk not in open_keys]
        known = KnownIssues(others, self.stored.conventions)
        if self.repeats and self.sequence and self.sequence[0].date:
            known.register.restarts.append(self.sequence[0].date)
        keeping = [issue for issue in self.replaced if issue.pk not in open_keys]
        self.standing = known.match(self.pattern, self.sequence, by_date=keeping)
        self._take_in_earlier_predictions()
        unpublished = [issue for issue in self.open if issue.fate]
        awaited = [issue for issue in self.open if not issue.fate]
        self._pair_by_date(unpublished)  # the word was that nothing would appear then, under whatever number
        if self._numbering_goes_on(awaited) if by_numbers is None else by_numbers:
            self._pair_by_number(awaited)
        self._pair_by_date(awaited)
        self._pair_by_number(awaited)
        undated = [issue for issue in self.unpaired() if not issue.cover_date and issue.predicted]
        if undated and 0 in self._free_places():
            self.pairs[0] = undated[0]

    def _take_in_earlier_predictions(self) -> None:
        """An earlier prediction that has one of the new numbers, and never came, is that issue at a later date."""
        for place, issue in list(self.standing.items()):
            day = self.sequence[place].date
            earlier = bool(day and issue.cover_date and issue.cover_date < day)
            if earlier and self._is_open(issue) and not issue.fate and issue not in self.pairs.values():
                self.pairs[place] = self.standing.pop(place)

    def _numbering_goes_on(self, awaited: list[Issue]) -> bool:
        if not self.sequence:
            return False
        first = self.stored.describe(self.pattern, self.sequence[0].levels, self.sequence[0].date)
        for issue in awaited:
            description = self.stored.description(issue)
            if compare(first, description) is Match.SAME and dates_agree(first, description):
                return True
        return False

    def _free_places(self) -> list[int]:
        return [place for place in range(len(self.sequence)) if place not in self.standing and place not in self.pairs]

    def _pair(self, issues: list[Issue], find: Callable[[Predicted], list[Issue]]) -> None:
        free = {issue.pk for issue in issues} - {issue.pk for issue in self.pairs.values()}
        for place in self._free_places():
            if issue := next((candidate for candidate in find(self.sequence[place]) if candidate.pk in free), None):
                self.pairs[place] = issue
                free.remove(issue.pk)

    def _pair_by_date(self, issues: list[Issue]) -> None:
        by_date: dict[Hashable, list[Issue]] = defaultdict(list)
        for issue in issues:
            if issue.cover_date:
                by_date[issue.cover_date].append(issue)
        self._pair(issues, lambda predicted: by_date.get(predicted.date, []))

    def _pair_by_number(self, issues: list[Issue]) -> None:
        register = KnownIssues(issues, self.stored.conventions).register

        def find(predicted: Predicted) -> list[Issue]:
            description = self.stored.describe(self.pattern, predicted.levels, predicted.date)
            return [found.item for found in register.same_issues(description)]

        self._pair(issues, find)

    def new(self) -> list[Predicted]:
        return [self.sequence[place] for place in self._free_places()]

    def leave_out_new_before(self, day: date) -> None:
        self.left_out = {place for place in self._free_places() if (self.sequence[place].date or day) < day}

    def unpaired(self) -> list[Issue]:
        """The predictions that the sequence has no place for."""
        paired = {issue.pk for issue in self.pairs.values()}
        return [issue for issue in self.open if issue.pk not in paired and issue.predicted]

    def write(self) -> None:
        pattern = self.pattern
        rewritten = []
        old_dates = {}
        withdrawn = []
        for place, predicted in enumerate(self.sequence):
            if place in self.standing or place in self.left_out:
                continue
            issue = self.pairs.get(place) or Issue(title_id=pattern.title_id, kind=pattern.kind)
            if issue.pk and (issue.cover_date != predicted.date or not issue.predicted):
                old_dates[issue] = issue.cover_date
            if issue.pk and not issue.predicted:
                withdrawn.append(issue.pk)
            issue.pattern = pattern
            issue.predicted = True
            issue.stated = False
            issue.levels = predicted.levels
            issue.cover_date = predicted.date
            issue.label = pattern.label_for(predicted.levels)
            issue.sort_key = sort_key_for(pattern, predicted)
            rewritten.append(issue)
        if self.repeats and rewritten:
            rewritten[0].repeats = True
        save_records(rewritten)
        follow_issues(old_dates, withdrawn)
        adopt([(issue, pattern, self.sequence[place]) for place, issue in self.standing.items()])

    def withdraw(self, issues: list[Issue]) -> None:
        """They are predicted no longer. One with a claim or a note stays, without a number that is now another's."""
        drop_pieces(locked(MANY_PIECES.filter(issue__in=issues)))
        idle = Piece.objects.filter(issue__in=issues, state=State.CANCELLED)
        Piece.objects.filter(pk__in=[piece.pk for piece in idle if not piece.has_history]).delete()
        keys = [issue.pk for issue in issues]
        Issue.objects.filter(pk__in=keys, pieces=None).delete()
        if not Issue.objects.filter(pk__in=keys).update(predicted=False, stated=False):
            return
        stored = TitleIssues(self.pattern.title_id, self.pattern.kind)
        for issue in stored.live:
            if issue.pk in keys and stored.same_issues(issue):
                take_the_numbers_off(issue)

    def finish(self, moves_the_end: bool = True) -> None:
        if self.sequence and moves_the_end:
            self.pattern.last_levels = self.sequence[-1].levels
            self.pattern.last_date = self.sequence[-1].date
            self.pattern.save(update_fields=["last_levels", "last_date"])
        expect_afresh([self.pattern.title_id])
        leave_the_former_title(self.pattern)


def leave_the_former_title(pattern: Pattern) -> None:
    """A number that was awaited under the former title may have come out only under this one."""
    former = former_title(pattern.title_id)
    if not former:
        return
    ours = TitleIssues(pattern.title_id, pattern.kind)
    theirs = TitleIssues(former.pk, pattern.kind)
    moved = [issue for issue in theirs.awaited() if ours.register.same_issues(theirs.description(issue))]
    copies = SUBSCRIPTIONS.filter(title=former)
    for issue in moved:
        what = _("{issue} comes out under the new title").format(issue=issue)
        announce(signals.issues_modified, [Described(subscription, what=what) for subscription in copies])
    Layout(pattern, [], [], ours).withdraw(moved)
    for issue in Issue.objects.filter(pk__in=[issue.pk for issue in moved]):
        take_the_numbers_off(issue)


def take_the_numbers_off(issue: Issue) -> None:
    """What is left is the note that nothing appeared on its date."""
    if is_a_skipped_date(issue) or not numbers_in(issue.pattern, issue.levels):
        return
    issue.levels = dates_in(issue.pattern, issue.levels)
    issue.label = issue.pattern.label_for(issue.levels) if issue.levels else f"[{issue.cover_date or issue.label}]"
    issue.save(update_fields=["levels", "label"])


def lay_out(pattern: Pattern, sequence: Sequence[Predicted], existing: list[Issue], first: Issue | None = None) -> None:
    """`existing` are the issues that the sequence replaces. `first` takes its first name even if it has come."""
    layout = Layout(
        pattern, sequence, [issue for issue in existing if issue != first], TitleIssues(pattern.title_id, pattern.kind)
    )
    if first:
        layout.stored.live = [issue for issue in layout.stored.live if issue != first]
        layout.pairs[0] = first
    layout.pair()
    layout.write()
    layout.withdraw(layout.unpaired())
    layout.finish()
