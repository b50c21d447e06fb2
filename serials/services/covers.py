"""Which issue a cover is. The desk and corrections both come here with what staff have typed.

Numbers decide. Where the date says otherwise, staff are asked, and the stored issues are made to agree with the answer.
"""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from core.errors import Refusal, Text
from core.questions import Question
from serials.models import Issue, State
from serials.prediction import Levels, Predicted
from serials.prediction.identity import Match, Period
from serials.prediction.register import Found
from serials.prediction.values import tidy_levels

from .counting_on import began_a_numbering, can_count_on
from .cover_search import CoverSearch, Matches
from .expecting import expect_afresh
from .layout import leave_the_former_title
from .naming import joined_levels, pass_the_number_on, rename_issue, report_issue, store_issue
from .owing import reopen
from .sequences import dates_in, numbers_in
from .stored_issues import dates_named
from .title_line import is_awaited_under_the_former_title, refuse_if_of_another_title

# The answers that staff can give.
NAMED = "named"
REDATED = "redated"
RENUMBERED = "renumbered"
REPEATED = "repeated"
ALONE = "alone"
ANOTHER = "another"
WHOLE = "whole"
MISTYPED = "mistyped"


class Cover(CoverSearch):
    def issue(self) -> Issue:
        """The stored issue that has this cover: found, renamed or made."""
        matches = self.matches()
        if not matches and self.predict_up_to_it():
            matches = self.matches()
        if not matches:
            return self._unknown_number()
        if self.dates_agree(matches) or any(found.item == self.offered for found in matches):
            return self._take(matches)
        return self._number_and_date_disagree(matches)

    # Its numbers are on the card

    def _take(self, matches: Matches, keep_its_date: bool = False) -> Issue:
        """The cover is this issue, or these issues joined."""
        inside = matches if keep_its_date else self._within_its_dates(matches)
        issues = [found.item for found in inside]
        seen = [issue for issue in issues if issue.pk in self.stored.seen]
        offered = [issue for issue in issues if issue == self.offered]
        issue = (seen or offered or [issue for issue in issues if not issue.fate] or issues)[0]
        if issue.fate and not self._appeared_after_all(issue):
            return issue
        levels = self._name_for(inside, issue, keep_its_date)
        renumbers = len(inside) < len(matches) or self._has_a_new_whole_number(issue)
        if levels != issue.levels:
            self._rename(issue, levels, [other for other in issues if other != issue], renumbers)
        return issue

    def _within_its_dates(self, matches: Matches) -> Matches:
        """no.7/8 (July/Aug.) takes the number that was predicted for September, but leaves September its issue."""
        period = self.description.period
        if not period or "/" not in "".join(dates_in(self.pattern, self.levels).values()):
            return matches
        later = [found for found in matches[1:] if _begins_after(found, period)]
        if any(found.item.pk in self.stored.seen or found.item == self.offered for found in later):
            return matches
        return [found for found in matches if found not in later]

    def _has_a_new_whole_number(self, issue: Issue) -> bool:
        own = self.stored.description(issue).parallel
        differs = bool(self.description.parallel.places) and self.description.parallel != own
        return differs and issue == self.offered and not self.correcting

    def _appeared_after_all(self, issue: Issue) -> bool:
        if not numbers_in(issue.pattern, issue.levels) and issue.pattern.captions.numbers:
            return False  # its number has gone to the next issue, which Expect it again takes back
        message = _("{issue} is marked as not published.").format(issue=issue)
        choices = {NAMED: _("It has appeared after all."), MISTYPED: _("I mistyped it.")}
        if self.ask(Question(message, choices, unattended=MISTYPED)) == MISTYPED:
            return False
        reopen(issue)
        report_issue(issue, _("Expecting {issue} again").format(issue=issue))
        return True

    def _name_for(self, matches: Matches, issue: Issue, keep_its_date: bool) -> Levels:
        own = next(found for found in matches if found.item == issue)
        on_purpose = issue == self.offered
        if own.match is Match.WITHIN and not on_purpose and not self._came_on_its_own(issue):
            return issue.levels
        levels = dict(issue.levels)
        if own.match is not Match.SAME or not own.description.numbers.places or on_purpose:
            levels |= numbers_in(self.pattern, self.levels)
        if len(matches) > 1:
            joined = joined_levels(self.pattern, matches[0].item.levels, matches[-1].item.levels)
            levels |= dates_in(self.pattern, joined)
        if self.date_is_typed and not keep_its_date and self._its_date_is_news(own, on_purpose):
            levels |= dates_in(self.pattern, self.levels)
        return levels

    def _its_date_is_news(self, own: Found[Issue], on_purpose: bool) -> bool:
        """Typing July for a July/August issue, or only its year, is short for its date and no correction."""
        typed = self.description.period
        stored = own.description.period
        if not typed or not stored or typed.precision > stored.precision:
            return typed is not None
        if typed.precision < stored.precision:
            return False
        return on_purpose or own.match is not Match.SAME or not stored.includes(typed)

    def _came_on_its_own(self, issue: Issue) -> bool:
        if issue.pk in self.stored.seen:
            return False
        choices = {
            NAMED: _("It is the joined issue {issue}.").format(issue=issue),
            ALONE: _("It came on its own. The rest is still expected."),
        }
        message = _("{cover} is predicted as part of {issue}.").format(cover=self.label, issue=issue)
        return self.ask(Question(message, choices)) == ALONE

    def _rename(
        self,
        issue: Issue,
        levels: Levels,
        absorbed: Sequence[Issue] = (),
        renumbers: bool = False,
        repeats: bool = False,
    ) -> None:
        ours = self.pattern.captions.levels
        theirs = issue.pattern.captions.levels
        if [(level.code, level.unit) for level in ours] != [(level.code, level.unit) for level in theirs]:
            issue.pattern, levels = self.pattern, self.levels  # it was stored under other captions
        rename_issue(issue, levels, absorbed, renumbers, repeats)

    def _number_and_date_disagree(self, matches: Matches) -> Issue:
        named = matches[0].item
        slot = self.predicted_in_its_place()
        slot = None if slot == named else slot
        answer = self.ask(self._disagreement(matches, slot))
        if answer == NAMED:
            return self._take(matches, keep_its_date=True)
        if answer == REPEATED:
            return self._in_place_of(slot, repeats=True) if slot else self._new_issue(repeats=True)
        if answer == RENUMBERED and slot and slot.sort_key < named.sort_key:
            return self._in_place_of(slot)
        if named.fate:
            pass_the_number_on(named)
            self.read_stored()
            return self.issue()
        self.date_is_typed = True
        return self._take(matches)

    def _disagreement(self, matches: Matches, slot: Issue | None) -> Question:
        first = matches[0].item
        last = matches[-1].item
        named = first.pattern.label_for(joined_levels(self.pattern, first.levels, last.levels))
        names = {"issue": named if len(matches) > 1 else first, "other": slot, "cover": self.label}
        is_certain = any(found.item.pk in self.stored.seen for found in matches)
        is_missing = slot is not None and slot not in [found.item for found in matches]
        choices: dict[str, Text] = {}
        if not first.fate:
            choices[NAMED] = _("It is {issue}, and {other} is missing.") if is_missing else _("It is {issue}.")
        if not is_certain and self.date_is_typed:
            choices[REDATED] = _("The cover says {cover}: that number has come out on another date.")
        if not is_certain and slot and (slot.sort_key < first.sort_key or REDATED not in choices):
            choices[RENUMBERED] = _("The numbering has changed: {other} came as {cover}.")
        choices[REPEATED] = _("The publisher has used the number twice.")
        message = _("You typed {cover}, but that number belongs to {issue}.")
        return Question(message.format(**names), {key: str(text).format(**names) for key, text in choices.items()})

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

    # Its numbers are not on the card

    def _unknown_number(self) -> Issue:
        slot = self.predicted_in_its_place()
        if self.correcting and slot:
            return self._corrected(slot)
        refuse_if_of_another_title(self.pattern, self.description)
        if slot and slot == self.offered and self._begins_another_volume_than(slot):
            return self._in_place_of(slot)
        if self._is_a_whole_volume():
            return self._new_issue()
        if not slot:
            return self._new_issue(for_all_copies=self._is_in_order())
        message = _("You typed {cover}, but {issue} was predicted.").format(cover=self.label, issue=slot)
        choices: dict[str, Text] = {
            RENUMBERED: _("It is that issue. Later issues count on from what the cover says."),
            ANOTHER: _("It is an extra issue, and {issue} is still expected.").format(issue=slot),
        }
        if not self.description.numbers.places:
            choices[RENUMBERED] = _("It is that issue, with another date.")
        if any(self.description.numbers.marks) and slot != self.offered:  # no.3a
            choices = dict(reversed(choices.items()))
        if self.ask(Question(message, choices)) == RENUMBERED:
            return self._in_place_of(slot)
        return self._new_issue(for_all_copies=True)

    def _begins_another_volume_than(self, slot: Issue) -> bool:
        """That is what Different number is for. A leap within the volume is as likely a slip, and is asked about."""
        ours = self.description.numbers
        theirs = self.stored.description(slot).numbers
        return len(ours.places) > 1 and ours.places == theirs.places and ours.first[0] != theirs.first[0]

    def _is_in_order(self) -> bool:
        """Asks if the issue that has come for this date has numbers far from the cover's, as a back issue's are."""
        ours = self.description.numbers
        for issue in self.at_its_date()[:1]:
            theirs = self.stored.description(issue).numbers
            if ours.places == theirs.places and ours.first < theirs.first and not any(ours.marks):
                message = _("You typed {cover}, but the issue of that date is {issue}.")
                choices = {MISTYPED: _("Let me correct the date."), ANOTHER: _("The cover does say so.")}
                if self.ask(Question(message.format(cover=self.label, issue=issue), choices, ANOTHER)) == MISTYPED:
                    raise Refusal(_("Nothing was saved. Type the cover's date."))
                return False
        return True

    def _corrected(self, issue: Issue) -> Issue:
        answer = ALONE
        if issue.predicted and numbers_in(self.pattern, self.levels) != numbers_in(self.pattern, issue.levels):
            choices: dict[str, Text] = {ALONE: _("Only this issue has another number.")}
            if can_count_on(issue):
                choices[RENUMBERED] = _("The numbering has changed, and later issues count on from it.")
            if began_a_numbering(issue):  # the slip that is being corrected went on to the later issues
                choices = dict(reversed(choices.items()))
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
        choices = {MISTYPED: _("No, it is one issue."), WHOLE: _("Yes, it is all of them.")}
        if self.ask(Question(message.format(cover=self.label, issue=inside[0].item), choices, WHOLE)) != WHOLE:
            raise Refusal(_("Type the issue's number and date in full."))
        return True

    def _new_issue(self, repeats: bool = False, for_all_copies: bool = False) -> Issue:
        """One that falls among the predicted issues was sent to every subscriber, so the other copies expect it."""
        named = dates_named(self.pattern, self.levels)
        period = self.description.period
        day = named[0] if named else period.first if period else None
        predicted = [issue.cover_date for issue in self.stored.live if issue.predicted and issue.cover_date]
        captions = self.pattern.captions
        in_full = all(level.code in self.levels for level in (*captions.numbers, *captions.dates))
        among = bool(named and predicted and in_full and min(predicted) <= named[0] <= max(predicted))
        shared = among and (for_all_copies or repeats)
        # A number that is overdue under the former title has come out late, so every copy waits for it here.
        moved = bool(named) and not repeats and is_awaited_under_the_former_title(self.pattern, self.description)
        cover = Predicted(self.levels, day)
        stated = repeats or moved or not shared
        issue = store_issue(self.pattern, cover, predicted=shared or moved, stated=stated, repeats=repeats)
        if shared or moved:
            expect_afresh([issue.title_id])
        if moved:
            leave_the_former_title(self.pattern)
        return issue


def _begins_after(found: Found[Issue], period: Period) -> bool:
    return found.description.period is not None and found.description.period.first > period.last


def is_described_alike(issue: Issue, levels: Levels) -> bool:
    """Whether typed levels only repeat the issue's own."""
    captions = issue.pattern.captions
    return tidy_levels(captions, levels, issue.levels) == tidy_levels(captions, issue.levels)
