"""Finds the messages behind a sentence that we stored in English, so that it too can be shown translated."""

import re
from functools import cache, lru_cache
from pathlib import Path

from django.conf import settings
from django.utils.translation import gettext

from .phrase import joined

_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_BETWEEN_SENTENCES = re.compile(r"(?<=\.) (?=[A-Z“])")
_MOST_SENTENCES = 5  # in one message
_FEWEST_FIXED = 8  # characters; “{issues} and {last}” would fit too much
_FEWEST_WORDS = 4  # in a value that is a message itself, and no title that happens to read like one


@cache
def _messages(folder: Path) -> list[tuple[str, list[str]]]:
    """Each with its fixed words and its names in turn. Those that have the most fixed words come first."""
    import polib

    path = Path(folder, "de", "LC_MESSAGES", "django.mo")  # every catalogue has the same messages
    entries = polib.mofile(str(path)) if path.exists() else []
    texts = [entry.msgid for entry in entries if not entry.msgctxt and not entry.msgid_plural]
    messages = [(text, _PLACEHOLDER.split(text)) for text in texts if "{" not in _PLACEHOLDER.sub("", text)]
    return sorted(messages, key=lambda message: -sum(map(len, message[1][::2])))


@lru_cache(maxsize=1024)
def _match(text: str, folder: Path) -> tuple[str, dict[str, str]] | None:
    for message, parts in _messages(folder):
        fixed = parts[::2]
        if len(parts) > 1 and sum(map(len, fixed)) < _FEWEST_FIXED:
            continue
        could_be = text.startswith(fixed[0]) and all(words in text for words in fixed)
        if could_be and (found := re.fullmatch("(.+?)".join(map(re.escape, fixed)), text)):
            return message, dict(zip(parts[1::2], found.groups(), strict=True))
    return None


def _filled(message: str, values: dict[str, str]) -> str:
    said = {name: gettext(text) if len(text.split()) >= _FEWEST_WORDS else text for name, text in values.items()}
    return gettext(message).format(**said)


def recognised(text: str) -> str:
    """A phrase in the active language. What is not recognised stays as it is. Not for text that a person typed."""
    sentences = _BETWEEN_SENTENCES.split(text)
    parts = []
    while sentences:
        part, taken = sentences[0], 1
        for count in range(1, _MOST_SENTENCES + 1):
            if found := _match(" ".join(sentences[:count]), settings.LOCALE_PATHS[0]):
                part, taken = _filled(*found), count
                break
        parts.append(part)
        del sentences[:taken]
    return joined(" ", parts)
