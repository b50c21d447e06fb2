"""Marks messages in code that must not import Django. They are English until the Django side calls `translate_with`."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass
class Translator:
    gettext: Callable[[str], str] = str
    grouped: Callable[[int], str] = "{:,}".format


_translator = Translator()


def translate_with(translator: Translator) -> None:
    global _translator
    _translator = translator


def gettext(message: str) -> str:
    return _translator.gettext(message)


def grouped(number: int) -> str:
    """With the language's mark between the thousands."""
    return _translator.grouped(number)


def gettext_noop(message: str) -> str:
    """Marks a message that is translated later, where it is used."""
    return message


def pgettext_noop(context: str, message: str) -> str:
    return message
