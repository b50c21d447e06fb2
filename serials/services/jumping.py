"""From a number or a date that is typed at the desk to an issue on the open card."""

import re
from collections.abc import Callable

from django import forms
from django.utils import timezone

from formats.identifiers import find_issn
from formats.spreadsheet.dates import month_named
from formats.words import fold
from serials.models import Issue, Piece, State, Subscription
from serials.prediction.numerals import number_in
from serials.prediction.values import parts_of

_VOLUME = r"(?:v|vol|volume|jg|bd|band|t|tome)"
_NUMBER = r"(?:#|n[oº°r]?|nos|num|number|issue|heft|part|pt|release)"
# Far shorter than any barcode: 8, no. 8, 12:8, 12/8 or vol. 12, no. 8.
_NUMBERS = re.compile(
    rf"(?:(?:{_VOLUME}\.? ?)?([0-9]{{1,4}})[:/, ] ?)?(?:{_NUMBER}\.? ?)?([0-9]{{1,6}})", re.IGNORECASE
)
_RANGE = re.compile(rf"(?:{_NUMBER}\.? ?)?([0-9]{{1,6}})\.? ?[-–] ?([0-9]{{1,6}})\.?( \D.*)?", re.IGNORECASE)
_DAY_AND_MONTH = re.compile(r"(?:([0-9]{1,2})(?:st|nd|rd|th|er)? (?:de )?)?([a-z]{3,10})(?: (?:del? )?([0-9]{4}))?")
_GERMAN_DAY = re.compile(r"([0-9]{1,2})\. ?([0-9]{1,2})\.")

Test = Callable[[Issue], bool]


def number_in_text(text: str) -> int | None:
    """The number, if the text is one number with or without its caption."""
    numbers = _NUMBERS.fullmatch(text)
    return int(numbers[2]) if numbers and not numbers[1] else None


def could_name_issues(text: str) -> bool:
    """Whether the text has the shape of a number, a date or a range. Such text is not meant as a search."""
    return bool(_test_for(text) or _ends_of(text))


def _covers(value: str, number: int) -> bool:
    ends = [number_in(part) or 0 for part in parts_of(value)]
    return bool(ends) and (number in ends or ends[0] < number < ends[-1])


def _by_numbers(volume: str | None, number: int) -> Test:
    def fits(issue: Issue) -> bool:
        captions = issue.pattern.captions
        if volume and issue.cover_date and number == issue.cover_date.year:  # 3/2026
            return _by_numbers(None, int(volume))(issue)
        values = [issue.levels.get(level.code, "") for level in captions.counted]
        if volume:
            return len(values) > 1 and _covers(values[0], int(volume)) and _covers(values[-1], number)
        parallel = [issue.levels.get(level.code, "") for level in captions.parallel]
        return any(_covers(value, number) for value in (*values[-1:], *parallel))

    return fits


def _by_date(day: int, month: int, year: int) -> Test:
    """A part that is 0 may be anything."""

    def fits(issue: Issue) -> bool:
        own = issue.cover_date
        return own is not None and day in (0, own.day) and month == own.month and year in (0, own.year)

    return fits


def _by_day_of_month(day: int) -> Test:
    return lambda issue: bool(issue.pattern.captions.dated("day") and issue.cover_date and issue.cover_date.day == day)


def _test_for(text: str) -> Test | None:
    if numbers := _NUMBERS.fullmatch(text):
        return _by_numbers(numbers[1], int(numbers[2]))
    if german := _GERMAN_DAY.fullmatch(text):
        return _by_date(int(german[1]), int(german[2]), 0)
    named = _DAY_AND_MONTH.fullmatch(fold(text))
    # A month alone is more likely the start of a title: mar, dec.
    if named and (named[1] or named[3]) and month_named(named[2]):
        return _by_date(int(named[1] or 0), month_named(named[2]), int(named[3] or 0))
    try:
        day = forms.DateField().clean(text) if re.search(r"\d[-./]\d+[-./]\d", text) else None
    except forms.ValidationError:
        return None
    return _by_date(day.day, day.month, day.year) if day else None


def _fitting(subscription: Subscription, kind: str, text: str) -> list[Piece]:
    fits = _test_for(text)
    if not fits:
        return []
    own = subscription.pieces.filter(issue__kind=kind, issue__special=False).exclude(state=State.COMBINED)
    pieces = list(own.select_related("issue").prefetch_related("issue__pattern"))
    fitting = [piece for piece in pieces if fits(piece.issue)]
    if fitting or not text.isdecimal():
        return fitting
    # A daily's calendar shows the day of the month, and its own numbers are far higher.
    fits = _by_day_of_month(int(text))
    return [piece for piece in pieces if fits(piece.issue)]


def _distance(piece: Piece) -> int:
    today = timezone.localdate()
    days = ((piece.own_date or today) - today).days
    # Issues come late far more often than early.
    return days * 5 if days > 0 else -days


def piece_named(subscription: Subscription, kind: str, text: str) -> Piece | None:
    """Of several that fit, as no. 3 does in every volume, the one nearest to today."""
    return min(_fitting(subscription, kind, text), key=_distance, default=None)


def piece_of_month(subscription: Subscription, kind: str, text: str) -> Piece | None:
    """For a month's name alone, once it is known that no title begins so."""
    year = timezone.localdate().year
    if not month_named(fold(text)):
        return None
    fitting = [piece for near in (-1, 0, 1) for piece in _fitting(subscription, kind, f"{text} {year + near}")]
    return min(fitting, key=_distance, default=None)


def _ends_of(text: str) -> tuple[str, str] | None:
    ends = _RANGE.fullmatch(text)
    if not ends or find_issn(text):
        return None
    month = ends[3] or ""
    return (ends[1] + month, ends[2] + month) if _test_for(ends[2] + month) else None


def range_named(subscription: Subscription, kind: str, text: str) -> tuple[Piece, Piece] | None:
    """The ends of a range such as 3-7 or 22-24 Dec. One that is still awaited goes before one that has come."""
    ends = _ends_of(text)
    if not ends:
        return None
    firsts = sorted(_fitting(subscription, kind, ends[0]), key=lambda piece: piece.issue.sort_key)
    ranges = []
    for last in _fitting(subscription, kind, ends[1]):
        if earlier := [first for first in firsts if first.issue.sort_key <= last.issue.sort_key]:
            ranges.append((earlier[-1], last))

    def rank(pair: tuple[Piece, Piece]) -> tuple[bool, int]:
        is_awaited = any(piece.state == State.EXPECTED for piece in pair)
        return not is_awaited, _distance(pair[1])

    return min(ranges, key=rank, default=None)
