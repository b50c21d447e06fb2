from decimal import Decimal

from acquisitions.models import Invoice, OrderClaim, ReplyCode
from acquisitions.services.order_claims import claim_order
from actionlog.services.messages import due_messages
from exchange.models import EdiResponse
from serials.models import Claim
from tests import build
from tests.build import day, piece
from tests.exchange.files import INVOICE, reply


def test_an_invoice_loads_once_with_the_vendors_total_and_offers_its_numbers(load, staff):
    one = build.subscription(issn="1234-5679")
    order = build.order(kind="serial", title=one.title)
    one.__class__.objects.update(order=order)
    assert load("edi", INVOICE)["created"] == {"invoices": 1, "invoice_lines": 2}
    assert load("edi", INVOICE)["created"] == {}
    invoice = Invoice.objects.get()
    assert (invoice.vendor, invoice.total, invoice.date) == (one.vendor, 125, day("2026-06-01"))
    assert list(invoice.lines.values_list("order", "description", "amount")) == [
        (order.pk, "Estuary Science", Decimal("100.50")),
        (None, "", 20),
    ]
    staff.post(f"/invoices/{invoice.pk}/references/")
    one.refresh_from_db()
    assert one.vendor_reference == "K0001"


def test_a_credit_note_is_negative_and_a_message_without_its_end_is_refused(load):
    assert "no end" in load("edi", INVOICE.partition("UNS")[0])["problems"][0]["message"]
    load("edi", INVOICE.replace("BGM+380", "BGM+381"), "--vendor", "Named")
    assert Invoice.objects.values_list("vendor__name", "total").get() == ("Named", -125)


def test_replies_go_to_their_claims_and_each_raises_a_message(load):
    one = build.subscription(issn="1234-5679", vendor_reference="K1", vendor=build.vendor(edi_id="KES"))
    build.run_claims()
    claim_order(build.order(number="PO-9").pk)
    ReplyCode.objects.create(code="OP", label="Out of print", outcome="unavailable")
    file = reply(
        [f"RFF+ACT:C{piece(one, 1).pk}::1", "DTM+44:20260901:102", "FTX+LIN++ZZ:2S:28+Delayed"],
        ["PIA+5+1234-5679(202602)10?:2;1-F:SI::28", "RFF+SNA:K1", "FTX+LIN++OP:2S:28"],
        ["RFF+LI:PO-9", "FTX+LIN+++Reprinting"],
        ["RFF+SNA:K1", "FTX+LIN+++Which issue??"],
    )
    assert len(load("edi", file)["warnings"]) == 1
    assert (piece(one, 1).claims.get().reply, piece(one, 1).next_claim_date) == ("Delayed [2S ZZ]", day("2026-09-02"))
    assert (piece(one, 2).state, OrderClaim.objects.get().reply) == ("unavailable", "Reprinting")
    assert [(entry.type, entry.user_name) for entry in due_messages(day("2026-06-15"))] == [("94", "EDI")] * 4
    assert load("edi", file)["created"] == {}


def test_a_reply_from_another_vendor_waits_for_staff(load, staff):
    one = build.subscription()
    build.run_claims()
    load("edi", reply([f"RFF+ACT:C{piece(one, 1).pk}::1", "FTX+LIN+++Sent"]))
    assert not Claim.objects.exclude(reply="")
    staff.post(f"/claims/edi/{EdiResponse.objects.get().pk}/", {"claim": f"C{piece(one, 1).claims.get().pk}"})
    assert (piece(one, 1).claims.get().reply, EdiResponse.objects.get().waiting) == ("Sent", False)


def test_a_date_of_despatch_does_not_bring_the_next_claim_forward(load):
    one = build.subscription()
    build.run_claims()
    file = reply([f"RFF+ACT:C{piece(one, 1).pk}::1", "DTM+11:20260615:102"])
    load("edi", file)
    assert load("edi", file, "--vendor", "Kestrel")["updated"] == {"replies": 1}
    assert piece(one, 1).next_claim_date == day("2026-07-15")
