"""ISSNs and ISBNs as people type them."""

import re
import unicodedata

from stdnum import isbn, issn

from .errors import FormatError
from .translation import gettext as _
from .words import fold

_ISSN = re.compile(r"(?<![0-9])([0-9]{4})[-‐‑‒–—− ]?([0-9]{3}[0-9Xx])(?![0-9])")
_BARE_NUMBER = re.compile(r"[0-9]{4,7}[0-9X]")
_YEARS = re.compile(r"\((?:1[6-9]|20)[0-9]{2} ?[-–] ?(?:(?:1[6-9]|20)[0-9]{2})? ?\)")
# Of the words between two ISSNs, a bracket or all before a separator is about the first, and the rest about the second.
_ABOUT_THE_FIRST = re.compile(r"[^;,/|\n]*[;,/|\n]|[\s\])]*[(\[][^)\]]*[)\]]|")
_PRINT = re.compile(r"\b(p|pissn|print\w*|paper|papel|papier|impres+[oa]|imprime|druck\w*|cartaceo|stampa)\b")
_NOT_PRINT = re.compile(
    r"\b(e|eissn|l|online|line|linea|ligne|ele[ck]?t+roni\w+|web|internet|digital|cd|former\w*|old|incorrect)\b"
)


def _not_an_issn(text: str) -> FormatError:
    return FormatError(_("“{text}” is not an ISSN, which has eight characters, as in 1234-5679.").format(text=text))


def _checked(number: str, typed: str) -> str:
    if not issn.is_valid(number):
        raise FormatError(
            _("The ISSN “{typed}” fails its check digit, so one of its digits is wrong.").format(typed=typed)
        )
    return issn.format(number)


def _rank(label: str) -> int:
    """The print ISSN comes first, then one with no label, then any other."""
    words = fold(label)
    if _PRINT.search(words):
        return 0
    return 2 if _NOT_PRINT.search(words) else 1


def _labels(gaps: list[str]) -> list[str]:
    """The words about each ISSN, from the text before, between and after them."""
    labels = [gaps[0]]
    for gap in gaps[1:-1]:
        match = _ABOUT_THE_FIRST.match(gap)
        cut = match.end() if match else 0
        labels[-1] += " " + gap[:cut]
        labels.append(gap[cut:])
    labels[-1] += " " + gaps[-1]
    return labels


def _among_words(text: str) -> list[str]:
    # Years in brackets after an ISSN have its shape, and are none.
    first = _ISSN.search(text)
    if not first:
        raise _not_an_issn(text)
    pieces = _ISSN.split(text[: first.end()] + _YEARS.sub("", text[first.end() :]))
    gaps = pieces[::3]
    if re.search(r"[0-9]", "".join(gaps)):  # a further, mistyped number must not pass for a remark
        raise _not_an_issn(text)
    ranks = {}
    for label, front, back in zip(_labels(gaps), pieces[1::3], pieces[2::3], strict=True):
        if front + back != "00000000":
            ranks[_checked(front + back, f"{front}-{back}")] = _rank(label)
    return sorted(ranks, key=ranks.__getitem__)


def read_issns(text: str) -> list[str]:
    """Every ISSN in a cell, the print one first. Brackets and words such as “eISSN” or “(Print)” may go with each."""
    text = unicodedata.normalize("NFKC", text).strip()
    compact = re.sub(r"(?i)^issn:?|\.0$|[-‐‑‒–—−,\s]", "", text).upper()
    if not compact.strip("0"):
        return []
    if _BARE_NUMBER.fullmatch(compact):
        return [_checked(compact.zfill(8), text)]
    return _among_words(text)


def read_issn(text: str) -> str:
    """One ISSN, as 1234-5679. A spreadsheet may have dropped the hyphen and leading zeros; 0000-0000 means none."""
    found = read_issns(text)
    if len(found) > 1:
        raise FormatError(_("“{text}” holds more than one ISSN. Give one here.").format(text=text))
    return found[0] if found else ""


def find_issn(text: str) -> str:
    """The first thing in the text that is shaped like an ISSN, checked or not."""
    match = _ISSN.search(text)
    return f"{match[1]}-{match[2].upper()}" if match and match[1] + match[2] != "00000000" else ""


def read_isbn(text: str) -> str:
    if text and not isbn.is_valid(text):
        raise FormatError(_("“{text}” is not a valid ISBN.").format(text=text))
    return isbn.compact(text)
