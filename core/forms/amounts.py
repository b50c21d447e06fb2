"""A box for an amount that takes either decimal mark."""

from decimal import Decimal
from typing import Any

from django import forms
from django.utils.formats import get_format, number_format

from formats.errors import FormatError
from formats.spreadsheet.numbers import NumberSpelling, currency_in


def _with_a_point(text: str) -> str:
    """Text that is no number, or that could be two, stays as it is, and the field refuses it."""
    spelling = NumberSpelling()
    spelling.see(text, 0)
    if spelling.doubt and "," in text and get_format("DECIMAL_SEPARATOR") == ",":
        spelling = NumberSpelling(",")
    try:
        spelling.settle()
        return text if currency_in(text) else f"{spelling.read(text):f}"
    except FormatError:
        return text


class AmountInput(forms.TextInput):
    """A browser's own number box drops a mark that is not its language's, and so turns 12,50 into 1250."""

    def __init__(self) -> None:
        super().__init__({"class": "short", "autocomplete": "off"})

    def format_value(self, value: Any) -> str | None:
        return number_format(value) if isinstance(value, Decimal) else super().format_value(value)

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        value = super().value_from_datadict(data, files, name)
        return _with_a_point(value) if isinstance(value, str) else value
