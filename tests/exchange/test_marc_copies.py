"""Which title, copy and pattern a holdings field belongs to, and what it stays."""

import pytest

from core.models import Title
from serials.models import Subscription
from serials.services.holdings import holdings_of
from serials.services.subscriptions import change_subscriptions
from tests.exchange.files import marc
from tests.exchange.shelves import TITLE, copy_at, embedded, holdings, statement, warnings

PARTS, YEARS = "853 20$81$apt.", "853 20$81$a(year)"
QUAY, MILL = "852   $bQuay", "852   $bMill"
PART, YEAR = "863 41$81.1$a4", "863 41$81.1$a1988"


@pytest.mark.parametrize(
    ("fields", "at_the_mill"),
    [
        ([QUAY, PARTS, PART, MILL, YEARS, YEAR], "1988"),
        ([PARTS, QUAY, PART, YEARS, MILL, YEAR], "1988"),
        ([PARTS, "853 20$82$a(year)", QUAY, PART, MILL, "863 41$82.1$a1988"], "1988"),
        ([QUAY, PARTS, PART, MILL, "863 41$81.1$a5"], "pt.5"),
        ([QUAY, PART, MILL, "863 41$81.1$a5", PARTS], "pt.5"),
    ],
    ids=["after each 852", "before each 852", "all first", "one set", "one set, last"],
)
def test_a_link_number_belongs_to_its_own_852(load, fields, at_the_mill):
    load("marc", embedded(*fields))
    assert (statement(copy_at("Quay")), statement(copy_at("Mill"))) == ("pt.4", at_the_mill)


@pytest.mark.parametrize("step", [1, -1])
def test_holdings_that_share_the_titles_number_find_it(load, step):
    records = [marc("y ", "001 t7", place, "866 40$ano.1-9").as_marc() for place in (QUAY, MILL)]
    for content in [TITLE, b"".join(records)][::step]:
        load("marc", content)
    load("marc", records[1].replace(b"1-9", b"1-8"))
    assert Title.objects.get().name == "Reed beds"
    assert (statement(copy_at("Quay")), statement(copy_at("Mill"))) == ("no.1-9", "no.1-8")


def test_copies_are_found_again_in_any_order_after_staff_have_moved_one(load, everything):
    stacks, hall = ["852   $bQuay$cStacks", "866 40$ano.1-9"], ["852   $bQuay$cHall", "866 40$ano.10-"]
    load("marc", embedded(*stacks, *hall))
    change_subscriptions([Subscription.objects.earliest("pk").pk], {"unbound_location": "Cellar"})
    before = everything()
    load("marc", embedded(*hall, *stacks))
    load("marc", embedded(*hall))
    assert everything() == before
    assert load("marc", embedded("852   $bQuay$cAttic", "866 40$ano.40", *hall))["created"] == {"subscriptions": 1}


def test_copies_that_the_last_release_stored_are_neither_doubled_nor_swapped(load):
    load("marc", embedded("852   $bQuay$t1", "866 40$ano.1-9", "852   $bQuay$t2", "866 40$ano.5-9"))
    for place, one in enumerate(Subscription.objects.order_by("pk"), 1):
        assert one.legacy_key == f"marc:{one.title_id}:t7:{place}"
        del one.legacy_values["copy"]
        one.save()
    load("marc", embedded("852   $bQuay$t2", "866 40$ano.5-12", "852   $bQuay$t1", "866 40$ano.1-12"))
    assert [(one.copy, statement(one)) for one in Subscription.objects.order_by("pk")] == [
        ("1", "no.1-12"),
        ("2", "no.5-12"),
    ]


def test_a_holdings_record_with_its_own_number_takes_its_copy_to_another_branch(load):
    load("marc", TITLE + holdings("h1", "Quay") + holdings("h1", "Quay"))
    load("marc", holdings("h1", "Mill"))
    assert Subscription.objects.get().branch.name == "Mill"


def test_supplements_notes_and_unpublished_ranges_stay_what_they_are(load):
    ranges = ["863 40$81.1$a1-3$zFoxed$xIn the safe", "863 44$81.2$a4-5", "863 40$81.3$a6-7"]
    load("marc", embedded(QUAY, PARTS, *ranges, "867 40$aMaps", "868 40$apt.1/5"))
    one = copy_at("Quay")
    assert holdings_of(one) == {"main": "pt.1-pt.3 <Foxed>;pt.6-pt.7", "supplement": "Maps", "index": "pt.1/5"}
    assert one.general_note == "pt.1-pt.3: In the safe"


def test_a_new_note_in_the_file_keeps_the_one_that_staff_wrote(load):
    load("marc", embedded("852   $bQuay$xGift"))
    change_subscriptions([copy_at("Quay").pk], {"general_note": "Gift\nAsk Ines"})
    load("marc", embedded("852   $bQuay$xGift$xFragile"))
    assert copy_at("Quay").general_note == "Gift\nAsk Ines\nFragile"


def test_holdings_that_name_no_852_of_their_own_give_a_warning(load):
    assert "last of several 852s" in warnings(load("marc", embedded(QUAY, MILL, PARTS, PART)))
