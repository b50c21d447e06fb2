"""Finds the notes in which staff have typed a reader's name, which erasing the reader cannot reach."""

import re
from typing import Any

from django.db.models import Model, Q

from acquisitions.models import Invoice, Order, Vendor
from routing.models import Reader, Round, RoutingList
from serials.models import Piece, Subscription

MOST_MENTIONS = 100
_SHORTEST = 3
_NOTES: dict[Any, tuple[str, ...]] = {
    Subscription: ("urgent_note", "treatment_note", "general_note", "claim_note"),
    Piece: ("note", "public_note"),
    RoutingList: ("name", "note"),
    Round: ("name", "note"),
    Order: ("note",),
    Invoice: ("note",),
    Vendor: ("note",),
}


def known_as(reader: Reader) -> list[str]:
    """The whole name, the address and the id."""
    return [text for text in (reader.name, reader.email, reader.code or "") if len(text) >= _SHORTEST]


def _words(reader: Reader) -> list[str]:
    """A note may have only a part of the name."""
    parts = [part for part in re.findall(r"\w+", reader.name) if len(part) >= _SHORTEST]
    return [*(parts or [reader.name]), *known_as(reader)]


def naming(reader: Reader, *columns: str) -> Q:
    found = Q(pk__in=[])
    for column in columns:
        for word in _words(reader):
            found |= Q(**{f"{column}__icontains": word})
    return found


def has_the_name(reader: Reader, text: str) -> bool:
    """As a whole word, since Ren is also in “reference”."""
    return any(re.search(rf"(?<![a-z]){re.escape(word)}(?![a-z])", text, re.IGNORECASE) for word in _words(reader))


def notes_naming(reader: Reader) -> list[tuple[Model, str]]:
    """Each record with the note's text."""
    found = []
    for model, columns in _NOTES.items():
        for record in model.objects.filter(naming(reader, *columns)).iterator():
            texts = [getattr(record, column) for column in columns]
            found += [(record, text) for text in texts if has_the_name(reader, text)]
    return found[:MOST_MENTIONS]
