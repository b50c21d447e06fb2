"""A pattern from a spreadsheet's frequency and last issue."""

import re
from datetime import date
from typing import Any

from core.errors import Refusal
from formats.frequencies import Frequency, read_frequency
from serials.prediction import Levels, PatternError, Predicted, parse_captions, parse_levels
from serials.prediction.numerals import number_in
from serials.prediction.pattern import PER_YEAR
from serials.prediction.subfields import ends_of
from serials.services.patterns import Plan


def frequency_code(text: str) -> str:
    """MARC's $w for a frequency in words; empty if the words are not known."""
    return read_frequency(text).code


def date_captions(code: str, rule: str = "") -> str:
    per_year = int(code) if code.isdigit() else PER_YEAR.get(code, 0)
    if per_year > 12 or "weeks" in rule:
        return "$i(year)$j(month)$k(day)"
    if per_year > 1:
        return "$i(year)$j(month)"
    return "$i(year)" if per_year else ""


def pattern_text(code: str, volume: str, number: str, per_volume: int | None, day: date | None, rule: str = "") -> str:
    schedule = f"{date_captions(code, rule)}$w{code}"
    if not (volume and number):
        caption = "$av." if volume else "$ano." if number else ""
        return caption + schedule + rule
    size = per_volume or (int(code) if code.isdigit() else PER_YEAR.get(code, 0))
    count = number_in(ends_of(number)[1]) or 0
    # A weekly whose numbers follow the calendar year has a no. 53 in some years.
    by_year = code == "w" and size in (52, 53) and day is not None and count == (day.timetuple().tm_yday + 6) // 7
    continuity = "c" if size and count > size and not by_year else "r"
    new_volume = "$x01" if by_year else ""
    return f"$av.$bno.$u{size or 'var'}$v{continuity}{schedule}{new_volume}{rule}"


def frequency_of(values: dict[str, Any]) -> Frequency:
    """A row's frequency. Its pattern, where it has one, says more and takes the frequency's place."""
    if "frequency" not in values or values.get("pattern"):
        return Frequency()
    return read_frequency(values["frequency"])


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
    frequency = frequency_of(values)
    if frequency.code:
        per_volume = values.get("issues_per_volume") or frequency.per_year
        text = pattern_text(frequency.code, volume, number, per_volume, day, frequency.rule)
    if not text or text == "$wx":
        return None
    try:
        levels = parse_levels(values["last_issue"]) if "last_issue" in values else _levels(text, volume, number)
        captions = parse_captions(text)
    except PatternError as error:
        raise Refusal(f"pattern: {error}") from error
    first, last = (number_in(end) or 0 for end in ends_of(number))
    if day and frequency.code == "m" and 0 < last - first < 12:
        levels["j"] = f"{day.month:02}/{(day.month + last - first - 1) % 12 + 1:02}"  # no. 7/8 is two months' issue
    irregular = bool(re.search(r"\$w[xk]", text))
    dated = day or (captions.dates and all(level.code in levels for level in captions.dates))
    known = (irregular or dated) and re.search(r"\$[wy]", text) and (levels or not captions.numbers)
    return Plan(text, Predicted(levels, day) if known else None, values.get("last_in_hand", True))
