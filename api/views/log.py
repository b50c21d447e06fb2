"""The log, its notes and its messages."""

from typing import Any

from django.contrib.auth.models import User
from django.db import models, transaction
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from actionlog.filters import LogFilter
from actionlog.forms import NoteForm
from actionlog.models import LogEntry
from actionlog.services.following import settled_up_to
from actionlog.services.messages import NOTED, add_note, mark_done
from api.inputs import example, id_named, input_for, key_field, read_input, valid_form
from api.schema import answers
from api.shapes.log import LogEntrySerializer
from core.access import WRITERS, page, visible
from core.errors import Refusal
from core.tables import choice_filter

from .base import Records, id_filter

_GENERAL_NOTE = "00"
_SUBJECTS: dict[str, Any] = {name: key_field(required=False, help_text="What the note is about.") for name in NOTED}
_COLLEAGUE = serializers.CharField(required=False, allow_null=True, help_text="The user name of whom it is for.")
NOTE = input_for("Note", NoteForm, optional=("type",), colleague=_COLLEAGUE, **_SUBJECTS)


class _LogFilter(LogFilter):
    after = id_filter("pk", label="Only entries after the one with this id", method="following")
    pending = choice_filter("Is a message that is not yet done", [("true", "Yes"), ("false", "No")], method="undone")

    def undone(self, rows: QuerySet, name: str, answer: str) -> QuerySet:
        return rows.filter(show_from__isnull=answer == "false")

    def following(self, rows: QuerySet, name: str, entry_id: int) -> QuerySet:
        return rows.filter(pk__gt=entry_id, pk__lte=settled_up_to())


def _subject(values: dict[str, Any]) -> models.Model | None:
    named = [name for name in NOTED if name in values]
    if not named:
        return None
    name, *others = named
    if others:
        raise ValidationError({others[0]: [f"A note is about one record, and {name} is given too."]})
    record = visible(NOTED[name].objects.filter(pk=values[name])).first()
    if not record:
        raise ValidationError({name: ["There is no such record, or it belongs to another branch."]})
    return record


class Log(Records):
    """Oldest first. To follow it, send the last id that you have seen as `after`."""

    queryset = LogEntry.objects.select_related("reader", "assigned_to").defer("legacy_row")
    serializer_class = LogEntrySerializer
    filterset_class = _LogFilter

    @extend_schema(
        request=NOTE, responses=answers(LogEntrySerializer, 201), examples=example(text="Ask for the index.")
    )
    @page(*WRITERS)
    @transaction.atomic
    def create(self, request: Request) -> Response:
        """Adds a note. One with a later action date, or for a colleague, becomes a message."""
        values = id_named(read_input(request, NOTE), "colleague", User.objects.all(), "username")
        data = valid_form(NoteForm, {"type": _GENERAL_NOTE, **values}).cleaned_data
        newest = LogEntry.objects.aggregate(newest=models.Max("pk"))["newest"] or 0
        add_note(_subject(values), data["text"], data["action_date"], data["type"].code, data["colleague"])
        entry = LogEntry.objects.filter(type=data["type"].code, user_note=data["text"], pk__gt=newest).latest("pk")
        return self.afresh(entry.pk, status=201)

    @extend_schema(request=None, responses=answers(LogEntrySerializer))
    @action(["post"], detail=True)
    @page(*WRITERS)
    def done(self, request: Request, pk: int) -> Response:
        """Marks a message as done."""
        if not mark_done([self.get_object().pk]):
            raise Refusal("That entry is not a message, or it is done already.")
        return self.afresh(pk)
