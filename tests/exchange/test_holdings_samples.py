"""The result that each sample of faulty holdings states."""

import pytest
from django.db import transaction

from core.models import Title
from serials.models import Pattern, Subscription
from serials.services.holdings import holdings_of
from serials.services.patterns import Plan, set_pattern
from tests import build
from tests.exchange.shelves import copy_at, late, statement
from tests.samples import SAMPLES, needs_samples

pytestmark = needs_samples


@pytest.fixture
def sample(library, clock):
    clock.move_to(build.noon("2026-12-20"))

    def load(*numbers):
        for number in numbers:
            [path] = (SAMPLES / "faults").glob(f"{number}-*.xml")
            assert not build.command_json("import_marc", path)["problems"]

    return load


def of_v37(first):
    return [f"v.37:no.{number}" for number in range(first, 13)]


@pytest.mark.parametrize(
    ("numbers", "branch", "held"),
    [
        (["01"], "Main", "v.194:no.3(2000:Jan.:20),v.205:no.22(2011:June:1)"),
        (["01"], "Annex", "2001:Spring"),
        (["02"], "Main", "v.1(1990)-v.36(2025)"),
        (["02", "02b"], "Main", "v.1(1990)-v.37(2026)"),
        (["03"], "Main", "v.36:no.1(2025:Jan.)-"),
        (["03b"], "Main", "v.1(1990)-v.37:no.11(2026:Nov.)"),
        (["03d"], "Main", "v.36:no.1(2025:Jan.)"),
        (["03g"], "Main", "v.36(2025)"),
        (["04"], "Main", "v.1(1990)-v.35(2024),v.36:no.1(2025:Jan.)"),
        (["06"], "Main", "2006:Mar.,2007:Winter"),
        (["07"], "Main", "no.104(2008:Winter)-no.107(2009)"),
        (["08"], "Main", "2003-2005"),
        (["11"], "Main", "v.1(1990)-v.4(1993);v.8(1997)-v.10(1999)"),
        (["13", "13b"], "Main", "v.37:no.1(2026)"),
        (["13", "13b"], "Annex", "v.1:no.1(1990),v.2(1991)-v.5(1994)"),
    ],
)
def test_what_each_copy_holds(sample, everything, numbers, branch, held):
    sample(*numbers)
    assert (statement(copy_at(branch)), Title.objects.get().name) == (held, "Harbour studies")
    before = everything()
    sample(numbers[-1])
    assert everything() == before


@pytest.mark.parametrize(
    ("number", "branch", "expected"),
    [
        ("03", "Main", []),
        ("03b", "Main", of_v37(12)),
        ("03c", "Main", []),
        ("03d", "Annex", of_v37(12)),
        ("03e", "Main", of_v37(12)),
        ("03e", "Annex", of_v37(7)),
        ("03f", "Main", of_v37(12)),
        ("03g", "Main", of_v37(1)),
        ("14", "Main", []),
    ],
)
def test_what_is_late(sample, number, branch, expected):
    sample(number)
    assert late(copy_at(branch)) == expected


def test_supplements_and_indexes_are_apart_and_exported_so(sample, tmp_path):
    sample("04")
    build.command("export_marc", path := tmp_path / "out.xml")
    assert set(holdings_of(copy_at("Main"))) == {"main", "supplement", "index"}
    assert [path.read_text().count(f'tag="{tag}"') for tag in (866, 867, 868)] == [1, 1, 1]


def test_the_three_notes_are_kept(sample):
    sample("05")
    one = copy_at("Main")
    assert "Lacks" in statement(one) and "bindery" in one.general_note and "numbering" in one.general_note


def test_two_locations_with_one_copy_number_read_back(sample, tmp_path):
    with transaction.atomic():
        sample("12")
        build.command("export_marc", path := tmp_path / "out.xml")
        transaction.set_rollback(True)
    build.command("import_marc", path)
    assert [statement(one) for one in Subscription.objects.order_by("pk")] == ["v.1(1990)-v.30(2019)", "v.31(2020)-"]


def test_saving_a_stale_proposal_asks_before_it_makes_years_late(sample):
    sample("14")
    pattern = Pattern.objects.get(current=True)
    set_pattern(pattern.title, "main", Plan(pattern.text, pattern.start, in_hand=True), ask=lambda question: "from now")
    assert late(copy_at("Main")) == of_v37(12)
