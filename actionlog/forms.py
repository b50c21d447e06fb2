"""Forms for notes, messages and log types."""

from typing import Any

from django import forms
from django.contrib.auth.models import User
from django.utils.translation import gettext_lazy as _

from core.forms import Form, RecordForm, note_field

from .models import LogType
from .types import SETUP


def _colleague(label: Any, **options: Any) -> forms.ModelChoiceField:
    staff = User.objects.filter(is_active=True).order_by("username")
    return forms.ModelChoiceField(staff, label=label, required=False, empty_label=_("Anyone"), **options)


class AssignForm(Form):
    colleague = _colleague(_("Assign to"))


class NoteForm(Form):
    text = note_field(_("Note"), required=True)
    action_date = forms.DateField(
        label=_("Action date"),
        required=False,
        help_text=_("Give a day after today, and from then the note stands among the messages."),
    )
    colleague = _colleague(_("For"), help_text=_("A note for a colleague is a message even with no action date."))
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
