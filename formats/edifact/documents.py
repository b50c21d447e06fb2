"""Invoices and claim responses as plain records."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from formats.barcodes import Scan, read_scan
from formats.errors import FormatError
from formats.identifiers import find_issn
from formats.limits import PLAUSIBLE_YEARS

from .syntax import Message, Segment

_TOTALS = ("9", "86", "39", "77", "128", "79")
_PROMISES = ("44", "17", "191", "11")
Segments = Sequence[Segment]


@dataclass(frozen=True)
class Line:
    """What names the thing that a LIN is about."""

    number: int
    title: str
    issue: str
    issn: str
    sici: Scan | None
    references: dict[str, str]
    claim_sequence: str

    @property
    def ours(self) -> list[str]:
        return [self.references[name] for name in ("LI", "SNL", "ON") if name in self.references]

    @property
    def theirs(self) -> str:
        return next((self.references[name] for name in ("SNA", "SNP", "SLI") if name in self.references), "")


@dataclass(frozen=True)
class InvoiceItem:
    line: Line
    amount: Decimal
    period: str


@dataclass(frozen=True)
class EdiInvoice:
    number: str
    date: date | None
    currency: str
    total: Decimal | None
    items: list[InvoiceItem]
    remarks: list[str]


@dataclass(frozen=True)
class EdiReply:
    line: Line
    promised: date | None
    date: date | None
    codes: list[tuple[str, str]]
    """Each is a code list and a code."""
    text: str
    fingerprint: str


def _tagged(segments: Segments, tag: str, *qualifiers: str) -> list[Segment]:
    found = [segment for segment in segments if segment.tag == tag]
    return (
        [segment for qualifier in qualifiers for segment in found if segment.get(0) == qualifier]
        if qualifiers
        else found
    )


def _date(segments: Segments, *qualifiers: str) -> date | None:
    for segment in _tagged(segments, "DTM", *qualifiers):
        text = segment.get(0, 1).rpartition("-")[2]
        text = "20" + text if segment.get(0, 2) == "101" else text
        if text.strip("0"):
            try:
                day = date(int(text[:4]), int(text[4:6] or 1), int(text[6:8] or 1))
            except ValueError:
                day = date.min
            if day.year not in PLAUSIBLE_YEARS:
                raise FormatError(f"“{text}” is not a date.", segment.number)
            return day
    return None


def _number(text: str, segment: Segment) -> Decimal:
    if not re.fullmatch(r"-?(?=.*[0-9])[0-9]{0,11}([.,][0-9]{0,9})?", text):
        raise FormatError(f"“{text}” is not an amount.", segment.number)
    return Decimal(text.replace(",", "."))


def _amount(segments: Segments, currency: str, *qualifiers: str) -> Decimal | None:
    for segment in _tagged(segments, "MOA", *qualifiers):
        if segment.get(0, 1) and segment.get(0, 2) in ("", currency):
            return round(_number(segment.get(0, 1), segment), 2)
    return None


def _described(segments: Segments, *codes: str) -> str:
    parts = (part for segment in _tagged(segments, "IMD") if segment.get(1) in codes for part in segment.parts(2)[3:5])
    return " ".join("".join(parts).split())


def _line(segments: Segments) -> Line:
    ids = [
        parts
        for segment in segments
        if segment.tag in ("PIA", "LIN")
        for parts in segment.elements[1:]
        if len(parts) > 1
    ]
    sicis = [scan for parts in ids if parts[1] == "SI" and (scan := read_scan(parts[0]))]
    issns = [find_issn(parts[0]) for parts in ids if parts[1] == "IS"] + [scan.issn for scan in sicis]
    references = {one.get(0): one.get(0, 1) for one in reversed(_tagged(segments, "RFF")) if one.get(0, 1)}
    sequence = next((one.get(0, 3) for one in _tagged(segments, "RFF", "ACT")), "")
    title, issue = _described(segments, "050", "JTI", "BTI"), _described(segments, "080")
    return Line(
        segments[0].number, title, issue, next(filter(None, issns), ""), next(iter(sicis), None), references, sequence
    )


def _free_text(segments: Segments) -> str:
    return "; ".join(filter(None, (" ".join("".join(one.parts(3)).split()) for one in _tagged(segments, "FTX"))))


def vendor_names(message: Message) -> list[str]:
    """What the message calls its sender, the most telling first."""
    parties = _tagged(message.sections()[0], "NAD", "SU", "SR")
    names = [name for party in parties for name in (party.get(3), party.get(2), party.get(1))]
    return list(dict.fromkeys(filter(None, [*names, message.sender])))


def _item(segments: Segments, currency: str, sign: int) -> InvoiceItem:
    amount = _amount(segments, currency, "203", "128", "66", "52")
    if amount is None:
        prices = [_number(one.get(0, 1), one) for one in _tagged(segments, "PRI") if one.get(0, 1)]
        counts = [_number(one.get(0, 1), one) for one in _tagged(segments, "QTY", "47") if one.get(0, 1)]
        amount = round(min(prices[0] * (counts[0] if counts else 1), Decimal(10**11)), 2) if prices else Decimal(0)
    start, end = _date(segments, "194"), _date(segments, "206")
    return InvoiceItem(
        _line(segments),
        -abs(amount) if sign < 0 else amount,
        f"{start} – {end}" if start and end else _free_text(segments),
    )


def read_invoice(message: Message) -> EdiInvoice:
    header, lines, summary = message.sections()
    opening = next(iter(_tagged(header, "BGM")), None)
    if not opening or not opening.get(1):
        raise FormatError("The invoice has no number.", message.segments[0].number)
    currencies = [one.get(0, 1) for one in _tagged(header, "CUX")] + [one.get(0, 2) for one in _tagged(summary, "MOA")]
    currency, sign = next(filter(None, currencies), "").upper()[:3], -1 if opening.get(0) == "381" else 1
    total = _amount(summary, currency, *_TOTALS)
    remarks = ["Sent for information; no payment is expected against it."] * (opening.get(2) == "55")
    others = [one for one in _tagged(summary, "MOA", *_TOTALS) if one.get(0, 2) not in ("", currency)]
    remarks += [f"The vendor also gives the total as {one.get(0, 1)} {one.get(0, 2)}." for one in others[:1]]
    items = [_item(segments, currency, sign) for segments in lines]
    return EdiInvoice(
        opening.get(1), _date(header, "137"), currency, -abs(total) if total and sign < 0 else total, items, remarks
    )


def read_replies(message: Message) -> list[EdiReply]:
    header, lines, _summary = message.sections()
    replies = []
    for segments in lines or [header]:  # a reply with no line still has something to say
        identity = repr(
            [message.sender, message.interchange, message.reference, [(one.tag, one.elements) for one in segments]]
        )
        codes = [(one.get(2, 1), one.get(2)) for one in _tagged(segments, "FTX") if one.get(2)]
        digest = hashlib.sha256(identity.encode()).hexdigest()
        promised, day = _date(segments, *_PROMISES), _date(header, "137")
        replies.append(EdiReply(_line(segments), promised, day, codes, _free_text(segments), digest))
    return replies
