"""Writes each title that has a subscription, followed by a holdings record for each copy."""

import itertools
from collections.abc import Iterator

from django.db.models import Exists, OuterRef
from pymarc import Field, Indicators, Leader, Record, Subfield, record_to_xml

from core.models import Title
from exchange.importers.marc_holdings import KINDS, OUR_AGENCY, RECEIPT_STATUSES
from exchange.report import Report
from formats.words import printable
from serials.models import Pattern, Piece, State, Subscription
from serials.prediction.holdings import comes_next
from serials.prediction.subfields import split_subfields

_DIGITS = {kind.value: digit for digit, kind in KINDS.items()}
_LONGEST_RECORD, _LONGEST_FIELD = 99_999, 9_999


def _field(tag: str, indicators: str, *subfields: tuple[str, object]) -> list[Field]:
    parts = [Subfield(code, printable(str(value))) for code, value in subfields if value]
    return [Field(tag, Indicators(*indicators), parts)] if parts else []


def _record(leader: str, fields: list[Field]) -> Record:
    record = Record(force_utf8=True)
    record.leader, record.fields = Leader(leader), fields
    return record


def _number(title: Title) -> str:
    return title.catalogue_id or f"SD{title.pk}"


def _bibliographic(title: Title) -> Record:
    fields = [Field("001", data=_number(title)), *[Field("003", data=OUR_AGENCY)] * (not title.catalogue_id)]
    fields += _field("022", "  ", ("a", title.issn), *(("y", other) for other in title.other_issns.split()))
    fields += _field("110", "2 ", ("a", title.author))
    fields += _field("245", "00", ("a", title.name), ("b", title.subtitle), ("p", title.part))
    return _record("00000nas a2200000 i 4500", fields + _field("264", " 1", ("b", title.publisher)))


def _coded(subscription: Subscription) -> list[Field]:
    rows = (
        Piece.objects.filter(subscription=subscription).exclude(state=State.COMBINED).select_related("issue__pattern")
    )
    pieces = list(rows.order_by("issue__kind", "issue__sort_key"))
    listed = [piece for piece in pieces if piece.state in (State.RECEIVED, State.NOT_PUBLISHED)]
    used = {piece.issue.pattern_id for piece in listed}
    patterns = [
        one
        for one in Pattern.objects.filter(title=subscription.title_id).order_by("current", "pk")
        if one.pk in used or one.predicts & one.current
    ]
    links, fields = {pattern.pk: link for link, pattern in enumerate(patterns, 1)}, []
    for pattern in patterns:
        digit, link = _DIGITS[pattern.kind], links[pattern.pk]
        fields += _field(f"85{digit}", "  " if digit == "5" else "20", ("8", link), *split_subfields(pattern.text))
        if pattern.predicts and pattern.pk not in used:  # nothing is held under it yet, so name its starting issue
            fields += _field(
                "891", "41", ("9", f"86{digit}"), ("8", f"{link}.1"), *sorted(pattern.start_levels.items())
            )
    lacking_after = {piece.pk for piece, following in itertools.pairwise(pieces) if following not in listed}
    for number, piece in enumerate(listed, 1):
        issue = piece.issue
        after = listed[number].issue if number < len(listed) and listed[number].issue.kind == issue.kind else None
        leap = after and not after.predicted and not comes_next(issue.pattern.captions, issue.levels, after.levels)
        gap = bool(after and not after.special and not issue.special and (piece.pk in lacking_after or leap))
        named = sorted(issue.levels.items()) or [("o", issue.label)]
        notes = (("p", piece.barcode), ("w", "g" * gap), ("x", piece.note), ("z", piece.public_note))
        indicators = "41" if piece.state == State.RECEIVED else "44"
        fields += _field(
            f"86{_DIGITS[issue.kind]}", indicators, ("8", f"{links[issue.pattern_id]}.{number}"), *named, *notes
        )
    return sorted(fields, key=lambda field: field.tag)


def _holdings(subscription: Subscription) -> Record:
    status = next((code for code, value in RECEIPT_STATUSES.items() if value == subscription.status), "0")
    fields = [
        Field("001", data=f"SDH{subscription.pk}"),
        Field("003", data=OUR_AGENCY),
        Field("004", data=_number(subscription.title)),
    ]
    fields.append(Field("008", data=f"{subscription.created:%y%m%d}{status}u    0   0001uuund0000000"))
    place = (
        ("b", subscription.branch),
        ("c", subscription.unbound_location),
        ("h", subscription.call_number),
        ("t", subscription.copy),
    )
    fields += _field("852", "  ", *place, ("x", subscription.general_note)) + _coded(subscription)
    for line in subscription.earlier_holdings.splitlines():
        fields += _field("866", "40", ("8", "0"), ("a", line.rstrip(",")))
    return _record("00000ny  a22000004n 4500", fields)


def marc_chunks(report: Report, xml: bool) -> Iterator[bytes]:
    yield b'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="http://www.loc.gov/MARC21/slim">\n' * xml
    for title in (
        Title.objects.filter(Exists(Subscription.objects.filter(title=OuterRef("pk")))).order_by("pk").iterator()
    ):
        copies = title.subscriptions.select_related("branch").order_by("pk")
        for kind, record in [("titles", _bibliographic(title)), *(("holdings", _holdings(copy)) for copy in copies)]:
            data = record_to_xml(record) + b"\n" if xml else record.as_marc()
            if not xml and (
                len(data) > _LONGEST_RECORD or any(len(field.as_marc("utf-8")) > _LONGEST_FIELD for field in record)
            ):
                report.problem(0, f"A record of “{title}” is too long for ISO 2709 and was left out. Export as .xml.")
                continue
            report.created[kind] += 1
            yield data
    yield b"</collection>\n" * xml
