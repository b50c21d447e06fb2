"""A large file names the same numbers and dates for title after title, so each is described only once."""

from datetime import date
from functools import lru_cache

from serials.prediction import Conventions, Levels, parse_captions
from serials.prediction.identity import Description, describe


@lru_cache(maxsize=20_000)
def _remembered(
    captions: str, levels: tuple[tuple[str, str], ...], day: date | None, conventions: Conventions, label: str
) -> Description:
    return describe(parse_captions(captions), dict(levels), day, conventions, label)


def described(
    captions: str, levels: Levels, day: date | None, conventions: Conventions, label: str = ""
) -> Description:
    return _remembered(captions, tuple(levels.items()), day, conventions, "" if levels else label)
