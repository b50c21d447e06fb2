"""Forms for invoices and their payment."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from acquisitions.models import Budget, Invoice, InvoiceLine, Order
from acquisitions.models.invoices import Payment
from core.access import visible
from core.forms import Form, RecordForm, SearchedChoice, note_field
from core.forms.inlines import without_removed_rows

from .budgets import RateInput

MOST_LINES = 3000


class LineForm(RecordForm):
    suggestions: Sequence[Order] = ()

    class Meta:
        model = InvoiceLine
        fields = ["description", "order", "budget", "amount"]
        field_classes = {"order": SearchedChoice, "budget": SearchedChoice}


_Lines = forms.inlineformset_factory(
    Invoice, InvoiceLine, LineForm, extra=2, can_delete_extra=False, max_num=MOST_LINES, validate_max=True
)


class InvoiceForm(RecordForm):
    inline_legend = _("Lines")
    fieldsets = (
        (_("Invoice"), ("vendor", "number", "date", "total", "currency", "note")),
        (_("Charging"), ("rest_budget", "rate")),
    )

    class Meta:
        model = Invoice
        fields = ["vendor", "number", "date", "total", "currency", "note", "rest_budget", "rate"]
        field_classes = {"vendor": SearchedChoice, "rest_budget": SearchedChoice}
        widgets = {"rate": RateInput}

    def __init__(
        self,
        data: Any,
        instance: Invoice,
        shown: QuerySet[InvoiceLine] | None = None,
        first_lines: Sequence[dict[str, Any]] = (),
    ) -> None:
        """A form that was sent names its own lines. `first_lines` fill the empty rows of one that was not."""
        super().__init__(data, instance=instance)
        lines = visible(InvoiceLine.objects.all()) if data or shown is None else shown
        if data and instance.pk:
            data, removed = without_removed_rows(data, "lines", set(instance.lines.values_list("pk", flat=True)))
            for row in removed:
                self.theirs.append(_("no line “{description}” for {amount}").format_map(defaultdict(str, row)))
        self.inline = _Lines(data, instance=instance, queryset=lines, initial=None if data else list(first_lines))

    def clean(self) -> dict[str, Any]:
        # A row that is ticked for removal is not checked by itself.
        for row in self.inline.initial_forms:
            if row.theirs and row["DELETE"].value():
                self.theirs += row.theirs
        return super().clean()

    def is_valid(self) -> bool:
        return all([super().is_valid(), self.inline.is_valid()])


class PaymentForm(Form):
    status = forms.ChoiceField(label=_("Payment status"), choices=Payment.choices)
    note = note_field()


class ChargeForm(Form):
    budget = SearchedChoice(
        Budget.objects.all(),
        label=_("Budget for whatever has none"),
        required=False,
        help_text=_("A line goes to its order's budget if there is one. What is charged already stays where it is."),
    )
    note = note_field()
