"""A title's stored issues, as `serials.prediction.identity` sees them."""

from collections.abc import Iterable
from datetime import date
from functools import cached_property

from django.db.models import QuerySet

from serials.models import Issue, Pattern, Piece, State
from serials.models.pieces import SEEN
from serials.prediction import Conventions, Levels, PatternError, Predictor
from serials.prediction.identity import Description, Precision, describe
from serials.prediction.labels import date_on_cover, sort_key_of
from serials.prediction.register import Found, Register

DATE_DIGITS = 8
"""A sort key is a date of this many digits, and then the numbers."""

ISSUES = Issue.objects.filter(special=False).select_related("pattern")


def predictor_of(pattern: Pattern) -> Predictor | None:
    """None for captions alone, and for a pattern that does not work."""
    if not pattern.predicts:
        return None
    try:
        return pattern.predictor()
    except PatternError:
        return None


def conventions_of(pattern: Pattern | None) -> Conventions:
    if not pattern:
        return Conventions()
    predictor = predictor_of(pattern)
    return predictor.conventions if predictor else pattern.conventions


def description_of(issue: Issue, conventions: Conventions) -> Description:
    return describe(issue.pattern.captions, issue.levels, issue.cover_date, conventions, issue.label)


def register_of(issues: Iterable[Issue], conventions: Conventions) -> Register[Issue]:
    """It leaves out those that only point to a joined issue."""
    register = Register[Issue]()
    for issue in issues:
        if issue.fate != State.COMBINED:
            register.add(issue, description_of(issue, conventions), issue.repeats)
    return register


def dates_named(pattern: Pattern, levels: Levels) -> tuple[date, date] | None:
    """The first and last date that a cover names, read in the title's own way."""
    predictor = predictor_of(pattern)
    year = pattern.captions.dated("year")
    if predictor and year and year.code in levels:
        try:
            return predictor.chronology.read(levels)
        except PatternError:
            return None
    day = date_on_cover(pattern.captions, levels, pattern.conventions)
    return (day, day) if day else None


class TitleIssues:
    """All of a title's issues of one kind, in order. Read it afresh after changing any of them."""

    def __init__(self, title_id: int, kind: str, issues: list[Issue] | None = None) -> None:
        self.title_id = title_id
        self.kind = kind
        self.all = list(self._rows().order_by("sort_key", "pk")) if issues is None else issues

    def _rows(self) -> QuerySet[Issue]:
        return ISSUES.filter(title=self.title_id, kind=self.kind)

    @cached_property
    def conventions(self) -> Conventions:
        return conventions_of(Pattern.objects.filter(title=self.title_id, kind=self.kind, current=True).first())

    @cached_property
    def live(self) -> list[Issue]:
        return [issue for issue in self.all if issue.fate != State.COMBINED]

    @cached_property
    def register(self) -> Register[Issue]:
        return register_of(self.all, self.conventions)

    @cached_property
    def seen(self) -> set[int]:
        """The keys of those that have come for any copy."""
        pieces = Piece.objects.filter(SEEN, issue__title=self.title_id, issue__kind=self.kind)
        return set(pieces.values_list("issue", flat=True))

    def get(self, pk: int) -> Issue:
        return next(issue for issue in self.all if issue.pk == pk)

    def description(self, issue: Issue) -> Description:
        return description_of(issue, self.conventions)

    def describe(self, pattern: Pattern, levels: Levels, day: date | None = None) -> Description:
        return describe(pattern.captions, levels, day, self.conventions)

    def same_issues(self, issue: Issue) -> list[Found[Issue]]:
        """The others that cannot stand beside this one."""
        return [found for found in self.register.same_issues(self.description(issue)) if found.item.pk != issue.pk]

    def after(self, issue: Issue) -> list[Issue]:
        return [other for other in self.live if (other.sort_key, other.pk) > (issue.sort_key, issue.pk)]

    def awaited(self) -> list[Issue]:
        """Predicted, and not seen by any copy."""
        return [issue for issue in self.live if issue.predicted and not issue.fate and issue.pk not in self.seen]

    def before(self, issue: Issue) -> list[Issue]:
        return [other for other in self.live if (other.sort_key, other.pk) < (issue.sort_key, issue.pk)]

    def sort_key(self, pattern: Pattern, levels: Levels, day: date | None) -> str:
        """An issue with no date, or only a year, follows the latest whose numbers are lower."""
        key = sort_key_of(pattern.captions, levels, day)
        own = self.describe(pattern, levels)
        if day and not (own.period and own.period.precision is Precision.YEAR and day == own.period.first):
            return key
        starts = [key[:DATE_DIGITS]]
        for other in self.all:
            comparable = len(other.sort_key) == len(key)
            is_lower = other.sort_key[DATE_DIGITS:] <= key[DATE_DIGITS:]
            if day:
                follows = comparable and is_lower and other.sort_key.startswith(f"{day.year:04}")
            else:  # under new captions it follows all that went before
                follows = is_lower or not comparable
            if follows:
                starts.append(other.sort_key[:DATE_DIGITS])
        return max(starts) + key[DATE_DIGITS:]
