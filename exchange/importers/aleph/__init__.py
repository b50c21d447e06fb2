"""Loads a folder of Aleph's tables, parents first. It keeps the old log, sends no letter and starts no loan."""

from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from actionlog.receivers import unlogged
from core.errors import Refusal
from exchange.report import Report
from formats.aleph.tables import AlephFolder

from . import claims, invoices, items, log, orders, routing, schedules, subscriptions, titles, vendors
from .source import Aleph

# Each step, with the tables whose sizes measure its share of the progress.
_STEPS = (
    (titles.load_titles, ("z13", "z103")),
    (vendors.load_vendors, ("z70", "z72")),
    (orders.load_orders, ("z68",)),
    (subscriptions.load_subscriptions, ("z16",)),
    (items.load_items, ("z30",)),
    (schedules.load_schedules, ("z08",)),
    (claims.load_serial_claims, ("z20",)),
    (claims.load_order_claims, ("z501",)),
    (routing.load_lists, ("z18", "z14", "z303", "z304")),
    (invoices.load_invoices, ("z77",)),
    (log.load_log, ("z71",)),
)


def import_aleph(path: Path, report: Report, options: dict[str, Any]) -> None:
    if not path.is_dir():
        path.stat()  # a path that does not exist is reported as such
        raise Refusal(_("Give a folder or a zip of Aleph's tables."))
    column_map = Path(options["column_map"]) if options.get("column_map") else None
    folder = AlephFolder(path, report.notice, column_map, options.get("encoding") or "")
    if not folder.files:
        raise Refusal(_("No Aleph table was found. Name each file for its table, as z16.tsv or z20.seqaa."))
    library = (options.get("library") or "").upper().replace(":", "")[:10]  # colons divide the parts of a key
    aleph = Aleph(folder, report, library)
    with unlogged():
        for step, tables in _STEPS:
            step(aleph)
            aleph.finished(tables)
