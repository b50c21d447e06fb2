"""What a scan of a cover says: a 977 EAN, a SICI, a SISAC symbol or a shop code."""

import re
from dataclasses import dataclass

from stdnum import ean, issn

_SICI = re.compile(r"([0-9]{4})-?([0-9]{3}[0-9X])\(([0-9/]*)\)([^<;]*)(?:<[^;]*)?;[12]-(.)?")
_ALPHABET = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ#"
_OTHER_SIGN_VALUE = _ALPHABET.index("#")
_ISSN_LENGTH = 8
_EAN_LENGTH = 13
# Each bare, with an add-on of two digits, and with one of five.
_UPC_LENGTHS = (12, 14, 17)
_EAN_LENGTHS = (13, 15, 18)
_SERIAL_PREFIX = "977"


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
    """The check character that ends a SICI."""
    total = 0
    for place, letter in enumerate(reversed(text.upper())):
        value = _ALPHABET.index(letter) if letter in _ALPHABET else _OTHER_SIGN_VALUE
        weight = 1 if place % 2 else 3
        total += value * weight
    return _ALPHABET[-total % len(_ALPHABET)]


def write_sici(number: str, chronology: str, numbers: list[str]) -> str:
    """The SICI of an issue; `number` is the title's ISSN."""
    stem = f"{number}({chronology}){':'.join(numbers)};1-"
    return stem + sici_check(stem)


def read_scan(typed: str) -> Scan | None:
    """What a scanned or typed barcode says; None if the text is no barcode that we know."""
    text = re.sub(r"^\][A-Za-z][0-9]|\s", "", typed.strip()).upper()
    sici = _SICI.fullmatch(text)
    if sici and issn.is_valid(sici[1] + sici[2]):
        numbers = tuple(filter(None, sici[4].strip("*+").split(":")))
        doubtful = sici[5] != sici_check(text[: text.rindex("-") + 1])
        return _with_issn(sici[1] + sici[2], chronology=sici[3].split("/")[0], numbers=numbers, doubtful=doubtful)
    text = text.replace("-", "")
    if not re.fullmatch("[0-9]{7}[0-9X][0-9]*", text):
        return None
    if len(text) == _ISSN_LENGTH:
        return _with_issn(text) if issn.is_valid(text) else None
    return _read_long_code(text)


def _read_long_code(text: str) -> Scan | None:
    """Reads an EAN, a UPC or a packed SISAC symbol."""
    digits = "0" + text if len(text) in _UPC_LENGTHS else text
    code = digits[:_EAN_LENGTH]
    addon = digits[_EAN_LENGTH:]
    if len(digits) in _EAN_LENGTHS and ean.is_valid(code):
        if code.startswith(_SERIAL_PREFIX):
            stem = code[3:10]
            return _with_issn(stem + issn.calc_check_digit(stem), code=code, addon=addon)
        if not (_begins_as_sisac(text) and len(text) > 14):
            return Scan(code=code, addon=addon)
    # The packed SISAC form: its tables rest on one source, so only the ISSN is trusted.
    if len(text) > 10 and _begins_as_sisac(text):
        return _with_issn(text[:_ISSN_LENGTH])
    return None


def _begins_as_sisac(text: str) -> bool:
    return text[_ISSN_LENGTH] == "9" and issn.is_valid(text[:_ISSN_LENGTH])


def _with_issn(compact: str, **rest: object) -> Scan | None:
    if compact == "00000000":
        return None
    return Scan(issn.format(compact), **rest)  # type: ignore[arg-type]
