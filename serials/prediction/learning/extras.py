"""Sets aside supplements and extra parts, which stand outside a title's run of numbers."""

import re

from ..captions import Captions
from ..subfields import Levels

_NUMBER_THEN_TEXT = re.compile(r"([0-9]+)[^0-9/].*")
_ONLY_NUMBERS = re.compile(r"[0-9/ ]+")
_ROMAN_OR_LETTER = re.compile(r"[IVXLCDM/]+|[ivxlcdm/]+|\w")


def without_extras(captions: Captions, history: list[Levels]) -> tuple[list[Levels], list[Levels]]:
    """The ordinary issues, and those numbered like “Suppl 1” or “3 Pt 2” in a title that counts in plain numbers."""
    ordinary = []
    worded = []
    for levels in history:
        if _has_words(captions, levels):
            worded.append(levels)
        else:
            ordinary.append(levels)
    if len(worded) >= len(ordinary):
        return history, []

    extras = []
    numbers_seen = {_numbers(captions, levels) for levels in ordinary}
    for levels in worded:
        plain = _plain_form(captions, levels)
        if _has_words(captions, plain) or _numbers(captions, plain) in numbers_seen:
            extras.append(levels)
        else:
            # No. 3 came only in parts, so one of them stands for it.
            ordinary.append(plain)
            numbers_seen.add(_numbers(captions, plain))
    return ordinary, extras


def _numbers(captions: Captions, levels: Levels) -> tuple[str, ...]:
    return tuple(levels[level.code] for level in captions.numbers)


def _has_words(captions: Captions, levels: Levels) -> bool:
    for value in _numbers(captions, levels):
        if not _ONLY_NUMBERS.fullmatch(value) and not _ROMAN_OR_LETTER.fullmatch(value):
            return True
    return False


def _plain_form(captions: Captions, levels: Levels) -> Levels:
    """The issue with “3 Pt 2” cut down to “3”."""
    plain = dict(levels)
    for level in captions.numbers:
        match = _NUMBER_THEN_TEXT.fullmatch(levels[level.code])
        if match:
            plain[level.code] = match[1]
    return plain
