"""Loads issues and bound volumes, held or expected, from Z30."""

import re
import unicodedata
from datetime import date, timedelta
from typing import Any

from django.utils.translation import gettext as _

from core.errors import Refusal
from core.pacing import paced
from exchange.importers.marc_fields import KINDS
from exchange.importers.records import only_once, upsert
from exchange.importers.shelf import Copy, shelve
from formats.aleph.tables import AlephRow
from serials.models import Kind, State, Subscription
from serials.models.pieces import ProcessStatus
from serials.prediction import Levels
from serials.prediction.subfields import LEVEL_CODES
from serials.services.records import SUBSCRIPTIONS
from serials.services.subscriptions import save_subscriptions

from .fields import is_set, plain_text
from .source import Aleph

_CAPTIONS = {"a": "v.", "b": "no.", "c": "pt.", "g": "no.", "i": "(year)", "j": "(month)", "k": "(day)"}
_LEVEL_COLUMNS = {code: ("ENUMERATION_" if code < "i" else "CHRONOLOGICAL_") + code.upper() for code in LEVEL_CODES}
_MISSING_STATUSES = ("MI", "MS", "LO", "MISSING", "LOST")
_EXPONENT = re.compile(r"\d(\.\d+)?[eE]\+\d+")
_BOUND_VOLUME = "ISSBD"
_LAST_NUMBER_CODE = "f"  # $a to $f are an issue's main numbering


def is_issue(row: AlephRow) -> bool:
    """Whether an item is part of a serial; Z30 has the books too."""
    return row["MATERIAL"] in ("", "ISSUE", _BOUND_VOLUME) or is_set(row["COPY_SEQUENCE_2"])


def _shelf_for(aleph: Aleph, row: AlephRow, subscriptions: dict[str, Subscription]) -> Subscription:
    """The item's subscription or, for one that has none, a record that only holds and never claims."""
    if is_set(row["COPY_SEQUENCE_2"]):
        document = row["DOC_NUMBER_2"] if is_set(row["DOC_NUMBER_2"]) else row["DOC_NUMBER"]
        copy_key = document + row["COPY_SEQUENCE_2"]
        if copy_key in subscriptions:
            return subscriptions[copy_key]
        aleph.warn(row, _("The item's subscription is not in Z16, so it is kept as a holding and never claimed."))
    holding_key = f"{row['DOC_NUMBER']}00000 {row['SUB_LIBRARY'][:20]}"  # copy 0, once for each sublibrary
    if holding_key not in subscriptions:
        subscriptions[holding_key] = _make_holding(aleph, row, aleph.key("z16", holding_key))
    return subscriptions[holding_key]


def _make_holding(aleph: Aleph, row: AlephRow, key: str) -> Subscription:
    values = {
        "title": aleph.titles[row["DOC_NUMBER"]],
        "branch": aleph.directory.branch(row["SUB_LIBRARY"]),
        "copy": "0",
        "status": Subscription.Status.HELD,
        "claim_policy": Subscription.Policy.NEVER,
        "unbound_location": row["COLLECTION"],
        "call_number": plain_text(row["CALL_NO"]),
    }
    saved = upsert(aleph.report, "subscriptions", SUBSCRIPTIONS, {key: values}, save_subscriptions)
    return saved[key]


def _levels(row: AlephRow) -> Levels:
    levels = {}
    for code, column in _LEVEL_COLUMNS.items():
        text = row[column]
        if not text.strip("0 "):
            continue
        if _EXPONENT.fullmatch(text):
            raise Refusal(
                _("{column} is “{text}”, which a spreadsheet has rewritten. Export the table again as text.").format(
                    column=column, text=text
                )
            )
        levels[code] = unicodedata.normalize("NFKC", text).strip().replace("$", "")  # ８ is 8
    return levels


def _as_bound(levels: Levels) -> Levels:
    """On a spine, no.1/12 is twelve issues kept together, and not one issue with twelve numbers."""
    number_codes = [code for code in levels if code <= _LAST_NUMBER_CODE]
    if not number_codes:
        return levels
    lowest = number_codes[-1]
    if re.fullmatch(r"\d{4}/\d+", levels[lowest]):  # a volume may be named 2025/26
        return levels
    return levels | {lowest: levels[lowest].replace("/", "-")}


def _with_captions(levels: Levels) -> tuple[str, Levels]:
    """The usual captions for these levels, since Z30 has none, and the levels that go under them."""
    captions = {code: _CAPTIONS.get(code, "(*)") for code in levels or ("a",)}
    if levels.get("a") and levels["a"] == levels.get("i"):  # the year stands in for a volume
        captions["a"] = "(year)"
        del captions["i"]
        levels = {code: value for code, value in levels.items() if code != "i"}
    text = "".join(f"${code}{caption}" for code, caption in captions.items())
    return text, levels


def _state(
    row: AlephRow, subscription: Subscription, cover: date | None, expected: date | None, arrived: date | None
) -> str:
    if arrived:
        return State.RECEIVED
    if row["ITEM_PROCESS_STATUS"] == "NP":
        return State.NOT_PUBLISHED
    if row["MATERIAL"] == _BOUND_VOLUME:
        return State.RECEIVED
    if expected or (cover and subscription.status != Subscription.Status.HELD):
        return State.EXPECTED
    return State.RECEIVED


def _was_subscribed(aleph: Aleph, subscription: Subscription, day: date) -> bool:
    periods = aleph.periods.get(subscription.legacy_key or "")
    if not periods:
        periods = [(subscription.start_date or date.min, subscription.end_date or date.max)]
    return any(start <= day <= end for start, end in periods)


def _process_status(aleph: Aleph, row: AlephRow, state: str) -> str:
    code = row["ITEM_PROCESS_STATUS"].upper()
    if code in _MISSING_STATUSES and state == State.RECEIVED:
        return ProcessStatus.MISSING
    if code not in ("", "NP", "NA", *_MISSING_STATUSES) and state == State.RECEIVED:
        aleph.report.notice(
            row.file, _("The process status {code} is not known, so its items are shown as held.").format(code=code)
        )
    return ProcessStatus.BOUND if row["MATERIAL"] == _BOUND_VOLUME else ""


def _item(aleph: Aleph, row: AlephRow, subscriptions: dict[str, Subscription]) -> Copy:
    key = aleph.key("z30", row.key("DOC_NUMBER", "ITEM_SEQUENCE"))
    cover = row.date("ISSUE_DATE")
    expected = row.date("EXPECTED_ARRIVAL_DATE")
    arrived = row.date("ARRIVAL_DATE")
    captions, levels = _with_captions(_levels(row))
    if row["MATERIAL"] == _BOUND_VOLUME:
        levels = _as_bound(levels)
    subscription = _shelf_for(aleph, row, subscriptions)
    state = _state(row, subscription, cover, expected, arrived)
    if state == State.EXPECTED and cover and not _was_subscribed(aleph, subscription, cover):
        aleph.warn(row, _("The issue is dated outside its subscription's period, so it is no longer expected."))
        state = State.CANCELLED
    if cover and not expected:
        expected = cover + timedelta(subscription.delay_days)
    values: dict[str, Any] = {
        "state": state,
        "received_date": arrived,
        "note": plain_text(row["NOTE_INTERNAL"]),
        "public_note": plain_text(row["NOTE_OPAC"]),
        "expected_date": expected,
    }
    if row["BARCODE"] and state == State.RECEIVED:
        values["barcode"] = row["BARCODE"]
    values["process_status"] = _process_status(aleph, row, state)
    return Copy(
        key=key,
        subscription=subscription,
        kind=KINDS.get(row["85X_TYPE"], Kind.MAIN),
        captions=captions,
        levels=levels,
        values=values,
        label=plain_text(row["DESCRIPTION"]),
        cover_date=cover,
        place=(row.file, row.line),
    )


def load_items(aleph: Aleph) -> None:
    subscriptions = aleph.stored("z16", SUBSCRIPTIONS)
    seen: set[str] = set()

    def read(row: AlephRow) -> Copy | None:
        if not is_issue(row):
            aleph.report.skipped["other_items"] += 1
            return None
        copy = _item(aleph, row, subscriptions)
        only_once(copy.key, seen)
        return copy

    for copies in paced(aleph.each("z30", read), 2000):
        shelve(copies, aleph.report)
        aleph.progress()
