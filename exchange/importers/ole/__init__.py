"""Loads OLE's receiving records, their types and their history."""

from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from actionlog.receivers import unlogged
from core.errors import Refusal
from exchange.importers.patterns import propose_patterns
from exchange.report import Report
from formats.ole import OleFolder

from . import history, receiving_records, receiving_types
from .receiving_records import Status
from .source import OleSource, T

__all__ = ["OleImport", "Status", "T", "import_ole"]


class OleImport(OleSource):
    """One import's three steps, each of which needs those before it."""

    def load_records(self) -> None:
        receiving_records.load_records(self)

    def load_types(self) -> None:
        receiving_types.load_types(self)

    def load_history(self) -> None:
        history.load_history(self)


def import_ole(path: Path, report: Report, options: dict[str, Any]) -> None:
    folder = OleFolder(path, report.notice, options.get("encoding") or "")
    if not folder.files:
        raise Refusal(_("No OLE table was found: each has a header that names SER_RCV_REC_ID, or is OLE's XML."))
    ole = OleImport(folder, report, options.get("date_order") or "")
    with unlogged():
        ole.load_records()
        report.progress(0.3)
        ole.load_types()
        ole.load_history()
        report.progress(0.8)
        propose_patterns(ole.subscriptions.values(), report)
