"""Writes the public copies' holdings as KBART, with a row for each unbroken run."""

import re
from collections.abc import Iterator

from django.conf import settings

from core.models import Title
from exchange.report import Report
from formats.limits import PLAUSIBLE_YEARS
from formats.sheets import guarded
from formats.words import one_line
from serials.models import Kind, Subscription
from serials.models.pieces import HELD
from serials.prediction.identity import NUMBER, VOLUME, Description, Precision
from serials.prediction.statements import Stretch, read_statement, split_off_lacks, unread_parts
from serials.services.holdings import holdings_of
from serials.services.patterns import current_pattern
from serials.services.stored_issues import conventions_of, description_of
from serials.views.public import public_url

from .marc_summary import public_titles

COLUMNS = (
    "publication_title", "print_identifier", "online_identifier", "date_first_issue_online", "num_first_vol_online",
    "num_first_issue_online", "date_last_issue_online", "num_last_vol_online", "num_last_issue_online", "title_url",
    "first_author", "title_id", "embargo_info", "coverage_depth", "notes", "publisher_name", "publication_type",
    "date_monograph_published_print", "date_monograph_published_online", "monograph_volume", "monograph_edition",
    "first_editor", "parent_publication_title_id", "preceding_publication_title_id", "access_type",
)  # fmt: skip
_LENGTH_OF_A_DATE = {Precision.YEAR: 4, Precision.MONTH: 7, Precision.DAY: 10}


def _end(issue: Description | None, side: str) -> dict[str, str]:
    """The columns for a run's first or last issue. Of a joined issue, each takes its own end."""
    if not issue:
        return {}
    numbers = dict(zip(issue.numbers.places, getattr(issue.numbers, side), strict=True))
    period = issue.period
    day = getattr(period, side).isoformat()[: _LENGTH_OF_A_DATE.get(period.precision, 0)] if period else ""
    if not day and numbers.get(VOLUME, 0) in PLAUSIBLE_YEARS and NUMBER in numbers:  # as in 2026:Nr.2
        day = str(numbers[VOLUME])
    return {
        f"date_{side}_issue_online": day,
        f"num_{side}_vol_online": str(numbers.get(VOLUME, "")),
        f"num_{side}_issue_online": str(numbers.get(NUMBER, "")),
    }


def _to_the_issue(run: Stretch, held: list[Description]) -> Stretch:
    """The statement names a whole volume without its issues, which the card knows."""

    def issues_of(end: Description | None) -> list[Description]:
        if not end or end.numbers.places != (VOLUME,):
            return []
        in_volumes = [one for one in held if VOLUME in one.numbers.places]
        return [one for one in in_volumes if one.numbers.first[0] == end.numbers.first[0] and run.covers(one)]

    first = next(iter(issues_of(run.first)), run.first)
    return Stretch(first, next(reversed(issues_of(run.last)), run.last))


def _runs(copy: Subscription, statement: str, report: Report) -> list[Stretch]:
    pattern = current_pattern(copy.title_id, Kind.MAIN)
    conventions = conventions_of(pattern)
    levels = pattern.captions.counted
    numbered = statement.partition(' + "')[0]  # special issues follow, and are in no run
    runs = read_statement(numbered, levels, conventions) if not numbered.startswith('"') else []
    for part in unread_parts(split_off_lacks(numbered)[0], levels):
        report.warn(0, f"{copy}: “{part}” cannot be put into KBART's columns, and has no row.")
    if copy.earlier_holdings and not copy.earlier_withdrawn:  # which may hold a part of the same volume
        return runs
    pieces = copy.pieces.filter(HELD, public=True, issue__kind=Kind.MAIN, issue__special=False)
    issues = pieces.select_related("issue").prefetch_related("issue__pattern").order_by("issue__sort_key")
    held = [description_of(piece.issue, conventions) for piece in issues]
    return [_to_the_issue(run, held) for run in runs]


def _id_of(title: Title) -> str:
    return title.catalogue_id or f"SD{title.pk}"


def _rows(title: Title, copy: Subscription, report: Report) -> Iterator[dict[str, str]]:
    statement = holdings_of(copy, public=True).get(Kind.MAIN, "")
    lacks = [*re.findall(r"<([^>]*)>", statement), split_off_lacks(statement)[1].strip(",;. ")]
    notes = [copy.copy_name, copy.unbound_location, copy.call_number, *lacks]
    shared = {
        "publication_title": str(title),
        "print_identifier": title.issn,
        "title_url": settings.SITE_URL + public_url(title) if settings.SITE_URL else "",
        "title_id": _id_of(title),
        "coverage_depth": "fulltext",
        "notes": "; ".join(filter(None, notes)),
        "publisher_name": title.publisher,
        "publication_type": "serial",
        "preceding_publication_title_id": _id_of(title.continues) if title.continues else "",
        "access_type": "P",
    }
    for run in _runs(copy, statement, report):
        yield shared | _end(run.first, "first") | _end(run.last, "last")


def kbart_lines(report: Report) -> Iterator[str]:
    yield "\t".join(COLUMNS) + "\n"
    for title, copies in public_titles():
        for copy in copies:
            for row in _rows(title, copy, report):
                report.created["rows"] += 1
                yield "\t".join(str(guarded(one_line(row.get(name, "")))) for name in COLUMNS) + "\n"
