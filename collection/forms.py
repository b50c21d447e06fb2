"""The forms for a bindery's lot and for applying the renewal review."""

from datetime import date

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.forms import Form, note_field
from core.forms.fields import Suggesting

from .models import BinderyLot

_MOST_BINDERIES = 50


def binderies() -> list[str]:
    """The latest first."""
    return list(dict.fromkeys(BinderyLot.objects.order_by("-pk").values_list("bindery", flat=True)[:_MOST_BINDERIES]))


class LotForm(Form):
    bindery = forms.CharField(label=_("Bindery"), max_length=200, widget=Suggesting(binderies))
    due = forms.DateField(label=_("Due back"), required=False)
    note = note_field(_("Instructions"), help_text=_("Printed on the packing list and on each slip."))


def _end_of_the_year() -> date:
    return timezone.localdate().replace(month=12, day=31)


class ApplyForm(Form):
    open_ones_end = forms.DateField(
        label=_("Cancellations with no end date end on"),
        initial=_end_of_the_year,
        help_text=_("The others end on their own end date."),
    )
    write = forms.BooleanField(label=_("Write one letter to each vendor"), required=False, initial=True)
