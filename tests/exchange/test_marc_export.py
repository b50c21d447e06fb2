"""Our export reads back whole, into an empty library and into the one that made it."""

import pytest
from django.db import transaction

from core.models import Title
from serials.models import Subscription
from serials.prediction import Predicted, parse_levels
from serials.services.check_in import check_in
from serials.services.holdings import holdings_of
from serials.services.losses import mark_lost
from serials.services.oddities import (
    mark_not_published,
    receive_double,
    receive_numbered,
    receive_special,
    receive_typed,
)
from serials.services.patterns import Plan, set_pattern
from serials.services.subscriptions import change_subscriptions, end_subscriptions
from serials.services.title_change import change_title
from tests import build
from tests.build import day
from tests.exchange.files import OLE, aleph


def receive(copy, *numbers):
    check_in([build.piece(copy, number).pk for number in numbers])


def joined(load):
    one, _behind = build.subscription(), build.subscription()
    receive(one, 1)
    receive_double(build.piece(one, 2), count=3)


def joined_across_volumes(load):
    receive_double(build.piece(build.subscription(last="$a10$b11$i2025$j11"), 1))


def number_used_twice(load):
    one, _behind = build.subscription(), build.subscription()
    receive(one, 1, 2)
    receive_numbered(build.piece(one, 3), {"a": "10", "b": "2"}, ask=lambda question: "repeated")


def date_without_a_number(load):
    receive(one := build.subscription(), 1)
    mark_not_published(build.piece(one, 2), number_unused=True)


def missing(load):
    receive(one := build.subscription(), 1, 2, 4)
    mark_lost(build.piece(one, 2))
    mark_lost(build.piece(one, 4))


def several_patterns(load):
    receive(one := build.subscription(), 1, 3)
    start = Predicted(parse_levels("$a50$i2026$j22"))
    set_pattern(one.title, "main", Plan("$ano.$i(year)$j(season)$wq", start))
    set_pattern(one.title, "index", Plan("$av.$i(year)$wa", Predicted(parse_levels("$a9$i2025"))))
    receive_special(one, "supplement", "Wall chart")


def title_changed_and_back(load):
    receive(one := build.subscription(), 1)
    change_title(one.title, second := Title(name="Tideway, etc."), day("2026-03-01"))
    receive(second.subscriptions.get(), 1)
    change_title(second, Title(name=one.title.name), day("2026-05-01"))


def copies_alike(load):
    for location in ("Hall", "Attic"):
        one = build.subscription(branch=None, copy="1", unbound_location=location, general_note="One\n\nTwo")
    receive(one, 2)
    text = "Index: v.1/5\nv.1(2017)-\nv.3(2019),\nNot published: v.4(2020)\nv.5(2021)-v.9(2025) <Foxed>"
    change_subscriptions([one.pk], {"earlier_holdings": text})


def cancelled(load):
    receive(one := build.subscription(), 1)
    end_subscriptions([one.pk], "cancelled", day("2026-03-31"))


def irregular(load):
    receive(build.subscription(pattern="$ano.$wx", last="$a4"), 1)


def pattern_typed_with_blanks(load):
    receive(build.subscription(pattern="$a no. $i (year) $j (month) $w m", last="$a4$i2026$j01"), 1)


def no_pattern(load):
    one = build.subscription(pattern="")
    for year in ("2023", "2024", "2025"):
        receive_typed(one, "main", {"a": year[-1], "i": year})


def from_aleph(load):
    load("aleph", aleph())


def from_ole(load):
    load("ole", OLE)


def library_now():
    copies = []
    for one in Subscription.objects.order_by("title", "pk"):
        awaited = build.labels(one, 9, state="expected")
        lost = build.labels(one, process_status="missing")
        copies.append((str(one), str(one.title.continues), one.status, one.end_date, holdings_of(one), awaited, lost))
    return copies


@pytest.mark.parametrize(
    "make",
    [
        joined,
        joined_across_volumes,
        number_used_twice,
        date_without_a_number,
        missing,
        several_patterns,
        title_changed_and_back,
        copies_alike,
        cancelled,
        irregular,
        pattern_typed_with_blanks,
        no_pattern,
        from_aleph,
        from_ole,
    ],
)
def test_the_export_reads_back(load, everything, tmp_path, make):
    path = tmp_path / "out.mrc"
    with transaction.atomic():
        make(load)
        exported, rows = library_now(), everything()
        build.command("export_marc", path)
        assert not any(build.command_json("import_marc", path).values())
        assert everything() == rows
        transaction.set_rollback(True)
    result = build.command_json("import_marc", path)
    assert (result["problems"], result["warnings"], library_now()) == ([], [], exported)
    rows = everything()
    build.command("import_marc", path)
    assert everything() == rows


def test_a_missing_issue_is_not_exported_as_held(load, tmp_path):
    missing(load)
    build.command("export_marc", path := tmp_path / "out.xml")
    assert path.read_text().count('tag="863"') == 1


def test_a_damaged_remark_is_named_and_stores_no_part_of_its_copy(load, tmp_path):
    with transaction.atomic():
        cancelled(load)
        build.command("export_marc", path := tmp_path / "out.xml")
        transaction.set_rollback(True)
    result = load("marc", path.read_text().replace("ends=2026-03-31", "ends=March"))
    assert "“March”" in result["problems"][0]["message"] and not Subscription.objects.exists()
