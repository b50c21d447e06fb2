"""A pattern from a spreadsheet's frequency and last issue."""

import re
from datetime import date
from typing import Any

from core.errors import Refusal
from formats.words import fold
from serials.prediction import Levels, PatternError, Predicted, parse_captions, parse_levels
from serials.prediction.numerals import number_in
from serials.prediction.pattern import PER_YEAR
from serials.prediction.subfields import ends_of
from serials.services.patterns import Plan

_WORDS = {
    "d": "daily,every day,quotidien,taglich,diario",
    "i": "three times a week,3 times a week",
    "c": "twice a week,semiweekly,twice weekly",
    "w": "weekly,every week,once a week,wkly,hebdomadaire,wochentlich,semanal",
    "e": "every two weeks,every 2 weeks,fortnightly,biweekly,every other week,vierzehntaglich",
    "j": "three times a month,3 times a month",
    "s": "twice a month,semimonthly,twice monthly,bimensuel,halbmonatlich,quincenal",
    "m": "monthly,every month,once a month,mthly,mensuel,mensuelle,monatlich,mensual",
    "b": "every two months,every 2 months,bimonthly,every other month,bimestriel,zweimonatlich,bimestral",
    "q": "quarterly,every three months,every 3 months,qtly,qtrly,trimestriel,vierteljahrlich,trimestral",
    "t": "every four months,every 4 months,triannual,cuatrimestral",
    "f": "twice a year,semiannual,semiannually,half yearly,biannual,twice yearly,every six months,"
    "semestriel,halbjahrlich,semestral",
    "a": "annual,annually,yearly,every year,once a year,annuel,jahrlich,anual",
    "g": "every two years,every 2 years,biennial",
    "h": "every three years,every 3 years,triennial",
    "x": "irregular,irreg,completely irregular,occasional,varies,irregulier,unregelmassig,continuously updated",
}
_CODES = {word.replace(" ", ""): code for code, words in _WORDS.items() for word in words.split(",")} | {
    code: code for code in _WORDS
}
_COUNTS = {
    word: count
    for count, word in enumerate(
        ["two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve"], 2
    )
}
_BY_COUNT = {count: code for code, count in reversed(PER_YEAR.items())} | {1: "a"}
_PER_YEAR = re.compile(r"(\w+?) ?(?:x|times|issues|nos?|numbers)? ?(?:(?:a|per|each) )?(?:year|yr|annum|pa|p a)?")


def frequency_code(text: str) -> str:
    """MARC's $w for a frequency in words; empty if the words are not known."""
    words = fold(text)
    if code := _CODES.get(words.replace(" ", "")):
        return code
    match = _PER_YEAR.fullmatch(words)
    count = (
        (int(match[1]) if match[1].isascii() and match[1].isdigit() and len(match[1]) < 4 else _COUNTS.get(match[1], 0))
        if match
        else 0
    )
    return _BY_COUNT.get(count, str(count)) if 0 < count <= 366 else ""


def date_captions(code: str) -> str:
    per_year = int(code) if code.isdigit() else PER_YEAR.get(code, 0)
    return "$i(year)" * (per_year > 0) + "$j(month)" * (per_year > 1) + "$k(day)" * (per_year > 12)


def pattern_text(code: str, volume: str, number: str, per_volume: int | None, day: date | None) -> str:
    if not (volume and number):
        return f"{'$av.' if volume else '$ano.' if number else ''}{date_captions(code)}$w{code}"
    size = per_volume or (int(code) if code.isdigit() else PER_YEAR.get(code, 0))
    count = number_in(ends_of(number)[1]) or 0
    # A weekly whose numbers follow the calendar year has a no. 53 in some years.
    by_year = code == "w" and size in (52, 53) and day is not None and count == (day.timetuple().tm_yday + 6) // 7
    continuity = "c" if size and count > size and not by_year else "r"
    return f"$av.$bno.$u{size or 'var'}$v{continuity}{date_captions(code)}$w{code}" + "$x01" * by_year


def _bare(value: str) -> str:
    return re.sub(r"(?i)^(vol(ume)?|v|nos?|nr|n°|number|issue|#)\.?\s*(?=\d)", "", value).replace("$", "")


def _levels(text: str, volume: str, number: str) -> Levels:
    codes = [level.code for level in parse_captions(text).numbers]
    values = [number or volume] if len(codes) == 1 else [volume, *number.split(":")]
    return {code: value for code, value in zip(codes, values, strict=False) if value}


def plan_for(values: dict[str, Any]) -> Plan | None:
    """None where the row says nothing of how the title comes. Its start is None where the row says too little."""
    volume, number, day = (
        _bare(values.get("last_volume", "")),
        _bare(values.get("last_number", "")),
        values.get("last_date"),
    )
    text = values.get("pattern", "")
    if not text and "frequency" in values:
        if not (code := frequency_code(values["frequency"])):
            raise Refusal(
                f"frequency: “{values['frequency']}” is not known. Use words such as weekly, quarterly or 10 a year."
            )
        text = pattern_text(code, volume, number, values.get("issues_per_volume"), day)
    if not text or text == "$wx":
        return None
    try:
        levels = parse_levels(values["last_issue"]) if "last_issue" in values else _levels(text, volume, number)
        captions = parse_captions(text)
    except PatternError as error:
        raise Refusal(f"pattern: {error}") from error
    first, last = (number_in(end) or 0 for end in ends_of(number))
    if day and text.endswith("$wm") and "pattern" not in values and 0 < last - first < 12:
        levels["j"] = f"{day.month:02}/{(day.month + last - first - 1) % 12 + 1:02}"  # no. 7/8 is two months' issue
    irregular = bool(re.search(r"\$w[xk]", text))
    dated = day or (captions.dates and all(level.code in levels for level in captions.dates))
    known = (irregular or dated) and re.search(r"\$[wy]", text) and (levels or not captions.numbers)
    return Plan(text, Predicted(levels, day) if known else None, values.get("last_in_hand", True))
