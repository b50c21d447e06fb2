"""Forms for orders."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from acquisitions.events import Ending, VendorChange
from acquisitions.models import Order
from acquisitions.services.arrivals import copies_wanted
from core.forms import Form, RecordForm, SearchedChoice, note_field


class ChangesVendor(forms.Form):
    """The fields that say how a new vendor takes over."""

    vendor_from = forms.DateField(
        label=_("A new vendor takes over from"),
        required=False,
        help_text=_("If empty, today. Issues dated earlier stay with the old vendor, under its reference."),
    )
    move_earlier = forms.BooleanField(
        label=_("Move earlier issues that are still out to the new vendor"), required=False
    )

    def leave_vendor_change_out(self) -> None:
        del self.fields["vendor_from"]
        del self.fields["move_earlier"]

    def vendor_change(self) -> VendorChange:
        return VendorChange(self.cleaned_data.get("vendor_from"), bool(self.cleaned_data.get("move_earlier")))


class OrderForm(RecordForm, ChangesVendor):
    log_note = note_field()
    fieldsets = (
        (_("Order"), ("title", "kind", "volume", "number", "quantity", "branch", "note")),
        (_("Vendor"), ("vendor", "vendor_reference", "vendor_from", "move_earlier", "status", "order_date")),
        (_("Cost"), ("price", "currency", "budget")),
        (_("Claiming"), ("claiming", "next_claim_date")),
    )

    class Meta:
        model = Order
        fields = [
            "title", "kind", "volume", "number", "quantity", "branch", "note", "vendor", "vendor_reference",
            "status", "order_date", "price", "currency", "budget", "claiming", "next_claim_date",
        ]  # fmt: skip
        field_classes = {"title": SearchedChoice, "vendor": SearchedChoice, "budget": SearchedChoice}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            del self.fields["status"]  # it has rules, and a page, of its own
        else:
            del self.fields["log_note"]
        if not self.instance.pk or self.instance.kind == Order.Kind.MONOGRAPH:
            self.leave_vendor_change_out()

    def clean_order_date(self) -> date | None:
        day = self.cleaned_data["order_date"]
        if day and day > timezone.localdate() and "order_date" in self.changed_data:
            raise forms.ValidationError(_("An order cannot have been sent after today."))
        return day


class OrderStatusForm(Form):
    status = forms.ChoiceField(label=_("New status"), choices=Order.Status.choices)
    note = note_field()
    end_date = forms.DateField(
        label=_("Last cover date expected"),
        required=False,
        help_text=_("The order's subscriptions end on this day. If empty, today."),
    )
    they_go_on = forms.BooleanField(label=_("The subscriptions go on all the same"), required=False)
    write = forms.BooleanField(label=_("Write a cancellation to the vendor"), required=False)
    fieldsets = (("", ("status", "note")), (_("If you cancel or close"), ("end_date", "they_go_on", "write")))

    def __init__(self, data: Any, orders: Sequence[Order], initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        allowed = {status for order in orders for status in order.next_statuses}
        self.fields["status"].choices = [pair for pair in Order.Status.choices if pair[0] in allowed]  # type: ignore[attr-defined]
        if all(order.kind == Order.Kind.MONOGRAPH or order.ended for order in orders):
            del self.fields["end_date"]
            del self.fields["they_go_on"]
        if not any(order.status == Order.Status.SENT for order in orders):
            del self.fields["write"]

    def ending(self) -> Ending:
        return Ending(self.cleaned_data.get("end_date"), bool(self.cleaned_data.get("they_go_on")))


class ArrivalForm(Form):
    volume = forms.CharField(label=_("Volume"), max_length=500, required=False)
    copies = forms.IntegerField(label=_("Copies arrived"), help_text=_("A negative number takes back a mistake."))
    day = forms.DateField(label=_("Date"), initial=timezone.localdate)
    next_date = forms.DateField(
        label=_("Claim the next volume on"), required=False, help_text=_("If empty, no run claims it.")
    )
    note = note_field()

    def __init__(self, data: Any, order: Order) -> None:
        super().__init__(data, initial={"copies": copies_wanted(order), "volume": order.volume})
        if order.kind != Order.Kind.STANDING:
            del self.fields["volume"]
            del self.fields["next_date"]
