"""Forms for invoices and their payment."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from acquisitions.models import Invoice, InvoiceLine
from acquisitions.models.invoices import Payment
from core.access import visible
from core.forms import Form, RecordForm, SearchedChoice, note_field


class LineForm(RecordForm):
    class Meta:
        model = InvoiceLine
        fields = ["order", "description", "amount"]
        field_classes = {"order": SearchedChoice}


_Lines = forms.inlineformset_factory(Invoice, InvoiceLine, LineForm, extra=2, can_delete_extra=False)


class InvoiceForm(RecordForm):
    inline_legend = _("Lines")

    class Meta:
        model = Invoice
        fields = ["vendor", "number", "date", "total", "currency", "note"]
        field_classes = {"vendor": SearchedChoice}

    def __init__(self, data: Any, instance: Invoice) -> None:
        super().__init__(data, instance=instance)
        self.inline = _Lines(data, instance=instance, queryset=visible(InvoiceLine.objects.all()))

    def is_valid(self) -> bool:
        return all([super().is_valid(), self.inline.is_valid()])


class PaymentForm(Form):
    status = forms.ChoiceField(label=_("Payment status"), choices=Payment.choices)
    note = note_field()
