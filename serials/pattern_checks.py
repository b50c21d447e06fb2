"""What is likely to be wrong with a pattern that the engine accepts."""

from collections.abc import Sequence
from itertools import islice

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from .models import Pattern
from .prediction import PatternError, Predicted, Predictor
from .prediction.captions import RUNS_ON
from .prediction.habits import calendar_turns_volume
from .prediction.numerals import number_in
from .prediction.pattern import MONTHLY
from .prediction.schedule import issue_dates
from .prediction.subfields import ends_of

_MOST_IN_THREE_YEARS = 1100


def warnings_for(pattern: Pattern) -> list[str]:
    if not pattern.predicts:
        return []
    predictor = pattern.predictor()
    if not predictor.dated:
        return []
    found = (_start_is_omitted(predictor), _start_is_beyond_the_count(predictor), _count_misfits_the_year(predictor))
    return [warning for warning in found if warning]


def _start_is_omitted(predictor: Predictor) -> str:
    day = predictor.start.date
    if not day:
        return ""
    firsts = [first for first, _last in issue_dates(predictor.schedule, day.year)]
    if predictor.pattern.per_year <= MONTHLY and not predictor.pattern.captions.dated("day"):
        if any(first.month == day.month for first in firsts):
            return ""
    elif day in firsts:
        return ""
    message = _("By these answers no issue is dated {day}, and yet the issue to start from is. Check its date.")
    return message.format(day=date_format(day))


def _start_is_beyond_the_count(predictor: Predictor) -> str:
    for level in predictor.pattern.captions.numbers[1:]:
        number = number_in(predictor.start.levels[level.code]) or 0
        count, _pieces = predictor.pattern.unit_size(level)
        long_year = count in (52, 365) and number == count + 1
        if level.continuity != RUNS_ON and 0 < count < number and not long_year:
            message = _(
                "The issue to start from has the number {number}, but a volume has only {count}. Do they run on?"
            )
            return message.format(number=number, count=count)
    return ""


def _numbers_in(issues: Sequence[Predicted], code: str) -> int:
    count = 0
    for issue in issues:
        first, last = (number_in(end) or 0 for end in ends_of(issue.levels[code]))
        count += max(last - first, 0) + 1
    return count


def _count_misfits_the_year(predictor: Predictor) -> str:
    """A year should hold whole volumes, or a volume whole years."""
    pattern = predictor.pattern
    numbers = pattern.captions.numbers
    start = predictor.start.date
    if len(numbers) != 2 or not start or not numbers[1].per_unit.isdigit():
        return ""
    try:
        coming = islice(predictor.after(), min(3 * pattern.per_year * pattern.pieces, _MOST_IN_THREE_YEARS))
        year = [issue for issue in coming if issue.date and issue.date.year == start.year + 2]
    except PatternError:
        return ""
    in_a_year = _numbers_in(year, numbers[1].code)
    count = int(numbers[1].per_unit)
    if not in_a_year:
        return ""
    volumes = len(pattern.changes) or max(round(in_a_year / count), 1)
    # A year has 52 or 53 of a weekday, and holidays may fall on a Sunday.
    leeway = 0 if pattern.per_year <= 24 else 1 + in_a_year // 100
    if leeway and calendar_turns_volume(pattern):  # so weeks that are skipped or joined do the count no harm
        leeway += sum(bool(rule.last or rule.first.day) for rule in pattern.date_rules) + len(pattern.note.omitted)
    spans_years = not pattern.changes and count % in_a_year == 0
    if spans_years or any(abs(had - volumes * count) <= leeway for had in (in_a_year, len(year))):
        return ""
    message = _("These answers give {in_a_year} numbers a year, but {count} in a volume. Check how often it comes.")
    return message.format(in_a_year=in_a_year, count=count)
