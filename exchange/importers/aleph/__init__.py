"""Loads a folder of Aleph's tables, parents first. It keeps the old log, sends no letter and starts no loan."""

from pathlib import Path
from typing import Any

from actionlog.receivers import unlogged
from core.errors import Refusal
from exchange.report import Report
from formats.aleph.tables import AlephFolder

from . import acquisitions, claims, log, routing, serials
from .source import Aleph

_STEPS = (
    (serials.load_titles, "z13 z103"),
    (acquisitions.load_vendors, "z70 z72"),
    (acquisitions.load_orders, "z68"),
    (serials.load_subscriptions, "z16"),
    (serials.load_items, "z30"),
    (serials.load_schedules, "z08"),
    (claims.load_serial_claims, "z20"),
    (claims.load_order_claims, "z501"),
    (routing.load_lists, "z18 z14 z303 z304"),
    (acquisitions.load_invoices, "z77"),
    (log.load_log, "z71"),
)


def import_aleph(path: Path, report: Report, options: dict[str, Any]) -> None:
    if not path.is_dir():
        path.stat()
        raise Refusal("Give a folder or a zip of Aleph's tables.")
    column_map = Path(options["column_map"]) if options.get("column_map") else None
    folder = AlephFolder(path, report.notice, column_map, options.get("encoding") or "")
    if not folder.files:
        raise Refusal("No Aleph table was found. Name each file for its table, as z16.tsv or z20.seqaa.")
    aleph = Aleph(folder, report, (options.get("library") or "").upper().replace(":", "")[:10])
    with unlogged():
        for step, tables in _STEPS:
            step(aleph)
            aleph.finished(tables.split())
