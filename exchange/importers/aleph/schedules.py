"""Makes prediction patterns of Z08's schedules, and proposes patterns for the titles that have none."""

from django.db import transaction
from django.utils.translation import gettext as _

from core.errors import Refusal
from core.models import Title
from exchange.importers.frequencies import date_captions
from exchange.importers.patterns import propose_patterns, settle_pattern
from exchange.importers.starts import catch_up_copies
from formats.aleph.tables import AlephRow
from serials.models import Kind, State, Subscription
from serials.models.pieces import ProcessStatus
from serials.prediction import Levels, Predicted
from serials.prediction.chronology import month_number
from serials.prediction.rules import SEASONS
from serials.services.stored_issues import ISSUES

from .source import Aleph

# From Aleph's unit and count to MARC's frequency code.
_INTERVALS = {
    "D1": "d",
    "D7": "w",
    "W1": "w",
    "D14": "e",
    "W2": "e",
    "M1": "m",
    "M2": "b",
    "M3": "q",
    "M4": "t",
    "M6": "f",
    "M12": "a",
    "Y1": "a",
    "Y2": "g",
    "Y3": "h",
}
_NEVER_RESTARTS = 999  # in NO_ISSUE_OVER_VOLUME: issue numbers run on from volume to volume


def _newest_single_issue(title: Title) -> Predicted | None:
    """A bound volume says neither how the issues are numbered nor when the last one came out."""
    issues = ISSUES.filter(title=title, kind=Kind.MAIN).exclude(levels={}).exclude(fate=State.COMBINED)
    issue = issues.exclude(pieces__process_status=ProcessStatus.BOUND).order_by("sort_key").last()
    if not issue:
        return None
    levels = {code: value.replace("-", "/") for code, value in issue.levels.items()}  # 7-8 is a double issue
    return Predicted(levels, issue.cover_date)


def _joined_dates(last: Predicted, text: str) -> Levels:
    """The months or days of a joined issue. ISSUE_DATE is only where it begins, and the next issue follows its end."""
    months = last.levels.get("j", "").split("/")
    days = last.levels.get("k", "").split("/")
    if "$j" not in text or not all(month_number(month) for month in months):
        return {}
    if "$k" in text:
        is_joined = len(days) > 1 and all(day.isdecimal() for day in days)
        return {"j": last.levels["j"], "k": last.levels["k"]} if is_joined else {}
    return {"j": last.levels["j"]} if len(months) > 1 else {}


def _interval(row: AlephRow) -> tuple[int | None, str]:
    """The time between issues or, where none is given, between volumes: a count and its unit."""
    count = row.number("INTERVAL_COUNT")
    if count:
        return count, row["INTERVAL_TYPE"]
    return row.number("VOLUME_PERIOD"), row["VOLUME_PERIOD_TYPE"]


def _volume_and_number(issue: Predicted) -> Levels:
    return {code: value for code, value in issue.levels.items() if code in ("a", "b")}


def _year_is_volume(last: Predicted | None) -> bool:
    if not last or not last.date:
        return False
    return last.levels.get("a") == str(last.date.year) and "i" not in last.levels


def _pattern_text(row: AlephRow, frequency: str, last: Predicted | None) -> str:
    """The schedule as a MARC pattern, numbered as the last issue is, or by volume and number if there is none."""
    codes = set(last.levels) if last else {"a", "b"}
    restart = "c" if row.number("NO_ISSUE_OVER_VOLUME") == _NEVER_RESTARTS else "r"
    per_volume = row.number("NO_ISSUE_PER_VOLUME") or "var"
    numbering = ""
    dates = date_captions(frequency)
    if _year_is_volume(last):
        numbering = "$a(year)"
        dates = dates.replace("$i(year)", "")
    elif "a" in codes:
        numbering = "$av."
    if "b" in codes:
        numbering += f"$bno.$u{per_volume}$v{restart}"
    return f"{numbering}{dates}$w{frequency}"


def _schedule(aleph: Aleph, row: AlephRow) -> None:
    title = aleph.titles.get(row.key("DOC_NUMBER"))
    if not title:
        raise Refusal(
            _("The schedule belongs to ADM record {doc_number}, which has no subscription, order or issue.").format(
                doc_number=row["DOC_NUMBER"]
            )
        )
    count, unit = _interval(row)
    frequency = _INTERVALS.get(f"{unit.upper()}{count}")
    if not frequency:
        aleph.warn(
            row,
            _(
                "An interval of {count} {unit} is no frequency that a pattern can state; "
                "one is proposed from the issues."
            ).format(count=count, unit=unit),
        )
        return
    last = _newest_single_issue(title)
    text = _pattern_text(row, frequency, last)
    if last and month_number(last.levels.get("j", "")[:2]) in SEASONS:
        text = text.replace("(month)", "(season)")
        last = Predicted(last.levels)
    elif last:
        last = Predicted(_volume_and_number(last) | _joined_dates(last, text), last.date)
    with transaction.atomic():
        pattern = settle_pattern(title, Kind.MAIN, aleph.report, text, last, guess=text)
        if pattern and pattern.predicts:
            for warning in catch_up_copies(pattern):
                aleph.warn(row, warning)


def load_schedules(aleph: Aleph) -> None:
    aleph.apply("z08", lambda row: _schedule(aleph, row))
    if "z30" in aleph.sizes:
        propose_patterns(aleph.stored("z16", Subscription.objects).values(), aleph.report)
