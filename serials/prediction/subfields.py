"""Reads and writes MARC's subfield notation, in which `$a1$b7` means volume 1, number 7.

Each letter is a level. $a to $f are the main numbers, $g and $h a parallel numbering, $i to $l the date, and $m a date
in another calendar.
"""

import re

from formats.translation import gettext as _

from .errors import PatternError

Levels = dict[str, str]
"""An issue's numbers and dates, by the letter of their caption."""

LEVEL_CODES = "abcdefghijklm"
MAIN_CODES = "abcdef"
PARALLEL_CODES = "gh"
DATE_CODES = "ijkl"
OTHER_CALENDAR_CODE = "m"
LONGEST = 4000
_DELIMITER = re.compile(r"\$\$?|[‡ǂ\x1f]")


def split_subfields(text: str) -> list[tuple[str, str]]:
    """Splits the text into pairs of a subfield's letter and its value."""
    if len(text) > LONGEST:
        raise PatternError(
            _("This is longer than {longest} characters, which no pattern or issue needs.").format(longest=LONGEST)
        )
    before, *parts = _DELIMITER.split(text.strip())
    if before or not parts:
        raise PatternError(_("“{text}” should begin with $ and a letter, as in $av.$bno.").format(text=text[:40]))
    return [(part[0], part[1:].strip()) for part in parts if part]


def parse_levels(text: str) -> Levels:
    """Reads one issue (MARC field 863). Brackets are dropped, and a range such as 1-6 gives its end."""
    levels = {}
    for code, value in split_subfields(text):
        bare = re.sub(r"[<>\[\]]", "", value)
        ends = [end for end in bare.split("-") if end.strip()]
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
    """Whether the text is one to nine plain digits, so that `int` can read it."""
    return text.isascii() and text.isdigit() and len(text) < 10
