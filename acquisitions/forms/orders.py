"""Forms for orders and budgets."""

from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from acquisitions.models import Budget, Order
from core.forms import Form, RecordForm, SearchedChoice, note_field


class OrderForm(RecordForm):
    log_note = note_field()
    fieldsets = (
        (_("Order"), ("title", "kind", "number", "quantity", "branch", "note")),
        (_("Vendor"), ("vendor", "vendor_reference", "status", "order_date")),
        (_("Cost"), ("price", "currency", "budget")),
        (_("Claiming"), ("claiming", "next_claim_date")),
    )

    class Meta:
        model = Order
        fields = [
            "title", "kind", "number", "quantity", "branch", "note", "vendor", "vendor_reference", "status",
            "order_date", "price", "currency", "budget", "claiming", "next_claim_date",
        ]  # fmt: skip
        field_classes = {"title": SearchedChoice, "vendor": SearchedChoice, "budget": SearchedChoice}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            del self.fields["status"]  # it has rules, and a page, of its own
        else:
            del self.fields["log_note"]


class OrderStatusForm(Form):
    status = forms.ChoiceField(label=_("New status"), choices=Order.Status.choices)
    note = note_field()

    def __init__(self, data: Any, allowed: set[str]) -> None:
        super().__init__(data)
        self.fields["status"].choices = [pair for pair in Order.Status.choices if pair[0] in allowed]  # type: ignore[attr-defined]


class ArrivalForm(Form):
    copies = forms.IntegerField(label=_("Copies arrived"), help_text=_("A negative number takes back a mistake."))
    day = forms.DateField(label=_("Date"), initial=timezone.localdate)
    note = note_field()


class BudgetForm(RecordForm):
    class Meta:
        model = Budget
        fields = ["code", "name", "amount", "currency"]
