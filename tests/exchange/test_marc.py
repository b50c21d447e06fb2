import pytest
from django.db import transaction
from pymarc import record_to_xml

from core.models import Title
from serials.models import Pattern, Subscription
from serials.services.check_in import check_in
from serials.services.holdings import holdings_of
from serials.services.oddities import receive_special
from tests import build
from tests.exchange.files import BIB, HOLDINGS, marc

HELD = {
    "main": "v.1(2017)-v.9(2025), SPR 58A, Old series,v.10:no.1(2026:Jan.);v.10:no.3(2026:Mar.)",
    "index": "Index v.9",
}


def sequential(number, record, *more):
    lines = [f"LDR   L {str(record.leader).replace(' ', '^')}", *more]
    for field in record:
        content = (
            field.data if field.is_control_field() else "".join(f"$${code}{value}" for code, value in field.subfields)
        )
        lines.append(f"{field.tag}{''.join(field.indicators or '  ')} L {content}")
    return "".join(f"{number:09} {line}\n" for line in lines)


@pytest.mark.parametrize(
    "content",
    [
        BIB.as_marc() + HOLDINGS.as_marc(),
        HOLDINGS.as_marc() + b"\r\n" + BIB.as_marc(),
        BIB.as_marc().replace("É".encode(), b"\xe2E").replace(b"nas a22", b"nas  22") + HOLDINGS.as_marc(),
        b"<collection>" + record_to_xml(BIB, namespace=True) + record_to_xml(HOLDINGS) + b"</collection>",
        sequential(5, BIB) + sequential(9, HOLDINGS, "LKR   L $$aHOL$$b5"),
    ],
    ids=["ISO 2709", "holdings first", "MARC-8", "MARCXML", "Aleph sequential"],
)
def test_a_title_and_its_holdings_load_from_each_form(load, everything, content):
    assert not load("marc", content)["problems"]
    one = Subscription.objects.get()
    assert (str(one.title), one.title.author, one.title.publisher, one.title.issn) == (
        "Études. Part B, Materials",
        "Estuary Trust",
        "Lantern Press",
        "1234-5679",
    )
    assert (holdings_of(one), one.call_number) == (HELD, "PER 1")
    assert build.labels(one, 1, state="expected") == ["v.10:no.4 (2026:Apr.)"]
    loaded = everything()
    load("marc", content)
    assert everything() == loaded


def test_one_broken_record_does_not_stop_the_file(load):
    good = BIB.as_marc()
    result = load("marc", good[:40] + b"\x1d" + marc("as", "001 untitled").as_marc() + good + good[:90])
    assert (sorted(problem["line"] for problem in result["problems"]), Title.objects.count()) == ([1, 2, 4], 1)


@pytest.mark.parametrize(
    ("fields", "proposed"),
    [
        (["310   $aQuarterly,"], "$wq"),
        (["008 " + " " * 18 + "m", "853 20$81$av.$bno.$wu"], "$av.$bno.$i(year)$j(month)$wm"),
        (
            ["853 20$81$ano.$i(year)", "863 41$81.1$a1$i2024", "863 41$81.2$a2$i2025", "863 41$81.3$a3$i2026"],
            "$ano.$i(year)$wa",
        ),
        (["891 20$9853$81$ano.$i(year)$wa", "891 41$9863$81.1$a<7>$i2006"], "$ano.$i(year)$wa"),
    ],
)
def test_a_pattern_that_is_not_usable_is_proposed_for_review_and_predicts_nothing(load, fields, proposed):
    load("marc", marc("as", "001 b2", "245 00$aMoths", *fields).as_marc())
    pattern = Pattern.objects.get(current=True)
    assert pattern.text.endswith(proposed) and pattern.review and not pattern.predicts


@pytest.mark.parametrize("name", ["out.mrc", "out.xml"])
def test_the_export_reads_back_the_same(load, tmp_path, name):
    def shelves():
        return [
            (
                str(one),
                one.status,
                holdings_of(one),
                build.labels(one, 1, state="expected", issue__cover_date__gte="2026-04-01"),
            )
            for one in Subscription.objects.order_by("pk")
        ]

    with transaction.atomic():
        load("marc", BIB.as_marc() + HOLDINGS.as_marc())
        own = build.subscription("港湾史研究")
        check_in([build.piece(own, number).pk for number in (1, 3)])
        receive_special(own, "main", "Jubilee")
        build.subscription("Nothing yet", last="$a2$b3$i2026$j03")
        before = shelves()
        build.command("export_marc", tmp_path / name)
        build.command("import_marc", tmp_path / name)
        assert shelves() == before
        transaction.set_rollback(True)
    assert not build.command_json("import_marc", tmp_path / name)["problems"]
    assert shelves() == before
