"""The imports, each a command and a page."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from zipfile import is_zipfile

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from actionlog import signals
from actionlog.events import ImportFinished
from collection.services.shelf_lists import mark_stale
from core.access import CORRESPONDENTS, SUBSCRIBERS, Role
from core.errors import Refusal, Text
from core.events import announce
from core.phrases import joined
from core.planner import refresh_statistics
from core.rights import with_role
from core.turns import long_turn
from exchange.report import Report
from formats.archives import unzip_flat
from formats.errors import FormatError
from serials.models import Subscription

from .aleph import import_aleph
from .edi import import_edi
from .marc import import_marc
from .member_sheet import MemberSheet
from .ole import import_ole
from .sheets import OrderSheet, ReaderSheet, SheetImport, VendorSheet
from .subscriptions import SubscriptionSheet


@dataclass(frozen=True)
class Source:
    name: Text
    about: Text
    load: Callable[[Path, Report, dict[str, Any]], None]
    sheet: type[SheetImport] | None = None
    folder: bool = False
    roles: tuple[str, ...] = (Role.ADMINISTRATOR,)


def _sheet(name: Text, sheet: type[SheetImport], roles: tuple[str, ...]) -> Source:
    about = _("A spreadsheet: CSV, XLSX, XLS or ODS.")
    return Source(name, about, lambda path, report, options: sheet(report).load(path, options), sheet, roles=roles)


_WRITE_CARDS_DIRECTLY = ("subscriptions", "marc", "aleph", "ole")
SOURCES = {
    "subscriptions": _sheet(_("Subscriptions"), SubscriptionSheet, SUBSCRIBERS),
    "vendors": _sheet(_("Vendors"), VendorSheet, CORRESPONDENTS),
    "orders": _sheet(_("Orders"), OrderSheet, (Role.ACQUISITIONS,)),
    "readers": _sheet(_("Readers"), ReaderSheet, (Role.RECEIVING,)),
    "memberships": _sheet(_("Members of routing lists"), MemberSheet, (Role.RECEIVING,)),
    "marc": Source(
        _("MARC"), _("Titles and holdings: ISO 2709, MARCXML or Aleph sequential."), import_marc, roles=SUBSCRIBERS
    ),
    "edi": Source(
        _("EDI"), _("A vendor's EDIFACT file of invoices or replies to claims."), import_edi, roles=CORRESPONDENTS
    ),
    "aleph": Source(_("Aleph"), _("A zip of Aleph's tables, fixed-width or delimited."), import_aleph, folder=True),
    "ole": Source(_("OLE"), _("A zip of OLE's three serials tables, or its XML file."), import_ole, folder=True),
}


def run_import(kind: str, path: Path, report: Report, options: dict[str, Any]) -> None:
    """Loads in batches that each commit, so an import that was killed can simply be run again."""
    source = SOURCES[kind]
    try:
        with with_role(*source.roles), long_turn("imports"), TemporaryDirectory() as scratch:
            if source.folder and path.is_file() and is_zipfile(path):
                unzip_flat(path, Path(scratch))
                path = Path(scratch)
            source.load(path, report, options)
    except (FormatError, Refusal) as error:
        report.problem(getattr(error, "line", 0), error)
    except OSError as error:
        report.problem(0, _("The file cannot be read: {cause}.").format(cause=error.strerror))
    if +report.created or +report.updated:
        with transaction.atomic():
            if kind in _WRITE_CARDS_DIRECTLY:
                mark_stale(Subscription.objects.all())
            announce(
                signals.imports_finished,
                [ImportFinished(None, summary=joined("", [source.name, f", {report.file}. ", report.counts()]))],
            )
    if report.created.total() > 1000:
        refresh_statistics()
