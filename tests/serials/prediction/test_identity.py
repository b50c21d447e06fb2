import random

import pytest

from serials.prediction import format_levels, parse_captions, parse_levels, predict
from serials.prediction.identity import Match, compare, dates_agree, describe
from serials.prediction.register import Register
from serials.prediction.values import tidy_levels

USUAL = "$av.$bno.$i(year)$j(month)$k(day)"


def described(text, captions=USUAL):
    levels = {part[0]: part[1:] for part in text.split("$")[1:]}
    return describe(parse_captions(captions), levels)


@pytest.mark.parametrize("number", ["8", "08", "８", "VIII", "viii", "no. 8", "8th", "[8]", "٨", "#8"])
def test_a_number_is_its_value_however_it_is_written(number):
    assert compare(described("$a10$b8"), described(f"$aX$b{number}")) is Match.SAME


@pytest.mark.parametrize(
    ("one", "other", "match"),
    [
        ("$a10$b9/11", "$a10$b10", Match.COVERS),
        ("$a10$b10", "$a10$b9/11", Match.WITHIN),
        ("$a10$b9/10", "$a10$b10/11", Match.OVERLAPS),
        ("$a10$b9/11", "$a10$b12", Match.DIFFERENT),
        ("$a10$b9/10", "$a10$b9-10", Match.SAME),
        ("$a10/11$b12/1", "$a11$b1", Match.COVERS),
        ("$a10$b12/1", "$a11$b1", Match.COVERS),
        ("$a10/11$b12/1", "$a11$b2", Match.DIFFERENT),
        ("$a10/11$b3", "$a10$b4", Match.DIFFERENT),
        ("$a10$b8a", "$a10$b8", Match.DIFFERENT),
        ("$a10$b8a", "$a10$b8/9", Match.DIFFERENT),
        ("$a10", "$a10$b8", Match.HOLDS),
        ("$a10$b1-6", "$a10$b4", Match.HOLDS),
        ("$a10$i2026$j08", "$a10$b8$i2026$j08", Match.SAME),
        ("$b8$i2026", "$a10$b8$i2026$j08", Match.SAME),
        ("$i2026$j3$k5", "$i2026$jMarch$k05", Match.SAME),
        ("$i2025/26$j12/01", "$i2026$j01", Match.COVERS),
        ("$i2025$j12/01", "$i2026$j01", Match.COVERS),
        ("$i2025/2026", "$i2026/2027", Match.DIFFERENT),
        ("$i2026$jMichaelmas", "$i2026$jHilary", Match.DIFFERENT),
        ("$i2026", "$i2026$j05", Match.HOLDS),
    ],
)
def test_spans_and_partial_descriptions(one, other, match):
    assert compare(described(one), described(other)) is match


def test_numbers_decide_and_dates_only_raise_a_doubt():
    may, april = described("$a10$b5$i2026$j05"), described("$a10$b5$i2026$j04")
    assert (compare(may, april), dates_agree(may, april)) == (Match.SAME, False)
    assert compare(may, described("$a10$b6$i2026$j05")) is Match.DIFFERENT


def test_a_running_number_is_not_a_volume():
    assert compare(described("$a5", "$ano."), described("$a5$b1")) is Match.DIFFERENT
    assert compare(described("$a106", "$ano."), described("$a9$b106")) is Match.SAME


def test_numbers_that_begin_again_are_other_issues():
    yearly, register = "$ano.$i(year)$j(month)", Register()
    register.add("last year", described("$a1$i2025$j01", yearly))
    register.add("old series", described("$a1$b2$i1990$j02"))
    register.add("May", described("$a10$b5$i2026$j05"))
    register.add("June", described("$a10$b5$i2026$j06"), repeats=True)
    assert not register.same_issues(described("$a1$i2026$j01", yearly))
    assert not register.same_issues(described("$a1$b2$i2026$j02"))
    assert [found.item for found in register.same_issues(described("$a10$b5$i2026$j07"))] == ["June"]


def test_the_register_finds_what_comparing_every_pair_finds():
    luck = random.Random(3)

    def invented():
        volume, number, month = luck.randint(1, 3), luck.randint(1, 12), luck.randint(1, 12)
        parts = [
            luck.choice([f"$a{volume}", f"$a{volume}/{volume + 1}", ""]),
            luck.choice([f"$b{number}", f"$b{number}/{number % 12 + 1}", f"$b{number}-12", ""]),
            luck.choice([f"$i202{volume}$j{month}", f"$i202{volume}$j{month}/{month % 12 + 1}", "$i2021-2024", ""]),
        ]
        return described("".join(parts) or "$a1")

    stored, register = [invented() for _ in range(150)], Register()
    for place, description in enumerate(stored):
        register.add(place, description)
    for sought in (invented() for _ in range(150)):
        wanted = [place for place, other in enumerate(stored) if compare(sought, other) is not Match.DIFFERENT]
        assert sorted(found.item for found in register.related(sought)) == wanted


def test_a_typed_cover_is_written_as_the_title_writes_it():
    typed = {"a": "12", "b": "０９ - 10", "i": "2026/27", "j": "Dec./Jan.", "k": "5th"}
    assert tidy_levels(parse_captions(USUAL), typed, parse_levels("$aXI$b8")) == {
        "a": "XII",
        "b": "9/10",
        "i": "2026/2027",
        "j": "12/01",
        "k": "05",
    }


def test_a_date_level_that_cannot_be_read_still_tells_issues_apart():
    first, again, second = (described(f"$i2026$j{value}", "$i(year)$j(issue)") for value in ("1", "01", "2"))
    assert (compare(first, again), compare(first, second)) == (Match.SAME, Match.DIFFERENT)


def test_prediction_goes_on_within_the_volume_that_a_joined_issue_opened():
    monthly = "$av.$bno.$u12$vr$i(year)$j(month)$wm$x01"
    typed = tidy_levels(parse_captions(monthly), {"a": "10", "b": "12/1", "i": "2025/26", "j": "12/01"})
    assert predict(monthly, format_levels(typed), 1)[0].levels == {"a": "11", "b": "2", "i": "2026", "j": "02"}
