"""Finds what is wrong with a catalogue."""

import re
from collections.abc import Iterator

import polib

from .extracting import key_of

_PLACEHOLDER = re.compile(r"\{\{|\}\}|\{[^{}]*\}|[{}]|%\(\w+\)[a-z]?|%[sd%]")


def _placeholders(text: str) -> set[str]:
    # A message that is filled in twice has {{name}}, whose name must survive too.
    return {*_PLACEHOLDER.findall(text), *re.findall(r"\{\{\w+\}\}", text)}


def _fits(translation: str, entry: polib.POEntry, form: int) -> bool:
    given = _placeholders(translation)
    wanted = _placeholders(entry.msgid_plural if form else entry.msgid)
    if "python-format" in entry.flags and "%" in re.sub(r"%\(\w+\)[a-z]|%[sd%]", "", translation):
        return False
    # A singular may need the count that English leaves out: in French it also stands for 0.
    return wanted <= given <= wanted | _placeholders(entry.msgid_plural)


def faults_of(catalogue: polib.POFile) -> Iterator[str]:
    """Translations that are missing or fuzzy, or have a broken placeholder."""
    for entry in catalogue:
        forms = [entry.msgstr_plural.get(form, "") for form in (0, 1)] if entry.msgid_plural else [entry.msgstr]
        if entry.obsolete:
            yield f"stale: {entry.msgid}"
        elif not all(map(str.strip, forms)):
            yield f"missing: {entry.msgid}"
        elif entry.fuzzy:
            yield f"fuzzy: {entry.msgid}"
        elif not all(_fits(text, entry, form) for form, text in enumerate(forms)):
            yield f"broken placeholder: {entry.msgid}"


def differences(catalogue: polib.POFile, messages: polib.POFile) -> Iterator[str]:
    """Messages that only the source has, or only the catalogue."""
    ours = {(key_of(entry), entry.msgid_plural) for entry in catalogue}
    wanted = {(key_of(entry), entry.msgid_plural) for entry in messages}
    yield from sorted(f"not in the catalogue: {key[1]}" for key, _plural in wanted - ours)
    yield from sorted(f"stale: {key[1]}" for key, _plural in ours - wanted)
