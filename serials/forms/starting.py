"""The short form for a new subscription."""

import re
from typing import Any

from django import forms
from django.utils.formats import get_format
from django.utils.translation import gettext_lazy as _

from acquisitions.models import Vendor
from core.forms import Form
from core.forms.fields import Suggesting
from core.models import Branch, Title
from core.models.titles import sort_name_of
from formats.cover_text import CoverText, read_cover
from formats.errors import FormatError
from formats.frequencies import Frequency, read_frequency
from formats.identifiers import read_issn
from formats.words import one_line
from serials.services.holidays import library_holidays
from serials.services.starting import Start, may_receive, vendor_named

_FREQUENCIES = (
    "daily", "daily except Sunday", "daily except Sundays and holidays", "Monday to Friday", "twice a week", "weekly",
    "every two weeks", "every three weeks", "twice a month", "monthly", "monthly except August",
    "monthly, July and August combined", "every two months", "quarterly", "twice a year", "yearly", "irregular",
)  # fmt: skip
_HOLIDAYS = re.compile(r"[\s,(]+(and|or|except|not on) (public |bank )?holidays\)?\s*$", re.IGNORECASE)
_MOST_VENDORS = 1000


def _vendor_names() -> list[str]:
    return list(Vendor.objects.values_list("name", flat=True)[:_MOST_VENDORS])


def known_title(name: str, issn: str) -> Title | None:
    """By its ISSN; or by its name, unless the two have different ISSNs or several titles share the name."""
    if issn and (title := Title.objects.filter(issn=issn).first()):
        return title
    namesakes = Title.objects.filter(sort_name=sort_name_of(name)) if sort_name_of(name) else Title.objects.none()
    fitting = list(namesakes.filter(issn="") if issn else namesakes)
    return fitting[0] if len(fitting) == 1 else None


class StartForm(Form):
    name = forms.CharField(label=_("Title"), max_length=1000)
    issn = forms.CharField(label=_("ISSN"), max_length=20, required=False, widget=forms.TextInput({"class": "short"}))
    cover = forms.CharField(
        label=_("The cover says"),
        max_length=200,
        help_text=_("Its numbers and date, such as Vol. 86, no. 50, 16 December 2026."),
    )
    frequency = forms.CharField(
        label=_("It comes"),
        max_length=300,
        required=False,
        widget=Suggesting(lambda: _FREQUENCIES),
        help_text=_("Such as weekly, every three weeks, monthly except August, or irregular."),
    )
    vendor = forms.CharField(
        label=_("Vendor"),
        max_length=200,
        required=False,
        widget=Suggesting(_vendor_names),
        help_text=_("Claims go here. A new name makes a new vendor."),
    )
    branch = forms.ModelChoiceField(Branch.objects.all(), label=_("Branch"), required=False, empty_label=None)
    receive = forms.BooleanField(label=_("Receive this issue now"), required=False, initial=True)
    publisher = forms.CharField(max_length=500, required=False, widget=forms.HiddenInput)
    catalogue_id = forms.CharField(max_length=100, required=False, widget=forms.HiddenInput)
    code = forms.RegexField("^[0-9]{13}$", required=False, widget=forms.HiddenInput)

    def __init__(self, data: Any, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        branches: Any = self.fields["branch"]
        self.first_branch = branches.queryset.order_by("pk").first()
        self.initial.setdefault("branch", self.first_branch)
        if branches.queryset.count() < 2:
            del self.fields["branch"]
        if not may_receive():
            del self.fields["receive"]
        first_empty = "cover" if self.initial.get("name") else "name"
        self.fields[first_empty].widget.attrs["autofocus"] = True

    def clean_issn(self) -> str:
        try:
            return read_issn(self.cleaned_data["issn"])
        except FormatError as error:
            raise forms.ValidationError(str(error)) from error

    def clean_cover(self) -> CoverText:
        day_first = not get_format("SHORT_DATE_FORMAT").startswith(("m", "n"))
        try:
            return read_cover(self.cleaned_data["cover"], day_first)
        except FormatError as error:
            raise forms.ValidationError(str(error)) from error

    def clean_frequency(self) -> Frequency:
        text = self.cleaned_data["frequency"]
        without_holidays = _HOLIDAYS.sub("", text)
        frequency = read_frequency(without_holidays) if text else Frequency()
        if text and not frequency.code:
            raise forms.ValidationError(frequency.doubt_about(text))
        return frequency

    def start(self, location: str) -> Start:
        data = self.cleaned_data
        name = one_line(data["name"])
        new = Title(name=name, issn=data["issn"], publisher=data["publisher"], catalogue_id=data["catalogue_id"])
        return Start(
            title=known_title(name, data["issn"]) or new,
            cover=data["cover"],
            frequency=data["frequency"],
            vendor=vendor_named(one_line(data["vendor"])),
            branch=data.get("branch") or self.first_branch,
            holidays=library_holidays() if _HOLIDAYS.search(self.data.get("frequency", "")) else None,
            location=location,
            cover_code=data["code"],
        )
