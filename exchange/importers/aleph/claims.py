"""Z20 and Z501."""

from collections.abc import Callable, Sequence
from typing import Any

from django.db import transaction

from acquisitions.models import Order, OrderClaim
from core.bulk import batches, save_records
from core.errors import Refusal
from formats.aleph.fixed import pack
from formats.aleph.tables import AlephRow
from serials.models import Claim, Piece
from serials.services.claims import recount_claims
from serials.services.records import MANY_PIECES

from .source import Aleph

Read = tuple[AlephRow, str, dict[str, Any]]


def claim_values(row: AlephRow) -> dict[str, Any]:
    values = {
        "sequence": row.number("CLAIM_SEQUENCE"),
        "date": row.date("CLAIM_DATE"),
        "text": row["CLAIM_TEXT"],
        "reply": row["VENDOR_REPLY"],
        "reply_date": row.date("VENDOR_REPLY_DATE"),
    }
    if not values["sequence"]:
        raise Refusal("The claim has no sequence number.")
    return values


def _store(
    aleph: Aleph, table: str, rows: Sequence[Read], model: Any, owner: str, parents: dict[str, Any], missing: str
) -> list[Any]:
    """A row that is as it was last time is left alone, and so keeps what staff have added since."""
    stored = {
        (getattr(one, f"{owner}_id"), one.sequence): one
        for one in model.objects.filter(**{f"{owner}__in": list(parents.values())})
    }
    changed, seen = [], set()
    for row, parent_key, values in rows:
        parent, key = parents.get(parent_key), aleph.key(table, parent_key.rpartition(":")[2] + row["CLAIM_SEQUENCE"])
        claim = stored.get((parent.pk, values["sequence"])) if parent else None
        if claim and claim.letter_id and claim.date == values["date"]:
            aleph.report.skipped["claims_made_here"] += 1  # our own export, read back
        elif not parent or key in seen or (claim and claim.legacy_key != key):
            aleph.reject(row, missing if not parent else "Another claim has this sequence number.")
        elif not claim or bytes(claim.legacy_row or b"") != pack(row.parts):
            aleph.report.count("claims" if owner == "piece" else "order_claims", new=not claim)
            changed.append(
                model(pk=claim and claim.pk, legacy_key=key, legacy_row=pack(row.parts), **{owner: parent}, **values)
            )
        seen.add(key)
    save_records(changed)
    return changed


def _load(aleph: Aleph, table: str, read: Callable[[AlephRow], Read], store: Callable[[list[Read]], None]) -> None:
    for rows in batches(aleph.each(table, read), 2000):
        with transaction.atomic():
            store(rows)
        aleph.progress()


def load_serial_claims(aleph: Aleph) -> None:
    def store(rows: list[Read]) -> None:
        pieces = {
            str(piece.legacy_key): piece
            for piece in Piece.objects.filter(legacy_key__in=[key for _row, key, _values in rows])
        }
        changed = _store(
            aleph,
            "z20",
            rows,
            Claim,
            "piece",
            pieces,
            "The claim's item is not in Z30; binding removes items in Aleph.",
        )
        recount_claims(list(MANY_PIECES.filter(pk__in={claim.piece_id for claim in changed})))

    _load(
        aleph,
        "z20",
        lambda row: (row, aleph.key("z30", row.key("DOC_NUMBER", "ITEM_SEQUENCE")), claim_values(row)),
        store,
    )


def order_claim_values(row: AlephRow) -> dict[str, Any]:
    form = row["PRINT_FORMAT"][:2]
    return claim_values(row) | {"print_date": row.date("PRINT_DATE"), "format": form and form.zfill(2)}


def load_order_claims(aleph: Aleph) -> None:
    def store(rows: list[Read]) -> None:
        orders = {
            str(order.legacy_key): order
            for order in Order.objects.filter(legacy_key__in=[key for _row, key, _values in rows])
        }
        _store(aleph, "z501", rows, OrderClaim, "order", orders, "The claim's order is not in Z68.")

    _load(
        aleph,
        "z501",
        lambda row: (row, aleph.key("z68", row.key("DOC_NUMBER", "SEQUENCE")), order_claim_values(row)),
        store,
    )
