"""Saves titles and announces what changed."""

from collections.abc import Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from core import signals
from core.access import SUBSCRIBERS
from core.bulk import save_records
from core.changes import changed_fields, describe_changes
from core.errors import Refusal
from core.events import FieldsChanged, TypedEvent, announce
from core.models import Title
from core.rights import needs


@needs(*SUBSCRIBERS)
@transaction.atomic
def save_titles(titles: Sequence[Title]) -> None:
    stored = Title.objects.in_bulk([title.pk for title in titles if title.pk])
    events = []
    for title in titles:
        if title.pk and title.continues_id == title.pk:
            raise Refusal(_("A title cannot continue itself."), "continues")
        title.index_words()
        if not title.pk:
            continue
        old = stored[title.pk]
        fields = changed_fields(old, title)
        if fields:
            events.append(FieldsChanged(title, fields=fields, changes=describe_changes(old, title, fields)))
    new = [title for title in titles if not title.pk]
    save_records(titles)
    announce(signals.titles_created, [TypedEvent(title) for title in new])
    announce(signals.titles_changed, events)
