"""Streams MARC records from ISO 2709, MARCXML or Aleph sequential, told apart by content."""

import re
import warnings
from collections.abc import Iterator
from contextlib import redirect_stderr
from io import StringIO
from itertools import groupby
from pathlib import Path

from pymarc import Field, Indicators, Leader, Record, Subfield

from .errors import FormatError
from .limits import LONGEST_LINE
from .text import find_encoding, text_lines, wide_encoding
from .translation import gettext as _
from .words import printable
from .xml import elements_named, looks_like_xml, name_of

Read = tuple[int, Record | FormatError]
_LEADER_LENGTH = 24
_SEQUENTIAL = re.compile(r"(\d{9}) (\w{3})(.)(.) \w (.*)")


def _record(leader: str, fields: list[Field]) -> Record:
    record = Record(force_utf8=True)
    record.leader = Leader(leader.ljust(_LEADER_LENGTH)[:_LEADER_LENGTH])
    record.fields = fields
    return record


def _cleaned(record: Record) -> Record:
    for field in record.fields:
        if field.is_control_field():
            field.data = printable(field.data or "")
        else:
            field.subfields = [Subfield(code, printable(value)) for code, value in field.subfields]
    return record


def _is_utf8(data: bytes) -> bool:
    return not data.isascii() and "\ufffd" not in data.decode(errors="replace")


def _decode(data: bytes) -> Record | FormatError:
    if not data[:5].isdigit() or not data.endswith(b"\x1d"):
        return FormatError(_("This is not a whole MARC record; the file may have been cut short."))
    if int(data[:5]) != len(data):
        return FormatError(
            _("The record says that it has {stated} bytes and has {actual}; it may have been recoded.").format(
                stated=int(data[:5]), actual=len(data)
            )
        )
    try:
        with warnings.catch_warnings(), redirect_stderr(StringIO()):
            warnings.simplefilter("ignore")
            # The leader is often wrong about the encoding, so the bytes decide.
            utf8 = _is_utf8(data) or (data.isascii() and b"\x1b" not in data)
            return _cleaned(Record(data[:9] + (b"a" if utf8 else b" ") + data[10:], hide_utf8_warnings=True))
    except Exception as error:  # pymarc raises many kinds on damaged input
        return FormatError(_("The record is damaged: {error}.").format(error=error or type(error).__name__))


def _binary(path: Path) -> Iterator[Read]:
    with path.open("rb") as file:
        rest = b""
        number = 0
        while chunk := file.read(65536):
            *whole, rest = (rest + chunk).split(b"\x1d")
            if len(rest) > LONGEST_LINE:
                raise FormatError(_("This is not a MARC file: no record ends within a megabyte."), number + 1)
            for data in whole:
                number += 1
                yield number, _decode(data.lstrip(b"\r\n\0 \xef\xbb\xbf") + b"\x1d")
        if rest.strip(b"\r\n\0\x1a "):
            if number:
                yield number + 1, _decode(rest)
            else:
                yield 1, FormatError(_("This is not ISO 2709, MARCXML or Aleph sequential."))


def _xml(path: Path) -> Iterator[Read]:
    number = 0
    for element in elements_named(path, "record"):
        leader = ""
        fields = []
        for child in element:
            tag = child.get("tag", "")
            if name_of(child) == "leader":
                leader = child.text or ""
            elif name_of(child) == "controlfield" and tag.startswith("00"):
                fields.append(Field(tag, data=child.text or ""))
            elif name_of(child) == "datafield" and len(tag) == 3 and tag.isascii() and not tag.startswith("00"):
                subfields = [Subfield(part.get("code", ""), part.text or "") for part in child]
                fields.append(Field(tag, Indicators(child.get("ind1", " "), child.get("ind2", " ")), subfields))
        if leader or fields:  # OAI wraps each record in a <record> of its own
            number += 1
            yield number, _cleaned(_record(leader, fields))


def _sequential_record(system_number: str, matches: list[re.Match[str]]) -> Record:
    leader = ""
    fields = [Field("001", data=system_number)]
    for match in matches:
        _number, tag, first, second, content = match.groups()
        if tag == "LDR":
            leader = content.replace("^", " ")
        elif not tag.startswith("00"):
            subfields = [Subfield(part[0], part[1:]) for part in content.split("$$")[1:] if part]
            fields.append(Field(tag, Indicators(first, second), subfields))
        elif tag != "001":  # the system number takes its place
            fields.append(Field(tag, data=content.replace("^", " ").removeprefix("$$a")))
    return _cleaned(_record(leader, fields))


def _sequential(path: Path) -> Iterator[Read]:
    encoding, _guessed = find_encoding(path)
    numbered = enumerate(text_lines(path, encoding), 1)
    lines = ((number, line.rstrip("\r\n")) for number, line in numbered if line.strip())
    for system_number, group in groupby(lines, lambda pair: pair[1][:9]):
        own = list(group)
        matches = []
        for number, line in own:
            match = _SEQUENTIAL.fullmatch(line.ljust(18))
            if not match:
                yield number, FormatError(_("This line is not Aleph sequential."))
                break
            matches.append(match)
        else:
            yield own[0][0], _sequential_record(system_number, matches)


def read_marc(path: Path) -> Iterator[Read]:
    """Each record with its place: its number in the file or, in Aleph sequential, its first line."""
    if looks_like_xml(path):
        return _xml(path)
    with path.open("rb") as file:
        head = file.read(200)
    sequential = _SEQUENTIAL.match(head.decode(wide_encoding(head) or "latin-1", errors="ignore").lstrip())
    return _sequential(path) if sequential else _binary(path)
