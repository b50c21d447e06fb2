"""Holdings statements, worked out from receipts each time so that they cannot fall out of step."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from serials.models import Kind, Piece, State, Subscription
from serials.prediction import parse_captions
from serials.prediction.holdings import Holding, Shelf, comes_next, statement_of

_SHELF = {State.RECEIVED.value: Shelf.HELD, State.NOT_PUBLISHED.value: Shelf.NOT_PUBLISHED}
_COLUMNS = (
    "state",
    "public",
    "issue__kind",
    "issue__label",
    "issue__special",
    "issue__predicted",
    "issue__levels",
    "issue__cover_date",
    "issue__pattern__text",
)


def _leap(before: Any, row: Any) -> str:
    """Between two issues of a dated schedule nothing is lacking, so there the numbering has only jumped."""
    text = row.issue__pattern__text
    scheduled = before.issue__predicted and row.issue__predicted and row.issue__cover_date
    captions = parse_captions(text)
    if scheduled and (not captions.numbers or "$ype" in text or "$yoe" in text):
        return ""
    return "" if comes_next(captions, before.issue__levels, row.issue__levels) else ";" if scheduled else ","


def _holdings(rows: Sequence[Any]) -> Iterator[Holding]:
    for before, row in zip([None, *rows], rows, strict=False):
        held = row.state == State.RECEIVED
        yield Holding(
            row.issue__label, _SHELF.get(row.state, Shelf.LACKING), _leap(before, row) if before and held else ""
        )


def holdings_of(subscription: Subscription, public: bool = False) -> dict[str, str]:
    """A statement for each kind that is held."""
    pieces = (
        Piece.objects.filter(subscription=subscription).exclude(state=State.COMBINED).order_by("issue__sort_key", "pk")
    )
    numbered, specials = defaultdict(list), defaultdict(list)
    for row in pieces.values_list(*_COLUMNS, named=True):
        row = row._replace(state=State.EXPECTED) if public and not row.public else row
        if not row.issue__special:
            numbered[row.issue__kind].append(row)
        elif row.state == State.RECEIVED:
            specials[row.issue__kind].append(f'"{row.issue__label}"')
    statements = {}
    for kind in Kind.values:
        earlier = " ".join(subscription.earlier_holdings.split()).rstrip(",") if kind == Kind.MAIN else ""
        ranges = ",".join(filter(None, (earlier, statement_of(_holdings(numbered[kind])))))
        if statement := " + ".join(filter(None, (ranges, *specials[kind]))):
            statements[kind] = statement
    return statements
