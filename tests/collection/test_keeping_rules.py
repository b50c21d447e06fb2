"""Keeping and discarding."""

import pytest

from collection.models import Pull
from collection.services.deeds import undo_deed
from collection.services.keeping import withdraw
from collection.services.shelf_lists import review_shelves
from core.errors import Refusal
from serials.models import Piece
from serials.services.binding import bind_volume
from serials.services.check_in import check_in
from serials.services.holdings import holdings_of
from serials.services.losses import mark_found
from serials.services.oddities import mark_damaged
from serials.services.subscriptions import change_subscriptions
from serials.services.undo import unreceive
from tests import build
from tests.build import piece

pytestmark = pytest.mark.usefixtures("library")


def since_last_november(**fields):
    """It has v.9:no.11 (November 2025) to v.10:no.6 (June 2026)."""
    one = build.subscription(last="$a9$b10$i2025$j10", **fields)
    check_in([each.pk for each in build.pieces(one)[:8]])
    return one


def to_pull():
    review_shelves()
    return [pull.label.split(" ")[0] for pull in Pull.objects.order_by("place")]


@pytest.mark.parametrize(
    ("keep", "count", "pulled"),
    [("", None, 0), ("issues", 3, 5), ("issues", 8, 0), ("months", 5, 3), ("years", 0, 2), ("years", 1, 0)],
)
def test_each_rule(keep, count, pulled):
    one = since_last_november(keep=keep, keep_count=count)
    assert to_pull() == [str(each).split(" ")[0] for each in build.pieces(one)[:pulled]]


def test_the_list_follows_receipts_rules_and_the_calendar(later):
    one = since_last_november(keep="issues", keep_count=8)
    assert to_pull() == []
    check_in([piece(one, 9).pk])
    assert to_pull() == ["v.9:no.11"]
    change_subscriptions([one.pk], {"keep": "years", "keep_count": 1})
    assert to_pull() == []
    later(200)
    assert to_pull() == ["v.9:no.11", "v.9:no.12"]


def test_a_rule_needs_its_number():
    with pytest.raises(Refusal, match="how many to keep"):
        build.subscription(keep="issues")


def test_withdrawing_shrinks_the_holdings_and_is_neither_a_gap_nor_a_claim(staff):
    one = since_last_november(keep="issues", keep_count=3)
    staff.post("/collection/pull/withdraw/", {"all": "1", "filters": ""})
    assert holdings_of(one) == {"main": "v.10:no.4(2026:Apr.)-v.10:no.6(2026:June)"}
    assert (build.run_claims().claims, to_pull(), len(build.logged("05"))) == ([], [], 5)
    for service in (unreceive, mark_damaged):
        with pytest.raises(Refusal, match="withdrawn"):
            service(piece(one, 1))
    after = staff.post(f"/issues/{piece(one, 9).pk}/receive/", follow=True).text
    assert (
        "still out" not in after and "Take off the shelf" in after and "Vol. 10, no. 4, April 2026</bdi></a>" in after
    )


def test_an_undo_puts_each_status_back():
    one = since_last_november(keep="issues", keep_count=7, create_item=True)
    undo_deed(withdraw([piece(one, 1).pk]).pk)
    assert (piece(one, 1).process_status, to_pull()) == ("in_process", ["v.9:no.11"])


def test_a_volume_goes_whole_once_all_of_it_is_too_old():
    one = since_last_november(keep="issues", keep_count=6)
    bind_volume(piece(one, 1), piece(one, 3), "Winter")
    assert to_pull() == []
    check_in([piece(one, 9).pk])
    assert to_pull() == ["Winter"]
    withdraw([piece(one, 1).pk])
    assert Piece.objects.filter(process_status="withdrawn").count() == 3


def test_what_a_reader_has_or_the_rule_now_keeps_is_left_out(staff):
    one = build.subscription(keep="issues", keep_count=1)
    check_in([piece(one, 1).pk])
    build.routing_list(one, [build.reader("Abara")])
    check_in([piece(one, 2).pk, piece(one, 3).pk])
    said = staff.post("/collection/pull/withdraw/", {"ids": [piece(one, n).pk for n in (1, 2, 3)]}, follow=True).text
    assert "still with Abara" in said and "is to be kept now" in said
    assert [each.withdrawn for each in build.pieces(one)[:3]] == [True, False, False]


def test_earlier_holdings_leave_the_statement_and_are_still_not_claimed():
    one = build.subscription(earlier_holdings="v.1:no.1(2017:Jan.)-v.10:no.5(2026:May)")
    change_subscriptions([one.pk], {"earlier_withdrawn": True})
    one.refresh_from_db()
    assert (holdings_of(one), build.run_claims().claims) == ({}, [])


def test_the_printed_list_goes_by_location(staff):
    since_last_november(keep="issues", keep_count=7, unbound_location="Upstairs")
    build.subscription("Tides", keep="issues", keep_count=1, unbound_location="Foyer")
    check_in(list(Piece.objects.filter(issue__title__name="Tides").order_by("pk").values_list("pk", flat=True)[:2]))
    (page,) = build.pdf_pages(staff.get("/collection/pull/list.pdf").content)
    assert page.index("Foyer") < page.index("Upstairs") < page.index("Vol. 9, no. 11, November 2025")


def test_a_withdrawn_volume_comes_back_whole():
    one = since_last_november(keep="years", keep_count=0)
    first, second = build.pieces(one)[:2]
    before = holdings_of(one)
    bind_volume(first, second)
    withdraw([first.pk])
    mark_found(Piece.objects.get(pk=second.pk))
    assert holdings_of(one) == before


def test_the_list_says_who_has_an_issue(staff):
    one = build.subscription(keep="issues", keep_count=1)
    build.routing_list(one, [build.reader("Abara")])
    check_in([piece(one, 1).pk, piece(one, 2).pk])
    assert "With Abara" in staff.get("/collection/pull/").text
    assert "With Abara" in build.pdf_pages(staff.get("/collection/pull/list.pdf").content)[0]
