"""Text made fit for comparing and for printing."""

import re
import unicodedata

_PLAIN = str.maketrans(
    {"ø": "o", "đ": "d", "ð": "d", "ł": "l", "þ": "th", "æ": "ae", "œ": "oe", "ı": "i", "ħ": "h", "&": " and "}
)
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_ACCENTS_AND_INVISIBLES = ("Mn", "Mc", "Cf")  # Unicode categories
_APOSTROPHES = re.compile("['’‘ʼʹʺʻ`´]")
_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufeff\ufffe\uffff]")


def fold(text: str) -> str:
    """Lower case, with no accents or punctuation."""
    text = unicodedata.normalize("NFKD", _APOSTROPHES.sub("", text)).casefold().translate(_PLAIN)
    kept = []
    for character in text:
        if character.isalnum():
            kept.append(character)
        elif unicodedata.category(character) not in _ACCENTS_AND_INVISIBLES:
            kept.append(" ")
    return " ".join("".join(kept).split())


def spell_out_umlauts(text: str) -> str:
    """As people write them on a keyboard that has none: für is fuer."""
    return unicodedata.normalize("NFC", text).lower().translate(_UMLAUTS)


def printable(text: str) -> str:
    """Without the control characters that databases, spreadsheets and PDFs refuse."""
    return text if text.isascii() and text.isprintable() else unicodedata.normalize("NFC", _CONTROLS.sub("", text))


def one_line(text: str) -> str:
    """Printable text with each run of blanks and line breaks made one space."""
    return " ".join(printable(text).split())
