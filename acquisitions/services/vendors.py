"""Finds and saves vendors."""

from collections.abc import Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from acquisitions import signals
from acquisitions.channels import channel_named
from acquisitions.models import Vendor
from core.access import CORRESPONDENTS
from core.bulk import save_records
from core.changes import changed_fields, describe_changes
from core.errors import Refusal
from core.events import FieldsChanged, TypedEvent, announce
from core.rights import needs
from formats.words import fold

_KEY_LENGTH = 400  # the length of Vendor.sort_name


def vendor_key(name: str) -> str:
    """The form of a name by which vendors are sorted and told apart."""
    return (fold(name) or name)[:_KEY_LENGTH]


def check_vendor(vendor: Vendor) -> None:
    channel_named(vendor.channel).check_vendor(vendor)


@needs(*CORRESPONDENTS)
@transaction.atomic
def save_vendors(vendors: Sequence[Vendor]) -> None:
    stored = Vendor.objects.in_bulk([vendor.pk for vendor in vendors if vendor.pk])
    keys = [vendor_key(vendor.name) for vendor in vendors]
    holders = dict(Vendor.objects.filter(sort_name__in=keys).values_list("sort_name", "pk"))
    events = []
    for vendor, key in zip(vendors, keys, strict=True):
        check_vendor(vendor)
        vendor.sort_name = key
        if holders.get(key, vendor.pk) != vendor.pk:
            raise Refusal(_("There is already a vendor named “{name}”.").format(name=vendor.name), "name")
        if not vendor.pk:
            continue
        old = stored[vendor.pk]
        fields = changed_fields(old, vendor)
        if fields:
            events.append(FieldsChanged(vendor, fields=fields, changes=describe_changes(old, vendor, fields)))
    new = [vendor for vendor in vendors if not vendor.pk]
    save_records(vendors)
    announce(signals.vendors_created, [TypedEvent(vendor) for vendor in new])
    announce(signals.vendors_changed, events)


def vendors_by_other_names() -> dict[str, Vendor]:
    vendors = Vendor.objects.exclude(other_names="")
    return {vendor_key(name): vendor for vendor in vendors for name in vendor.other_names.splitlines() if name.strip()}


def find_vendor(name: str) -> Vendor:
    """The vendor with this name or, failing that, this code."""
    vendor = Vendor.objects.filter(sort_name=vendor_key(name)).first()
    if not vendor:
        vendor = Vendor.objects.filter(code__iexact=name).first()
    if not vendor:
        vendor = vendors_by_other_names().get(vendor_key(name))
    if not name or not vendor:
        raise Refusal(_("No vendor has the name or code “{name}”.").format(name=name))
    return vendor
