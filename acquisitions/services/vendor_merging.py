"""Makes one vendor of two that are the same firm."""

from django.db import transaction
from django.db.models import ManyToOneRel
from django.utils.translation import gettext as _

from acquisitions import signals
from acquisitions.events import VendorsMerged
from acquisitions.models import Invoice, Order, ReplyCode, Vendor
from core.access import CORRESPONDENTS, lock
from core.actor import current_actor
from core.errors import Refusal
from core.events import announce
from core.rights import needs
from core.turns import take_turn

from .matching import match_again
from .vendors import save_vendors

_ITS_OWN = ("name", "other_names")


def _refuse_clashing_invoices(kept: Vendor, other: Vendor) -> None:
    live = Invoice.objects.filter(voided=None)
    clash = live.filter(vendor=other, number__in=live.filter(vendor=kept).values("number")).first()
    if clash:
        raise Refusal(_("Both have an invoice {number}. Void or renumber one of them first.").format(number=clash))


def _drop_what_both_have(kept: Vendor, other: Vendor) -> None:
    for code_list, code in ReplyCode.objects.filter(vendor=kept).values_list("code_list", "code"):
        ReplyCode.objects.filter(vendor=other, code_list=code_list, code=code).delete()
    links = Order.former_vendors.through.objects
    links.filter(vendor=other, order__in=links.filter(vendor=kept).values("order")).delete()


def _move_records(kept: Vendor, other: Vendor) -> None:
    """Higher apps point to vendors too, and this one cannot name their models."""
    for relation in Vendor._meta.get_fields(include_hidden=True):
        if isinstance(relation, ManyToOneRel):
            name = relation.field.name
            rows = relation.field.model._default_manager
            rows.filter(**{name: other}).update(**{name: kept})


def _take_details(kept: Vendor, other: Vendor) -> None:
    for field in Vendor._meta.fields:
        if field.editable and field.name not in _ITS_OWN and getattr(kept, field.name) in ("", None):
            setattr(kept, field.name, getattr(other, field.name))
    names = [*kept.other_names.splitlines(), other.name, other.code, other.edi_id, *other.other_names.splitlines()]
    known = ("", kept.code, kept.edi_id)
    kept.other_names = "\n".join(dict.fromkeys(name for name in names if name not in known))


@needs(*CORRESPONDENTS)
@transaction.atomic
def merge_vendors(kept_id: int, other_id: int) -> Vendor:
    """The other's records go to the one that is kept, and its details fill that one's empty fields."""
    if kept_id == other_id:
        raise Refusal(_("Choose another vendor."), "kept")
    if current_actor().branch_ids is not None:
        raise Refusal(_("A merge touches every branch, so it is for staff who work for all of them."))
    take_turn("claims")
    vendors = {vendor.pk: vendor for vendor in lock(Vendor.objects.all(), [kept_id, other_id])}
    kept = vendors[kept_id]
    other = vendors[other_id]
    _refuse_clashing_invoices(kept, other)
    _drop_what_both_have(kept, other)
    _move_records(kept, other)
    _take_details(kept, other)
    other.delete()
    save_vendors([kept])
    announce(signals.vendors_merged, [VendorsMerged(kept, other=other.name)])
    match_again([kept.pk])
    return kept
