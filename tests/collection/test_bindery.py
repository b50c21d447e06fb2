"""What is ready to bind, and lots at the bindery."""

import pytest

from collection.models import BinderyLot, Consignment, ReadyUnit
from collection.services.bindery import check_in_volumes, send_lot
from collection.services.deeds import undo_deed
from collection.services.shelf_lists import review_shelves
from core.errors import Refusal
from serials.models import BoundVolume
from serials.services.check_in import check_in
from serials.services.holdings import holdings_of
from tests import build
from tests.build import piece

pytestmark = pytest.mark.usefixtures("library")


def with_last_year(lacking=(), **fields):
    """It has volume 9, and four issues of volume 10."""
    one = build.subscription(last="$a8$b12$i2024$j12", **fields)
    check_in([each.pk for number, each in enumerate(build.pieces(one)[:16], 1) if number not in lacking])
    return one


def ready():
    review_shelves()
    return [(unit.count, unit.missing) for unit in ReadyUnit.objects.order_by("place")]


@pytest.mark.parametrize(
    ("bind", "count", "units"),
    [
        ("", None, []),
        ("volume", None, [(11, "v.9:no.3 (2025:Mar.)")]),
        ("year", None, [(11, "v.9:no.3 (2025:Mar.)")]),
        ("issues", 8, [(7, "v.9:no.3 (2025:Mar.)"), (8, "")]),
    ],
)
def test_each_unit(bind, count, units):
    with_last_year([3], bind=bind, bind_count=count)
    assert ready() == units


def test_the_last_unit_of_a_title_that_has_stopped_is_ready():
    one = with_last_year(bind="volume", end_date=build.day("2026-04-30"))
    assert ready() == [(12, ""), (4, "")] and one.end_date


def test_a_lot_goes_and_comes_back(staff):
    one = with_last_year([3], bind="volume", public_display=True, create_item=True, issn="1234-5679")
    before = holdings_of(one)
    lot = staff.post("/collection/binding/send/", {"ids": piece(one, 1).pk, "bindery": "Harbour"}, follow=True).text
    assert "Packing list" in lot and "Vol. 9, no. 3, March 2025" in lot
    assert (ready(), holdings_of(one), str(piece(one, 1).standing[1])) == ([], before, "At the bindery")
    assert "At the bindery" in staff.get("/public/holdings/", {"issn": "1234-5679"}).text
    staff.post("/collection/bindery/check-in/", {"ids": BoundVolume.objects.get().pk})
    assert (piece(one, 1).process_status, str(piece(one, 1).standing[1])) == ("bound", "Bound")
    assert "At the bindery" not in staff.get("/public/holdings/", {"issn": "1234-5679"}).text
    assert "is back from the bindery" in build.logged("43")[-1].system_note


def test_both_steps_are_undone_in_turn():
    one = with_last_year(bind="volume", create_item=True)
    sending = send_lot([piece(one, 1).pk], "Harbour")
    coming_back = check_in_volumes([BoundVolume.objects.get().pk])
    with pytest.raises(Refusal, match="back from the bindery already"):
        undo_deed(sending.pk)
    undo_deed(coming_back.pk)
    assert piece(one, 1).at_bindery and not Consignment.objects.get().returned
    undo_deed(sending.pk)
    assert (piece(one, 1).process_status, ready(), BinderyLot.objects.count()) == ("in_process", [(12, "")], 0)


def test_a_unit_with_an_issue_out_is_named_and_stays(staff):
    one = build.subscription(bind="issues", bind_count=2)
    check_in([piece(one, number).pk for number in (1, 2, 3)])
    build.routing_list(one, [build.reader("Abara")])
    check_in([piece(one, 4).pk])
    assert "April 2026 is with Abara" in staff.get("/collection/binding/").text
    ids = [piece(one, 1).pk, piece(one, 3).pk]
    said = staff.post("/collection/binding/send/", {"ids": ids, "bindery": "Harbour"}, follow=True).text
    assert "still with Abara" in said and (BinderyLot.objects.count(), Consignment.objects.count()) == (1, 1)


def test_an_issue_that_comes_late_joins_its_volume(staff):
    one = build.subscription(bind="issues", bind_count=3)
    first, late, last = (piece(one, number) for number in (1, 2, 3))
    check_in([first.pk, last.pk])
    send_lot([first.pk], "Harbour")
    url = f"/collection/binding/add/{late.pk}/"
    assert url in staff.post(f"/issues/{late.pk}/receive/", follow=True).text
    assert url in staff.get(one.volumes.get().get_absolute_url()).text
    assert not staff.get("/collection/binding/", {"complete": "yes"}).context["count"]
    staff.post(url)
    assert (one.volumes.get().missing, piece(one, 2).at_bindery) == ([], True)


def test_a_volume_that_the_card_begins_within_is_not_called_complete(staff):
    one = build.subscription(last="$a9$b10$i2025$j10", bind="volume")
    check_in([each.pk for each in build.pieces(one)[:2]])
    assert "only part of this unit" in staff.get("/collection/binding/").text
