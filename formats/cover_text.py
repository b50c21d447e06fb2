"""What a cover says, as a librarian types it: Vol. 86, no. 50, 16 December 2026; Heft 1-2 2027; 第104巻第12号."""

import re
import unicodedata
from dataclasses import dataclass, field

from .errors import FormatError
from .limits import PLAUSIBLE_YEARS
from .spreadsheet.dates import month_named
from .translation import gettext as _
from .weekdays import weekday_named
from .words import fold

WINTER = 24
_SEASONS = {
    21: ("spring", "printemps", "fruhjahr", "fruhling", "primavera"),
    22: ("summer", "ete", "sommer", "verano", "estate"),
    23: ("autumn", "fall", "automne", "herbst", "otono", "autunno"),
    WINTER: ("winter", "hiver", "invierno", "inverno"),
}
_USUAL_CAPTIONS = {
    **dict.fromkeys(("v", "vol", "vols", "volume"), "v."),
    **dict.fromkeys(("no", "nos", "n", "number", "num", "#"), "no."),
}
_MOST_NUMBERS = 3
_LONGEST = 200

# In no. 5 - 16 December, and in no. 3/2026, the second number is part of the date.
_MONTH_FOLLOWS = r"\.? ?(?:de )?(?:jan|ene|f[eé][bv]|m[aä]r|a[pvb]r|ma[yi]|ju|aug|ao[uû]|ago|sep|o[ck]t|nov|d[eéi][cz])"
_SPAN = rf"(?:[-/](?![12]\d{{3}}\b)\d{{1,6}}\b|\s-\s(?![12]\d{{3}}\b)\d{{1,6}}\b(?!(?i:{_MONTH_FOLLOWS})))?"
_CAPTIONED = re.compile(rf"(?i:([^\W\d]+[.°º]?|#))\s*(\d{{1,6}}(?!\d){_SPAN}|(?<=[\s.])[IVXLCDM]+\b)(/[12]\d{{3}}\b)?")
_ORDINAL_FIRST = re.compile(r"(?i)(?<![\w.] )\b(\d{1,3})(?:\.|e|ème)\s*(jahrgang|jg\b\.?|band|année)")
_HAN_NUMBER = re.compile(r"(第?)(\d{1,6}(?:[-/・]\d{1,6})?)([巻卷号號期輯集])")
_HAN_DATE = re.compile(r"(\d{4})年(?:(\d\d?)月(?:(\d\d?)日)?[号號]?)?")
_ISO_DATE = re.compile(r"\b([12]\d{3})-(\d\d)-(\d\d)\b")
_DATE_IN_DIGITS = re.compile(r"\b(\d\d?)([./])(\d\d?)\2([12]\d{3})\b")
_BARE = re.compile(r"\s*(\d{1,6})(?:/([12]\d{3})\b|(?:[:/(]|,? )\s*(?![12]\d{3}\b)(\d{1,6})\b\)?)?(?!\d)\s*(,|$|\()?")
_YEARS = re.compile(r"\b([12]\d{3})(?:\s?[-/]\s?([12]\d{3}|\d\d)\b(?!\s*[^\W\d]))?")
_FILLERS = {
    *("st", "nd", "rd", "th", "of", "to", "and", "issue", "edition"),
    *("bis", "und", "vom", "den"),
    *("er", "de", "du", "au", "et", "le"),
    *("del", "al", "y"),
}


@dataclass
class CoverText:
    numbers: list[tuple[str, str]] = field(default_factory=list)
    """Each caption and its value, from the volume down. A joined value is written 1/2."""
    years: list[int] = field(default_factory=list)
    periods: list[int] = field(default_factory=list)
    """Months, or seasons from 21 to 24."""
    days: list[int] = field(default_factory=list)
    counts_within_the_year: bool = False
    """As in Nr. 3/2026."""


def _period_named(word: str) -> int:
    folded = fold(word)
    return next((season for season, names in _SEASONS.items() if folded in names), 0) or month_named(folded)


def _says_nothing(word: str) -> bool:
    return word.lower() in _FILLERS or weekday_named(word) is not None


def _span(value: str) -> str:
    return re.sub(r"\s?[-/・]\s?", "/", value)


class _Reader:
    """Each step takes what it understands out of the text."""

    def __init__(self, text: str, day_first: bool) -> None:
        self.cover = CoverText()
        self.day_first = day_first
        text = re.sub(r"\.(?=[°º])", "", text)  # the Spanish n.º
        self.left = re.sub("[‐‑‒–—−]", "-", unicodedata.normalize("NFKC", text))

    def read(self) -> CoverText:
        self.left = _HAN_DATE.sub(self._year_month_day, self.left)
        self.left = _ISO_DATE.sub(self._year_month_day, self.left)
        self.left = _DATE_IN_DIGITS.sub(self._date_in_digits, self.left)
        self.left = _HAN_NUMBER.sub(self._han_number, self.left)
        self.left = _ORDINAL_FIRST.sub(r"\2 \1", self.left)  # 86. Jahrgang
        self.left = _CAPTIONED.sub(self._captioned, self.left)
        if not self.cover.numbers:
            self._bare_numbers()
        self.left = _YEARS.sub(self._years, self.left)
        for word in re.findall(r"\d+|[^\W\d_]+", self.left):
            self._date_word(word)
        return self.cover

    def _year_month_day(self, match: re.Match[str]) -> str:
        for parts, value in zip((self.cover.years, self.cover.periods, self.cover.days), match.groups(), strict=True):
            if value:
                parts.append(int(value))
        return " "

    def _date_in_digits(self, match: re.Match[str]) -> str:
        day, month = int(match[1]), int(match[3])
        if month > 12 or (day <= 12 and match[2] == "/" and not self.day_first):
            day, month = month, day
        self.cover.days.append(day)
        self.cover.periods.append(month)
        self.cover.years.append(int(match[4]))
        return " "

    def _han_number(self, match: re.Match[str]) -> str:
        self.cover.numbers.append((f"{match[1]}#{match[3]}", _span(match[2])))
        return " "

    def _captioned(self, match: re.Match[str]) -> str:
        word = match[1].rstrip(".°º").lower()
        is_part_of_a_date = _period_named(word) or _says_nothing(word)
        if is_part_of_a_date and word not in ("issue", "edition"):
            return match[0]
        self.cover.numbers.append((_USUAL_CAPTIONS.get(word, match[1]), _span(match[2])))
        if match[3]:
            self._within_the_year(match[3].lstrip("/"))
        return " "

    def _within_the_year(self, year: str) -> None:
        self.cover.years.append(int(year))
        self.cover.counts_within_the_year = len(self.cover.numbers) == 1

    def _bare_numbers(self) -> None:
        """86:50, 412 or 3/2026 at the start. A small number just before a month is its day."""
        match = _BARE.match(self.left)
        if not match:
            return
        first, year, second, ending = match.groups()
        if not year and not second:
            is_a_day = int(first) <= 31 and ending is None
            is_a_year = int(first) in PLAUSIBLE_YEARS and not _YEARS.search(self.left, match.end())
            if is_a_day or (is_a_year and not self.cover.years):
                return
        self.cover.numbers += [("v.", first), ("no.", second)] if second else [("no.", first)]
        if year:
            self._within_the_year(year)
        self.left = self.left[match.end() :]

    def _years(self, match: re.Match[str]) -> str:
        self.cover.years.append(int(match[1]))
        if match[2]:
            self.cover.years.append(int(match[2] if len(match[2]) == 4 else match[1][:2] + match[2]))
        return " "

    def _date_word(self, word: str) -> None:
        if word.isdecimal() and 1 <= int(word) <= 31:
            self.cover.days.append(int(word))
        elif period := _period_named(word):
            self.cover.periods.append(period)
        elif not _says_nothing(word):
            raise FormatError(
                _("“{word}” is not understood. Write the cover as Vol. 86, no. 50, 16 December 2026.").format(word=word)
            )


def read_cover(text: str, day_first: bool = True) -> CoverText:
    """`day_first` settles a date such as 3/4/2027."""
    if len(text) > _LONGEST:
        raise FormatError(_("That is too long for a cover's number and date."))
    cover = _Reader(text, day_first).read()
    cover.years = list(dict.fromkeys(cover.years))
    if not (cover.numbers or cover.years or cover.periods):
        raise FormatError(_("Give the cover's number, its date or both, such as Vol. 86, no. 50, 16 December 2026."))
    if len(cover.numbers) > _MOST_NUMBERS or max(map(len, (cover.years, cover.periods, cover.days))) > 2:
        raise FormatError(_("That has more numbers or dates than one cover does."))
    if cover.days and (not cover.periods or max(cover.periods) > 12):
        raise FormatError(
            _("Is {number} a day or a number? Write it with its month, or as no. {number}.").format(
                number=cover.days[0]
            )
        )
    if any(year not in PLAUSIBLE_YEARS for year in cover.years):
        raise FormatError(_("Check the year."))
    return cover
