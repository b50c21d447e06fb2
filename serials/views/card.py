"""Lays a subscription's pieces out as its check-in card."""

import re
from collections import defaultdict
from typing import Any

from django.utils import timezone

from serials.models import Kind, Piece, Subscription

YEARS_ON_CARD = 4


def card_of(subscription: Subscription, whole: bool) -> tuple[list[tuple[Any, list[Any]]], bool]:
    """By kind and year; and whether earlier years are left out."""
    pieces = Piece.objects.filter(subscription=subscription).select_related("issue")
    years: dict[str, dict[int, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for piece in pieces.order_by("issue__sort_key", "pk"):
        day = piece.issue.cover_date or piece.received_date or (timezone.localdate() if piece.issue.predicted else None)
        years[piece.issue.kind][day.year if day else 0].append(piece)
    rows = [(label, sorted(years[kind].items(), reverse=True)) for kind, label in Kind.choices if kind in years]
    cut = not whole and any(len(own) > YEARS_ON_CARD for _label, own in rows)
    shown = [(label, own[:YEARS_ON_CARD] if cut else own) for label, own in rows]
    return [(label, [(year, [*map(_cell, row)]) for year, row in reversed(own)]) for label, own in shown], cut


def _cell(piece: Piece) -> tuple[Any, ...]:
    """The row names the year, so the cell need not."""
    numbers, _bracket, dates = piece.issue.label.partition(" (")
    return piece.get_absolute_url(), numbers, re.sub(r"^\d{4}:|\)$", "", dates), piece.standing
