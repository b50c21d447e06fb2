"""Invoice lines find their orders, and two vendors become one."""

import pytest

from acquisitions.models import Invoice, InvoiceLine, ReplyCode, Vendor
from acquisitions.services.invoices import save_invoice
from acquisitions.services.orders import save_orders
from acquisitions.services.vendor_merging import merge_vendors
from acquisitions.services.vendors import find_vendor
from core.errors import Refusal
from serials.services.subscriptions import change_subscriptions
from tests import build
from tests.acquisitions.money import budget, figures, fresh, invoice, line
from tests.build import form_data, piece
from tests.samples import SAMPLES, needs_samples

pytestmark = pytest.mark.usefixtures("library")


def whole_form(form):
    typed = form_data(form) | form_data(form.inline.management_form)
    for row in form.inline:
        typed |= form_data(row)
    return typed


def test_lines_match_again_when_orders_and_subscriptions_change():
    serials = budget()
    made = invoice(6, line(1, issn="1234-5679"), line(2, our_reference="PO-X"), line(3, vendor_reference="K-9"))
    build.order(title=build.title("Tides", issn="1234-5679"), budget=serials)
    order = build.order(kind="serial", budget=serials)
    assert figures(serials) == "0.00 1.00"
    order.number = "PO-X"
    save_orders([order])
    build.subscription(title=order.title, order=order, vendor_reference="K-9")
    assert (figures(serials), fresh(made).uncharged) == ("0.00 6.00", 0)


def test_a_line_that_staff_have_unmatched_stays_so():
    order = build.order(number="PO-X", budget=budget())
    made = invoice(2, only := line(2, order, our_reference="PO-X"))
    only.order = None
    save_invoice(made, [only])
    build.order()
    assert (fresh(only).order, fresh(made).uncharged) == (None, 2)


def test_lines_follow_the_invoice_to_another_vendor():
    title = build.title("Tides", issn="1234-5679")
    budgets = [budget("K"), budget("P")]
    first = build.order(title=title, budget=budgets[0])
    second = build.order(title=title, budget=budgets[1], vendor=build.vendor("Ponant"))
    made = invoice(5, only := line(5, first, issn="1234-5679"))
    made.vendor = second.vendor
    save_invoice(made)
    assert (fresh(only).order, [figures(one) for one in budgets]) == (second, ["0.00 0.00", "0.00 5.00"])


def test_a_former_vendor_may_still_bill_its_order():
    order = build.order(kind="serial")
    order.vendor = build.vendor("Ponant")
    save_orders([order])
    assert invoice(5, line(5, order)).lines.get().order == order


def test_the_matching_page_shows_all_of_a_line_suggests_orders_and_takes_2000_lines(staff):
    order = build.order(title=build.title("Accounts of Tidal Research"), budget=budget(amount=5000))
    facts = {
        "issn": "1520-4898",
        "period": "2026-01-01 – 2026-12-31",
        "our_reference": "S17",
        "vendor_reference": "D14",
    }
    title = "ACCOUNTS OF TIDAL RESEARCH - ONLINE FOR INSTITUTIONS"
    made = invoice(2000, *(line(1, description=title, **facts) for _ in range(2000)))
    url = f"/invoices/{made.pk}/edit/?unplaced&page=20"
    page = staff.get(url)
    assert all(text in page.text for text in (f"<bdi>{title}</bdi>", *facts.values(), "Lines 1901 to 2000 of 2000"))
    assert page.context["form"].inline[0].suggestions == [order]
    staff.post(url, whole_form(page.context["form"]) | {"lines-99-order": order.pk})
    assert (InvoiceLine.objects.last().order, fresh(made).uncharged) == (order, 1999)


def test_a_merge_moves_everything_and_keeps_the_other_name():
    kept, other = build.vendor("Kestrel"), build.vendor("Kestrel Ltd", email="k@k.example", code="KL")
    serials = budget()
    build.order(number="PO-X", budget=serials)
    one = build.subscription(vendor=other)
    build.run_claims()
    change_subscriptions([one.pk], {"vendor": kept})
    for vendor in (kept, other):
        ReplyCode.objects.create(code="1", label=vendor.name, vendor=vendor)
    invoice(1, number="7")
    theirs = invoice(5, line(5, our_reference="PO-X"), vendor=other, number="7")
    with pytest.raises(Refusal, match="Both have an invoice 7"):
        merge_vendors(kept.pk, other.pk)
    Invoice.objects.filter(pk=theirs.pk).update(number="8")
    merge_vendors(kept.pk, other.pk)
    assert (Vendor.objects.get().email, find_vendor("Kestrel Ltd"), ReplyCode.objects.get().label) == (
        "k@k.example",
        kept,
        "Kestrel",
    )
    assert (piece(one, 1).vendor, piece(one, 1).standing[1], figures(serials)) == (kept, "Claimed", "0.00 5.00")


@needs_samples
def test_the_harrassowitz_sample_finds_its_vendor_by_code_and_charges_nothing():
    vendor, serials = build.vendor("Harrassowitz", code="HARRAS"), budget(currency="USD")
    build.order(number="19515534", vendor=vendor, budget=serials)
    build.command("import_edi", SAMPLES / "edi/harrassowitz-invoic-small.edi")
    made = Invoice.objects.get()
    assert (Vendor.objects.get(), made.vendor, made.lines.exclude(order=None).count()) == (vendor, vendor, 1)
    assert (figures(serials), made.charging[1]) == ("0.00 0.00", "For information")
