"""Titles from bibliographic records; their holdings go to marc_holdings."""

import hashlib
import re
from pathlib import Path
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from pymarc import Record

from core.models import Title
from core.models.titles import sort_name_of
from core.pacing import paced
from core.services.titles import save_titles
from exchange.report import Report
from formats.errors import FormatError
from formats.identifiers import find_issn
from formats.marc import read_marc
from formats.marc_text import bare, text_of
from formats.title_names import is_generic, split_qualifier
from formats.words import fold

from .marc_fields import control, our_field
from .marc_holdings import OUR_AGENCY, HoldingsLoader, Placed
from .records import Directory, TitleFinder, assign, fitted

_AS_EXPORTED = {
    "name": ("245", "a"),
    "subtitle": ("245", "b"),
    "part": ("245", "p"),
    "author": ("110", "a"),
    "publisher": ("264", "b"),
    "isbn": ("020", "a"),
}


def _issuing_body(record: Record) -> str:
    """The body in a 710 or 711, else the statement of responsibility."""
    statement = text_of(record, "245", "c")
    bodies = []
    for field in record.get_fields("710", "711"):
        # With $t the field names another work, and with $5 the donor or owner of one library's copy.
        if field.get_subfields("a") and not field.get_subfields("t", "5"):
            bodies.append(bare(" ".join(field.get_subfields("a", "b"))))
    for body in bodies:
        if fold(body) in fold(statement):
            return body
    return bodies[0] if bodies else statement


def _is_own_export(record: Record) -> bool:
    if control(record, "003") == OUR_AGENCY or our_field(record):
        return True
    # Earlier releases did not mark a title that has a catalogue id. Unlike a catalogue's record, it has no 008 either.
    untraced = any(field.indicator1 == "0" for field in record.get_fields("245"))
    catalogued = record.get_fields("008", "130", "710", "711") or text_of(record, "245", "c")
    return untraced and record.leader[18] == "i" and not catalogued


def _name_and_author(record: Record) -> tuple[str, str]:
    """A name that other serials share gets a qualifier, because the name is what every list shows."""
    name = text_of(record, "245", "a") or text_of(record, "245", "k")
    author = text_of(record, "100 110 111", "ab")
    uniform_name, qualifier = split_qualifier(text_of(record, "130", "a"))
    if is_generic(name):
        author = author or _issuing_body(record)
        if not _is_own_export(record):  # which holds each name as staff left it
            qualifier = qualifier or author
    elif not name or sort_name_of(uniform_name) != sort_name_of(name):
        qualifier = ""
    if qualifier:
        name = f"{name} ({qualifier})"
    return name, author


def _variant_names(record: Record) -> str:
    """Its short, varying and former titles, one to a line."""
    names = [name for field in record.get_fields("210", "246", "247") for name in field.get_subfields("a")]
    if not _is_own_export(record):  # which links each former title as a record of its own
        names += [name for field in record.get_fields("780") for name in field.get_subfields("t")]
    return "\n".join(dict.fromkeys(map(bare, names)))


def _title_values(record: Record) -> dict[str, Any]:
    issns = [
        find_issn(text) for code in "alyz" for field in record.get_fields("022") for text in field.get_subfields(code)
    ]
    issns += [find_issn(text) for field in record.get_fields("776") for text in field.get_subfields("x")]
    issn = find_issn(text_of(record, "022", "a"))
    name, author = _name_and_author(record)
    values = {
        "name": name,
        "subtitle": text_of(record, "245", "b"),
        "part": ", ".join(
            re.sub(r"(?<=\b\w)\.$", "", bare(part))
            for field in record.get_fields("245")[:1]
            for part in field.get_subfields("n", "p")
        ),
        "variant_names": _variant_names(record),
        "author": author,
        "publisher": text_of(record, "264 260", "b", "; "),
        "issn": issn,
        "other_issns": " ".join([other for other in dict.fromkeys(issns) if other and other != issn][:20]),
        "isbn": "".join(re.findall(r"^[0-9X]{10,13}", text_of(record, "020", "a").replace("-", ""))),
        "catalogue_id": "" if control(record, "003") == OUR_AGENCY else control(record, "001").strip(),
    }
    if our_field(record):  # staff wrote these, so their punctuation is meant
        for column, (tag, code) in _AS_EXPORTED.items():
            values[column] = next((marc_field.get(code) or "" for marc_field in record.get_fields(tag)), "")
    return fitted(Title, {name: value for name, value in values.items() if value})


def _owner_of(record: Record) -> str:
    """The bibliographic record that a holdings record belongs to."""
    linked = [text for field in record.get_fields("LKR") for text in field.get_subfields("b")]
    return (linked[0].zfill(9) if linked else control(record, "004")).strip()[:100]


class MarcImport:
    def __init__(self, report: Report) -> None:
        self.report, self.holdings = report, HoldingsLoader(report, Directory(report))
        self.own_numbers: dict[str, int] = {}
        """Our own export numbers the titles that have no catalogue id; these are their keys here."""
        self.exported: set[int] = set()
        """The titles that a record of our own export has turned out to be."""

    def load(self, records: list[tuple[int, Record]]) -> None:
        described = [
            (place, record, _title_values(record)) for place, record in records if record.leader[6] not in "uvxy"
        ]
        finder = TitleFinder(values for _place, _record, values in described)
        changed: dict[int, Title] = {}
        titles: list[tuple[int, Record, Title]] = []
        for place, record, values in described:
            if "name" not in values:
                self.report.problem(place, _("The record has no title (245 $a)."), cells=[str(record)])
                continue
            title = self._exported_title(finder, values, titles) if our_field(record) else finder.find(values)
            title = title or Title()
            if assign(title, values) and id(title) not in changed:
                self.report.count("titles", new=not title.pk)
                changed[id(title)] = title
                finder.add(title)
            titles.append((place, record, title))
        save_titles(list(changed.values()))
        holdings: list[Placed] = []
        for place, record, title in titles:
            if control(record, "003") == OUR_AGENCY:
                self.own_numbers[control(record, "001")] = title.pk
            if our_field(record):
                self.exported.add(title.pk)
                self._link_to_former_title(record, title)
            holdings.append((record, title, place, True))
        for place, record in records:
            if record.leader[6] == "x":
                self.report.skipped["single_part_holdings"] += 1
                self.report.notice(
                    self.report.file,
                    _("Holdings of single-part works (leader/06 x) are no serials, and were left out."),
                )
            elif record.leader[6] in "uvy":
                holdings.append((record, self._owner(record, place), place, False))
        self.holdings.load_all(holdings)

    def _exported_title(
        self, finder: TitleFinder, values: dict[str, Any], batch: list[tuple[int, Record, Title]]
    ) -> Title | None:
        """Our export has each title once, so two records of one name are two titles, in the order they were made."""
        in_use = {id(title) for _place, _record, title in batch}
        namesakes = finder.namesakes(values)
        if len(namesakes) > 1:  # a title with no subscription is not exported
            namesakes.sort(key=lambda title: not (title.pk and title.subscriptions.exists()))
        for title in [*namesakes, finder.find(values)]:
            if title and id(title) not in in_use and title.pk not in self.exported:
                return title
        return None

    def _link_to_former_title(self, record: Record, title: Title) -> None:
        for field in record.get_fields("780")[:1]:
            former = self._title_numbered(field.get("w") or "")
            if former and former != title and not title.continues_id:
                title.continues = former
                save_titles([title])

    def _title_numbered(self, number: str) -> Title | None:
        if number in self.own_numbers:
            return Title.objects.filter(pk=self.own_numbers[number]).first()
        return Title.objects.filter(catalogue_id=number).first() if number else None

    def _owner(self, record: Record, place: int) -> Title:
        owner = _owner_of(record)
        if not owner:
            # Some systems give holdings their title's own 001. Earlier releases made a stand-in for these.
            unnamed = "holdings-" + hashlib.sha256(str(record).encode()).hexdigest()[:10]
            shared = control(record, "001").strip()[:100]
            owner = shared if shared and not self._title_numbered(unnamed) else unnamed
        if title := self._title_numbered(owner):
            return title
        save_titles([title := Title(name=f"[Catalogue record {owner}]", catalogue_id=owner)])
        self.report.created["titles"] += 1
        self.report.warn(
            place,
            _(
                "These holdings belong to record {owner}, which is not here. Import it to give the title its name."
            ).format(owner=owner),
        )
        return title


def import_marc(path: Path, report: Report, options: dict[str, Any]) -> None:
    loader, found, size = MarcImport(report), 0, path.stat().st_size

    def readable() -> Any:
        nonlocal found
        try:
            for place, record in read_marc(path):
                found += 1
                if isinstance(record, FormatError):
                    report.problem(place, record)
                else:
                    yield place, record
        except FormatError as error:
            found += 1
            report.problem(error.line, error)

    for records in paced(readable(), 200):
        with transaction.atomic():
            loader.load(records)
        report.progress(min(found * 2000 / size, 0.95))  # a record is about this many bytes
    if not found:
        raise FormatError(_("The file holds no MARC record."))
