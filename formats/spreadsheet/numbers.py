"""Numbers as people write them. The decimal mark is decided once for a whole file."""

import re
import unicodedata
from decimal import Decimal

from formats.errors import FormatError
from formats.translation import gettext as _

_NUMBER = re.compile(r"(?i)([^\d.,()-]{0,5})(-?)([^\d.,()-]{0,5})([0-9][0-9., '’]*|[.,][0-9]+)([^\d.,()-]{0,7})")
_UNITS = re.compile(r"(?i)(|\+|days?|d|jours|tage|días|[A-Z]{3}|[A-Z]{0,2}[$€£¥])")


_SIGNS = {
    "€": "EUR",
    "£": "GBP",
    "US$": "USD",
    "C$": "CAD",
    "CA$": "CAD",
    "A$": "AUD",
    "AU$": "AUD",
    "NZ$": "NZD",
    "+": "",
}


def _parts(text: str) -> tuple[str, str, str]:
    """The sign, the digits with their marks, and any currency or unit. All are empty if the text is no number."""
    match = _NUMBER.fullmatch(unicodedata.normalize("NFKC", text).replace("−", "-").strip())
    if not match:
        return "", "", ""
    before_sign, sign, after_sign, digits, after_digits = match.groups()
    unit = (before_sign + after_sign + after_digits).strip()
    if not _UNITS.fullmatch(unit):
        return "", "", ""
    return sign, re.sub("[ '’]", "", digits), unit


def currency_in(text: str) -> str:
    """A currency's code or, where several share it, its sign."""
    _sign, _digits, unit = _parts(text)
    unit = unit.upper()
    return _SIGNS.get(unit, unit)


def _read(digits: str, mark: str) -> Decimal | None:
    group = re.escape("," if mark == "." else ".")
    if not re.fullmatch(
        rf"([0-9]*|[1-9][0-9]{{0,2}}({group}[0-9]{{2,3}})*{group}[0-9]{{3}})({re.escape(mark)}[0-9]+)?", digits
    ):
        return None
    return Decimal(re.sub(group, "", digits).replace(mark, "."))


class NumberSpelling:
    """The decimal mark of one file. `see` every number, then `settle`, then `read` each."""

    def __init__(self, mark: str = "") -> None:
        self.marks = [mark] if mark else [".", ","]
        self.given = bool(mark)
        self.doubt: tuple[str, int] | None = None

    def see(self, text: str, line: int) -> None:
        """Rules out the decimal mark that this number does not allow."""
        _sign, digits, _unit = _parts(text)
        if self.given or not digits:
            return
        found = {}
        for mark in (".", ","):
            value = _read(digits, mark)
            if value is not None:
                found[mark] = value
        if not found:
            return
        possible = [mark for mark in self.marks if mark in found]
        if not possible:
            raise FormatError(
                _("“{text}” has another decimal mark than earlier numbers. Correct it, or use --decimal-mark.").format(
                    text=text
                ),
                line,
            )
        self.marks = possible
        if len(set(found.values())) > 1:
            self.doubt = self.doubt or (text, line)

    def settle(self) -> None:
        """Refuses the file if a number in it can still be read in two ways."""
        if self.doubt and len(self.marks) > 1:
            text, line = self.doubt
            raise FormatError(
                _(
                    "“{text}” may be thousands or a fraction. Say which with --decimal-mark . or --decimal-mark ,"
                ).format(text=text),
                line,
            )

    def read(self, text: str) -> Decimal:
        sign, digits, _unit = _parts(text)
        value = _read(digits, self.marks[0]) if 0 < len(digits) < 30 else None
        if value is None:
            raise FormatError(_("“{text}” is not a number.").format(text=text))
        return -value if sign else value
