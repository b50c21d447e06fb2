"""Runs of predicted issues, allowing for what staff have said of single ones."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import chain

from django.utils import timezone

from core.errors import Refusal
from serials.models import Issue, Pattern, State
from serials.prediction import Levels, PatternError, Predicted, Predictor

from .expecting import AHEAD, is_of_this_title, issues_until


def sequence_from(pattern: Pattern, first: Predicted, skip_first: bool = False) -> list[Predicted]:
    """A year of issues from this one, or from today if that is later."""
    until = max(timezone.localdate(), first.date or date.min) + AHEAD
    try:
        predictor = pattern.predictor()
        first = first if predictor.dated else Predicted(first.levels)
        return issues_until(chain([] if skip_first else [first], predictor.after(first)), until)
    except PatternError as error:
        raise Refusal(str(error)) from error


def numbers_in(pattern: Pattern, levels: Levels) -> Levels:
    codes = [level.code for level in (*pattern.captions.numbers, *pattern.captions.parallel)]
    return {code: value for code, value in levels.items() if code in codes}


def dates_in(pattern: Pattern, levels: Levels) -> Levels:
    numbers = numbers_in(pattern, levels)
    return {code: value for code, value in levels.items() if code not in numbers}


def takes_the_number_of(pattern: Pattern, predictor: Predictor, skipped: Predicted) -> Predicted:
    """The issue that follows one which never appeared and used up no number."""
    following = next(predictor.after(skipped))
    top = pattern.captions.counted[0].code if pattern.captions.counted else ""
    by_calendar = bool(predictor.numberings) and predictor.numberings[0].by_calendar
    if by_calendar and following.levels.get(top) != skipped.levels.get(top):
        return following
    return Predicted(following.levels | numbers_in(pattern, skipped.levels), following.date)


def is_a_skipped_date(issue: Issue) -> bool:
    """Nothing appeared on its date, and no number was used up."""
    return issue.fate == State.NOT_PUBLISHED and not numbers_in(issue.pattern, issue.levels)


def _counts_like(pattern: Pattern, issue: Issue) -> bool:
    ours = pattern.captions
    theirs = issue.pattern.captions
    same_captions = [level.caption for level in ours.levels] == [level.caption for level in theirs.levels]
    return same_captions and (is_a_skipped_date(issue) or all(level.code in issue.levels for level in ours.levels))


def _walk(pattern: Pattern, first: Predicted, stated: list[Issue]) -> Iterator[Predicted]:
    predictor = pattern.predictor()
    coming = chain([first], predictor.after(first))
    while True:
        predicted = next(coming)
        if not stated or not predicted.date or predicted.date < (stated[0].cover_date or date.min):
            yield predicted
            continue
        issue = stated.pop(0)
        if not is_a_skipped_date(issue):
            resumed = next(predictor.after(Predicted(issue.levels, issue.cover_date)))
        elif predicted.date == issue.cover_date:
            resumed = takes_the_number_of(pattern, predictor, predicted)
        else:
            resumed = predicted
        coming = chain([resumed], predictor.after(resumed))


def sequence_past(
    pattern: Pattern, sequence: Sequence[Predicted], stated: Sequence[Issue], keep_first: bool = False
) -> list[Predicted]:
    """The sequence without the issues that staff have named, counting on from each of those.

    With `keep_first`, the first issue was given on purpose and outranks what was said of its date.
    """
    start, end = (sequence[0].date, sequence[-1].date) if sequence else (None, None)
    ahead = []
    for issue in stated if start else ():
        day = issue.cover_date
        if day and start and (day > start or (day == start and not keep_first)) and _counts_like(pattern, issue):
            ahead.append(issue)
    if ahead and end:
        try:
            sequence = issues_until(_walk(pattern, sequence[0], ahead), end - timedelta(1))
        except PatternError as error:
            raise Refusal(str(error)) from error
    return [predicted for predicted in sequence if is_of_this_title(pattern, predicted)]
