"""Loads OLE's receiving types: the captions and the action date for each kind of issue of a subscription."""

import re

from django.db import transaction

from core.models.base import MOST_DAYS
from exchange.importers.records import assign
from formats.ole import TYPES, OleRow
from serials.models import ActionDate, Pattern, Subscription

from .source import LEVELS, OleSource, caption_text, kind_of, whole_number


def _read_captions(row: OleRow) -> tuple[dict[str, str], dict[str, str]]:
    """The captions, and the last value typed under each. A column holds both, with a colon between."""
    captions = {}
    last_levels = {}
    for code, (stem, level) in LEVELS.items():
        text = row[f"{stem}_CAPTN_LVL{level}"].replace("$", "")
        caption, _colon, last = text.partition(":")
        if not caption.strip():
            continue
        captions[code] = re.sub(r"^\[(.*)\]$", r"(\1)", caption.strip())  # OLE's [year] is MARC's (year)
        if last.strip():
            last_levels[code] = last.strip()
    return captions, last_levels


def _store_action_date(ole: OleSource, row: OleRow, subscription: Subscription, kind: str) -> None:
    values = {"interval": whole_number(row, "ACTN_INTRVL", MOST_DAYS), "date": ole.read_date(row, "ACTN_DATE")}
    action = ActionDate.objects.filter(subscription=subscription, kind=kind).first()
    if not action:
        action = ActionDate(subscription=subscription, kind=kind)
    elif subscription.pieces.filter(before_receipt__isnull=False).exists():
        del values["date"]  # receipts here have moved it on
    if assign(action, values):
        ole.report.count("action_dates", new=not action.pk)
        action.save()


def _load_type(ole: OleSource, row: OleRow) -> None:
    subscription = ole.subscription_of(row)
    kind = kind_of(row)
    _store_action_date(ole, row, subscription, kind)
    captions, last_levels = _read_captions(row)
    ole.captions[subscription.pk, kind] = captions
    if captions:
        defaults = {"text": caption_text(captions), "last_levels": last_levels}
        Pattern.objects.get_or_create(title_id=subscription.title_id, kind=kind, current=True, defaults=defaults)


@transaction.atomic
def load_types(ole: OleSource) -> None:
    list(ole.each(TYPES, lambda row: _load_type(ole, row)))
