"""Loads OLE's receipt history as issues and their claims."""

import re
from datetime import date
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from core.bulk import save_records
from core.errors import Refusal
from core.pacing import paced
from exchange.importers.records import only_once, upsert
from exchange.importers.shelf import Copy, shelve
from formats.ole import HISTORY, OleRow
from formats.words import one_line
from serials.models import Claim, State
from serials.services.claim_counts import recount_claims
from serials.services.records import MANY_PIECES

from .source import LEVELS, OleSource, caption_text, is_yes, kind_of, whole_number

_STATES = {"received": State.RECEIVED, "claimed": State.EXPECTED, "cancelled": State.UNAVAILABLE}
# OLE gives a claim's type by its id, its code or its name.
_REASONS = {
    **dict.fromkeys(("", "1", "nvr_rcvd", "never received"), ""),
    **dict.fromkeys(("2", "dmgd_issue", "damaged issue"), "damaged"),
    **dict.fromkeys(("3", "wrng_issue_suppld", "wrongly supplied issue"), "wrong"),
}
_DATE_CAPTIONS = {"i": "(year)", "j": "(month)", "k": "(day)"}
# A number with no caption before it, such as 12, 3A, IV or 7/8.
_BARE = re.compile(r"(\d+[A-Za-z]?|[IVXLC]+)(\s*[/-]\s*(\d+[A-Za-z]?|[IVXLC]+))*")
_MOST_CLAIMS = 999
_CopyAndClaim = tuple[Copy, dict[str, Any] | None]


def _status(ole: OleSource, row: OleRow, received: date | None) -> str:
    status = row["RCPT_STAT"].lower()
    if not status:
        status = "claimed" if row["CLAIM_DATE"] and not received else "received"
        if status == "claimed":
            ole.report.warn(row.line, _("The row has no status, and was taken as claimed."), row.file)
        else:
            ole.report.warn(row.line, _("The row has no status, and was taken as received."), row.file)
    if status not in _STATES:
        raise Refusal(
            _("The status “{rcpt_stat}” is not Received, Claimed or Cancelled.").format(rcpt_stat=row["RCPT_STAT"])
        )
    return status


def _typed_levels(row: OleRow) -> dict[str, str]:
    """The numbering as staff typed it, which may have the captions in it."""
    typed = {}
    for code, (stem, level) in LEVELS.items():
        text = row[f"{stem}_LVL_{level}"]
        if text:
            typed[code] = one_line(text).replace("$", "")
    return typed


def _own_label(typed: dict[str, str], levels: dict[str, str], captions: dict[str, str]) -> str:
    """The numbering as it was typed, if a value has a caption other than the record's; otherwise nothing."""
    for code, text in typed.items():
        has_printed_caption = code in captions and not captions[code].startswith("(")
        has_other_words = levels[code] == text and not _BARE.fullmatch(text)
        if has_printed_caption and has_other_words:
            return ":".join(typed.values())
    return ""


def _full_captions(typed: dict[str, str], captions: dict[str, str]) -> str:
    """The record's captions, with one added for each level that only this issue has."""
    codes = sorted({*captions, *typed}) or ["a"]
    return caption_text({code: captions.get(code) or _DATE_CAPTIONS.get(code, "(*)") for code in codes})


def _piece_values(row: OleRow, status: str, received: date | None, claimed: date | None) -> dict[str, Any]:
    values: dict[str, Any] = {
        "state": _STATES[status],
        "public": row["PUB_DISPLAY"] == "" or is_yes(row["PUB_DISPLAY"]),
        "public_note": row["PUB_RCPT"],
        "note": "\n".join(filter(None, (row["SER_RCPT_NOTE"], row["STAFF_ONLY_RCPT"]))),
    }
    if status == "received":
        values["received_date"] = received
        values["received_by"] = row["OPTR_ID"]
        values["workstation"] = row["MACH_ID"]
    else:
        values["expected_date"] = claimed
    return values


def _key(ole: OleSource, row: OleRow, kind: str, typed: dict[str, str]) -> str:
    """A row's legacy key. One with no id is known by its numbering, and by how often that has come so far."""
    history_id = row["SER_RCPT_HIS_REC_ID"]
    own_part = history_id or kind + ":".join(typed.values())
    name = f"{row['SER_RCV_REC_ID'][:60]}:{own_part}"[:180]
    if not history_id:
        ole.repeats[name] += 1
    return f"ole:{name}:{ole.repeats[name]}"


def _claim_values(row: OleRow, count: int, claimed: date | None) -> dict[str, Any]:
    return {
        "sequence": count,
        "date": claimed,
        "text": row["CLAIM_NOTE"],
        "reply": row["CLAIM_RESP"],
        "reason": _REASONS.get(row["CLAIM_TYPE"].lower(), row["CLAIM_TYPE"]),
    }


def _read_row(ole: OleSource, row: OleRow) -> _CopyAndClaim:
    subscription = ole.subscription_of(row)
    kind = kind_of(row)
    received = ole.read_date(row, "RCPT_DATE")
    status = _status(ole, row, received)
    claim_count = whole_number(row, "CLAIM_COUNT", _MOST_CLAIMS)
    if not claim_count and status == "claimed":
        claim_count = 1
    claimed = ole.read_date(row, "CLAIM_DATE")
    captions = ole.captions.get((subscription.pk, kind), {})
    typed = _typed_levels(row)
    levels = {code: text.removeprefix(captions.get(code, "")).strip() for code, text in typed.items()}
    copy = Copy(
        key=_key(ole, row, kind, typed),
        subscription=subscription,
        kind=kind,
        captions=_full_captions(typed, captions),
        levels=levels,
        values=_piece_values(row, status, received, claimed),
        label=_own_label(typed, levels, captions),
        place=(row.file, row.line),
    )
    only_once(copy.key, ole.seen)
    claim = _claim_values(row, claim_count, claimed) if claim_count else None
    return copy, claim


def _store_claims(ole: OleSource, batch: list[_CopyAndClaim]) -> None:
    """Stores OLE's claims, except on pieces that have been claimed from here."""
    claimed = [(copy, claim) for copy, claim in batch if claim]
    made_here = Claim.objects.filter(piece__in=[copy.piece for copy, _claim in claimed], legacy_key=None)
    claimed_here = set(made_here.values_list("piece", flat=True))
    wanted = {}
    for copy, claim in claimed:
        if copy.piece.pk not in claimed_here:
            wanted[copy.key] = claim | {"piece": copy.piece}
    upsert(ole.report, "claims", Claim.objects.all(), wanted, save_records)
    piece_ids = [claim["piece"].pk for claim in wanted.values()]
    recount_claims(list(MANY_PIECES.filter(pk__in=piece_ids)))


def load_history(ole: OleSource) -> None:
    """Loads the issues, each with its last claim: only that one has a date, so only it is made, with its number."""
    rows = ole.each(HISTORY, lambda row: _read_row(ole, row))
    for batch in paced(rows, 2000):
        with transaction.atomic():
            shelve([copy for copy, _claim in batch], ole.report)
            _store_claims(ole, batch)
