"""Real vendors' invoices, from the import to the budgets."""

from playwright.sync_api import expect

from acquisitions.models import Invoice
from tests import build
from tests.acquisitions.money import budget, figures, rate
from tests.samples import SAMPLES, needs_samples


@needs_samples
def test_each_sample_invoice_is_brought_to_fully_charged(desk, violations):
    serials = budget("SER", 100_000)
    for path in sorted(SAMPLES.glob("edi/*invoic*.edi")):
        build.command("import_edi", path)
    for currency in set(Invoice.objects.values_list("currency", flat=True)) - {"EUR"}:
        rate("1", currency)
    invoices = list(Invoice.objects.all())
    for invoice in invoices:
        desk.visit(invoice.get_absolute_url())
        desk.get_by_role("link", name="Charge").first.click()
        desk.wait_for_url("**/charge/")
        desk.get_by_role("combobox").fill("SER")
        expect(desk.get_by_role("option")).to_have_count(1)
        desk.keyboard.press("Enter")
        desk.keyboard.press("Enter")
        expect(desk.get_by_role("heading", level=1)).to_contain_text("Fully charged")
    assert violations() == []
    assert len(invoices) == 5 and figures(serials) == f"0.00 {sum(invoice.total for invoice in invoices)}"
