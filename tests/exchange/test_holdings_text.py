"""Holdings given as text: how far they reach, and how they are stated beside the card."""

import pytest

from serials.models import Pattern
from tests.exchange.shelves import MONTHLY, copy_at, holdings, issue, late, of_v8, quay, statement


def text(words):
    return f"866 40$80$a{words}"


@pytest.mark.parametrize(
    "words",
    [
        "v.1(2019)-v.8:no.10(2026:Oct.) Bound",
        "Library has v.1(2019)-v.8:no.10(2026:Oct.)",
        "v.8(2026:Jan.-Oct.)",
        "v.8(Jan.-Oct. 2026)",
        "8(2026) no.1-10",
        "1(2019)-8(2026),10",
        "v.8:no.1-6,8-10",
        "v.8:no.1-6, no.8-10",
        "v.1-v.8:no.10; lacks v.8:no.3, v.8:no.5",
        "Old series; v.1-v.8:no.10",
    ],
)
def test_common_forms_are_read(settled, words):
    assert not settled("marc", quay(issue(1), text(words)))
    assert late(copy_at("Quay")) == of_v8(11, 12)


@pytest.mark.parametrize(
    "fields",
    [
        [issue(1), text("v.1(2019) to date")],
        [issue(1), text("2019-present")],
        [issue(1), text("v.1(2019)- in the annex")],
        [issue(1), text("Volumes 1 through 8")],
        [issue(1), text("Bound up to October 2026")],
        [issue(1), text("Current year only")],
        [issue(1), text("v.1-v.3:no.6,8-10")],
        [issue(2), text("v.1(2019)-v.8(2026)")],
    ],
)
def test_doubt_warns_and_waits_for_review(settled, fields):
    assert "waits for review" in settled("marc", quay(*fields))
    assert not late(copy_at("Quay")) and Pattern.objects.get(current=True).review


def test_a_volume_that_runs_into_this_year_waits_for_review(settled):
    fields = ["863 41$81.1$a7$b1$i2025$j07", text("v.1(2019/20)-v.7(2025/26)")]
    assert "waits for review" in settled("marc", quay(*fields, pattern=MONTHLY.replace("$x01", "$x07")))
    assert not late(copy_at("Quay"))


def test_a_number_after_a_comma_belongs_to_its_volume(settled):
    pattern = "853 20$81$aJg.$bHeft$u6$vr$i(year)$j(month)$wb$x01"
    settled("marc", quay("863 41$81.1$a7$b1$i2025$j01", text("Jg. 1 (2019) - Jg. 8, Heft 5 (2026)"), pattern=pattern))
    assert late(copy_at("Quay")) == ["Jg.8:Heft 6"]


@pytest.mark.parametrize("annex_first", [True, False])
def test_an_unpublished_range_holds_for_all_copies(settled, annex_first):
    files = [quay(issue(6), "863 44$81.7$a8$b7-8$i2026$j07-08", issue(9)), holdings("h2", "Annex", issue(6))]
    for content in files[::-1] if annex_first else [b"".join(files)]:
        settled("marc", content)
    assert late(copy_at("Annex")) == of_v8(9, 10, 11, 12)
    assert statement(copy_at("Quay")) == "v.8:no.6(2026:June);v.8:no.9(2026:Sept.)"


def test_an_unpublished_range_is_a_break_between_ranges(settled):
    fields = ["40$81.1$a8$b1-6$i2026$j01-06", "44$81.2$a8$b7-8$i2026$j07-08", "40$81.3$a8$b9-10$i2026$j09-10"]
    settled("marc", quay(*(f"863 {field}" for field in fields)))
    assert "(2026:June);v.8:no.9" in statement(copy_at("Quay"))
    assert late(copy_at("Quay")) == of_v8(11, 12)


def test_unpublished_volumes_hold_for_all_copies(settled):
    main = quay("863 44$81.1$a6-7$i2024-2025", issue(11))
    settled("marc", main + holdings("h2", "Annex", "863 41$81.1$a6$b12$i2024$j12"))
    assert not [name for name in late(copy_at("Annex")) if name.startswith("v.7")]


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ([text("v.1(2019)-"), issue(2)], "v.1(2019)-"),
        ([text("v.1(2019) to date"), issue(12)], "v.1(2019) to date"),
        ([text("v.1(2019)-"), issue(11)], "v.1(2019)-v.8:no.11(2026:Nov.)"),
        ([text("v.8:no.2(2026:Feb.)-v.8:no.9(2026:Sept.)"), issue(1)], "v.8:no.1(2026:Jan.)-v.8:no.9(2026:Sept.)"),
        ([text("v.8:no.3-9"), issue(1)], "v.8:no.1(2026:Jan.),v.8:no.3-9"),
        ([text("v.1-7; lacks v.8:no.9"), issue(3)], "v.1-7,v.8:no.3(2026:Mar.); lacks v.8:no.9"),
    ],
)
def test_the_text_and_the_card_make_one_statement(settled, fields, expected):
    settled("marc", quay(*fields))
    assert statement(copy_at("Quay")) == expected
