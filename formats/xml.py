"""Streams elements from XML, also where a file holds several documents one after another."""

import codecs
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO
from xml.etree.ElementTree import Element, ParseError, TreeBuilder
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, iterparse

from .errors import FormatError
from .text import wide_encoding
from .translation import gettext as _

_HEAD = 400
# Blanks, byte-order marks and DOS end-of-file marks, which joining files leaves between documents.
_PADDING = re.compile(rb"(?:\s|\x1a|\xef\xbb\xbf)*")
_DECLARED_ENCODING = re.compile(rb"""<\?xml\s[^>]*?encoding\s*=\s*["']([\w.-]+)""")


@dataclass
class _Place:
    """Where a document begins."""

    byte: int = 0
    line: int = 1


def name_of(element: Element) -> str:
    """An element's tag without its namespace."""
    return element.tag.rpartition("}")[2]


def looks_like_xml(path: Path) -> bool:
    with path.open("rb") as file:
        head = file.read(_HEAD)
    return head.decode(wide_encoding(head) or "latin-1", errors="ignore").lstrip().startswith("<")


@contextmanager
def _opened(path: Path) -> Iterator[tuple[IO[bytes], bool]]:
    """The file, and whether it is known to be UTF-8 whatever it declares."""
    with path.open("rb") as file:
        encoding = wide_encoding(file.read(_HEAD))
        if encoding in ("", "utf-8-sig"):
            yield file, bool(encoding)
            return
        # Documents are found by their bytes, so UTF-16 and UTF-32 are read from a copy in UTF-8.
        file.seek(0)
        with TemporaryFile() as copy:
            shutil.copyfileobj(codecs.getreader(encoding)(file), codecs.getwriter("utf-8")(copy))
            yield copy, True


def _skip_padding(file: IO[bytes], place: _Place) -> bytes:
    """Moves the file and the place to the next document, and gives its first bytes."""
    while True:
        file.seek(place.byte)
        head = file.read(_HEAD)
        padding = _PADDING.match(head)
        if not padding or not padding[0]:
            file.seek(place.byte)
            return head
        place.byte += len(padding[0])
        place.line += padding[0].count(b"\n")


def _read_document(file: IO[bytes], place: _Place, encoding: str, name: str) -> Iterator[Element]:
    """Streams one document's elements, and moves the place to where that document ends."""
    # Each document has a guarded parser of its own, so a later one cannot declare entities either.
    parser = DefusedXMLParser(target=TreeBuilder(), encoding=encoding)
    expat = parser.parser
    depth = 0
    try:
        for event, element in iterparse(file, ("start", "end"), parser):
            if event == "start":
                depth += 1
                continue
            depth -= 1
            if name_of(element) == name:
                yield element
                element.clear()
    except ParseError as error:
        place.line += error.position[0] - 1
        place.byte += expat.ErrorByteIndex
        # Outside every element, what the parser stops at may be the next document.
        outside = depth == 0 and expat.ErrorByteIndex > 0
        if not (outside and _document_follows(file, place)):
            cause = ErrorString(error.code)
            message = _("The XML is broken, and nothing after this point was read: {cause}, on line {line}.").format(
                cause=cause, line=place.line
            )
            raise FormatError(message, place.line) from None
    else:
        place.byte = file.tell()


def _document_follows(file: IO[bytes], place: _Place) -> bool:
    head = _skip_padding(file, place)
    return not head or head.startswith(b"<")


def _elements(file: IO[bytes], name: str, known_utf8: bool) -> Iterator[Element]:
    place = _Place()
    encoding = "utf-8"
    while head := _skip_padding(file, place):
        # A document that declares no encoding has that of the one before it.
        declared = _DECLARED_ENCODING.match(head)
        if declared and not known_utf8:
            encoding = declared[1].decode()
        yield from _read_document(file, place, encoding, name)


def elements_named(path: Path, name: str) -> Iterator[Element]:
    """Streams the elements of this name, whatever their namespace, and frees each after use."""
    try:
        with _opened(path) as (file, known_utf8):
            yield from _elements(file, name, known_utf8)
    except FormatError:
        raise
    except DefusedXmlException:
        raise FormatError(_("The XML declares entities of its own, which are not accepted.")) from None
    except (LookupError, ValueError) as error:
        raise FormatError(_("The XML's encoding cannot be read: {error}.").format(error=error)) from None
