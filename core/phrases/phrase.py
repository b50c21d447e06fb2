"""A string that remembers the message and the values from which it was made."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from string import Formatter
from typing import Any, SupportsIndex

from django.utils.translation import trans_real

from core.english import english

Recipe = str | dict[str, Any]
"""Fits JSON. A plain string reads the same in every language. A dictionary has `m`, a message, perhaps with its
context `c`, plural `p` and count `n`; or `j`, recipes to join. `v` has the values of each `format` since, and
`do` names one of `_STEPS` to take at the end, with its arguments."""

_FORMATTER = Formatter()
_STEPS: dict[str, Callable[..., str]] = {
    "capital": lambda text: text[:1].upper() + text[1:],
    "strip": str.strip,
    "replace": str.replace,
}


@lru_cache(maxsize=4096)
def _parsed(template: str) -> tuple[tuple[str, str | None, str | None, str | None], ...]:
    return tuple(_FORMATTER.parse(template))


class Phrase(str):
    """`format`, `+`, `join`, `strip` and `replace` keep the recipe. An f-string or a slice loses it."""

    recipe: dict[str, Any]

    def __str__(self) -> str:
        return self

    def format(self, *args: Any, **facts: Any) -> str:
        if args:
            return super().format(*args, **facts)
        # The values are put into words now, because a record may change before the phrase is used.
        values: dict[str, Recipe] = {}
        pieces = []
        for literal, name, spec, conversion in _parsed(self):
            pieces.append(literal)
            if name is None:
                continue
            value = facts[name] if name in facts else _FORMATTER.get_field(name, (), facts)[0]
            text = format(_FORMATTER.convert_field(value, conversion), spec or "") if spec or conversion else str(value)
            values[f"{name}:{spec}" if spec else name] = recipe_of(text)
            pieces.append(text)
        if "p" in self.recipe:  # another language's form may name the count where this one does not
            for _literal, name, _spec, _conversion in _parsed(self.recipe["p"]):
                if name and name in facts:
                    values.setdefault(name, recipe_of(str(facts[name])))
        return phrase("".join(pieces), {**self.recipe, "v": [*self.recipe.get("v", ()), values]})

    def join(self, parts: Iterable[str]) -> str:
        return joined(self, parts)

    def strip(self, chars: str | None = None, /) -> str:
        return _after(self, "strip", chars)

    def replace(self, old: str, new: str, count: SupportsIndex = -1, /) -> str:
        return _after(self, "replace", old, new, int(count))

    def __add__(self, other: str) -> str:
        return joined("", (self, other)) if isinstance(other, str) else NotImplemented

    def __radd__(self, other: str) -> str:
        return joined("", (other, self)) if isinstance(other, str) else NotImplemented


def phrase(text: str, recipe: dict[str, Any]) -> Phrase:
    made = Phrase(text)
    made.recipe = recipe
    return made


def recipe_of(text: str) -> Recipe:
    return text.recipe if isinstance(text, Phrase) else text


def joined(between: str, parts: Iterable[object]) -> str:
    """`between.join(parts)`, keeping the recipes."""
    pieces = [piece for part in parts for piece in (between, str(part))][1:]
    return phrase("".join(pieces), {"j": [recipe_of(piece) for piece in pieces if piece]})


def composed(template: str, /, **facts: Any) -> str:
    """`template.format(...)`, keeping the recipes also where the template is no message, as in "{issue}: {what}"."""
    return (template if isinstance(template, Phrase) else phrase(template, {"j": [template]})).format(**facts)


def _after(text: str, step: str, *arguments: object) -> str:
    # Nested, so that the step comes before any later `format`.
    return phrase(_STEPS[step](text, *arguments), {"j": [{"j": [recipe_of(text)], "do": [step, *arguments]}]})


def capitalised(text: str) -> str:
    return _after(text, "capital")


def _message(recipe: dict[str, Any]) -> str:
    context = [recipe["c"]] if "c" in recipe else []
    if "p" in recipe:
        plural: Any = trans_real.npgettext if context else trans_real.ngettext
        return plural(*context, recipe["m"], recipe["p"], recipe["n"])
    return trans_real.pgettext(recipe["c"], recipe["m"]) if context else trans_real.gettext(recipe["m"])


def said(recipe: Recipe) -> str:
    """In the language that is active. Raises LookupError or ValueError if its translation has a broken placeholder."""
    if isinstance(recipe, str):
        return recipe
    text = "".join(map(said, recipe["j"])) if "j" in recipe else _message(recipe)
    for values in recipe.get("v", ()):
        pieces = []
        for literal, name, spec, _conversion in _parsed(text):
            pieces.append(literal)
            if name is not None:
                pieces.append(said(values[f"{name}:{spec}" if spec else name]))
        text = "".join(pieces)
    if "do" in recipe:
        step, *arguments = recipe["do"]
        return _STEPS[step](text, *arguments)
    return text


def in_english(text: object) -> str:
    """For storing. What a person typed comes back as it is."""
    words = str(text)
    if not isinstance(words, Phrase):
        return words
    with english():
        return said(words.recipe)
