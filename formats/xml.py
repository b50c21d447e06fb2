from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from .errors import FormatError
from .text import wide_encoding


def name_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def looks_like_xml(path: Path) -> bool:
    with path.open("rb") as file:
        head = file.read(400)
    return head.decode(wide_encoding(head) or "latin-1", errors="ignore").lstrip().startswith("<")


def elements_named(path: Path, name: str) -> Iterator[Element]:
    """Streams them, whatever their namespace, and frees each after use."""
    try:
        with path.open("rb") as file:
            if not wide_encoding(head := file.read(400)):
                file.seek(len(head) - len(head.lstrip()))  # a blank line before the declaration is not XML
            else:
                file.seek(0)
            for _event, element in iterparse(file):
                if name_of(element) == name:
                    yield element
                    element.clear()
    except DefusedXmlException:
        raise FormatError("The XML declares entities of its own, which are not accepted.") from None
    except ParseError as error:
        raise FormatError(
            f"The XML is broken, and nothing after this point was read: {error}.", error.position[0]
        ) from None
    except (LookupError, ValueError) as error:
        raise FormatError(f"The XML's encoding cannot be read: {error}.") from None
