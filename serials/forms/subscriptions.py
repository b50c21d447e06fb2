"""The forms that add, change, renew and end subscriptions."""

from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from acquisitions.forms.orders import ChangesVendor
from core.forms import Form, RecordForm, SearchedChoice, note_field
from core.forms.fields import Suggesting
from core.forms.titles import TitleForm
from core.models import Title
from formats.errors import FormatError
from formats.identifiers import read_issn
from serials.models import ActionDate, Subscription
from serials.models.subscriptions import Acquired

_PLACES = ("receipt_location", "unbound_location", "bound_location")
_FIELDSETS = (
    (_("Subscription"), ("title", "new_title", "new_issn", "branch", "copy", "status", "start_date", "end_date")),
    (_("Supply"), ("order", "vendor", "vendor_reference", "vendor_from", "move_earlier", "delay_days", "acquired")),
    (_("Notes"), ("urgent_note", "treatment_note", "general_note", "claim_note")),
    (_("Claiming: leave the days empty to follow the vendor"), ("claim_policy", *Subscription.INTERVALS)),
    (_("Shelving"), (*_PLACES, "call_number", "earlier_holdings", "earlier_withdrawn")),
    (_("Keeping and binding"), ("keep", "keep_count", "bind", "bind_count")),
    (_("On receipt"), ("create_item", "print_label", "public_display")),
)
_NOT_STORED = ("new_title", "new_issn", "vendor_from", "move_earlier")
_FIELDS = [name for _legend, names in _FIELDSETS for name in names if name not in _NOT_STORED]
_SEARCHED = dict.fromkeys(("title", "order", "vendor"), SearchedChoice)
_MOST_PLACES = 200


def places_in_use(name: str) -> list[str]:
    """The values that subscriptions have in the location field of this name."""
    places = Subscription.objects.exclude(**{name: ""}).order_by(name).values_list(name, flat=True)
    return list(places.distinct()[:_MOST_PLACES])


class SubscriptionForm(RecordForm, ChangesVendor):
    new_title = forms.CharField(label=_("Or a new title"), max_length=1000, required=False)
    new_issn = forms.CharField(label=_("Its ISSN"), max_length=20, required=False)
    log_note = note_field()
    fieldsets = _FIELDSETS

    class Meta:
        model = Subscription
        fields = _FIELDS
        field_classes = _SEARCHED
        widgets = {name: Suggesting(lambda name=name: places_in_use(name)) for name in _PLACES}  # type: ignore[misc]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["title"].required = False
        self.fields["acquired"].choices = Acquired.choices  # type: ignore[attr-defined]
        unwanted = ["title"] if self.instance.pk else ["log_note"]
        if self.instance.title_id:
            unwanted += ["new_title", "new_issn"]
        for name in unwanted:
            del self.fields[name]
        if not self.instance.pk or not self.instance.vendor_id:
            self.leave_vendor_change_out()

    def clean_new_issn(self) -> str:
        try:
            issn = read_issn(self.cleaned_data["new_issn"])
        except FormatError as error:
            raise forms.ValidationError(str(error)) from error
        if issn and (holder := Title.objects.filter(issn=issn).first()):
            raise forms.ValidationError(_("“{title}” has that ISSN. Choose it above.").format(title=holder))
        return issn

    def _takes_back_an_ending(self, data: dict[str, Any]) -> bool:
        """Ending it filled in that day as its end date, which would keep it lapsed."""
        stored = self.instance
        was_ended = stored.status in (Subscription.Status.CANCELLED, Subscription.Status.CEASED)
        runs_again = was_ended and data.get("status") in Subscription.RUNNING
        return runs_again and data.get("end_date") == stored.end_date == stored.status_date

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if "title" in self.fields and bool(data.get("title")) == bool(data.get("new_title")):
            self.add_error("title", _("Either choose a title or type a new one."))
        if data.get("start_date") and data.get("end_date") and data["end_date"] < data["start_date"]:
            self.add_error("end_date", _("It cannot end before it starts."))
        if self._takes_back_an_ending(data):
            data["end_date"] = None
        order = data.get("order")
        if order and "vendor" in self.changed_data and data.get("vendor") not in (None, order.vendor):
            message = _("It takes its vendor from order {order}. Change the order's vendor instead.")
            self.add_error("vendor", message.format(order=order))
        title = data.get("title") or self.instance.title_id
        twins = Subscription.objects.filter(
            title=title, branch=data.get("branch"), copy=data.get("copy"), status__in=Subscription.RUNNING
        )
        newly_placed = not self.instance.pk or {"copy", "branch"} & set(self.changed_data)
        if newly_placed and twins.exclude(pk=self.instance.pk or 0):
            self.add_error("copy", _("This branch has that copy of the title already."))
        return data


_IN_BULK = [name for name in _FIELDS if name not in ("title", "order", "copy", "vendor_reference", "earlier_holdings")]


class BulkEditForm(Form, ChangesVendor):
    chosen = forms.MultipleChoiceField(
        label=_("Fields to change"),
        widget=forms.CheckboxSelectMultiple({"data-reveals": "fields"}),
        help_text=_("Every other field stays as it is."),
    )

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        fields = {name: field for name, field in SubscriptionForm().fields.items() if name in _IN_BULK}
        self.fields["chosen"].choices = [(name, field.label) for name, field in fields.items()]  # type: ignore[attr-defined]
        for name, field in fields.items():
            field.required = field.required and bool(data) and name in data.getlist("chosen")
        last = {name: self.fields.pop(name) for name in ("vendor_from", "move_earlier")}
        self.fields.update(fields, **last, note=note_field())


class RenewForm(Form):
    until = forms.DateField(label=_("Renew until"), required=False, help_text=_("If empty, each runs one year longer."))
    note = note_field()


class ResumeForm(Form):
    end_date = forms.DateField(label=_("It now ends"), required=False, help_text=_("If empty, it runs on."))
    note = note_field()


class EndForm(Form):
    status = forms.ChoiceField(
        label=_("What happens"),
        widget=forms.RadioSelect,
        initial="cancelled",
        choices=[
            ("cancelled", _("Cancel: we have stopped it")),
            ("ceased", _("Ceased: the publisher has stopped it, so every copy ends")),
            ("suspended", _("Suspend: expect nothing from today until it is resumed")),
        ],
    )
    end_date = forms.DateField(
        label=_("Last cover date expected"), initial=timezone.localdate, help_text=_("Not used for a suspension.")
    )
    write = forms.BooleanField(label=_("Write a cancellation to the vendor"), required=False)
    note = note_field()


class ActionDateForm(RecordForm):
    class Meta:
        model = ActionDate
        fields = ["interval", "date"]


class TitleChangeForm(TitleForm):
    day = forms.DateField(label=_("From the issue dated"), initial=timezone.localdate)
    log_note = note_field()
    fieldsets = (
        (_("The new title"), ("name", "part", "issn", "author", "publisher", "catalogue_id")),
        (_("When"), ("day", "log_note")),
    )

    class Meta(TitleForm.Meta):
        fields = ["name", "part", "issn", "author", "publisher", "catalogue_id"]
