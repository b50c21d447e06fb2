"""Writes each title that has a subscription, followed by a holdings record for each copy."""

from collections.abc import Iterable, Iterator

from django.db.models import Exists, OuterRef
from pymarc import Field, Leader, Record, record_to_xml

from core.models import Title
from exchange.importers.marc_fields import TEXT_KINDS
from exchange.importers.marc_holdings import RECEIPT_STATUSES
from exchange.marc_local import OUR_AGENCY, OUR_TAG, Remarks
from exchange.report import Report
from serials.earlier_holdings import UNPUBLISHED_PREFIX, whole_lines
from serials.models import Subscription

from .marc_card import coded_fields, data_field

TEXT_TAGS = {kind.value: tag for tag, kind in TEXT_KINDS.items()}
_LONGEST_RECORD = 99_999
_LONGEST_FIELD = 9_999
_XML_START = b'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="http://www.loc.gov/MARC21/slim">\n'
_XML_END = b"</collection>\n"


def _record(leader: str, fields: list[Field]) -> Record:
    record = Record(force_utf8=True)
    record.leader = Leader(leader)
    record.fields = fields
    return record


def _number(title: Title) -> str:
    return title.catalogue_id or f"SD{title.pk}"


def bibliographic(title: Title) -> Record:
    fields = [Field("001", data=_number(title))]
    if not title.catalogue_id:
        fields.append(Field("003", data=OUR_AGENCY))
    fields += data_field("020", "  ", ("a", title.isbn))
    fields += data_field("022", "  ", ("a", title.issn), *(("y", other) for other in title.other_issns.split()))
    fields += data_field("110", "2 ", ("a", title.author))
    fields += data_field("245", "00", ("a", title.name), ("b", title.subtitle), ("p", title.part))
    for name in title.variant_names.splitlines():
        fields += data_field("246", "3 ", ("a", name))
    fields += data_field("264", " 1", ("b", title.publisher))
    if title.continues:
        fields += data_field("780", "00", ("t", title.continues), ("w", _number(title.continues)))
    fields += data_field(OUR_TAG, "  ", ("a", OUR_AGENCY))
    return _record("00000nas a2200000 i 4500", fields)


def _texts(subscription: Subscription) -> list[Field]:
    """What was never published goes in a note, which no system takes for a holding."""
    fields = []
    for line in whole_lines("" if subscription.earlier_withdrawn else subscription.earlier_holdings):
        said = ("a", line.text) if line.published else ("z", UNPUBLISHED_PREFIX + line.text)
        fields += data_field(TEXT_TAGS[line.kind], "40", ("8", "0"), said)
    return fields


def _terms(subscription: Subscription) -> list[Field]:
    remarks = Remarks()
    remarks.add("starts", subscription.start_date)
    remarks.add("ends", subscription.end_date)
    remarks.add("since", subscription.status_date)
    return data_field(OUR_TAG, "  ", ("a", OUR_AGENCY), ("9", str(remarks)))


def identifiers_of(subscription: Subscription) -> list[Field]:
    return [
        Field("001", data=f"SDH{subscription.pk}"),
        Field("003", data=OUR_AGENCY),
        Field("004", data=_number(subscription.title)),
    ]


def receipt_status_of(subscription: Subscription) -> str:
    return next((code for code, value in RECEIPT_STATUSES.items() if value == subscription.status), "0")


def place_of(subscription: Subscription) -> list[tuple[str, object]]:
    return [
        ("b", subscription.branch),
        ("c", subscription.unbound_location),
        ("h", subscription.call_number),
        ("t", subscription.copy),
    ]


def holdings_record(fields: list[Field], level: str = "4") -> Record:
    return _record(f"00000ny  a2200000{level}n 4500", fields)


def _holdings(subscription: Subscription) -> Record:
    fields = identifiers_of(subscription)
    status = receipt_status_of(subscription)
    fields.append(Field("008", data=f"{subscription.created:%y%m%d}{status}u    0   0001uuund0000000"))
    notes = [("x", line) for line in subscription.general_note.splitlines()]
    fields += data_field("852", "  ", *place_of(subscription), *notes)
    holdings = coded_fields(subscription) + _texts(subscription) + _terms(subscription)
    return holdings_record(fields + sorted(holdings, key=lambda field: field.tag))


def _is_too_long(record: Record, data: bytes) -> bool:
    return len(data) > _LONGEST_RECORD or any(len(field.as_marc("utf-8")) > _LONGEST_FIELD for field in record)


def written(titles: Iterable[tuple[Title, list[tuple[str, Record]]]], report: Report, xml: bool) -> Iterator[bytes]:
    """Yields each title's records one by one, as MARCXML or ISO 2709."""
    yield _XML_START if xml else b""
    for title, records in titles:
        for kind, record in records:
            data = record_to_xml(record) + b"\n" if xml else record.as_marc()
            if not xml and _is_too_long(record, data):
                report.problem(0, f"A record of “{title}” is too long for ISO 2709 and was left out. Export as .xml.")
                continue
            report.created[kind] += 1
            yield data
    yield _XML_END if xml else b""


def _records_of(title: Title) -> list[tuple[str, Record]]:
    copies = title.subscriptions.select_related("branch").order_by("pk")
    return [("titles", bibliographic(title)), *(("holdings", _holdings(copy)) for copy in copies)]


def marc_chunks(report: Report, xml: bool) -> Iterator[bytes]:
    subscribed = Title.objects.filter(Exists(Subscription.objects.filter(title=OuterRef("pk"))))
    return written(((title, _records_of(title)) for title in subscribed.order_by("pk").iterator()), report, xml)
