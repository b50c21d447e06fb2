"""ISSNs and ISBNs as people type them."""

import re

from stdnum import isbn, issn

from .errors import FormatError

_ISSN = re.compile(r"(?<![0-9])([0-9]{4})[-‐‑‒–—− ]?([0-9]{3}[0-9Xx])(?![0-9])")


def read_issn(text: str) -> str:
    """As 1234-5679. A spreadsheet may have dropped the hyphen and leading zeros; 0000-0000 means none."""
    compact = re.sub(r"(?i)^issn:?|\.0$|[-‐‑‒–—−,\s]", "", text.strip()).upper()
    if not compact.strip("0"):
        return ""
    if not re.fullmatch(r"[0-9]{4,7}[0-9X]", compact):
        raise FormatError(f"“{text}” is not an ISSN, which has eight characters, as in 1234-5679.")
    compact = compact.zfill(8)
    if not issn.is_valid(compact):
        raise FormatError(f"The ISSN “{text}” fails its check digit, so one of its digits is wrong.")
    return issn.format(compact)


def find_issn(text: str) -> str:
    """The first thing in the text that is shaped like an ISSN, checked or not."""
    match = _ISSN.search(text)
    return f"{match[1]}-{match[2].upper()}" if match and match[1] + match[2] != "00000000" else ""


def read_isbn(text: str) -> str:
    if text and not isbn.is_valid(text):
        raise FormatError(f"“{text}” is not a valid ISBN.")
    return isbn.compact(text)
