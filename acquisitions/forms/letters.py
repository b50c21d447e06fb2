"""Forms for letter formats, order claims and replies."""

from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from acquisitions.models import LetterFormat, OrderClaim, Outcome, ReplyCode, StockReply
from acquisitions.models.letters import CLAIM_KINDS, Stage
from acquisitions.services.letters import PLACEHOLDER, PLACEHOLDERS
from acquisitions.services.replies import Reply
from core.forms import Form, RecordForm, SearchedChoice, note_field

_NAMES = ", ".join(f"{{{name}}}" for name in PLACEHOLDERS)


class LetterFormatForm(RecordForm):
    fieldsets = (
        (_("When it is used"), ("number", "kind", "language", "stage", "automatic")),
        (_("Wording"), ("subject", "opening", "closing")),
    )

    class Meta:
        model = LetterFormat
        fields = ["number", "kind", "language", "stage", "automatic", "subject", "opening", "closing"]
        widgets = {"opening": forms.Textarea({"rows": 6}), "closing": forms.Textarea({"rows": 6})}
        help_texts = {
            "number": _("Of two formats of your own that fit a run, the higher number is used."),
            "opening": _NAMES,
        }

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if data.get("kind") not in CLAIM_KINDS:
            data["stage"] = Stage.FIRST
        for name in ("subject", "opening", "closing"):
            unknown = set(PLACEHOLDER.findall(data.get(name, ""))) - set(PLACEHOLDERS)
            if unknown:
                message = _("There is no placeholder {{{name}}}. You can use {names}.")
                self.add_error(name, message.format(name=min(unknown), names=_NAMES))
        return data


class StockReplyForm(RecordForm):
    class Meta:
        model = StockReply
        fields = ["text", "outcome"]


class ReplyCodeForm(RecordForm):
    class Meta:
        model = ReplyCode
        fields = ["code", "code_list", "label", "outcome", "vendor"]
        field_classes = {"vendor": SearchedChoice}


def format_field(kind: str) -> forms.ModelChoiceField:
    formats = LetterFormat.objects.filter(kind=kind)
    return forms.ModelChoiceField(
        formats, label=_("Letter format"), required=False, empty_label=_("By language and stage")
    )


class OrderLetterForm(Form):
    """For a purchase order or a cancellation."""

    text = note_field(_("Text for the letter"), help_text=_("It is printed with each line."))

    def __init__(self, data: Any, kind: str) -> None:
        super().__init__(data)
        self.fields["format"] = format_field(kind)


class OrderClaimForm(Form):
    volume = forms.CharField(
        label=_("Volume"), max_length=500, required=False, help_text=_("The letter and later claims name it.")
    )
    text = note_field(_("Text for the letter"))
    format = format_field("order")
    next_date = forms.DateField(
        label=_("Next claim"), required=False, help_text=_("If empty, after the usual interval.")
    )


class ReplyForm(Form):
    stock = forms.ModelChoiceField(StockReply.objects.all(), label=_("Stock reply"), required=False)
    text = note_field(_("Reply in the vendor's words"))
    date = forms.DateField(label=_("Reply date"), initial=timezone.localdate)
    promised = forms.DateField(
        label=_("Promised by"), required=False, help_text=_("No claim goes out until this has passed.")
    )
    clears_promise = forms.BooleanField(label=_("An earlier promise no longer holds"), required=False)
    outcome = forms.ChoiceField(
        label=_("Effect"), required=False, choices=[("", _("As the stock reply says")), *Outcome.choices]
    )

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if not data.get("stock") and not data.get("text") and not data.get("clears_promise"):
            self.add_error("text", _("Choose a stock reply or type one."))
        return data

    def reply(self) -> Reply:
        data = self.cleaned_data
        stock = self.cleaned_data["stock"]
        text = ". ".join(filter(None, (stock and stock.text_shown, data["text"])))
        outcome = data["outcome"] or (stock.outcome if stock else Outcome.OPEN)
        text = text or str(_("The promise is withdrawn."))
        return Reply(text, data["date"], data["promised"], outcome, data["clears_promise"])


class AlterOrderClaimForm(RecordForm):
    log_note = note_field()

    class Meta:
        model: Any = OrderClaim
        fields = ["date", "text", "reply", "reply_date"]
        help_texts = {"text": _("The letter stays as it was sent.")}


class VoidForm(Form):
    note = note_field(_("Why"))


class PutOffForm(Form):
    day = forms.DateField()
