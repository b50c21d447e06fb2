"""Where prediction meets issues that are stored already, so that it never makes one a second time."""

from collections.abc import Iterable, Sequence
from datetime import date

from core.bulk import update_records
from serials.models import Issue, Pattern, State
from serials.prediction import Conventions, Predicted
from serials.prediction.identity import Description, Precision, describe
from serials.prediction.labels import sort_key_of

from .owing import follow_issues
from .stored_issues import description_of, register_of


class KnownIssues:
    def __init__(self, issues: Sequence[Issue], conventions: Conventions) -> None:
        self.issues = [issue for issue in issues if issue.fate != State.COMBINED]
        self.conventions = conventions
        self.register = register_of(self.issues, conventions)

    def _describe(self, pattern: Pattern, predicted: Predicted) -> Description:
        return describe(pattern.captions, predicted.levels, predicted.date, self.conventions)

    def find(self, pattern: Pattern, predicted: Predicted) -> Issue | None:
        if not self.issues:
            return None
        found = self.register.same_issues(self._describe(pattern, predicted))
        return found[0].item if found else None

    def match(self, pattern: Pattern, sequence: Sequence[Predicted], by_date: Iterable[Issue] = ()) -> dict[int, Issue]:
        """By place in the sequence, the stored issue. Those in `by_date` take their date's place under any number."""
        matched = {}
        for place, predicted in enumerate(sequence):
            if issue := self.find(pattern, predicted):
                matched[place] = issue
        taken = {issue.pk for issue in matched.values()}
        for issue in by_date:
            if issue.pk not in taken:
                matched |= dict.fromkeys(self._places_of(issue, sequence, matched), issue)
        return matched

    def _places_of(self, issue: Issue, sequence: Sequence[Predicted], matched: dict[int, Issue]) -> list[int]:
        description = description_of(issue, self.conventions)
        if not issue.cover_date or any(description.numbers.marks):
            return []  # no.3a is an extra issue, not no.3 under another name
        free = [
            (place, predicted.date)
            for place, predicted in enumerate(sequence)
            if predicted.date and place not in matched
        ]
        period = description.period
        joined = period and period.precision >= Precision.MONTH and any("/" in v for v in issue.levels.values())
        if period and joined:
            return [place for place, day in free if period.first <= day <= period.last]
        return [place for place, day in free if day == issue.cover_date][:1]


def adopt(matches: Iterable[tuple[Issue, Pattern, Predicted]]) -> None:
    """These keep their names, and from now on every running subscription expects them."""
    old_dates: dict[Issue, date | None] = {}
    for issue, pattern, predicted in matches:
        if issue.predicted:
            continue
        old_dates[issue] = issue.cover_date
        issue.predicted = True
        if predicted.date and (not issue.cover_date or issue.levels == predicted.levels):
            issue.cover_date = predicted.date
            issue.sort_key = sort_key_of(issue.pattern.captions, issue.levels, predicted.date)
        if issue.pattern.captions.levels == pattern.captions.levels or issue.levels == predicted.levels:
            issue.pattern = pattern
    if old_dates:
        update_records(list(old_dates), ["predicted", "cover_date", "sort_key", "pattern"])
        follow_issues(old_dates, withdrawn=[issue.pk for issue in old_dates if not issue.stated])
