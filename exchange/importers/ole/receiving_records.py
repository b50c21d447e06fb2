"""Loads OLE's receiving records as subscriptions, with the titles, vendors and orders that they name."""

from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from acquisitions.models import Order, Vendor
from core.models import Title
from core.pacing import paced
from core.services.titles import save_titles
from exchange.importers.records import legacy_key_of, only_once, upsert, without_blanks
from formats.identifiers import find_issn
from formats.ole import RECORDS, OleRow
from formats.words import one_line
from serials.models import Subscription
from serials.services.records import SUBSCRIPTIONS
from serials.services.subscriptions import save_subscriptions

from .source import OleSource, is_yes

Status = Subscription.Status
_STATUSES = {"2": Status.CEASED, "3": Status.ON_ORDER, "5": Status.CANCELLED, "6": Status.CANCELLED}
_TEXTS = {
    "claim_note": "CLAIM_INTRVL_INFO",
    "general_note": "GEN_RCV_NOTE",
    "treatment_note": "TREATMENT_INSTR_NOTE",
    "urgent_note": "URGENT_NOTE",
    "receipt_location": "SER_RCPT_LOC",
    "unbound_location": "UNBOUND_LOC",
    "bound_location": "BOUND_LOC",
    "call_number": "CALL_NUM",
}
_FLAGS = {"create_item": "CREATE_ITEM", "print_label": "PRINT_LBL", "public_display": "PUBLIC_DISPLAY"}


def _claim_policy(row: OleRow, status: str) -> str:
    if not is_yes(row["CLAIM"]):
        return Subscription.Policy.NEVER
    if status in Subscription.RUNNING:
        return Subscription.Policy.CLAIM
    # No date says which issues a stopped subscription still covered, so staff decide on each.
    return Subscription.Policy.REVIEW


def _read_record(ole: OleSource, row: OleRow) -> tuple[OleRow, dict[str, Any]]:
    """The row with the subscription's own fields."""
    only_once(f"record {row['SER_RCV_REC_ID']}", ole.seen)
    values: dict[str, Any] = {name: row[column] for name, column in _TEXTS.items()}
    for name, column in _FLAGS.items():
        values[name] = is_yes(row[column])
    values["copy"] = row["COPY_NUM"] or "1"
    values["status"] = _STATUSES.get(row["SUBSCR_STAT"], Status.ACTIVE)
    values["claim_policy"] = _claim_policy(row, values["status"])
    stamps = {
        "created": ole.read_date(row, "CREATE_DATE"),
        "status_date": ole.read_date(row, "SUBSCR_STAT_DT"),
        "operator": row["OPTR_ID"],
        "workstation": row["MACH_ID"],
    }
    return row, values | without_blanks(stamps)


def _bib_id(row: OleRow) -> str:
    return (row["BIB_ID"] or f"record-{row['SER_RCV_REC_ID']}")[:100]


def _title_key(row: OleRow) -> str:
    return f"ole:{_bib_id(row)}"


def _adopt_title(row: OleRow, catalogue_id: str) -> None:
    """Gives the row's key to the title that is here under its catalogue id, so that no second one is made."""
    catalogued = Title.objects.filter(catalogue_id__in=[catalogue_id, _bib_id(row)], legacy_key=None)
    first = list(catalogued.values_list("pk", flat=True)[:1])
    Title.objects.filter(pk__in=first).update(legacy_key=_title_key(row))


def _store_titles(ole: OleSource, rows: list[OleRow]) -> dict[str, Title]:
    wanted = {}
    for row in rows:
        key = _title_key(row)
        catalogue_id = row["BIB_ID"].rpartition("-")[2]  # wbm-7 is the catalogue's 7
        stored = Title.objects.filter(legacy_key=key)
        if catalogue_id and not stored.exists():
            _adopt_title(row, catalogue_id)
        values = {
            "name": one_line(row["SR_TITLE"]),
            "author": row["CORPORATE_AUTH"],
            "publisher": row["PUBLISHER"],
            "issn": find_issn(row["ISSN"]),
        }
        if not stored.exists():
            values["name"] = values["name"] or f"[OLE record {_bib_id(row)}]"
            values["catalogue_id"] = catalogue_id
        if not row["SR_TITLE"]:
            message = _("Without SR_TITLE, titles are named by their bib id. Import their MARC records to name them.")
            ole.report.notice(row.file, message)
        wanted[key] = without_blanks(values)
    return upsert(ole.report, "titles", Title.objects.all(), wanted, save_titles)


def _vendor(ole: OleSource, row: OleRow) -> Vendor | None:
    code = row["VENDOR"]
    if code and not row["VENDOR_NAME"]:
        ole.report.notice(row.file, _("Without VENDOR_NAME, vendors are named by their OLE id."))
    name = one_line(row["VENDOR_NAME"])
    if code and not name:
        name = f"Vendor {code}"
    return ole.directory.vendor(name, code=code[:40])


def _order(ole: OleSource, row: OleRow, title: Title, vendor: Vendor | None) -> Order | None:
    """The order with the row's number, which is made if need be. One for a monograph cannot have a subscription."""
    if not row["PO_ID"] or not vendor:
        return None
    defaults = {
        "title": title,
        "vendor": vendor,
        "kind": Order.Kind.SERIAL,
        "status": Order.Status.SENT,
        "currency": ole.directory.currency,
    }
    order, created = Order.objects.get_or_create(number=row["PO_ID"][:60], defaults=defaults)
    ole.report.created["orders"] += int(created)
    return order if order.kind != Order.Kind.MONOGRAPH else None


@transaction.atomic
def _store_batch(ole: OleSource, batch: list[tuple[OleRow, dict[str, Any]]]) -> None:
    titles = _store_titles(ole, [row for row, _values in batch])
    wanted = {}
    for row, values in batch:
        title = titles[_title_key(row)]
        vendor = _vendor(ole, row)
        order = _order(ole, row, title, vendor)
        links = {"title": title, "order": order, "vendor": order.vendor if order else vendor}
        wanted[f"ole:{row['SER_RCV_REC_ID'][:150]}"] = values | links
    upsert(ole.report, "subscriptions", SUBSCRIPTIONS, wanted, save_subscriptions)


def load_records(ole: OleSource) -> None:
    records = ole.each(RECORDS, lambda row: _read_record(ole, row))
    for batch in paced(records, 500):
        _store_batch(ole, batch)
    imported = Subscription.objects.filter(legacy_key__startswith="ole:")
    ole.subscriptions = {legacy_key_of(subscription).removeprefix("ole:"): subscription for subscription in imported}
