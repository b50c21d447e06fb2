"""Finds the rows of a subscriptions sheet that repeat a title and are not further copies of it."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from formats.spreadsheet.sheet import Record, Sheet
from formats.words import fold

from .headers import unused_kbart

# Rows that differ in one of these are different subscriptions, whatever issues they name.
_IDENTITY = (
    "title", "issn", "other_issns", "publisher", "author", "catalogue_id", "branch", "copy", "vendor",
    "vendor_reference", "order", "unbound_location",
)  # fmt: skip
_ISSUE_COLUMNS = ("last_date", "last_volume", "last_number", "last_issue")
# These are not imported, but they tell one issue from another.
_YEAR_HEADERS = {"year", "ano", "annee", "jahr", "anno"}
_DATE_HEADERS = {"date", "fecha", "datum", "data", "month", "mes", "mois", "monat", "mese"}
_FEWEST_ISSUES = 3
# Copies can be behind one another, but hardly at more different issues than this.
_MOST_ISSUES_AMONG_COPIES = 5


@dataclass(frozen=True)
class Repeat:
    """A title's rows, with the warning about them."""

    line: int
    message: str
    left_out: frozenset[int] = frozenset()


@dataclass(frozen=True)
class _Row:
    line: int
    title: str
    issue: tuple[str, ...]
    order: tuple[date, list[int]]
    may_be_copy: bool
    """It gives a frequency, as a subscription's row does, and shares no copy number with the others."""


def _cells_at(record: Record, places: list[int]) -> list[str]:
    return [record.cells[place] for place in places if place < len(record.cells)]


def _row_of(record: Record, year_places: list[int], date_places: list[int]) -> _Row:
    values = record.values
    numbering = _cells_at(record, year_places)
    numbering += [values.get(name, "") for name in ("last_volume", "last_number", "last_issue")]
    numbers = [int(digits) for digits in re.findall(r"[0-9]{1,9}", " ".join(numbering))]
    return _Row(
        line=record.line,
        title=values["title"],
        issue=(*numbering, record.typed.get("last_date", ""), *_cells_at(record, date_places)),
        order=(values.get("last_date", date.min), numbers),
        may_be_copy="copy" not in values and ("frequency" in values or "pattern" in values),
    )


def _keeping(kept: _Row, rows: list[_Row], message: str) -> Repeat:
    left_out = frozenset(row.line for row in rows if row is not kept)
    return Repeat(rows[0].line, message, left_out)


def _issue_list(rows: list[_Row]) -> Repeat | None:
    issues = len({row.issue for row in rows})
    if issues < _FEWEST_ISSUES:
        return None
    finding = _(
        "“{title}” has {count} rows that name {issues} different issues. This looks like a list of issues, "
        "not of copies."
    ).format(title=rows[0].title, count=len(rows), issues=issues)
    if issues <= _MOST_ISSUES_AMONG_COPIES and all(row.may_be_copy for row in rows):
        advice = _("Each row gives a frequency, so each was read as a copy. If they are issues, keep only the latest.")
        return Repeat(rows[0].line, f"{finding} {advice}")
    latest = max(rows, key=lambda row: (row.order, row.line))
    advice = _(
        "Line {line}, the latest, was read as one subscription, and the others were left out. "
        "If they are copies, number them in a column headed “copy”."
    ).format(line=latest.line)
    return _keeping(latest, rows, f"{finding} {advice}")


def _coverage_list(rows: list[_Row]) -> Repeat | None:
    if len(rows) == 1:
        return None
    message = _(
        "“{title}” has {count} rows, which in KBART are periods of access, not copies. "
        "The first was read as one subscription, and the others were left out."
    ).format(title=rows[0].title, count=len(rows))
    return _keeping(rows[0], rows, message)


def copy_named(values: Mapping[str, Any]) -> tuple[str, ...]:
    return tuple(fold(values.get(name, "")) for name in ("title", "issn", "branch", "copy"))


def copies_in_several_places(sheet: Sheet) -> set[tuple[str, ...]]:
    """The copy numbers that rows give to different locations, each of which is then a subscription."""
    if not {"copy", "unbound_location"} <= sheet.places.keys():
        return set()
    locations = defaultdict(set)
    for record in sheet:
        if not record.fault and record.values.keys() >= {"copy", "unbound_location"}:
            locations[copy_named(record.values)].add(fold(record.values["unbound_location"]))
    return {copy for copy, places in locations.items() if len(places) > 1}


def find_repeats(sheet: Sheet) -> list[Repeat]:
    """Reads the whole sheet, because a title's rows may lie far apart."""
    headers = [fold(header) for header in sheet.header]
    year_places = [place for place, header in enumerate(headers) if header in _YEAR_HEADERS]
    date_places = [place for place, header in enumerate(headers) if header in _DATE_HEADERS]
    is_kbart = bool(unused_kbart(sheet.header))
    if not (is_kbart or year_places or date_places or sheet.places.keys() & _ISSUE_COLUMNS):
        return []
    groups: dict[tuple[str, ...], list[_Row]] = defaultdict(list)
    for record in sheet:
        if not record.fault:
            identity = tuple(fold(record.values.get(name, "")) for name in _IDENTITY)
            groups[identity].append(_row_of(record, year_places, date_places))
    judge = _coverage_list if is_kbart else _issue_list
    return [repeat for repeat in map(judge, groups.values()) if repeat]
