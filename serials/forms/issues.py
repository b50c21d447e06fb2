"""Forms about one issue. Their number fields follow the title's captions."""

from collections.abc import Iterable, Sequence
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from acquisitions.forms.letters import AlterOrderClaimForm, format_field
from core.forms import Form, RecordForm, SearchedChoice, note_field
from core.models import Title
from serials.models import Claim, Issue, Kind, Piece, Subscription
from serials.models.pieces import ProcessStatus, Reason
from serials.prediction import Level, Levels
from serials.prediction.rules import SEASONS
from serials.prediction.values import parts_of
from serials.services import covers
from serials.services.check_in import Details


class DetailsForm(Form):
    arrived = forms.DateField(label=_("Arrived on"), required=False, help_text=_("If empty, today."))
    receipt_note = forms.CharField(label=_("Note"), max_length=500, required=False)
    unrouted = forms.BooleanField(label=_("Do not route it"), required=False)

    def details(self) -> Details:
        data = self.cleaned_data
        return Details(data.get("arrived"), data.get("receipt_note", ""), routed=not data.get("unrouted"))


class ReceiptForm(DetailsForm):
    """Asks for what the subscription wants on receipt: an item barcode, and its urgent note ticked."""

    def __init__(
        self, data: Any, receiving: Subscription | None = None, copies: Sequence[Piece] = (), **kwargs: Any
    ) -> None:
        super().__init__(data, **kwargs)
        self.receiving = receiving
        self.copies = copies
        for name in DetailsForm.base_fields:
            field = self.fields.pop(name)
            if receiving:  # after the form's own questions
                self.fields[name] = field
        if copies:
            self.fields["ids"] = forms.TypedMultipleChoiceField(
                label=_("Other copies that came with it"),
                choices=[(piece.pk, copy_with_its_note(piece.subscription)) for piece in copies],
                coerce=int,
                required=False,
                widget=forms.CheckboxSelectMultiple,
            )
        if receiving and receiving.create_item:
            self.fields["barcode"] = forms.CharField(label=_("Item barcode"), max_length=50, required=False)
        if receiving and receiving.urgent_note:
            label = _("I have read the urgent note: {note}").format(note=receiving.urgent_note)
            self.fields["acknowledged"] = forms.BooleanField(label=label)

    def receipt(self) -> dict[str, Any]:
        """A valid form has had its urgent note ticked, and shows each other copy's beside its box."""
        others = [piece for piece in self.copies if piece.pk in self.cleaned_data.get("ids", ())]
        barcode = self.cleaned_data.get("barcode", "")
        return {"acknowledged": True, "barcode": barcode, "others": others, "details": self.details()}


def copy_with_its_note(subscription: Subscription) -> str:
    name = str(capfirst(subscription.copy_name))
    if not subscription.urgent_note:
        return name
    return _("{copy}, whose urgent note I have read: {note}").format(copy=name, note=subscription.urgent_note)


_LEVEL_NAMES = {
    "year": _("Year"),
    "season": _("Season"),
    "quarter": _("Quarter"),
    "month": _("Month"),
    "week": _("Week"),
    "day": _("Day"),
    "number": _("Number"),
}


class LevelsForm(ReceiptForm):
    def __init__(self, data: Any, levels: Iterable[Level], values: Levels, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        self.captions = list(levels)
        boxes = {
            level.code: forms.CharField(
                label=_LEVEL_NAMES.get(level.name) or capfirst(level.name),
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
        data = super().clean()
        periods = [*range(1, 13), *SEASONS]
        allowed = {
            "year": range(1500, timezone.localdate().year + 6),
            "month": periods,
            "season": periods,
            "day": range(1, 32),
        }
        for level in self.captions:
            parts = parts_of(data.get(level.code, ""))
            numbers = [int(part) for part in (parts[:1] if level.unit == "year" else parts) if part.isdecimal()]
            if level.unit in allowed and any(number not in allowed[level.unit] for number in numbers):
                self.add_error(level.code, _("Check the {name}.").format(name=level.name))
        return data

    def levels(self) -> Levels:
        """As they were typed. The services read them."""
        typed = {level.code: self.cleaned_data[level.code] for level in self.captions}
        return {code: value for code, value in typed.items() if value}


class DifferentNumberForm(LevelsForm):
    meaning = forms.ChoiceField(
        label=_("If another issue has this number"),
        required=False,
        initial=covers.NAMED,
        widget=forms.RadioSelect,
        choices=[
            (covers.NAMED, _("It is that issue. The one that was offered is missing.")),
            (covers.RENUMBERED, _("The numbering has changed. Later issues count on from this one.")),
            (covers.REPEATED, _("The publisher has used the number twice.")),
        ],
    )


class JoinedIssueForm(ReceiptForm):
    count = forms.TypedChoiceField(label=_("It runs up to and including"), coerce=int)
    numbering = forms.ChoiceField(
        label=_("Its cover has"),
        initial="each",
        widget=forms.RadioSelect,
        choices=[
            ("each", _("All their numbers, as in no. 7/8, July/August")),
            ("one", _("One number, as in no. 7, July/August. The next issue is then no. 8.")),
        ],
    )

    def __init__(self, data: Any, following: Sequence[Issue], **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        field: Any = self.fields["count"]
        field.choices = [(count, issue.in_words) for count, issue in enumerate(following, 2)]
        field.widget.attrs["autofocus"] = True
        if not all(issue.cover_date for issue in following):
            del self.fields["numbering"]


class OtherIssueForm(LevelsForm):
    expected = forms.DateField(
        label=_("If it has not come: expected on"), required=False, help_text=_("Leave empty to receive it now.")
    )


class CorrectIssueForm(LevelsForm):
    meaning = forms.ChoiceField(
        label=_("If the number is a new one"),
        required=False,
        widget=forms.RadioSelect,
        choices=[
            (covers.ALONE, _("Only this issue has it. Later issues stay as they are.")),
            (covers.RENUMBERED, _("The numbering has changed. Later issues count on from it.")),
            (covers.ANOTHER, _("This copy is another issue. The predicted one is missing.")),
        ],
    )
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
    # Not one of Meta's fields: the service refuses a barcode in use, and unlike the model it names the holder.
    barcode = forms.CharField(label=_("Barcode"), max_length=50, required=False, empty_value=None)
    field_order = ["received_date", "expected_date", "put_off_until", "barcode", "process_status"]

    class Meta:
        model = Piece
        fields = ["received_date", "expected_date", "put_off_until", "process_status", "note", "public_note", "public"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.claimable:
            del self.fields["put_off_until"]
        if self.instance.state != "received":
            for name in ("received_date", "barcode", "process_status"):
                del self.fields[name]

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if "barcode" in data:
            self.instance.barcode = data["barcode"]
        return data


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


class PieceChoice(forms.ModelChoiceField):
    def label_from_instance(self, piece: Any) -> str:
        return piece.in_words


class BindForm(Form):
    label = forms.CharField(
        label=_("Spine lettering"), max_length=500, required=False, help_text=_("If empty, the range.")
    )
    barcode = forms.CharField(label=_("Barcode"), max_length=50, required=False)

    def __init__(self, data: Any, pieces: Any) -> None:
        super().__init__(data)
        ends = {
            "first": PieceChoice(pieces, label=_("From")),
            "last": PieceChoice(pieces, label=_("To")),
        }
        self.fields = {**ends, **self.fields}
