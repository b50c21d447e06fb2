"""What a click on an issue in the pattern editor's preview adds to the answers."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from .prediction import Predicted, Predictor
from .prediction.day_words import write_stretch
from .prediction.pattern import FORTNIGHTLY, MONTHLY, WEEKLY
from .prediction.rules import SEASONS, Days, month_after
from .prediction.schedule import issue_dates


@dataclass(frozen=True)
class Answer:
    """A box to tick, or words to add to a list."""

    field: str
    value: str


@dataclass(frozen=True)
class Click:
    once: Answer
    yearly: Answer


class Clicks:
    def __init__(self, predictor: Predictor) -> None:
        self.predictor = predictor
        self.by_month = predictor.pattern.per_year <= MONTHLY
        weeks = predictor.schedule.weeks.length if predictor.pattern.per_year in (WEEKLY, FORTNIGHTLY) else 0
        # A weekday falls on another date each year, so a yearly answer names the days around the issue.
        self.before = timedelta(max(7 * weeks - 1, 0) // 2)
        self.after = timedelta(7 * weeks // 2)

    def skip(self, issue: Predicted) -> Click:
        first, last = self._dates(issue, issue)
        once = Answer("omitted_dates", self._words(first, last, once=True))
        if self.by_month and first == last:
            return Click(once, Answer("omitted", str(self._period(first))))
        return Click(once, Answer("omitted_dates", self._words(first - self.before, last + self.after)))

    def join(self, issue: Predicted, following: Predicted) -> Click:
        first, last = self._dates(issue, following)
        once = Answer("joined_dates", self._words(first, last, once=True))
        period = self._period(first)
        months_apart = 3 if period in SEASONS else 1
        if self.by_month and last.month == month_after(first.month, months_apart):
            return Click(once, Answer("joined", str(period)))
        return Click(once, Answer("joined_dates", self._words(first - self.before, last + self.after)))

    def _dates(self, first: Predicted, last: Predicted) -> tuple[date, date]:
        opening = first.date or date.min
        closing = last.date or date.min
        return opening, dict(issue_dates(self.predictor.schedule, closing.year)).get(closing, closing)

    def _period(self, day: date) -> int:
        if self.predictor.pattern.captions.dated("season"):
            return self.predictor.conventions.season_of(day.month)
        return day.month

    def _words(self, first: date, last: date, once: bool = False) -> str:
        ends = [
            Days(month=day.month, day=0 if self.by_month else day.day, year=day.year if once else 0)
            for day in (first, last)
        ]
        return write_stretch((ends[0], ends[1]))


def clicks_for(predictor: Predictor, issues: Sequence[Predicted]) -> list[tuple[Click | None, Click | None]]:
    """For each issue: what skips it, and what joins it to the next. The issue to start from cannot be skipped."""
    if not predictor.dated:
        return [(None, None)] * len(issues)
    clicks = Clicks(predictor)
    found: list[tuple[Click | None, Click | None]] = []
    for issue, following in zip(issues, [*issues[1:], None], strict=True):
        skip = None if issue.date == predictor.start.date else clicks.skip(issue)
        found.append((skip, clicks.join(issue, following) if following else None))
    return found
