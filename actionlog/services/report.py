"""The log as a PDF report."""

from collections.abc import Iterable

from django.utils import timezone
from django.utils.translation import gettext as _

from actionlog.models import LogEntry
from core.errors import Refusal
from core.issue_names import with_labels_in_words
from core.pdf import report_pdf

MOST_IN_A_PDF = 20_000


def said_in(entry: LogEntry) -> str:
    """The system note with the reader's name, also where an older entry has no place for it."""
    if entry.reader and not entry.around_the_reader[1]:
        return _("{note} Reader: {reader}.").format(note=entry.note_shown, reader=entry.reader)
    return entry.sentence


def log_pdf(entries: Iterable[LogEntry], filters: str = "") -> bytes:
    rows = [
        [
            f"{timezone.localtime(entry.at):%Y-%m-%d %H:%M}",
            entry.user_name,
            entry,
            entry.label_shown,
            with_labels_in_words(said_in(entry)),
            entry.user_note_shown,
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
    columns = list(zip(headings, (4, 3, 5, 7, 9, 6, 3), strict=True))
    return report_pdf(_("Action log"), columns, rows, filters or _("Every entry"))
