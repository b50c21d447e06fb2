"""Reads and writes numbers in the numerals that a level uses: 12, XII, L, 12a or **."""

import re
from dataclasses import dataclass

from formats.translation import gettext as _

from .captions import Level
from .errors import PatternError
from .subfields import is_number

_ALPHABETS = {
    "latn": "ABCDEFGHIJKLMNOPQRSTUVWXYZ",
    "grek": "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ",
    "cyrl": "АБВГДЕЖЗИКЛМНОПРСТУФХЦЧШЩЭЮЯ",
    "hebr": "אבגדהוזחטיכלמנסעפצקרשת",
}
_ROMAN = (
    ("M", 1000), ("CM", 900), ("D", 500), ("CD", 400), ("C", 100), ("XC", 90), ("L", 50),
    ("XL", 40), ("X", 10), ("IX", 9), ("V", 5), ("IV", 4), ("I", 1),
)  # fmt: skip
_AFFIXED = re.compile(r"(\D*)([0-9]{1,9})(\D*)")
# Roman numerals and symbols grow with their value, so past this they are written in digits.
_LARGEST_SPELT = 5000
_MOST_LETTERS = 4


def to_roman(number: int) -> str:
    text = ""
    for letters, value in _ROMAN:
        times, number = divmod(number, value)
        text += letters * times
    return text


def from_roman(text: str) -> int | None:
    """The value of a Roman numeral, or None unless the text is one in its standard spelling."""
    rest = text.upper()
    number = 0
    for letters, value in _ROMAN:
        while rest.startswith(letters):
            rest = rest.removeprefix(letters)
            number += value
    return number if number and to_roman(number) == text.upper() else None


@dataclass(frozen=True)
class Numerals:
    """One way of writing numbers."""

    style: str = "digits"
    """digits, roman, letters or symbol."""
    lower: bool = False
    alphabet: str = ""
    """The letters in their order, or the one symbol that is repeated."""
    prefix: str = ""
    suffix: str = ""

    def read(self, text: str) -> int | None:
        """The number that the text stands for, or None. Plain digits are read in any style."""
        if is_number(text):
            return int(text)
        if self.style == "roman":
            return from_roman(text)
        if self.style == "symbol":
            return len(text) if set(text) == {self.alphabet} else None
        if self.style == "letters":
            return self._read_letters(text)
        match = _AFFIXED.fullmatch(text)
        return int(match[2]) if match else None

    def write(self, number: int) -> str:
        if self.style == "digits" or not 0 < number < _LARGEST_SPELT:
            return f"{self.prefix}{number}{self.suffix}"
        if self.style == "symbol":
            return self.alphabet * number
        text = to_roman(number) if self.style == "roman" else self._write_letters(number)
        return text.lower() if self.lower else text

    def _read_letters(self, text: str) -> int | None:
        """Letters count as a spreadsheet's columns do: A to Z, then AA."""
        if not 0 < len(text) <= _MOST_LETTERS:
            return None
        number = 0
        for letter in text.upper():
            if letter not in self.alphabet:
                return None
            number = number * len(self.alphabet) + self.alphabet.index(letter) + 1
        return number

    def _write_letters(self, number: int) -> str:
        text = ""
        while number:
            number, place = divmod(number - 1, len(self.alphabet))
            text = self.alphabet[place] + text
        return text


def numerals_for(level: Level, example: str) -> Numerals:
    """The numerals that the level's $z names or, where it names none, those of `example`."""
    # $z has six places: the kind (b for letters, e for symbols), the case, and four for the script or the symbol.
    scheme = level.scheme.replace("#", " ").ljust(6)
    kind = scheme[0]
    lower = scheme[1] == "b"
    script = scheme[2:6].strip().lower()
    if kind not in " abcde":
        raise PatternError(
            _("“{scheme}” ($z) is not a numbering scheme; acrn is I, II, III and bcLatn is A, B, C.").format(
                scheme=level.scheme
            )
        )
    if script == "rn":
        return Numerals("roman", lower)
    if kind == "b":
        alphabet = _ALPHABETS.get(script or "latn")
        if not alphabet:
            raise PatternError(
                _("Letters can be counted in Latin, Greek, Cyrillic or Hebrew, not in “{script}”.").format(
                    script=script
                )
            )
        return Numerals("letters", lower, alphabet)
    if kind == "e":
        return Numerals("symbol", alphabet=scheme[4].strip() or "*")
    return numerals_like(example)


def numerals_like(example: str) -> Numerals:
    """Guesses the numerals from one written number."""
    if match := _AFFIXED.fullmatch(example):
        prefix, _digits, suffix = match.groups()
        is_ordinal = suffix in ("st", "nd", "rd", "th")
        return Numerals(prefix=prefix, suffix="" if is_ordinal else suffix)
    # A lone C, D, L or M is more often a part than a hundredth volume.
    if from_roman(example) and (len(example) > 1 or example.upper() in "IVX"):
        return Numerals("roman", example.islower())
    if len(example) == 1:
        for alphabet in _ALPHABETS.values():
            if example.upper() in alphabet:
                return Numerals("letters", example.islower(), alphabet)
    return Numerals()


def number_in(text: str) -> int | None:
    """The first number in a value, however it is written; for sorting and comparing."""
    if digits := re.search(r"[0-9]{1,9}", text):
        return int(digits[0])
    first = re.split(r"[/,-]", text)[0].strip()
    return numerals_like(first).read(first)
