"""The table of log entries."""

from typing import Any

from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _

from core import tables
from core.tables import DayColumn, TextColumn


class LogTable(tables.Table):
    at = DayColumn(_("Time"))
    user_name = TextColumn(_("User"), order_by=("user_name", "at"))
    type = TextColumn(_("Type"), order_by=("type", "at"))
    label = TextColumn(
        _("Record"), accessor="label_shown", orderable=False, linkify=lambda record: record.record_url or None
    )
    notes = TextColumn(_("Notes"), orderable=False, empty_values=())
    action_date = DayColumn(_("Action date"), orderable=False)

    def render_type(self, record: Any) -> str:
        return str(record)

    def render_notes(self, record: Any) -> str:
        return render_to_string("actionlog/notes.html", {"entry": record})
