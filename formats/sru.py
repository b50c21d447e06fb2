"""An SRU catalogue's answer to a search: its records, or its reason for giving none."""

from dataclasses import dataclass
from pathlib import Path

from pymarc import Record

from .errors import FormatError
from .marc import read_marc
from .marc_text import text_of
from .translation import gettext as _
from .words import one_line
from .xml import elements_named, looks_like_xml, name_of

# A record with no 310 may still have its frequency as a letter in 008.
_FREQUENCIES = {
    "d": "daily", "i": "three times a week", "c": "twice a week", "w": "weekly", "e": "every two weeks",
    "j": "three times a month", "s": "twice a month", "m": "monthly", "b": "every two months", "q": "quarterly",
    "t": "three times a year", "f": "twice a year", "a": "yearly", "g": "every two years", "h": "every three years",
}  # fmt: skip


@dataclass(frozen=True)
class Hit:
    title: str
    publisher: str
    catalogue_id: str
    frequency: str
    """In words."""

    def __str__(self) -> str:
        return " · ".join(filter(None, (self.title, self.publisher, self.catalogue_id)))


def _control(record: Record, tag: str) -> str:
    return next((field.data or "" for field in record.get_fields(tag)), "")


def _hit(record: Record) -> Hit:
    is_a_serial = record.leader[7] == "s"
    coded = _FREQUENCIES.get(_control(record, "008")[18:19], "") if is_a_serial else ""
    return Hit(
        title=". ".join(filter(None, (text_of(record, "245", "a"), text_of(record, "245", "np", ", ")))),
        publisher=text_of(record, "264 260", "b", "; "),
        catalogue_id=_control(record, "001").strip(),
        frequency=text_of(record, "310", "a") or coded,
    )


def read_answer(path: Path) -> list[Hit]:
    if not looks_like_xml(path) or not sum(1 for _count in elements_named(path, "numberOfRecords")):
        raise _diagnostic(path) or FormatError(_("Its answer is not one of an SRU catalogue."))
    hits = [_hit(record) for _place, record in read_marc(path) if isinstance(record, Record)]
    titled = [hit for hit in hits if hit.title]
    if hits and not titled:
        raise FormatError(_("Its records are not MARC 21."))
    if not hits and (error := _diagnostic(path)):
        raise error
    return titled


def _diagnostic(path: Path) -> FormatError | None:
    for diagnostic in elements_named(path, "diagnostic") if looks_like_xml(path) else ():
        parts = {name_of(part): one_line(part.text or "")[:200] for part in diagnostic}
        said = ": ".join(filter(None, (parts.get("message") or parts.get("uri"), parts.get("details"))))
        return FormatError(_("It says “{said}”.").format(said=said))
    return None
