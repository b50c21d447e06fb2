"""The log as a PDF report."""

from collections.abc import Iterable

from django.utils import timezone
from django.utils.translation import gettext as _

from actionlog.models import LogEntry
from core.errors import Refusal
from core.pdf import report_pdf

MOST_IN_A_PDF = 20_000


def log_pdf(entries: Iterable[LogEntry]) -> bytes:
    rows = [
        [
            f"{timezone.localtime(entry.at):%Y-%m-%d %H:%M}",
            entry.user_name,
            entry,
            entry.label,
            entry.system_note,
            entry.user_note,
            entry.action_date,
        ]
        for entry in entries
    ]
    if len(rows) > MOST_IN_A_PDF:
        raise Refusal(
            _("A PDF takes {count} entries at most. Narrow the filters, or use a spreadsheet.").format(
                count=MOST_IN_A_PDF
            )
        )
    headings = (_("Time"), _("User"), _("Type"), _("Record"), _("System note"), _("User note"), _("Action date"))
    return report_pdf(_("Action log"), list(zip(headings, (4, 3, 5, 7, 9, 6, 3), strict=True)), rows)
