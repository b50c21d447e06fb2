"""Reads labels and holdings statements as a person would, and writes covers as a person might type them."""

import re
from datetime import date
from functools import cache

from tests.simulation.world import Name

MONTHS = ("Jan.", "Feb.", "Mar.", "Apr.", "May", "June", "July", "Aug.", "Sept.", "Oct.", "Nov.", "Dec.")
_LABEL = re.compile(
    r"(?:v\.(?P<volume>[\d/]+):)?(?:no\.(?P<number>[\d/]+))? ?\(?"
    r"(?P<year>\d{4}(?:/\d{4})?):(?P<month>[A-Za-z./]+)(?::(?P<day>[\d/]+))?\)?"
)
_WHOLE_VOLUME = re.compile(r"v\.(\d+)\([\d/]+\)")
_WIDE = str.maketrans("0123456789", "０１２３４５６７８９")


def _ends(text, read=int):
    parts = text.split("/")
    return read(parts[0]), read(parts[-1])


@cache
def name_in(label):
    match = _LABEL.fullmatch(label)
    assert match, f"“{label}” is not a label that this journal could have"
    years = _ends(match["year"])
    months = _ends(match["month"], lambda word: MONTHS.index(word) + 1)
    days = _ends(match["day"] or "1")
    first_day, last_day = (date(years[end], months[end], days[end]) for end in (0, 1))
    if not match["number"]:
        return Name(None, None, first_day, last_day)
    volumes, numbers = _ends(match["volume"] or "0"), _ends(match["number"])
    return Name((volumes[0], numbers[0]), (volumes[1], numbers[1]), first_day, last_day)


def _places_of(end, issues):
    if whole := _WHOLE_VOLUME.fullmatch(end):
        volume = int(whole[1])
        return [place for place, issue in enumerate(issues) if issue.name.first[0] <= volume <= issue.name.last[0]]
    name = name_in(end)
    return [place for place, issue in enumerate(issues) if issue.name == name]


def issues_stated(statement, issues):
    """The issues that a reader of the statement would expect to find."""
    stated = []
    for run in filter(None, re.split("[,;]", statement)):
        ends = run.split("-")
        first, last = _places_of(ends[0], issues), _places_of(ends[-1], issues)
        assert first and last, f"The holdings name “{run}”, which was never published: {statement}"
        stated += issues[first[0] : last[-1] + 1]
    return stated


def _roman(number):
    tens = ("", "X", "XX", "XXX", "XL", "L", "LX", "LXX", "LXXX", "XC")
    ones = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
    return "C" * (number // 100) + tens[number // 10 % 10] + ones[number % 10]


SPELLINGS = {
    "plain": str,
    "padded": lambda number: f"{number:03}",
    "wide": lambda number: str(number).translate(_WIDE),
    "roman": lambda number: _roman(number) if 1 < number < 400 and number != 100 else str(number),
}


def _span(first, last, spell=str, mark="/"):
    return spell(first) if first == last else f"{spell(first)}{mark}{spell(last)}"


def typed_numbers(name, style, spelling="plain", mark="/"):
    if not name.first:
        return {}
    spell = SPELLINGS[spelling]
    number = spell(name.first[1])
    if name.first != name.last:
        number += mark + spell(name.last[1])
    if style == "volumes":
        return {"a": _span(name.first[0], name.last[0], spell, mark), "b": number}
    return {"a": number}


def typed_dates(name, style):
    first, last = name.first_day, name.last_day
    levels = {"i": _span(first.year, last.year), "j": _span(first.month, last.month, "{:02}".format)}
    if style == "weekly":
        levels["k"] = str(first.day) if first == last else f"{first.day}/{last.day}"
    return levels
