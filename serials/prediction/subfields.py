"""The `$a1$b7` notation."""

import re

from .errors import PatternError

Levels = dict[str, str]
"""An issue's numbers and dates, by the letter of their caption."""

LEVEL_CODES = "abcdefghijklm"
LONGEST = 4000
_DELIMITER = re.compile(r"\$\$?|[‡ǂ\x1f]")


def split_subfields(text: str) -> list[tuple[str, str]]:
    if len(text) > LONGEST:
        raise PatternError(f"This is longer than {LONGEST} characters, which no pattern or issue needs.")
    before, *parts = _DELIMITER.split(text.strip())
    if before or not parts:
        raise PatternError(f"“{text[:40]}” should begin with $ and a letter, as in $av.$bno.")
    return [(part[0], part[1:].strip()) for part in parts if part]


def parse_levels(text: str) -> Levels:
    """Read an 863. Brackets round supplied values go, and a range gives its end."""
    levels = {}
    for code, value in split_subfields(text):
        ends = [end for end in re.sub(r"[<>\[\]]", "", value).split("-") if end.strip()]
        if code in LEVEL_CODES and ends:
            levels[code] = ends[-1].strip()
    return levels


def format_levels(levels: Levels) -> str:
    return "".join([f"${code}{value}" for code, value in sorted(levels.items())])


def ends_of(value: str) -> tuple[str, str]:
    """The first and last part of a combined value such as 7/8."""
    parts = value.split("/")
    return parts[0].strip(), parts[-1].strip()


def is_number(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 10
