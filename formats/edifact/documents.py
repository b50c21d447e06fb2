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
from formats.translation import gettext as _

from .syntax import Message, Segment

_TOTALS = ("9", "86", "39", "77", "128", "79")
_PROMISES = ("44", "17", "191", "11")
_ITEM_AMOUNTS = ("203", "128", "66", "52")
_DOCUMENT_DATE = "137"
_PERIOD_START = "194"
_PERIOD_END = "206"
_TWO_DIGIT_YEAR = "101"
_INVOICED_QUANTITY = "47"
_CREDIT_NOTE = "381"
_FOR_INFORMATION = "55"
_LARGEST_AMOUNT = Decimal(10**11)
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
    for_information: bool = False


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
    """The segments with this tag. Given qualifiers, only those that have one, in the qualifiers' order."""
    found = [segment for segment in segments if segment.tag == tag]
    if not qualifiers:
        return found
    qualified = []
    for qualifier in qualifiers:
        qualified += [segment for segment in found if segment.get(0) == qualifier]
    return qualified


def _date(segments: Segments, *qualifiers: str) -> date | None:
    for segment in _tagged(segments, "DTM", *qualifiers):
        text = segment.get(0, 1).rpartition("-")[2]
        if segment.get(0, 2) == _TWO_DIGIT_YEAR:
            text = "20" + text
        if text.strip("0"):
            try:
                day = date(int(text[:4]), int(text[4:6] or 1), int(text[6:8] or 1))
            except ValueError:
                day = date.min
            if day.year not in PLAUSIBLE_YEARS:
                raise FormatError(_("“{text}” is not a date.").format(text=text), segment.number)
            return day
    return None


def _number(text: str, segment: Segment) -> Decimal:
    if not re.fullmatch(r"-?(?=.*[0-9])[0-9]{0,11}([.,][0-9]{0,9})?", text):
        raise FormatError(_("“{text}” is not an amount.").format(text=text), segment.number)
    return Decimal(text.replace(",", "."))


def _amount(segments: Segments, currency: str, *qualifiers: str) -> Decimal | None:
    for segment in _tagged(segments, "MOA", *qualifiers):
        if segment.get(0, 1) and segment.get(0, 2) in ("", currency):
            return round(_number(segment.get(0, 1), segment), 2)
    return None


def _described(segments: Segments, *codes: str) -> str:
    parts: list[str] = []
    for segment in _tagged(segments, "IMD"):
        if segment.get(1) in codes:
            parts += segment.parts(2)[3:5]
    return " ".join("".join(parts).split())


def _identifiers(segments: Segments, kind: str) -> list[str]:
    """The item numbers of one kind, such as IS for ISSNs."""
    found = []
    for segment in segments:
        if segment.tag in ("PIA", "LIN"):
            found += [parts[0] for parts in segment.elements[1:] if len(parts) > 1 and parts[1] == kind]
    return found


def _line(segments: Segments) -> Line:
    sicis = list(filter(None, map(read_scan, _identifiers(segments, "SI"))))
    issns = [find_issn(text) for text in _identifiers(segments, "IS")]
    issns += [scan.issn for scan in sicis]
    references = {}
    for segment in reversed(_tagged(segments, "RFF")):  # so that the first of each kind wins
        if segment.get(0, 1):
            references[segment.get(0)] = segment.get(0, 1)
    claims = _tagged(segments, "RFF", "ACT")
    return Line(
        number=segments[0].number,
        title=_described(segments, "050", "JTI", "BTI"),
        issue=_described(segments, "080"),
        issn=next(filter(None, issns), ""),
        sici=sicis[0] if sicis else None,
        references=references,
        claim_sequence=claims[0].get(0, 3) if claims else "",
    )


def _free_text(segments: Segments) -> str:
    texts = []
    for segment in _tagged(segments, "FTX"):
        words = "".join(segment.parts(3)).split()
        if words:
            texts.append(" ".join(words))
    return "; ".join(texts)


def vendor_names(message: Message) -> list[str]:
    """What the message calls its sender, the most telling first."""
    parties = _tagged(message.sections()[0], "NAD", "SU", "SR")
    names = []
    for party in parties:
        names += [party.get(3), party.get(2), party.get(1)]
    return list(dict.fromkeys(filter(None, [*names, message.sender])))


def vendor_code(message: Message) -> str:
    """The library's code for the sender: an RFF+API after the sender's NAD. After the buyer's, it is an account."""
    party = ""
    for segment in message.sections()[0]:
        if segment.tag == "NAD":
            party = segment.get(0)
        elif segment.tag == "RFF" and segment.get(0) == "API" and party in ("SU", "SR"):
            return segment.get(0, 1)
    return ""


def _numbers(segments: Segments) -> list[Decimal]:
    return [_number(segment.get(0, 1), segment) for segment in segments if segment.get(0, 1)]


def _price_times_quantity(segments: Segments) -> Decimal:
    prices = _numbers(_tagged(segments, "PRI"))
    counts = _numbers(_tagged(segments, "QTY", _INVOICED_QUANTITY))
    if not prices:
        return Decimal(0)
    count = counts[0] if counts else 1
    return round(min(prices[0] * count, _LARGEST_AMOUNT), 2)


def _item(segments: Segments, currency: str, is_credit: bool) -> InvoiceItem:
    amount = _amount(segments, currency, *_ITEM_AMOUNTS)
    if amount is None:
        amount = _price_times_quantity(segments)
    if is_credit:
        amount = -abs(amount)
    start = _date(segments, _PERIOD_START)
    end = _date(segments, _PERIOD_END)
    period = f"{start} – {end}" if start and end else _free_text(segments)
    return InvoiceItem(_line(segments), amount, period)


def _currency(header: Segments, summary: Segments) -> str:
    currencies = [segment.get(0, 1) for segment in _tagged(header, "CUX")]
    currencies += [segment.get(0, 2) for segment in _tagged(summary, "MOA")]
    return next(filter(None, currencies), "").upper()[:3]


def _remarks(opening: Segment, summary: Segments, currency: str) -> list[str]:
    remarks = []
    if opening.get(2) == _FOR_INFORMATION:
        remarks.append("Sent for information; no payment is expected against it.")
    for total in _tagged(summary, "MOA", *_TOTALS):
        if total.get(0, 2) not in ("", currency):
            remarks.append(f"The vendor also gives the total as {total.get(0, 1)} {total.get(0, 2)}.")
            break
    return remarks


def read_invoice(message: Message) -> EdiInvoice:
    """The invoice in a message. A credit note's amounts are negative."""
    header, lines, summary = message.sections()
    opening = next(iter(_tagged(header, "BGM")), None)
    if not opening or not opening.get(1):
        raise FormatError(_("The invoice has no number."), message.segments[0].number)
    currency = _currency(header, summary)
    is_credit = opening.get(0) == _CREDIT_NOTE
    total = _amount(summary, currency, *_TOTALS)
    if total and is_credit:
        total = -abs(total)
    items = [_item(segments, currency, is_credit) for segments in lines]
    day = _date(header, _DOCUMENT_DATE)
    remarks = _remarks(opening, summary, currency)
    return EdiInvoice(opening.get(1), day, currency, total, items, remarks, opening.get(2) == _FOR_INFORMATION)


def read_replies(message: Message) -> list[EdiReply]:
    """The vendor's replies to claims, one for each line of the message."""
    header, lines, _summary = message.sections()
    replies = []
    for segments in lines or [header]:  # a reply with no line still has something to say
        content = [(segment.tag, segment.elements) for segment in segments]
        identity = repr([message.sender, message.interchange, message.reference, content])
        digest = hashlib.sha256(identity.encode()).hexdigest()
        codes = [(segment.get(2, 1), segment.get(2)) for segment in _tagged(segments, "FTX") if segment.get(2)]
        promised = _date(segments, *_PROMISES)
        day = _date(header, _DOCUMENT_DATE)
        replies.append(EdiReply(_line(segments), promised, day, codes, _free_text(segments), digest))
    return replies
