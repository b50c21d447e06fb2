"""Tells a schedule that a title keeps from one that its irregular dates fit by chance.

A year has only twelve months, so some list of them lies a few exceptions away from any slow title's dates.
"""

import re
from collections import Counter
from datetime import date

from ..pattern import parse_pattern
from ..schedule import issue_dates
from .misfits import Kind, Misfit
from .order import skips_a_number
from .past import Past
from .replay import Fit

_PICKS_DATES = re.compile(r"\$yo|\$yp[ms]|\$ypd\d{4}")
_FEWEST_OLDER_ISSUES = 4
_FEWEST_OLDER_MONTHS = 11
_MONTHS_TO_REPEAT_A_YEAR = 17  # half of the months then come twice
_OMITS_DAYS = re.compile(r"\$yo[dw]")


def fits_by_chance(fit: Fit, since: int, older: Fit | None, past: Past) -> bool:
    """Whether an irregular title could have fitted the schedule this well by luck.

    `fit` accounts for the issues from `since` on, and `older` for any before them.
    """
    if not past.shows_months or _per_year(fit) > 12:
        return False
    # A slow title skips months. Omitted days and weeks only patch a schedule whose days are wrong.
    if _OMITS_DAYS.search(fit.candidate.pattern) and any(misfit.kind is Kind.DAY_OFF for misfit in fit.misfits):
        return True
    size = len(past.issues)
    slips = _slips(fit, range(since + 1 if since else 0, size), past)
    if slips > _slips_allowed(fit, size - since):
        return True
    if older is None:
        return slips > 0 and not _is_even(fit) and _pools_years(fit, past)
    return not _proves_a_new_habit(fit, since, slips, older, past)


def _proves_a_new_habit(fit: Fit, since: int, slips: int, older: Fit, past: Past) -> bool:
    """The learner chose where the habit begins, so it needs more proof than a whole history does."""
    months = _months_between(past.dates[since][0], past.believable_dates[-1][1])
    if _is_even(fit):
        kept_for_a_year = months + 12 / _per_year(fit) >= 12
        return (kept_for_a_year and not slips) or _kept_a_rhythm(older, since, past)
    if slips:
        return False
    if months >= _MONTHS_TO_REPEAT_A_YEAR:
        return True
    # Any one year fits the list of its own months, so only the older issues can show that the title is regular.
    older_months = _months_between(past.believable_dates[0][0], past.dates[since][0])
    return older_months >= _FEWEST_OLDER_MONTHS and _kept_a_rhythm(older, since, past)


def _pools_years(fit: Fit, past: Past) -> bool:
    """Whether the schedule has more issues than any year had, as one that lists the months of them all does."""
    counts = Counter(first.year for first, _ in past.dates)
    if len(past.issues) < 2 * max(counts.values()):
        return False  # no year need be whole
    return len(issue_dates(fit.candidate.schedule, max(counts))) > max(counts.values())


def _per_year(fit: Fit) -> int:
    return parse_pattern(fit.candidate.pattern).per_year


def _is_even(fit: Fit) -> bool:
    """Whether issues come at one interval, as against on dates picked to suit the history."""
    pattern = parse_pattern(fit.candidate.pattern)
    if pattern.captions.dated("season") and pattern.per_year == 4 and "$yo" not in fit.candidate.pattern:
        return True  # the list of four seasons only says which comes first
    return not _PICKS_DATES.search(fit.candidate.pattern)


def _slips_allowed(fit: Fit, count: int) -> int:
    """Dates rarely hit every second or third month by luck. They easily hit a monthly's, or a list's."""
    if _is_even(fit) and _per_year(fit) < 12:
        return max(count // 4, 1)
    return max(count // 10, 1)


def _kept_a_rhythm(older: Fit, until: int, past: Past) -> bool:
    if _per_year(older) > 12:
        return True
    if until < _FEWEST_OLDER_ISSUES or not _is_even(older):
        return False
    return _slips(older, range(until), past) <= until // 10


def _months_between(first: date, last: date) -> int:
    return (last.year - first.year) * 12 + last.month - first.month


def _slips(fit: Fit, places: range, past: Past) -> int:
    """How many of these issues came at another time than the schedule says."""
    return len({misfit.place for misfit in fit.misfits if misfit.place in places and _is_slip(misfit, past)})


def _is_slip(misfit: Misfit, past: Past) -> bool:
    place = misfit.place
    if misfit.on_time or misfit.kind is Kind.DAY_OFF:
        return False
    if misfit.kind is Kind.GAP:
        # A skipped number proves that the issue came out. Nothing proves it of a volume's last.
        if not past.captions.numbers:
            return False
        return not skips_a_number(past.captions, past.issues[place - 1], past.issues[place])
    # A combined issue, or a date that is repeated or out of order, is no sign of an irregular title.
    first, last = past.dates[place]
    return first == last and place in past.believable and past.dates.count((first, last)) == 1
