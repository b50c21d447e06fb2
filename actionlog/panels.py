"""The log's parts of other pages: a record's history and the count of messages."""

from itertools import islice
from typing import Any

from django.db import models
from django.utils import timezone

from core.access import visible
from core.counts import capped_count
from core.panels import panel
from routing.models import Reader
from routing.services.mentions import MOST_MENTIONS, has_the_name, naming

from .services.messages import ENTRIES, due_messages

HISTORY_SHOWN = 10


@panel(("subscription", "order", "invoice", "vendor", "title"), "actionlog/history.html", 90)
def history(record: models.Model) -> dict[str, Any]:
    kind = str(record._meta.model_name)
    entries = list(visible(ENTRIES.filter(**{kind: record})).order_by("-at", "-pk")[: HISTORY_SHOWN + 1])
    return {"entries": entries[:HISTORY_SHOWN], "more": len(entries) > HISTORY_SHOWN, "about": kind}


@panel("count_messages", "actionlog/count.html")
def message_count(_record: None) -> dict[str, Any]:
    return {"message_count": capped_count(due_messages(timezone.localdate()))}


@panel("erasing", "actionlog/mentions.html")
def notes_that_name(reader: Reader) -> dict[str, Any]:
    typed = ENTRIES.filter(naming(reader, "user_note", "system_note"))
    likely = typed.order_by("-at", "-pk").iterator(500)
    entries = (entry for entry in likely if has_the_name(reader, f"{entry.user_note} {entry.system_note}"))
    return {"entries": list(islice(entries, MOST_MENTIONS))}
