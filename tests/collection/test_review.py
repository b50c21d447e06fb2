"""The renewal review, and the statistics."""

from decimal import Decimal

import pytest

from acquisitions.models import Invoice, InvoiceLine, Letter, Order
from acquisitions.services.invoices import save_invoice
from acquisitions.services.letter_files import letters_pdf
from acquisitions.services.outbox import take_out
from collection.models import Decision, Use
from collection.services.decisions import apply_decisions, mark
from collection.services.deeds import undo_deed
from collection.services.uses import count_use
from core.errors import Refusal
from core.models import Title
from serials.models import Subscription
from serials.services.cancellations import notices_due
from serials.services.check_in import Details, check_in
from serials.services.claims import claim_pieces
from serials.services.subscriptions import renew_subscriptions
from serials.services.title_change import change_title
from tests import build
from tests.acquisitions import money
from tests.build import day, piece

pytestmark = pytest.mark.usefixtures("library")
END = day("2026-12-31")


def ordered(name, **fields):
    order = build.order(title=build.title(name), kind="serial", **fields)
    return build.subscription(title=order.title, order=order, end_date=END)


def invoiced(one, date, amount, total=None, currency="EUR"):
    invoice = Invoice(vendor=one.vendor, number=date, date=day(date), total=Decimal(total or amount), currency=currency)
    save_invoice(invoice, [InvoiceLine(order=one.order, amount=Decimal(amount))])


def test_the_figures():
    one = ordered("Tides")
    for date, amount, total in (
        ("2023-02-01", 1, 1),
        ("2024-02-01", 90, 90),
        ("2025-02-01", 100, 100),
        ("2026-02-01", 100, 112),
    ):
        invoiced(one, date, amount, total)
    build.routing_list(one, [build.reader("Abara"), build.reader("Castell")])
    check_in([piece(one, number).pk for number in (1, 2, 4, 5)])
    build.printed(claim_pieces([piece(one, 3).pk]))
    claim_pieces([piece(one, 6).pk])  # which has not left
    for _ in range(7):
        count_use("tides")
    (row,) = build.exported("renewal_review")
    assert list(row.values())[6:] == ["90.00", "100.00", "112.00", "12.0", "6", "4", "1", "2", "7", "16.00", "EUR", ""]


def test_copies_share_a_cost_and_a_currency_with_no_rate_stays_apart(staff):
    one = ordered("Tides")
    build.subscription(title=one.title, order=one.order)
    invoiced(one, "2025-02-01", 100)
    invoiced(one, "2026-02-01", 60, currency="USD")
    row = build.exported("renewal_review")[0]
    assert (row["cost_last_year"], row["cost_this_year"], row["change_per_cent"]) == ("50.00 EUR", "30.00 USD", "")
    assert "30.00 USD" in staff.get("/collection/review/").text


def test_a_use_is_counted_by_any_code_and_taken_back(staff):
    one = build.subscription(issn="1234-5679", create_item=True)
    check_in([piece(one, 1).pk], barcode="30112")
    for code in ("30112", "9771234567003", "estuary", "nothing of ours"):
        said = staff.post("/collection/reshelving/count/", {"code": code}, follow=True).text
    assert "No subscription is known" in said
    assert list(Use.objects.order_by("pk").values_list("issue", flat=True)) == ["v.10:no.1 (2026:Jan.)", "", ""]
    staff.post("/collection/reshelving/take-back/", {"ids": Use.objects.first().pk})
    assert (Use.objects.count(), len(build.logged("56"))) == (2, 4)


@pytest.fixture
def decided():
    kept = ordered("Tides", budget=money.budget("SER", 500, "EUR"), price=Decimal(100), currency="EUR")
    dropped = ordered("Dunes")
    elsewhere = build.subscription("Marées", vendor=build.vendor("Ponant", language="fr"))
    mark([kept.pk], "renew")
    mark([dropped.pk, elsewhere.pk], "cancel")
    return [kept.pk, dropped.pk, elsewhere.pk]


def terms():
    return [(one.status, str(one.end_date)) for one in Subscription.objects.order_by("pk")]


def test_applying_writes_one_letter_to_each_vendor(decided):
    letters = apply_decisions(decided, day("2026-09-30")).letters
    assert terms() == [("active", "2027-12-31"), ("cancelled", "2026-12-31"), ("cancelled", "2026-09-30")]
    assert not Decision.objects.exists() and not notices_due(Subscription.objects.get(pk=decided[1]))
    ours, french = build.pdf_pages(letters_pdf(letters))
    assert ours.index("Dunes") < ours.index("Please cancel") < ours.index("Tides") < ours.rindex("Please renew")
    assert "31 December 2027" in ours and "À résilier" in french


def test_an_undo_puts_back_terms_money_and_marks(decided):
    before = (terms(), Order.objects.get(title__name="Tides").encumbered)
    applied = apply_decisions(decided, END)
    assert Order.objects.get(title__name="Tides").encumbered > before[1]
    undo_deed(applied.deed.pk)
    assert (terms(), Order.objects.get(title__name="Tides").encumbered) == before
    assert (Decision.objects.count(), set(Letter.objects.values_list("state", flat=True))) == (3, {"void"})


def test_a_change_of_mind_drops_out_of_a_waiting_letter_and_stops_an_undo(decided):
    applied = apply_decisions(decided, END)
    renew_subscriptions([decided[1]])
    (letter,) = take_out([applied.letters[0].pk], len).letters
    assert [line["title"] for line in letter.content["lines"]] == ["Tides"]
    with pytest.raises(Refusal, match="cannot be undone"):
        undo_deed(applied.deed.pk)


def test_statistics_by_month_branch_and_way(staff):
    paid = build.subscription(start_date=day("2026-01-01"))
    gift = build.subscription("Tides", acquired="gift", branch=build.branch("Annexe"), start_date=day("2026-05-01"))
    check_in([piece(paid, 1).pk, piece(paid, 2).pk], details=Details(day("2026-05-20")))
    check_in([piece(gift, 1).pk])
    build.printed(claim_pieces([piece(paid, 3).pk]))
    rows = [list(row.values()) for row in build.exported("statistics")]
    assert rows[:4] == [
        ["2026-06", "Annexe", "gift", "1", "0", "1"],
        ["2026-06", "Main", "paid", "0", "1", "1"],
        ["2026-05", "Annexe", "gift", "0", "0", "1"],
        ["2026-05", "Main", "paid", "2", "0", "1"],
    ]
    charts = staff.get("/collection/statistics/", {"since": "2026-05-15"}).context["listing"].charts()
    assert (len(rows), [chart.figure for chart in charts]) == (8, [3, 1, 2])


def test_marks_and_figures_follow_a_title_change():
    one = ordered("Tides")
    check_in([piece(one, 1).pk])
    count_use("tides")
    mark([one.pk], "renew")
    (before,) = build.exported("renewal_review")
    change_title(one.title, Title(name="Tides Today"), day("2026-06-01"))
    assert build.exported("renewal_review") == [before | {"title": "Tides Today"}]
    assert build.exported("statistics")[0]["active_titles"] == "1"


def test_only_what_the_filters_match_is_applied_and_it_then_shows_as_renewed(staff, decided):
    url = "/collection/review/apply/?q=tides"
    assert url in staff.get("/collection/review/?q=tides").text
    staff.post(url, {"open_ones_end": END})
    assert Decision.objects.count() == 2
    assert "Renewed on 15 Jun" in staff.get("/collection/review/").text
    mark(decided[:1], "renew")
    assert "Renewed already" in staff.get(url).text


def test_the_offer_to_close_an_order_is_a_link(staff, decided):
    said = staff.post("/collection/review/apply/", {"open_ones_end": END}, follow=True).text
    assert ">Close the order</a>" in said


def test_renewing_one_with_no_end_date_holds_its_price_back_once():
    order = build.order(kind="serial", budget=money.budget("SER", 500, "EUR"), price=Decimal(100), currency="EUR")
    one = build.subscription(title=order.title, order=order)
    for _again in range(2):
        mark([one.pk], "renew")
        apply_decisions([one.pk], END)
        assert Order.objects.get().encumbered == 200
