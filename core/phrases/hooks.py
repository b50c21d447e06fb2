"""Makes every gettext function give a `Phrase`, so that a service needs to know nothing of how the log translates."""

from collections.abc import Callable
from typing import Any

from django.utils import translation
from django.utils.formats import number_format
from django.utils.translation import trans_real

from formats.translation import Translator, translate_with

from .phrase import phrase

# Each function's arguments, by their keys in a recipe.
_FUNCTIONS = {"gettext": "m", "pgettext": "cm", "ngettext": "mpn", "npgettext": "cmpn"}


def _remembering(function: Callable[..., str], keys: str) -> Callable[..., str]:
    place = keys.index("m")

    def translate(*arguments: Any) -> str:
        text = function(*arguments)
        if type(arguments[place]) is not str:  # a template's own text, which is marked as safe and must stay so
            return text
        return phrase(text, dict(zip(keys, arguments, strict=True)))

    return translate


def install() -> None:
    # Django has no public hook. Its functions, the lazy ones too, all look their work up on this one object.
    switchboard = translation._trans  # type: ignore[attr-defined]
    for name, keys in _FUNCTIONS.items():
        setattr(switchboard, name, _remembering(getattr(trans_real, name), keys))
    translate_with(Translator(translation.gettext, lambda number: number_format(number, force_grouping=True)))
