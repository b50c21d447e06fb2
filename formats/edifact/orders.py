"""Writes orders for books as ORDERS, and their cancellations as ORDCHG."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from .claims import ClaimLine, Parties, interchange, latin1, naming_segments, party_segments
from .syntax import write_segment

_LINE_DELETED = "2"


def _line(number: int, line: ClaimLine, parties: Parties, cancel: bool) -> Iterator[str]:
    yield write_segment("LIN", str(number), _LINE_DELETED if cancel else "")
    yield from naming_segments(line, parties)
    yield write_segment("QTY", ["21", str(line.quantity)])
    if line.price:
        yield write_segment("MOA", ["203", line.price, line.currency])
    yield write_segment("RFF", ["LI", latin1(line.ours)])
    if line.theirs:
        yield write_segment("RFF", ["SLI", latin1(line.theirs)])


def write_orders(reference: str, at: datetime, lines: Sequence[ClaimLine], parties: Parties, cancel: bool) -> bytes:
    kind, document, subset = ("ORDCHG", "230", "EAN005") if cancel else ("ORDERS", "220", "EAN008")
    segments = [
        write_segment("UNH", "1", [kind, "D", "96A", "UN", subset]),
        write_segment("BGM", document, reference, "9"),
        *party_segments(at, parties),
    ]
    for number, line in enumerate(lines, 1):
        segments.extend(_line(number, line, parties, cancel))
    segments.append(write_segment("UNS", "S"))
    segments.append(write_segment("CNT", ["2", str(len(lines))]))
    segments.append(write_segment("UNT", str(len(segments) + 1), "1"))
    return interchange(reference, at, [segments], parties)
