"""Writes claims as OSTENQ, and the parts that every message of ours shares."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from formats.words import fold, one_line

from .syntax import DEFAULT_MARKS, write_segment

_COMPONENT_LENGTH = 35
_IMD_LENGTH = 2 * _COMPONENT_LENGTH
_LONGEST_DESCRIPTION = 4 * _IMD_LENGTH  # a line may have ten IMD segments at most
_PUNCTUATION = str.maketrans({"’": "'", "‘": "'", "“": '"', "”": '"', "–": "-", "—": "-"})


@dataclass(frozen=True)
class Parties:
    """Who writes to whom, and the vendor's preferences."""

    our_id: str
    our_qualifier: str
    their_id: str
    their_qualifier: str
    account: str = ""
    subset: str = "EAN002"
    order_qualifier: str = "LI"
    quantity_qualifier: str = "73"
    sici: bool = True
    account_reference: bool = False
    message_each: bool = False
    line_breaks: bool = False
    test: bool = False


@dataclass(frozen=True)
class ClaimLine:
    reference: str
    sequence: int
    title: str
    ours: str
    theirs: str = ""
    issue: str = ""
    issn: str = ""
    isbn: str = ""
    sici: str = ""
    quantity: int = 1
    price: str = ""
    currency: str = ""


def latin1(text: str) -> str:
    """UNOC holds Western letters only; others lose their accent or become a question mark."""
    letters = []
    for letter in one_line(text).translate(_PUNCTUATION):
        plain = unicodedata.normalize("NFKD", letter).encode("latin-1", "ignore").decode("latin-1")
        plain = plain or fold(letter).encode("latin-1", "ignore").decode("latin-1")
        letters.append(letter if ord(letter) < 256 else plain or "?")
    return "".join(letters)


def can_carry(line: ClaimLine) -> bool:
    """False if a letter of the line would become a question mark, or a reference would be cut."""
    texts = (line.title, line.issue, line.ours, line.theirs)
    if any(latin1(text).count("?") > text.count("?") for text in texts):
        return False
    return max(len(line.ours), len(line.theirs)) <= _COMPONENT_LENGTH


def _short(text: str) -> str:
    return latin1(text)[:_COMPONENT_LENGTH]


def _described(code: str, text: str) -> Iterator[str]:
    text = latin1(text)[:_LONGEST_DESCRIPTION]
    for start in range(0, len(text), _IMD_LENGTH):
        piece = text[start : start + _IMD_LENGTH]
        yield write_segment("IMD", "L", code, ["", "", "", piece[:_COMPONENT_LENGTH], piece[_COMPONENT_LENGTH:]])


def naming_segments(line: ClaimLine, parties: Parties) -> Iterator[str]:
    """What the line is about: its standard numbers, title and issue."""
    if line.issn or line.isbn:
        yield write_segment("PIA", "5", [line.issn, "IS"] if line.issn else [line.isbn, "IB"])
    if parties.sici and 0 < len(line.sici) <= _COMPONENT_LENGTH:
        yield write_segment("PIA", "5", [_short(line.sici), "SI", "", "28"])
    yield from _described("050", line.title)
    yield from _described("080", line.issue)


def _line(number: int, claim: ClaimLine, parties: Parties, serial: bool) -> Iterator[str]:
    yield write_segment("LIN", str(number))
    yield from naming_segments(claim, parties)
    if serial:
        yield write_segment("STS", ["UP1", "", "9"], ["CSD", "", "9"], "55")
    yield write_segment("RFF", ["ACT", claim.reference, "", str(claim.sequence)])
    yield write_segment("RFF", [parties.order_qualifier, _short(claim.ours)])
    if claim.theirs:
        yield write_segment("RFF", ["SNA" if serial else "SLI", _short(claim.theirs)])
    yield write_segment("QTY", [parties.quantity_qualifier if serial else "21", str(claim.quantity)])


def _agency(qualifier: str) -> str:
    return "9" if qualifier == "14" else qualifier


def party_segments(at: datetime, parties: Parties) -> Iterator[str]:
    """The date, the library and the vendor."""
    yield write_segment("DTM", ["137", f"{at:%Y%m%d}", "102"])
    if parties.account:
        yield write_segment("NAD", "BY", [_short(parties.account), "", "91"])
    else:
        yield write_segment("NAD", "BY", [_short(parties.our_id), "", _agency(parties.our_qualifier)])
    if parties.account_reference and parties.account:
        yield write_segment("RFF", ["API", _short(parties.account)])
    yield write_segment("NAD", "SU", [_short(parties.their_id), "", _agency(parties.their_qualifier)])


def _message(
    number: int, batch: str, at: datetime, claims: Sequence[ClaimLine], parties: Parties, serial: bool
) -> list[str]:
    segments = [
        write_segment("UNH", str(number), ["OSTENQ", "D", "96A", "UN", parties.subset]),
        write_segment("BGM", ["92J", "", "28"] if serial else ["92E", "", "9"], _short(batch), "9"),
        *party_segments(at, parties),
        write_segment("DOC", "220", "VARIOUS"),
    ]
    for place, claim in enumerate(claims, 1):
        segments.extend(_line(place, claim, parties, serial))
    segments.append(write_segment("UNT", str(len(segments) + 1), str(number)))
    return segments


def interchange(reference: str, at: datetime, messages: Sequence[list[str]], parties: Parties) -> bytes:
    """A file of these messages, in their envelope."""
    opening = write_segment(
        "UNB",
        ["UNOC", "3"],
        [_short(parties.our_id), parties.our_qualifier],
        [_short(parties.their_id), parties.their_qualifier],
        [f"{at:%y%m%d}", f"{at:%H%M}"],
        reference,
        *[""] * 5,
        "1" if parties.test else "",
    )
    segments = ["UNA" + DEFAULT_MARKS, opening]
    for message in messages:
        segments += message
    segments.append(write_segment("UNZ", str(len(messages)), reference))
    return ("\r\n" if parties.line_breaks else "").join(segments).encode("latin-1")


def write_claims(reference: str, at: datetime, claims: Sequence[ClaimLine], parties: Parties, serial: bool) -> bytes:
    """One EDIFACT file of claims, for issues if `serial` is true and otherwise for orders."""
    groups = [[claim] for claim in claims] if parties.message_each else [list(claims)]
    messages = []
    for number, group in enumerate(groups, 1):
        batch = f"{reference}-{number}" if len(groups) > 1 else reference
        messages.append(_message(number, batch, at, group, parties, serial))
    return interchange(reference, at, messages, parties)
