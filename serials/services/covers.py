"""Which issue a cover is. The desk and corrections both come here with what staff have typed.

Numbers decide. Where the date says otherwise, staff are asked, and the stored issues are made to agree with the answer.
"""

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

from .counting_on import can_count_on
from .expecting import expect_afresh
from .naming import joined_levels, pass_the_number_on, rename_issue, store_issue
from .sequences import dates_in, numbers_in
from .stored_issues import TitleIssues, dates_named, predictor_of
from .title_line import refuse_if_of_another_title

NAMED, REDATED, RENUMBERED, REPEATED = "named", "redated", "renumbered", "repeated"
ALONE, ANOTHER, WHOLE = "alone", "another", "whole"

_A_FEW_DAYS = timedelta(3)
_MOST_SKIPPED = 60
"""An irregular title's number that is further ahead than this is a new numbering, not a later issue."""


class Cover:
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
        self.subscription, self.pattern, self.ask, self.correcting = subscription, pattern, ask, correcting
        self.levels = tidy_levels(pattern.captions, levels, offered.levels if offered else pattern.last_levels)
        if not self.levels:
            raise Refusal(_("Type the issue's number or date."))
        self.offered_key = offered.pk if offered else None
        self.date_is_typed = bool(dates_in(pattern, self.levels))
        if offered:  # its boxes were filled in, so a date that is left as it was says nothing
            own = tidy_levels(pattern.captions, dates_in(pattern, offered.levels))
            self.date_is_typed = self.date_is_typed and dates_in(pattern, self.levels) != own
            self.levels = self.levels if dates_in(pattern, self.levels) else own | self.levels
        self.label = pattern.label_for(self.levels)
        self._read_stored()

    def _read_stored(self) -> None:
        self.stored = TitleIssues(self.pattern.title_id, self.pattern.kind)
        self.description = self.stored.describe(self.pattern, self.levels)
        self.offered = self.stored.get(self.offered_key) if self.offered_key else None

    def issue(self) -> Issue:
        """The stored issue that has this cover: found, renamed or made."""
        matches = self._matches()
        if not matches and self._predict_up_to_it():
            matches = self._matches()
        if not matches:
            return self._unknown_number()
        if self._dates_agree(matches) or any(found.item == self.offered for found in matches):
            return self._take(matches)
        return self._number_and_date_disagree(matches)

    # Finding

    def _matches(self) -> list[Found[Issue]]:
        """The stored issues that have its numbers, in order."""
        register, cover = self.stored.register, self.description
        related = [found for found in register.related(cover) if found.match.is_one_issue]
        if cover.numbers.places:
            numbered = [found for found in related if found.description.numbers.places]
            related = numbered or [found for found in related if found.item.stated or found.item.pk in self.stored.seen]
        near = [found for found in related if not register.in_another_run(cover, found.description)]
        if not near:
            far = [found for found in related if self._may_be_a_slip(found)]
            near = sorted(far, key=lambda found: days_apart(cover, found.description))[:1]
        near.sort(key=lambda found: (found.description.numbers.first, found.item.sort_key))
        whole = [found for found in near if found.match in (Match.SAME, Match.WITHIN)]
        if whole:
            return [self._choose(whole)]
        latest = max(near, key=lambda found: found.item.sort_key, default=None)
        return [
            found for found in near if latest and not register.in_another_run(found.description, latest.description)
        ]

    def _may_be_a_slip(self, found: Found[Issue]) -> bool:
        """The date may be mistyped. Numbers with no volume often begin again each year, and that needs no question."""
        if not numbered_again(self.description, found.description):
            return True
        has_a_volume = VOLUME in self.description.numbers.shared_with(found.description.numbers.places)
        return has_a_volume or (found.item.predicted and found.item.pk not in self.stored.seen)

    def _choose(self, namesakes: list[Found[Issue]]) -> Found[Issue]:
        """Several issues fit where a number was used twice, or where the volume was left out."""
        if len(namesakes) == 1:
            return namesakes[0]
        dated = [found for found in namesakes if self._dates_agree([found])] or namesakes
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

    def _dates_agree(self, matches: list[Found[Issue]]) -> bool:
        typed, first, last = self.description.period, matches[0].description.period, matches[-1].description.period
        if not typed or not first or not last or first.precision is Precision.GUESS:
            return True
        if typed.precision != first.precision:
            return typed.overlaps(first)
        begins_with_it = first.overlaps(typed) and first.first <= typed.first
        return begins_with_it or (first.first < typed.first and typed.last <= last.last)

    def _predict_up_to_it(self) -> bool:
        """An irregular title has one issue predicted at a time, so a later number is not stored yet."""
        predictor = predictor_of(self.pattern)
        if not predictor or predictor.dated or not self.pattern.current:
            return False
        try:
            coming = list(islice(predictor.after(Predicted(self.pattern.last_levels)), _MOST_SKIPPED))
        except PatternError:
            return False
        fits = [compare(self.description, self.stored.describe(self.pattern, one.levels)) for one in coming]
        last = max((place for place, match in enumerate(fits) if match.is_one_issue), default=None)
        if last is None:
            return False
        for predicted in coming[: last + 1]:
            if not self.stored.register.same_issues(self.stored.describe(self.pattern, predicted.levels)):
                store_issue(self.pattern, predicted, predicted=True)
                self.pattern.last_levels = predicted.levels
                self.pattern.save(update_fields=["last_levels"])
                expect_afresh([self.pattern.title_id])
        self._read_stored()
        return True

    def _predicted_for_its_date(self) -> Issue | None:
        """The issue that was predicted for the cover's date, and has not come."""
        period = self.description.period
        if self.offered and (self.correcting or not self.date_is_typed):
            return self.offered
        if not period or period.precision < Precision.MONTH:
            return None
        margin = _A_FEW_DAYS if period.precision is Precision.DAY else timedelta()
        near = []
        for issue in self.stored.live:
            own = self.stored.description(issue).period if issue.cover_date and issue.predicted else None
            if own and own.precision >= Precision.MONTH and own.first - margin <= period.first <= own.last + margin:
                near.append(issue)
        near.sort(key=lambda issue: (issue.pk in self.stored.seen, abs((issue.cover_date or date.min) - period.first)))
        return near[0] if near and near[0].pk not in self.stored.seen and not near[0].fate else None

    # Deciding

    def _take(self, matches: list[Found[Issue]], keep_its_date: bool = False) -> Issue:
        """The cover is this issue, or these issues joined."""
        issues = [found.item for found in matches]
        seen = [issue for issue in issues if issue.pk in self.stored.seen]
        offered = [issue for issue in issues if issue == self.offered]
        issue = (seen or offered or [one for one in issues if not one.fate] or issues)[0]
        if issue.fate:
            return issue
        levels = self._name_for(matches, issue, keep_its_date)
        if levels != issue.levels:
            self._rename(issue, levels, absorbed=[other for other in issues if other != issue])
        return issue

    def _name_for(self, matches: list[Found[Issue]], issue: Issue, keep_its_date: bool) -> Levels:
        own = next(found for found in matches if found.item == issue)
        on_purpose = issue == self.offered
        joined = joined_levels(self.pattern, matches[0].item.levels, matches[-1].item.levels)
        if own.match is Match.WITHIN and not on_purpose and not self._came_on_its_own(issue):
            return issue.levels
        levels = dict(issue.levels)
        if own.match is not Match.SAME or not own.description.numbers.places or (on_purpose and self.correcting):
            levels |= numbers_in(self.pattern, self.levels)
        if len(matches) > 1:
            levels |= dates_in(self.pattern, joined)
        typed, stored = self.description.period, own.description.period
        says_more = typed and not (
            stored and stored.precision and stored.includes(typed) and typed.precision <= stored.precision
        )
        as_exact = typed and (not stored or typed.precision >= stored.precision)
        narrows = on_purpose or own.match is not Match.SAME
        if self.date_is_typed and not keep_its_date and as_exact and (says_more or narrows):
            levels |= dates_in(self.pattern, self.levels)
        return levels

    def _came_on_its_own(self, issue: Issue) -> bool:
        if issue.pk in self.stored.seen:
            return False
        choices = {
            NAMED: _("It is the joined issue {issue}.").format(issue=issue),
            ALONE: _("It came on its own. The rest is still expected."),
        }
        message = _("{cover} is predicted as part of {issue}.").format(cover=self.label, issue=issue)
        return self.ask(Question(message, choices)) == ALONE

    def _rename(self, issue: Issue, levels: Levels, absorbed: list[Issue] | None = None, **how: bool) -> None:
        ours, theirs = self.pattern.captions.levels, issue.pattern.captions.levels
        if [(level.code, level.unit) for level in ours] != [(level.code, level.unit) for level in theirs]:
            issue.pattern, levels = self.pattern, self.levels  # it was stored under other captions
        rename_issue(
            issue, levels, absorbed or [], renumbers=how.get("renumbers", False), repeats=how.get("repeats", False)
        )

    def _number_and_date_disagree(self, matches: list[Found[Issue]]) -> Issue:
        named, slot = matches[0].item, self._predicted_for_its_date()
        answer = self.ask(self._disagreement(matches, slot))
        if answer == NAMED:
            return self._take(matches, keep_its_date=True)
        if answer == REPEATED:
            return self._in_place_of(slot, repeats=True) if slot else self._new_issue(repeats=True)
        if answer == RENUMBERED and slot and slot.sort_key < named.sort_key:
            return self._in_place_of(slot)
        if named.fate:
            pass_the_number_on(named)
            self._read_stored()
            return self.issue()
        self.date_is_typed = True
        return self._take(matches)

    def _disagreement(self, matches: list[Found[Issue]], slot: Issue | None) -> Question:
        named = matches[0].item
        is_certain = any(found.item.pk in self.stored.seen for found in matches)
        choices: dict[str, Text] = {}
        if not named.fate:
            choices[NAMED] = _("It is {issue}.").format(issue=named)
            if slot:
                choices[NAMED] = _("It is {issue}, and {other} is missing.").format(issue=named, other=slot)
        if not is_certain and self.date_is_typed:
            choices[REDATED] = _("The cover says {cover}: that number has come out on another date.").format(
                cover=self.label
            )
        comes_later = slot and slot.sort_key < named.sort_key
        if not is_certain and slot and (comes_later or REDATED not in choices):
            choices[RENUMBERED] = _("The numbering has changed: {other} came as {cover}.").format(
                other=slot, cover=self.label
            )
        choices[REPEATED] = _("The publisher has used the number twice.")
        message = _("You typed {cover}, but that number belongs to {issue}.")
        return Question(message.format(cover=self.label, issue=named), choices)

    def _in_place_of(self, slot: Issue, repeats: bool = False) -> Issue:
        """The issue that was predicted for this date has the cover's numbers."""
        renumbers = bool(numbers_in(self.pattern, self.levels))
        if self.correcting and repeats:
            renumbers = self._later_issues_count_on(slot)
        self._rename(slot, slot.levels | self.levels, renumbers=renumbers, repeats=repeats)
        return slot

    def _later_issues_count_on(self, slot: Issue) -> bool:
        choices = {ALONE: _("No. Later issues stay as they are."), RENUMBERED: _("Yes. The numbering has changed.")}
        message = _("Do later issues count on from {cover}?").format(cover=self.label)
        return can_count_on(slot) and self.ask(Question(message, choices)) == RENUMBERED

    def _unknown_number(self) -> Issue:
        slot = self._predicted_for_its_date()
        if self.correcting and slot:
            return self._corrected(slot)
        refuse_if_of_another_title(self.pattern, self.description)
        if slot and slot == self.offered:
            return self._in_place_of(slot)
        if self._is_a_whole_volume() or not slot:
            return self._new_issue()
        message = _("You typed {cover}, but {issue} is predicted for that date.")
        choices: dict[str, Text] = {
            RENUMBERED: _("It is that issue. Later issues count on from what the cover says."),
            ANOTHER: _("It is an extra issue, and {issue} is still expected.").format(issue=slot),
        }
        if any(self.description.numbers.marks):  # no.3a
            choices = dict(reversed(choices.items()))
        if self.ask(Question(message.format(cover=self.label, issue=slot), choices)) == RENUMBERED:
            return self._in_place_of(slot)
        return self._new_issue()

    def _corrected(self, issue: Issue) -> Issue:
        answer = ALONE
        if issue.predicted and numbers_in(self.pattern, self.levels) != numbers_in(self.pattern, issue.levels):
            choices: dict[str, Text] = {ALONE: _("Only this issue has another number.")}
            if can_count_on(issue):
                choices[RENUMBERED] = _("The numbering has changed, and later issues count on from it.")
            if self.subscription.pieces.filter(issue=issue, state=State.RECEIVED).exists():
                choices[ANOTHER] = _("This copy is another issue, and {issue} is missing.").format(issue=issue)
            message = _("{issue} becomes {cover}. What has happened?").format(issue=issue, cover=self.label)
            answer = self.ask(Question(message, choices)) if len(choices) > 1 else ALONE
        if answer == ANOTHER:
            return self._new_issue()
        self._rename(issue, self.levels, renumbers=answer == RENUMBERED)
        return issue

    def _is_a_whole_volume(self) -> bool:
        inside = [found for found in self.stored.register.related(self.description) if found.match is Match.HOLDS]
        if not inside:
            return False
        message = _("{cover} has several issues, such as {issue}. Is this all of them, bound?")
        choices = {NAMED: _("No, it is one issue."), WHOLE: _("Yes, it is all of them.")}
        if self.ask(Question(message.format(cover=self.label, issue=inside[0].item), choices, WHOLE)) != WHOLE:
            raise Refusal(_("Type the issue's number and date in full."))
        return True

    def _new_issue(self, repeats: bool = False) -> Issue:
        """One that falls among the predicted issues was sent to every subscriber, so the other copies expect it."""
        named = dates_named(self.pattern, self.levels)
        day = named[0] if named else None
        predicted = [issue.cover_date for issue in self.stored.live if issue.predicted and issue.cover_date]
        in_full = all(
            level.code in self.levels for level in (*self.pattern.captions.numbers, *self.pattern.captions.dates)
        )
        among = bool(day and predicted and in_full and min(predicted) <= day <= max(predicted))
        how = {"predicted": among, "stated": repeats or not among, "repeats": repeats}
        issue = store_issue(self.pattern, Predicted(self.levels, day), **how)
        if among:
            expect_afresh([issue.title_id])
        return issue


def is_described_alike(issue: Issue, levels: Levels) -> bool:
    """Whether typed levels only repeat the issue's own."""
    captions = issue.pattern.captions
    return tidy_levels(captions, levels, issue.levels) == tidy_levels(captions, issue.levels)
