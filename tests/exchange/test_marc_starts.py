"""Each copy starts after all that it holds."""

import pytest

from serials.models import Pattern
from serials.services.check_in import check_in
from serials.services.oddities import receive_double, receive_renumbered
from tests import build
from tests.exchange.files import marc
from tests.exchange.shelves import TITLE, copy_at, holdings, issue, late, warnings

FROM_MAY = ["v.8:no.5", "v.8:no.6"]
FROM_MARCH = ["v.8:no.3", "v.8:no.4", *FROM_MAY]
OPEN = "863 40$81.1$a7-$b1-$i2025-$j01-"


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        (["863 40$81.1$a1-8$b1-4$i2019-2026$j01-04"], FROM_MAY),
        ([issue(1), "866 40$80$av.1(2019)-v.8:no.4(2026:Apr.)"], FROM_MAY),
        (["866 40$80$av.1(2019)-v.8:no.4(2026:Apr.)"], FROM_MAY),
        (["863 41$81.1$a7$b2$i2025$j02", "863 41$81.2$a7$i2025$p55"], ["v.8:no.1", "v.8:no.2", *FROM_MARCH]),
        (["863 41$81.1$a6$b2$i2024$j02", "866 40$80$av.1(2019)-v.7(2025)"], ["v.8:no.1", "v.8:no.2", *FROM_MARCH]),
        (["863 41$81.1$a8$b3/4$i2026$j03/04"], FROM_MAY),
        (["863 41$81.1$a08$b04$i2026$j4"], FROM_MAY),
    ],
    ids=["range", "later text", "text alone", "bound volume", "whole volumes in text", "double issue", "zeros"],
)
def test_a_copy_goes_on_after_the_last_that_it_holds(load, everything, fields, expected):
    load("marc", TITLE + holdings("h1", "Quay", *fields))
    assert late(copy_at("Quay")) == expected
    before = everything()
    load("marc", TITLE + holdings("h1", "Quay", *fields))
    assert everything() == before


@pytest.mark.parametrize(
    "fields",
    [
        [OPEN],
        [issue(1), "866 40$80$av.1(2019)-"],
        ["863 41$81.1$a7$b2$i2025$j02", "866 40$80$av.1(2019)-v.8(2026)"],
        ["863 41$81.1$a7$b2$i2025$j02", "866 40$80$aComplete to the spring of 2026"],
    ],
)
def test_a_pattern_waits_where_the_last_issue_is_not_known(load, fields):
    load("marc", TITLE + holdings("h1", "Quay", *fields))
    assert not late(copy_at("Quay")) and Pattern.objects.get(current=True).review


@pytest.mark.parametrize("one_file", [True, False])
@pytest.mark.parametrize("step", [1, -1])
def test_copies_start_apart_in_any_order(load, everything, one_file, step):
    records = [
        holdings("h1", "Behind", issue(2)),
        holdings("h2", "Open", OPEN),
        holdings("h3", "Ahead", issue(4)),
        holdings("h4", "Stale", "863 41$81.1$a1$b3$i2019$j03"),
        holdings("h5", "Cancelled", issue(1), status="5"),
    ][::step]
    files = [TITLE + b"".join(records)] if one_file else [TITLE + record for record in records]
    said = " ".join(warnings(load("marc", content)) for content in files)
    assert (late(copy_at("Behind")), late(copy_at("Ahead"))) == (FROM_MARCH, FROM_MAY)
    assert late(copy_at("Open")) == late(copy_at("Stale")) == late(copy_at("Cancelled")) == []
    assert build.labels(copy_at("Open"), 1) == ["v.8:no.7 (2026:July)"]
    assert "open range" in said and "from 2019" in said
    before = everything()
    for content in files:
        load("marc", content)
    assert everything() == before


def test_a_copy_that_is_behind_makes_nothing_late_for_one_made_here(load):
    load("marc", TITLE)
    own = build.subscription("Reed beds", last="$a8$b4$i2026$j04")
    load("marc", holdings("h1", "Behind", issue(2)))
    assert (late(own), late(copy_at("Behind"))) == (FROM_MAY, FROM_MARCH)


@pytest.mark.parametrize(
    ("more", "gaps"), [(issue(4), ["v.8:no.2", "v.8:no.3"]), ("863 40$81.1$a8$b1-4$i2026$j01-04", [])]
)
def test_a_later_file_ends_the_wait_only_for_what_it_holds(load, more, gaps):
    load("marc", TITLE + holdings("h1", "Quay", issue(1)))
    load("marc", holdings("h1", "Quay", more))
    assert late(copy_at("Quay")) == [*gaps, *FROM_MAY]


def test_a_later_file_leaves_the_gaps_of_a_card_that_is_in_use(load):
    load("marc", TITLE + holdings("h1", "Quay", issue(1)))
    check_in([build.piece(copy_at("Quay"), 3).pk])
    load("marc", holdings("h1", "Quay", issue(1), issue(4)))
    assert late(copy_at("Quay")) == ["v.8:no.2", *FROM_MAY]


def test_a_second_import_keeps_what_staff_joined_and_renumbered(load, everything):
    load("marc", content := TITLE + holdings("h1", "Quay", issue(1)))
    receive_double(build.piece(copy_at("Quay"), 2))
    receive_renumbered(build.pieces(copy_at("Quay"), state="expected")[0], {"a": "9", "b": "1"})
    before = everything()
    load("marc", content)
    assert everything() == before


def test_an_issue_that_one_copy_has_as_unpublished_is_not_late_for_another(load):
    ahead = holdings("h1", "Ahead", issue(3).replace("863 41", "863 44"), issue(4))
    load("marc", TITLE + ahead + holdings("h2", "Behind", issue(2)))
    assert late(copy_at("Behind")) == ["v.8:no.4", *FROM_MAY]


def test_the_months_in_310_reach_the_proposed_pattern(load):
    load("marc", marc("as", "001 t7", "245 00$aReed beds", "310   $aMonthly (except Aug.)").as_marc())
    assert Pattern.objects.get().text == "$av.$bno.$u11$vr$i(year)$j(month)$wm$yom08"
