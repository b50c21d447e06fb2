"""Reads the kinds of field that several of Aleph's tables have."""

import re
from decimal import Decimal

from formats.aleph.tables import AlephRow
from formats.words import one_line

_WITH_DECIMAL_POINT = re.compile(r"-?[0-9]{1,12}\.[0-9]{1,2}")
_MONEY_DIGITS = 14


def plain_text(text: str) -> str:
    """The text on one line, without subfield marks such as $$a."""
    return one_line(re.sub(r"\$\$.", " ", text))


def is_set(number: str) -> bool:
    """Whether a numeric field holds anything: Aleph fills an empty one with zeros."""
    return bool(number.strip("0"))


def money(row: AlephRow, name: str) -> Decimal | None:
    """An amount. Where it has no decimal point, Aleph implies two decimals."""
    text = row[name]
    if _WITH_DECIMAL_POINT.fullmatch(text):
        return Decimal(text)
    cents = row.number(name)
    if not cents:
        return None
    return Decimal(cents % 10**_MONEY_DIGITS).scaleb(-2)
