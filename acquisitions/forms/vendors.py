"""The forms for a vendor."""

from django.utils.translation import gettext_lazy as _

from acquisitions.models import Vendor
from acquisitions.models.vendors import EDI_FIELDS
from core.forms import Form, RecordForm, SearchedChoice

_FIELDSETS = (
    (_("Vendor"), ("name", "code", "other_names", "account_number", "active", "note")),
    (_("Where claims go"), ("channel", "language", "claim_address", "email")),
    (_("Where orders go"), ("order_address", "order_email")),
    (
        _("Timing: leave empty to follow the library"),
        ("delivery_days", "order_delivery_days", "claim_window_days", *Vendor.INTERVALS),
    ),
    (_("EDI"), EDI_FIELDS),
)


class VendorForm(RecordForm):
    fieldsets = _FIELDSETS
    folded = [_("EDI")]

    class Meta:
        model = Vendor
        fields = [name for _legend, names in _FIELDSETS for name in names]


class MergeForm(Form):
    kept = SearchedChoice(Vendor.objects.all(), label=_("Merge it into"))
