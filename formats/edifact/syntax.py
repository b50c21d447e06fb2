"""EDIFACT's segments, elements and envelopes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from formats.errors import FormatError
from formats.translation import gettext
from formats.words import printable

DEFAULT_MARKS = ":+.? '"
Element = str | Sequence[str]


@dataclass(frozen=True)
class Segment:
    tag: str
    elements: tuple[tuple[str, ...], ...]
    number: int = 0

    def get(self, element: int, component: int = 0) -> str:
        """One component's text, trimmed; empty if the segment does not have it."""
        parts = self.parts(element)
        return parts[component].strip() if component < len(parts) else ""

    def parts(self, element: int) -> tuple[str, ...]:
        return self.elements[element] if element < len(self.elements) else ()


@dataclass
class Message:
    kind: str
    reference: str
    sender: str
    interchange: str
    segments: list[Segment] = field(default_factory=list)
    complete: bool = False

    def sections(self) -> tuple[list[Segment], list[list[Segment]], list[Segment]]:
        """The header, each line from its LIN on, and the summary."""
        header: list[Segment] = []
        lines: list[list[Segment]] = []
        summary: list[Segment] = []
        for segment in self.segments:
            if segment.tag == "UNS" or summary:
                summary.append(segment)
            elif segment.tag == "LIN":
                lines.append([segment])
            elif lines:
                lines[-1].append(segment)
            else:
                header.append(segment)
        return header, lines, summary


def decode(data: bytes) -> str:
    """A file's text. The character set that a file declares is often wrong, so the bytes decide."""
    if data[:2] in (b"\xff\xfe", b"\xfe\xff") or b"\0" in data[:4]:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16", errors="replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def read_segments(text: str) -> Iterator[Segment]:
    text = re.sub(r"[\r\n\x1a\ufeff\0]", "", text)
    position = 0
    number = 0
    marks = DEFAULT_MARKS
    while (position := _skip_blanks(text, position)) < len(text):
        if text.startswith("UNA", position):
            start = position + len("UNA")
            position = start + len(DEFAULT_MARKS)
            marks = text[start:position]
            if len(marks) < 6 or len({marks[0], marks[1], marks[5]}) < 3:
                raise FormatError(gettext("The file's UNA does not name three different separators."), number + 1)
            continue
        number += 1
        elements, position = _read_segment(text, position, marks, number)
        yield Segment(elements[0][0].strip(), tuple(elements[1:]), number)


def _skip_blanks(text: str, position: int) -> int:
    while position < len(text) and text[position].isspace():
        position += 1
    return position


def _read_segment(text: str, position: int, marks: str, number: int) -> tuple[list[tuple[str, ...]], int]:
    component, element, _, release, _, end = list(marks)
    special = re.compile("[" + re.escape(component + element + end + release.strip()) + "]")
    elements = []
    parts = []
    value = ""
    while found := special.search(text, position):
        mark = found[0]
        value += text[position : found.start()]
        position = found.end()
        if mark not in (component, element, end):  # the release mark: what follows it is plain text
            value += text[position : position + 1]
            position += 1
            continue
        parts.append(printable(value))
        value = ""
        if mark != component:
            elements.append(tuple(parts))
            parts = []
        if mark == end:
            return elements, position
    raise FormatError(gettext("The file ends in the middle of a segment; it may have been cut short."), number)


def read_messages(data: bytes) -> tuple[list[Message], list[FormatError]]:
    """The messages, and warnings about the envelope."""
    text = decode(data)
    if not re.match(r"[\s\ufeff]*UN[ABH]", text):
        raise FormatError(gettext("This is not an EDIFACT file: it does not begin with UNA or UNB."))
    messages: list[Message] = []
    warnings: list[FormatError] = []
    sender = ""
    interchange = ""
    closed = True
    for segment in read_segments(text):
        inside = bool(messages) and not messages[-1].complete
        if segment.tag == "UNB":
            sender = segment.get(1)
            interchange = segment.get(4)
            closed = False
        elif segment.tag == "UNH":
            messages.append(Message(segment.get(1), segment.get(0), sender, interchange, [segment]))
        elif segment.tag == "UNT" and inside:
            messages[-1].complete = True
            warnings += _count_warnings(messages[-1], segment)
        elif segment.tag == "UNZ":
            closed = True
            warnings += _reference_warnings(interchange, segment)
        elif inside:
            messages[-1].segments.append(segment)
    if not closed:
        warnings.append(FormatError(gettext("The file has no UNZ; it may have been cut short.")))
    return messages, warnings


def _count_warnings(message: Message, trailer: Segment) -> Iterator[FormatError]:
    if trailer.get(0).lstrip("0") != str(len(message.segments) + 1):
        yield FormatError(gettext("A message's own count of its segments is wrong."), trailer.number)


def _reference_warnings(interchange: str, trailer: Segment) -> Iterator[FormatError]:
    if trailer.get(1) != interchange:
        yield FormatError(gettext("The file ends with another reference than it begins with."), trailer.number)


def write_segment(tag: str, *elements: Element) -> str:
    """One segment's text, with separators escaped and empty trailing parts left out."""

    def escaped(value: str) -> str:
        return re.sub(r"([:+?'])", r"?\1", value)

    texts = [[escaped(element)] if isinstance(element, str) else list(map(escaped, element)) for element in elements]
    for parts in texts:
        while parts and not parts[-1]:
            parts.pop()
    while texts and not texts[-1]:
        texts.pop()
    return "+".join([tag, *(":".join(parts) for parts in texts)]) + "'"
