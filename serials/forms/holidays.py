"""The form for the library's holidays."""

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import RecordForm
from core.models import Library


class HolidaysForm(RecordForm):
    holidays = forms.CharField(
        label=_("Holidays, one to a line"),
        max_length=1500,
        required=False,
        widget=forms.Textarea({"rows": 14}),
        help_text=_(
            "For example 1 January, Good Friday, Easter Monday, Easter +39, Orthodox Easter, last Monday of May or "
            "24-26 December. With a year, as in 27 December 2027, it holds once."
        ),
    )

    class Meta:
        model = Library
        fields = ["holidays"]
