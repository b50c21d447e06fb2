"""Forms for notes, messages and log types."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import Form, RecordForm, note_field

from .models import LogType
from .types import SETUP


class NoteForm(Form):
    text = note_field(_("Note"), required=True)
    action_date = forms.DateField(
        label=_("Action date"),
        required=False,
        help_text=_("Give a day after today, and from then the note stands among the messages."),
    )
    type = forms.ModelChoiceField(
        LogType.objects.filter(manual=True, logged=True), label=_("Type"), to_field_name="code", empty_label=None
    )


class PostponeForm(Form):
    until = forms.DateField()


class LogTypeForm(RecordForm):
    class Meta:
        model = LogType
        fields = ["code", "description", "logged", "manual"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["code"].disabled = bool(self.instance.pk)
        self.fields["logged"].disabled = self.instance.code == SETUP
