"""A MARC field as plain text."""

import re

from pymarc import Record

from .words import one_line

_ABBREVIATION = re.compile(r"(\b\w|\b(Co|Inc|Ltd|Corp|Dept|Univ|etc|Pub|Soc)|\.\.)\.$")


def bare(text: str) -> str:
    """Without the punctuation that cataloguers put before the next subfield."""
    text = one_line(text).rstrip(" /:;=,")
    return text if _ABBREVIATION.search(text) else text.removesuffix(".")


def text_of(record: Record, tags: str, codes: str, between: str = " ") -> str:
    for field in record.get_fields(*tags.split()):
        if (field.tag != "264" or field.indicator2 in "1 ") and (parts := field.get_subfields(*codes)):
            return bare(between.join(parts if between == " " else map(bare, parts)))
    return ""
