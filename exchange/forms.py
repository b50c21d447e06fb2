"""Forms for the import pages."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.errors import Text
from core.forms import Form
from formats.limits import LARGEST_UPLOAD, MEGABYTE

from .importers import SOURCES

_ENCODINGS = {
    "": _("Find it from the file"), "utf-8": "UTF-8", "cp1252": _("Western"), "cp1250": _("Central European"),
    "cp1251": _("Cyrillic"), "cp1253": _("Greek"), "cp1254": _("Turkish"), "cp1255": _("Hebrew"), "cp1256": _("Arabic"),
    "mac_roman": _("Old Macintosh"), "cp932": _("Japanese"), "gb18030": _("Chinese"),
}  # fmt: skip
_AS_THE_FILE = ("", _("As the file shows"))


def _option_fields(kind: str) -> dict[str, forms.Field]:
    source = SOURCES[kind]
    fields: dict[str, forms.Field] = {}
    if source.sheet or kind == "ole":
        orders = [
            _AS_THE_FILE,
            ("dmy", _("Day first: 31/01/2026")),
            ("mdy", _("Month first: 01/31/2026")),
            ("ymd", _("Year first: 26-01-31")),
        ]
        fields["date_order"] = forms.ChoiceField(label=_("Date order"), choices=orders)
    if source.sheet:
        marks = [_AS_THE_FILE, (".", "1,234.50"), (",", "1.234,50")]
        fields["decimal_mark"] = forms.ChoiceField(label=_("Decimal mark"), choices=marks)
    if source.sheet or source.folder:
        fields["encoding"] = forms.ChoiceField(label=_("Encoding"), choices=_ENCODINGS)
    if kind == "edi":
        fields["vendor"] = forms.CharField(
            label=_("Vendor"), max_length=200, help_text=_("If empty, as the file says.")
        )
    if kind == "aleph":
        fields["library"] = forms.CharField(
            label=_("ADM library"), max_length=10, help_text=_("Such as ABC50. Needed only if you load several.")
        )
    return fields


class OptionsForm(Form):
    """The command's options, and a choice for each header that was not known."""

    def __init__(self, data: Any, kind: str, headers: list[str], initial: dict[str, Any], files: Any = None) -> None:
        super().__init__(data, files, initial=initial)
        source = SOURCES[kind]
        self.headers = headers
        columns: list[tuple[str, Text]] = []
        if source.sheet:
            columns.append(("", _("Leave it out")))
            columns += [(column.name, column.name.replace("_", " ")) for column in source.sheet.columns]
        for place, header in enumerate(headers):
            chosen = initial.get("columns", {}).get(header, "")
            self.fields[f"column{place}"] = forms.ChoiceField(
                label=_("Column “{header}”").format(header=header), choices=columns, required=False, initial=chosen
            )
        for name, field in _option_fields(kind).items():
            field.required = False
            self.fields[name] = field

    def options(self) -> dict[str, Any]:
        """The clean data in the form that `run_import` takes."""
        data = {
            name: value for name, value in self.cleaned_data.items() if name != "file" and not name.startswith("column")
        }
        data["columns"] = {header: self.cleaned_data[f"column{place}"] for place, header in enumerate(self.headers)}
        return data


class UploadForm(OptionsForm):
    file = forms.FileField(label=_("File"), max_length=255)

    def __init__(self, data: Any, files: Any, kind: str) -> None:
        super().__init__(data, kind, [], {}, files)
        for name in ("date_order", "decimal_mark", "encoding"):  # asked on the preview, where the file needs them
            self.fields.pop(name, None)

    def clean_file(self) -> Any:
        if self.cleaned_data["file"].size > LARGEST_UPLOAD:
            message = _("The file is larger than {size} MB. Import it with the command, which has no such limit.")
            raise forms.ValidationError(message.format(size=LARGEST_UPLOAD // MEGABYTE))
        return self.cleaned_data["file"]


class MatchForm(Form):
    def __init__(self, data: Any, claims: dict[str, Any]) -> None:
        super().__init__(data)
        choices = [("", _("None: put the reply aside")), *claims.items()]
        self.fields["claim"] = forms.ChoiceField(
            label=_("It answers"), choices=choices, required=False, widget=forms.RadioSelect
        )
