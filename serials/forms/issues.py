"""Forms about one issue. Their number fields follow the title's captions."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from acquisitions.forms.letters import AlterOrderClaimForm, format_field
from core.forms import Form, RecordForm, SearchedChoice, note_field
from core.models import Title
from serials.models import Claim, Kind, Piece, Subscription
from serials.models.pieces import ProcessStatus, Reason
from serials.prediction import Level, Levels
from serials.prediction.chronology import month_number


class ReceiptForm(Form):
    """Asks for what the subscription wants on receipt: an item barcode, and its urgent note ticked."""

    def __init__(self, data: Any, receiving: Subscription | None = None, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        if receiving and receiving.create_item:
            self.fields["barcode"] = forms.CharField(label=_("Item barcode"), max_length=50, required=False)
        if receiving and receiving.urgent_note:
            label = _("I have read the urgent note: {note}").format(note=receiving.urgent_note)
            self.fields["acknowledged"] = forms.BooleanField(label=label)


class LevelsForm(ReceiptForm):
    def __init__(self, data: Any, levels: Iterable[Level], values: Levels, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        self.captions = list(levels)
        boxes = {
            level.code: forms.CharField(
                label=capfirst(level.name),
                max_length=60,
                required=False,
                initial=values.get(level.code, ""),
                widget=forms.TextInput({"class": "short", "data-overtype": ""}),
            )
            for level in self.captions
        }
        self.fields = {**boxes, **self.fields}

    def clean(self) -> dict[str, Any]:
        """Words such as Michaelmas may stand on a cover; a thirteenth month may not."""
        data, periods = super().clean(), [*range(1, 13), *range(21, 25)]
        allowed = {
            "year": range(1500, timezone.localdate().year + 6),
            "month": periods,
            "season": periods,
            "day": range(1, 32),
        }
        for level in self.captions:
            first = data.get(level.code, "").split("/")[0]
            if level.unit in allowed and first.isdecimal() and int(first) not in allowed[level.unit]:
                self.add_error(level.code, _("Check the {name}.").format(name=level.name))
        return data

    def levels(self) -> Levels:
        levels = {}
        for level in self.captions:
            if value := self.cleaned_data[level.code].replace("$", ""):
                months = (
                    [month_number(part) for part in value.split("/")] if level.unit in ("month", "season") else [None]
                )
                levels[level.code] = "/".join(f"{month:02}" for month in months) if all(months) else value
        return levels


class OtherIssueForm(LevelsForm):
    expected = forms.DateField(
        label=_("If it has not come: expected on"), required=False, help_text=_("Leave empty to receive it now.")
    )


class CorrectIssueForm(LevelsForm):
    cover_date = forms.DateField(label=_("Cover date"), required=False)
    label = forms.CharField(
        label=_("Name"), max_length=500, required=False, help_text=_("If empty, it follows the numbers.")
    )
    note = note_field()


class SpecialIssueForm(ReceiptForm):
    name = forms.CharField(label=_("Name of the issue"), max_length=500, widget=forms.TextInput({"autofocus": True}))
    kind = forms.ChoiceField(label=_("Kind"), choices=Kind.choices)


class PieceForm(RecordForm):
    log_note = note_field()

    class Meta:
        model = Piece
        fields = ["received_date", "expected_date", "barcode", "process_status", "note", "public_note", "public"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.state != "received":
            for name in ("received_date", "barcode", "process_status"):
                del self.fields[name]

    def _get_validation_exclusions(self) -> set[str]:
        # The service refuses a barcode in use, and names its holder.
        return super()._get_validation_exclusions() | {"barcode"}  # type: ignore[misc]


class ProcessStatusForm(Form):
    status = forms.ChoiceField(label=_("Process status"), choices=ProcessStatus.choices)
    note = note_field()


class NoteForm(Form):
    note = note_field()


class ClaimForm(Form):
    reason = forms.ChoiceField(label=_("Reason"), choices=Reason.choices, required=False)
    text = note_field(_("Text for the letter"))
    format = format_field("serial")


class AlterClaimForm(AlterOrderClaimForm):
    class Meta(AlterOrderClaimForm.Meta):
        model = Claim


class LinkCodeForm(Form):
    title = SearchedChoice(Title.objects.all(), label=_("Title"))


class BindForm(Form):
    label = forms.CharField(
        label=_("Spine lettering"), max_length=500, required=False, help_text=_("If empty, the range.")
    )
    barcode = forms.CharField(label=_("Barcode"), max_length=50, required=False)

    def __init__(self, data: Any, pieces: Any) -> None:
        super().__init__(data)
        ends = {
            "first": forms.ModelChoiceField(pieces, label=_("From")),
            "last": forms.ModelChoiceField(pieces, label=_("To")),
        }
        self.fields = {**ends, **self.fields}
