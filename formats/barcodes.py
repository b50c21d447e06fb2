"""What a scan of a cover says: a 977 EAN, a SICI, a SISAC symbol or a shop code."""

import re
from dataclasses import dataclass

from stdnum import ean, issn

_SICI = re.compile(r"([0-9]{4})-?([0-9]{3}[0-9X])\(([0-9/]*)\)([^<;]*)(?:<[^;]*)?;[12]-(.)?")
_ALPHABET = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ#"


@dataclass(frozen=True)
class Scan:
    issn: str = ""
    code: str = ""
    """The EAN without its add-on, for linking to a title."""
    addon: str = ""
    chronology: str = ""
    """YYYY, YYYYMM or YYYYMMDD; the first date of a combined issue."""
    numbers: tuple[str, ...] = ()
    doubtful: bool = False
    """A SICI's check character is wrong, as vendors' often are."""


def sici_check(text: str) -> str:
    values = (_ALPHABET.index(letter) if letter in _ALPHABET else 36 for letter in reversed(text.upper()))
    return _ALPHABET[-sum(value * (1 if place % 2 else 3) for place, value in enumerate(values)) % 37]


def write_sici(number: str, chronology: str, numbers: list[str]) -> str:
    stem = f"{number}({chronology}){':'.join(numbers)};1-"
    return stem + sici_check(stem)


def read_scan(typed: str) -> Scan | None:
    """None if the text is no barcode that we know."""
    text = re.sub(r"^\][A-Za-z][0-9]|\s", "", typed.strip()).upper()
    if (sici := _SICI.fullmatch(text)) and issn.is_valid(sici[1] + sici[2]):
        numbers = tuple(filter(None, sici[4].strip("*+").split(":")))
        doubtful = sici[5] != sici_check(text[: text.rindex("-") + 1])
        return _with_issn(sici[1] + sici[2], chronology=sici[3].split("/")[0], numbers=numbers, doubtful=doubtful)
    text = text.replace("-", "")
    if not re.fullmatch("[0-9]{7}[0-9X][0-9]*", text):
        return None
    if len(text) == 8:
        return _with_issn(text) if issn.is_valid(text) else None
    digits = "0" + text if len(text) in (12, 14, 17) else text
    if len(digits) in (13, 15, 18) and ean.is_valid(digits[:13]):
        if digits.startswith("977"):
            return _with_issn(digits[3:10] + issn.calc_check_digit(digits[3:10]), code=digits[:13], addon=digits[13:])
        if not (issn.is_valid(text[:8]) and text[8] == "9" and len(text) > 14):
            return Scan(code=digits[:13], addon=digits[13:])
    # The packed SISAC form: its tables rest on one source, so only the ISSN is trusted.
    return _with_issn(text[:8]) if len(text) > 10 and text[8] == "9" and issn.is_valid(text[:8]) else None


def _with_issn(compact: str, **rest: object) -> Scan | None:
    if compact == "00000000":
        return None
    return Scan(issn.format(compact), **rest)  # type: ignore[arg-type]
