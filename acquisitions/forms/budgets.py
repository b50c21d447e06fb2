"""Forms for budgets, transfers, exchange rates and the rollover."""

from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from acquisitions.models import Budget, ExchangeRate
from acquisitions.models.budgets import ZERO, plain_rate
from core.forms import Form, RecordForm, SearchedChoice, note_field
from core.forms.amounts import AmountInput
from formats.limits import PLAUSIBLE_YEARS


class BudgetForm(RecordForm):
    class Meta:
        model = Budget
        fields = ["code", "name", "year", "amount", "currency"]
        help_texts = {"amount": _("A change is entered in the ledger as a further allocation.")}


class TransferForm(Form):
    target = SearchedChoice(Budget.objects.all(), label=_("To budget"))
    amount = forms.DecimalField(label=_("Amount"), max_digits=14, decimal_places=2)
    note = note_field(_("Note"))


class RateInput(AmountInput):
    def format_value(self, value: Any) -> str | None:
        return super().format_value(Decimal(plain_rate(value) or 0) if isinstance(value, Decimal) else value)


class ExchangeRateForm(RecordForm):
    corrects = forms.BooleanField(
        label=_("The old rate was mistyped: correct the invoices that were charged at it, paid ones too"),
        required=False,
    )

    class Meta:
        model = ExchangeRate
        fields = ["currency", "rate", "into"]
        widgets = {"rate": RateInput}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.pk:
            del self.fields["corrects"]


def _percent(label: Any) -> forms.DecimalField:
    return forms.DecimalField(label=label, required=False, min_value=-99, max_value=500, decimal_places=2)


class RolloverForm(Form):
    year = forms.IntegerField(
        label=_("New financial year"), min_value=PLAUSIBLE_YEARS[0] + 1, max_value=PLAUSIBLE_YEARS[-1]
    )
    price_rise = _percent(_("Raise prices by %"))
    allocation_rise = _percent(_("Raise allocations by %"))

    def arguments(self) -> tuple[int, Decimal, Decimal]:
        data = self.cleaned_data
        return data["year"], data["price_rise"] or ZERO, data["allocation_rise"] or ZERO
