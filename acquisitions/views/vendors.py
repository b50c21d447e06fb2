"""Pages for vendors."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from acquisitions.filters import VendorFilter
from acquisitions.forms.vendors import MergeForm, VendorForm
from acquisitions.models import Vendor
from acquisitions.models.vendors import EDI_FIELDS
from acquisitions.services.vendor_merging import merge_vendors
from acquisitions.services.vendors import save_vendors
from acquisitions.tables import VendorTable
from core.access import ANYONE, CORRESPONDENTS, fetch, page
from core.languages import active_language
from core.listings import Link, Listing
from core.pages import done, edit_page, form_page, number_in, submitted


class Vendors(Listing):
    name = "vendors"
    title = _("Vendors")
    table = VendorTable
    filterset = VendorFilter
    order = ["sort_name"]
    columns = (
        "name",
        "code",
        "email",
        "claim_address",
        "order_email",
        "order_address",
        "language",
        "channel",
        "account_number",
        "delivery_days",
        "order_delivery_days",
        "claim_after_days",
        "second_claim_days",
        "third_claim_days",
        "later_claim_days",
        "claim_window_days",
        "active",
        "note",
        *EDI_FIELDS,
    )
    links = [Link(_("Add vendor"), "vendor_add")]
    empty = _("No vendors yet. Add one, or import subscriptions: their vendors are made as named.")

    def rows(self) -> QuerySet:
        return Vendor.objects.all()


@page(*ANYONE)
def show_vendor(request: HttpRequest, pk: int) -> HttpResponse:
    return render(request, "acquisitions/vendor.html", {"record": fetch(Vendor, pk)})


@page(*CORRESPONDENTS)
def edit_vendor(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    vendor = fetch(Vendor, pk) if pk else Vendor(language=active_language())
    return edit_page(request, VendorForm, vendor, lambda form: save_vendors([form.instance]))


@page(*CORRESPONDENTS)
def merge(request: HttpRequest, pk: int) -> HttpResponse:
    vendor = fetch(Vendor, pk)

    def save(data: dict[str, Any]) -> HttpResponse:
        return done(request, _("Merged."), merge_vendors(data["kept"].pk, pk))

    intro = _(
        "Its orders, subscriptions, invoices and letters go to the other vendor, and its details fill that one's "
        "empty fields. Imports will still know its name. This cannot be undone."
    )
    form = MergeForm(submitted(request), initial={"kept": number_in(request.GET, "into")})
    return form_page(request, form, save, _("Merge {vendor}").format(vendor=vendor), intro=intro, submit=_("Merge"))
