"""Loads claims for issues from Z20, and claims for orders from Z501."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from acquisitions.models import Order, OrderClaim
from core.bulk import save_records
from core.errors import Refusal
from core.pacing import paced
from formats.aleph.fixed import pack
from formats.aleph.tables import AlephRow
from serials.models import Claim, Piece
from serials.services.claim_counts import recount_claims
from serials.services.records import MANY_PIECES

from .source import Aleph

Read = tuple[AlephRow, str, dict[str, Any]]
"""A row, the legacy key of the piece or order that it claims, and the claim's fields."""
_BATCH = 2000


@dataclass(frozen=True)
class _ClaimTable:
    """What differs between the two tables of claims."""

    name: str
    model: type[Claim] | type[OrderClaim]
    parent_field: str
    counted_as: str
    orphan_message: str


_Z20 = _ClaimTable(
    "z20", Claim, "piece", "claims", gettext_noop("The claim's item is not in Z30; binding removes items in Aleph.")
)
_Z501 = _ClaimTable("z501", OrderClaim, "order", "order_claims", gettext_noop("The claim's order is not in Z68."))


def claim_values(row: AlephRow) -> dict[str, Any]:
    """The fields that both kinds of claim have."""
    values = {
        "sequence": row.number("CLAIM_SEQUENCE"),
        "date": row.date("CLAIM_DATE"),
        "text": row["CLAIM_TEXT"],
        "reply": row["VENDOR_REPLY"],
        "reply_date": row.date("VENDOR_REPLY_DATE"),
    }
    if not values["sequence"]:
        raise Refusal(_("The claim has no sequence number."))
    return values


def order_claim_values(row: AlephRow) -> dict[str, Any]:
    """The fields of a claim for an order."""
    values = claim_values(row)
    print_format = row["PRINT_FORMAT"][:2]
    values["print_date"] = row.date("PRINT_DATE")
    values["format"] = print_format.zfill(2) if print_format else ""
    return values


def _stored_claims(
    table: _ClaimTable, parents: Mapping[str, Piece | Order]
) -> dict[tuple[int, int], Claim | OrderClaim]:
    """The claims that these pieces or orders have, by parent and sequence number."""
    claims = table.model.objects.filter(**{f"{table.parent_field}__in": list(parents.values())})
    return {(getattr(claim, f"{table.parent_field}_id"), claim.sequence): claim for claim in claims}


def _is_read_back(claim: Claim | OrderClaim | None, values: dict[str, Any]) -> bool:
    """Whether a row is our own export of a claim that was sent from here."""
    return bool(claim and claim.letter_id and claim.date == values["date"])


def _store(aleph: Aleph, table: _ClaimTable, rows: Sequence[Read], parents: Mapping[str, Piece | Order]) -> set[int]:
    """Saves the new and changed claims, and returns the ids of their parents.

    A row that is as it was last time is left alone, and so keeps what staff have added since.
    """
    stored = _stored_claims(table, parents)
    changed = []
    parent_ids = set()
    seen = set()
    for row, parent_key, values in rows:
        parent = parents.get(parent_key)
        if not parent:
            aleph.reject(row, _(table.orphan_message))
            continue
        key = aleph.key(table.name, parent_key.rpartition(":")[2] + row["CLAIM_SEQUENCE"])
        claim = stored.get((parent.pk, values["sequence"]))
        packed = pack(row.parts)
        if _is_read_back(claim, values):
            aleph.report.skipped["claims_made_here"] += 1
        elif key in seen or (claim and claim.legacy_key != key):
            aleph.reject(row, _("Another claim has this sequence number."))
        elif not claim or bytes(claim.legacy_row or b"") != packed:
            aleph.report.count(table.counted_as, new=not claim)
            fields = {table.parent_field: parent, "legacy_key": key, "legacy_row": packed, **values}
            changed.append(table.model(pk=claim.pk if claim else None, **fields))
            parent_ids.add(parent.pk)
        seen.add(key)
    save_records(changed)
    return parent_ids


def _parent_keys(rows: Sequence[Read]) -> list[str]:
    return [parent_key for _row, parent_key, _values in rows]


def load_serial_claims(aleph: Aleph) -> None:
    def read(row: AlephRow) -> Read:
        piece_key = aleph.key("z30", row.key("DOC_NUMBER", "ITEM_SEQUENCE"))
        return row, piece_key, claim_values(row)

    for rows in paced(aleph.each("z20", read), _BATCH):
        with transaction.atomic():
            pieces = Piece.objects.filter(legacy_key__in=_parent_keys(rows))
            piece_ids = _store(aleph, _Z20, rows, {str(piece.legacy_key): piece for piece in pieces})
            recount_claims(list(MANY_PIECES.filter(pk__in=piece_ids)))
        aleph.progress()


def load_order_claims(aleph: Aleph) -> None:
    def read(row: AlephRow) -> Read:
        order_key = aleph.key("z68", row.key("DOC_NUMBER", "SEQUENCE"))
        return row, order_key, order_claim_values(row)

    for rows in paced(aleph.each("z501", read), _BATCH):
        with transaction.atomic():
            orders = Order.objects.filter(legacy_key__in=_parent_keys(rows))
            _store(aleph, _Z501, rows, {str(order.legacy_key): order for order in orders})
        aleph.progress()
