"""Gives titles their prediction patterns from the last issues that a spreadsheet of subscriptions names."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from core.models import Title
from core.phrases import in_english
from exchange.report import Report
from serials.models import Kind, Pattern, Subscription
from serials.services.patterns import Plan, current_pattern, set_pattern

from .patterns import is_settled, is_stale, make_current
from .starts import go_back_for, leads_to

_EXPORTED = {"last_issue", "last_in_hand"}  # columns that only our own export has
_DOES_NOT_LEAD = gettext_noop(
    "The title's pattern does not lead to this last issue, and was kept. Check it on the title's page."
)
_RENUMBERED = gettext_noop(
    "The numbering changes between this title's rows. Check the numbers of the issues between them."
)


class RowPattern(NamedTuple):
    """What one row says of its title's pattern."""

    title: Title
    subscription: Subscription
    plan: Plan
    pattern: Pattern
    """The plan as an unsaved pattern that starts at the row's last issue."""
    line: int


class _NewPattern(NamedTuple):
    title: Title
    plan: Plan | None
    """None for a pattern that waits for review."""


class _Numbering(NamedTuple):
    title: Title
    plan: Plan
    pattern: Pattern


def _is_years_behind(given: dict[str, Any], own: Pattern) -> bool:
    """Whether the last issue is too old to predict from. What our own export has as late is meant to be."""
    if given.keys() >= _EXPORTED:
        return False
    return own.predicts and is_stale(own, own.start, given.get("end_date", date.max))


class SheetPatterns:
    """Settles one pattern for each title of a batch, whose rows may be at different issues, and saves it.

    Titles are known by `id()`, since a new one has no key until the batch is saved.
    """

    def __init__(self, report: Report, titles: Mapping[int, Title]) -> None:
        self.report = report
        stored = Pattern.objects.filter(title__in=list(titles), kind=Kind.MAIN, current=True)
        self.current = {id(titles[pattern.title_id]): pattern for pattern in stored}
        """Each title's pattern, stored or from an earlier row."""
        self.new: dict[int, _NewPattern] = {}
        """The titles that get a new pattern."""
        self.behind: list[tuple[RowPattern, Pattern]] = []
        """Rows whose last issue may come before the start of the stored pattern, each with that pattern."""
        self.renumbered: list[_Numbering] = []
        """Last issues that an earlier row's numbering does not lead to."""

    def take(self, row: RowPattern, given: dict[str, Any], values: dict[str, Any]) -> None:
        """Weighs a row's pattern against its title's. It may change the start date in the subscription's `values`."""
        if _is_years_behind(given, row.pattern):
            self._hold_for_review(row, values)
        elif not self._keep_both_numberings(row, given):
            self._place(row)

    def _adopt(self, title: Title, pattern: Pattern, plan: Plan | None) -> None:
        self.current[id(title)] = pattern
        self.new[id(title)] = _NewPattern(title, plan)

    def _hold_for_review(self, row: RowPattern, values: dict[str, Any]) -> None:
        """A last issue that is years old more likely means an old spreadsheet than years of missing issues."""
        present = self.current.get(id(row.title))
        reason = _("The last issue is from {year}.").format(year=f"{row.pattern.start_date:%Y}")
        if present and present.predicts:
            if row.subscription.pk:
                values.pop("start_date", None)  # it has been started here
                return
            values["start_date"] = max(values.get("start_date", date.min), timezone.localdate())
            self.report.warn(
                row.line,
                _("{reason} The title's issues are expected for this copy from today on.").format(reason=reason),
            )
            return
        self.report.warn(
            row.line,
            _("{reason} So that years of issues are not late, the pattern waits for review.").format(reason=reason),
        )
        if not is_settled(present):
            row.pattern.predicts = False
            row.pattern.review = in_english(reason)
            self._adopt(row.title, row.pattern, None)

    def _numbering_so_far(self, title: Title) -> _Numbering | None:
        """The pattern that an earlier row of the batch gave the title, unless that waits for review."""
        new = self.new.get(id(title))
        if not new or not new.plan:
            return None
        return _Numbering(title, new.plan, self.current[id(title)])

    def _keep_both_numberings(self, row: RowPattern, given: dict[str, Any]) -> bool:
        """Where our own export's rows lie on both sides of a renumbering, each holds from its date. True if so."""
        present = self._numbering_so_far(row.title)
        if not present or present.pattern.text != row.pattern.text or not given.keys() >= _EXPORTED:
            return False
        present_start = present.pattern.start_date
        own_start = row.pattern.start_date
        if not present_start or not own_start or present_start == own_start:
            return False
        own = _Numbering(row.title, row.plan, row.pattern)
        earlier, later = (present, own) if present_start < own_start else (own, present)
        if leads_to(earlier.pattern, later.pattern):
            return False
        self._adopt(row.title, earlier.pattern, earlier.plan)
        self.renumbered.append(later)
        self.report.warn(row.line, _(_RENUMBERED))
        return True

    def _place(self, row: RowPattern) -> None:
        """Gives the title the row's pattern, unless the one that it has is as good."""
        present = self.current.get(id(row.title))
        if present and present.predicts:
            if row.pattern.predicts:
                self._share(row, present)
            return
        if not row.pattern.predicts and "$w" in row.plan.text:
            message = _("Without the last issue's number and date nothing is predicted; the pattern waits for review.")
            self.report.warn(row.line, message)
        if not present or row.pattern.predicts:
            self._adopt(row.title, row.pattern, row.plan)

    def _share(self, row: RowPattern, present: Pattern) -> None:
        """Copies share their title's pattern, which reaches back to the copy that is furthest behind."""
        own = row.pattern
        is_earlier = (own.start_date or date.max) < (present.start_date or date.min)
        if own.text != present.text:
            self.report.warn(
                row.line, _("The title has another pattern, which was kept. Change it on the title's page.")
            )
        elif is_earlier and not present.pk and leads_to(own, present):
            self._adopt(row.title, own, row.plan)  # the other is from this file and not yet saved
        elif present.pk and own.start_date and (is_earlier or not row.plan.in_hand):
            self.behind.append((row, present))
        elif is_earlier or not leads_to(present, own):
            self.report.warn(row.line, _(_DOES_NOT_LEAD))

    def save(self) -> list[int]:
        """Saves the new patterns, and returns the ids of the titles that had none before."""
        titles = [title for title, _plan in self.new.values()]
        patterned = set(Pattern.objects.filter(title__in=titles).values_list("title", flat=True))
        fresh = []
        for title, plan in self.new.values():
            pattern = self.current[id(title)]
            pattern.title = title
            if not plan:
                make_current(pattern, self.report)
                continue
            self.report.created["patterns"] += 1
            if title.pk in patterned or not plan.in_hand:
                set_pattern(title, Kind.MAIN, plan)
                continue
            if not pattern.predicts and "$w" in plan.text:
                pattern.review = gettext_noop("The spreadsheet gave a frequency, but no last issue.")
            fresh.append(pattern)
        Pattern.objects.bulk_create(fresh)
        return [pattern.title_id for pattern in fresh]

    def renumber(self) -> None:
        """Starts each later numbering, in order of date."""
        for title, plan, pattern in sorted(self.renumbered, key=lambda later: later.pattern.start_date or date.min):
            if not leads_to(current_pattern(title.pk, Kind.MAIN), pattern):
                set_pattern(title, Kind.MAIN, replace(plan, in_hand=False))  # the other copies await that issue too

    def go_back_for_those_behind(self) -> None:
        """Adds the issues that are owed from before a pattern's start. A renumbering or a pattern made here stands."""
        owed_after = {row.subscription.pk: date.min for row, _pattern in self.behind}  # each has its own start
        for row, pattern in self.behind:
            pattern.refresh_from_db()
            if not go_back_for(pattern, row.plan, owed_after):
                self.report.warn(row.line, _(_DOES_NOT_LEAD))
