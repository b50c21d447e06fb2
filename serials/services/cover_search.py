"""Sets what staff typed from a cover beside a title's stored issues. `covers` decides what follows from that."""

import re
from datetime import date, timedelta
from itertools import islice

from django.utils import timezone
from django.utils.translation import gettext as _

from core.errors import Refusal, Text
from core.questions import Ask, Question
from serials.models import Issue, Pattern, Piece, State, Subscription
from serials.prediction import Levels, PatternError, Predicted
from serials.prediction.identity import VOLUME, Match, Precision, compare, days_apart, numbered_again
from serials.prediction.register import Found
from serials.prediction.values import tidy_levels

from .expecting import expect_afresh
from .naming import store_issue
from .sequences import dates_in
from .stored_issues import TitleIssues, predictor_of

Matches = list[Found[Issue]]

_A_FEW_DAYS = timedelta(3)
_WEEKLY = 52
_MOST_SKIPPED = 60
"""An irregular title's number that is further ahead than this is a new numbering, not a later issue."""


class CoverSearch:
    """`offered` is the issue that staff started from, if any: the one on the desk, or the one being corrected."""

    def __init__(
        self,
        subscription: Subscription,
        pattern: Pattern,
        levels: Levels,
        ask: Ask,
        offered: Issue | None = None,
        correcting: bool = False,
    ) -> None:
        self.subscription = subscription
        self.pattern = pattern
        self.ask = ask
        self.correcting = correcting
        self.levels = tidy_levels(pattern.captions, levels, offered.levels if offered else pattern.last_levels)
        self.offered_key = offered.pk if offered else None
        dates = dates_in(pattern, self.levels)
        self.date_is_typed = bool(dates)
        if offered and self.levels:  # its boxes were filled in, so a date that is left as it was says nothing
            own = tidy_levels(pattern.captions, dates_in(pattern, offered.levels))
            self.date_is_typed = bool(dates) and dates != own
            self.levels = self.levels if dates else own | self.levels
        self.label = pattern.label_for(self.levels)
        self.read_stored()
        self._check_what_was_typed()

    def read_stored(self) -> None:
        self.stored = TitleIssues(self.pattern.title_id, self.pattern.kind)
        self.description = self.stored.describe(self.pattern, self.levels)
        self.offered = self.stored.get(self.offered_key) if self.offered_key else None

    def _check_what_was_typed(self) -> None:
        if not self.levels:
            raise Refusal(_("Type the issue's number or date."))
        if scanned := next((value for value in self.levels.values() if re.search(r"\d{10}", value)), None):
            raise Refusal(_("“{text}” looks like a barcode. Type the number from the cover.").format(text=scanned))
        period = self.description.period
        # Words such as Michaelmas may stand on a cover; 31 June may not.
        if period and re.fullmatch(r"[\d/]+( [\d/]+)*", period.words):
            raise Refusal(_("{cover} is not a date in the calendar.").format(cover=self.label))

    def matches(self) -> Matches:
        """The stored issues that have its numbers, in order."""
        register = self.stored.register
        cover = self.description
        related = [found for found in register.related(cover) if found.match.is_one_issue]
        if cover.numbers.places:
            numbered = [found for found in related if found.description.numbers.places]
            related = numbered or [found for found in related if self._is_certain(found.item)]
        near = [found for found in related if not register.in_another_run(cover, found.description)]
        if not near:
            far = [found for found in related if self._may_be_a_slip(found)]
            near = sorted(far, key=lambda found: days_apart(cover, found.description))[:1]
        near.sort(key=lambda found: found.item.sort_key)
        if whole := [found for found in near if found.match in (Match.SAME, Match.WITHIN)]:
            return [self._choose(whole)]
        return self._parts(near, related)

    def _is_certain(self, issue: Issue) -> bool:
        return issue.stated or issue.pk in self.stored.seen

    def _parts(self, near: Matches, related: Matches) -> Matches:
        """Of a joined issue: one for each number, and the next ones too where a slow title's lie years apart."""
        if not self.description.numbers.places or not near:
            return near
        parts = {found.description.numbers.first: found for found in near}  # of namesakes, the latest
        for found in sorted(related, key=lambda found: found.item.sort_key):
            if found.item.predicted and found.item.sort_key > near[0].item.sort_key:
                parts.setdefault(found.description.numbers.first, found)
        return [parts[numbers] for numbers in sorted(parts)]

    def _may_be_a_slip(self, found: Found[Issue]) -> bool:
        """The date may be mistyped. Numbers with no volume often begin again each year, and that needs no question."""
        if not numbered_again(self.description, found.description):
            return True
        has_a_volume = VOLUME in self.description.numbers.shared_with(found.description.numbers.places)
        return has_a_volume or (found.item.predicted and found.item.pk not in self.stored.seen)

    def _choose(self, namesakes: Matches) -> Found[Issue]:
        """Several issues fit where a number was used twice, or where the volume was left out."""
        if len(namesakes) == 1:
            return namesakes[0]
        dated = [found for found in namesakes if self.dates_agree([found])] or namesakes
        offered = [found for found in dated if found.item == self.offered]
        own = Piece.objects.filter(subscription=self.subscription, state=State.RECEIVED)
        held = set(own.values_list("issue", flat=True))
        fitting = offered or [found for found in dated if found.item.pk not in held] or dated[-1:]
        if len(fitting) == 1:
            return fitting[0]
        today = timezone.localdate()
        fitting.sort(key=lambda found: abs((found.item.cover_date or today) - today))
        choices: dict[str, Text] = {str(found.item.pk): found.item.label for found in fitting[:8]}
        message = _("More than one issue fits {cover}. Which is it?").format(cover=self.label)
        answer = self.ask(Question(message, choices))
        return next(found for found in fitting if str(found.item.pk) == answer)

    def dates_agree(self, matches: Matches) -> bool:
        typed = self.description.period
        first = matches[0].description.period
        last = matches[-1].description.period
        if not typed or not first or not last or first.precision is Precision.GUESS:
            return True
        if typed.precision != first.precision:
            return typed.overlaps(first)
        begins_with_it = first.overlaps(typed) and first.first <= typed.first
        return begins_with_it or (first.first < typed.first and typed.last <= last.last)

    def predict_up_to_it(self) -> bool:
        """An irregular title has one issue predicted at a time, so a later number is not stored yet."""
        predictor = predictor_of(self.pattern)
        if not predictor or predictor.dated or not self.pattern.current:
            return False
        try:
            coming = list(islice(predictor.after(Predicted(self.pattern.last_levels)), _MOST_SKIPPED))
        except PatternError:
            return False
        fits = [compare(self.description, self.stored.describe(self.pattern, predicted.levels)) for predicted in coming]
        last = max((place for place, match in enumerate(fits) if match.is_one_issue), default=None)
        if last is None:
            return False
        for predicted in coming[: last + 1]:
            if not self.stored.register.same_issues(self.stored.describe(self.pattern, predicted.levels)):
                store_issue(self.pattern, predicted, predicted=True)
                self.pattern.last_levels = predicted.levels
                self.pattern.save(update_fields=["last_levels"])
                expect_afresh([self.pattern.title_id])
        self.read_stored()
        return True

    def predicted_in_its_place(self) -> Issue | None:
        """The issue that was predicted where the cover stands, and has not come."""
        if self.offered and (self.correcting or not self.date_is_typed or not self.offered.cover_date):
            return self.offered
        awaited = [issue for issue in self.at_its_date() or self._undated() if issue.pk not in self.stored.seen]
        return awaited[0] if awaited and not awaited[0].fate else None

    def at_its_date(self) -> list[Issue]:
        """The predicted issues of the cover's date, the nearest first. A weekly's may be a few days off."""
        period = self.description.period
        predictor = predictor_of(self.pattern)
        if not period or period.precision < Precision.MONTH:
            return []
        is_slow = predictor is not None and predictor.pattern.per_year <= _WEEKLY
        margin = _A_FEW_DAYS if period.precision is Precision.DAY and is_slow else timedelta()
        near = []
        for issue in self.stored.live:
            own = self.stored.description(issue).period if issue.cover_date and issue.predicted else None
            if own and own.precision >= Precision.MONTH and own.first - margin <= period.first <= own.last + margin:
                near.append(issue)
        return sorted(near, key=lambda issue: abs((issue.cover_date or date.min) - period.first))

    def _undated(self) -> list[Issue]:
        """An irregular title's next issue, if the cover's numbers lie beyond it."""
        last = [issue for issue in self.stored.live if issue.predicted and not issue.cover_date][-1:]
        return [issue for issue in last if self.stored.description(issue).numbers.precedes(self.description.numbers)]
