"""From a number or a date that is typed at the desk to an issue on the open card."""

import re
from collections.abc import Callable
from datetime import date

from django import forms
from django.utils import timezone

from formats.identifiers import find_issn
from formats.spreadsheet.dates import month_named
from formats.words import fold
from serials.models import Issue, Piece, State, Subscription
from serials.prediction.numerals import number_in
from serials.prediction.values import parts_of

_NUMBERS = re.compile(r"(?:([0-9]{1,4})[: ] ?)?([0-9]{1,6})")  # far shorter than any barcode
_RANGE = re.compile(r"([0-9]{1,6}) ?[-–] ?([0-9]{1,6})")
_DAY_AND_MONTH = re.compile(r"(?:([0-9]{1,2}) )?([a-z]{3,9})(?: ([0-9]{4}))?")

Test = Callable[[Issue], bool]


def is_a_number(text: str) -> bool:
    return text.isascii() and text.isdigit() and bool(_NUMBERS.fullmatch(text))


def _covers(value: str, number: int) -> bool:
    ends = [number_in(part) or 0 for part in parts_of(value)]
    return bool(ends) and (number in ends or ends[0] < number < ends[-1])


def _by_numbers(volume: str | None, number: int) -> Test:
    def fits(issue: Issue) -> bool:
        captions = issue.pattern.captions
        values = [issue.levels.get(level.code, "") for level in captions.counted]
        if volume:
            return len(values) > 1 and _covers(values[0], int(volume)) and _covers(values[-1], number)
        if not values:  # a newspaper that has only its date
            return issue.cover_date is not None and issue.cover_date.day == number
        parallel = [issue.levels.get(level.code, "") for level in captions.parallel]
        return any(_covers(value, number) for value in (values[-1], *parallel))

    return fits


def _by_date(day: int, month: int, year: int) -> Test:
    """A part that is 0 may be anything."""

    def fits(issue: Issue) -> bool:
        own = issue.cover_date
        return own is not None and day in (0, own.day) and month == own.month and year in (0, own.year)

    return fits


def _test_for(text: str) -> Test | None:
    if numbers := _NUMBERS.fullmatch(text):
        return _by_numbers(numbers[1], int(numbers[2]))
    named = _DAY_AND_MONTH.fullmatch(fold(text))
    # A month alone is more likely the start of a title: mar, dec.
    if named and (named[1] or named[3]) and month_named(named[2]):
        return _by_date(int(named[1] or 0), month_named(named[2]), int(named[3] or 0))
    try:
        day = forms.DateField().clean(text) if re.search(r"\d[-./]\d+[-./]\d", text) else None
    except forms.ValidationError:
        return None
    return _by_date(day.day, day.month, day.year) if day else None


def piece_named(subscription: Subscription, kind: str, text: str, near: date | None = None) -> Piece | None:
    """Of several that fit, as no. 3 does in every volume, the one nearest to the day, by default today."""
    fits = _test_for(text)
    if not fits:
        return None
    pieces = subscription.pieces.filter(issue__kind=kind, issue__special=False).exclude(state=State.COMBINED)
    fitting = [
        piece for piece in pieces.select_related("issue").prefetch_related("issue__pattern") if fits(piece.issue)
    ]
    day = near or timezone.localdate()

    def distance(piece: Piece) -> int:
        days = ((piece.own_date or day) - day).days
        # Issues come late far more often than early.
        return days * 5 if days > 0 and not near else abs(days)

    return min(fitting, key=distance, default=None)


def range_named(subscription: Subscription, kind: str, text: str) -> tuple[Piece, Piece] | None:
    """The ends of a range such as 3-7."""
    ends = _RANGE.fullmatch(text)
    last = piece_named(subscription, kind, ends[2]) if ends and not find_issn(text) else None
    first = piece_named(subscription, kind, ends[1], near=last.own_date) if ends and last else None
    return (first, last) if first and last else None
