import json
import random
from datetime import date, timedelta

import pytest

from serials.prediction import PatternError, format_levels, parse_levels
from serials.prediction.batch import answer_line
from serials.prediction.learning import propose
from tests.samples import SAMPLES, needs_samples
from tests.serials.prediction.untidy import KINDS, invent

YM = "$av.$bno.$i(year)$j(month)"
YMD = YM + "$k(day)"
NOTHING_DISCOUNTED = {"regular", "one missing issue", "weekly with a year end break", "two issues in certain months"}


def learn(captions, history, count=1):
    proposal = propose(captions, [parse_levels(text) for text in history])
    return proposal, [format_levels(issue.levels) for issue in proposal.following(count)]


def volume(year, months, day=""):
    """A year's issues, numbered from 1. The volume for 2021 is v.1."""
    return [f"$a{year - 2020}$b{number}$i{year}$j{month:02}{day}" for number, month in enumerate(months, 1)]


def monthly(*years, day=""):
    return [issue for year in years for issue in volume(year, range(1, 13), day)]


@pytest.mark.parametrize("kind", KINDS)
def test_an_untidy_journal_gives_its_third_year_and_a_doubt_if_anything_was_discounted(kind):
    case = invent(kind, random.Random(kind))
    proposal, following = learn(case.captions, case.history, len(case.answer))
    assert following == case.answer, proposal
    discounts = [doubt for doubt in proposal.doubts if not doubt.startswith("Another pattern")]
    assert bool(discounts) == (kind not in NOTHING_DISCOUNTED)


def test_a_stray_date_is_named_in_the_doubt():
    history = monthly(2021, 2022)
    history[4] = "$a1$b5$i2021$j09"
    proposal, _ = learn(YM, history)
    assert proposal.doubts == ("The date of v.1:no.5 (2021:Sept.) does not fit the other issues, so it was ignored.",)


def test_a_mistyped_year_on_the_last_issue_does_not_move_the_prediction():
    history = monthly(2021, 2022)
    history[-1] = "$a2$b12$i2202$j12"
    assert learn(YM, history)[1] == ["$a3$b1$i2023$j01"]


def test_a_new_frequency_is_followed_and_the_doubt_says_since_when():
    proposal, following = learn(YM, monthly(2021) + volume(2022, [2, 5, 8, 11]), 4)
    assert following == volume(2023, [2, 5, 8, 11])
    assert proposal.pattern == "$av.$bno.$u4$vr$i(year)$j(month)$wq$x01"
    assert "before v.2:no.1 (2022:Feb.)" in proposal.doubts[0]


@pytest.mark.parametrize("missing", range(7))
def test_a_quarterly_that_lacks_any_one_issue_is_learnt_with_no_doubt(missing):
    history = volume(2021, [2, 5, 8, 11]) + volume(2022, [2, 5, 8, 11])
    del history[missing]
    proposal, following = learn(YM, history, 4)
    assert following == volume(2023, [2, 5, 8, 11])
    assert proposal.doubts == ()


def test_two_unrelated_strays_are_not_taken_for_a_new_habit():
    history = volume(2021, [2, 6, 8, 11]) + volume(2022, [2, 5, 8, 12])
    assert learn(YM, history, 4)[1] == volume(2023, [2, 5, 8, 11])


def test_holes_left_by_stray_dates_are_not_taken_for_omitted_months():
    history = monthly(2021, 2022)
    history[15] = "$a2$b4$i2022$j03"
    history[23] = "$a2$b12$i2023$j01"
    assert learn(YM, history, 12)[1] == monthly(2023)


def test_years_too_old_to_use_are_mentioned_only_if_they_differ():
    recent = monthly(2023, 2024, 2025, 2026)
    assert learn(YM, monthly(2021, 2022) + recent)[0].doubts == ()
    proposal, _ = learn(YM, volume(2022, [3, 6, 9, 12]) + recent)
    assert "before v.3:no.1 (2023:Jan.)" in proposal.doubts[0]


@pytest.mark.parametrize("months", [[1, 4, 7, 11], [*range(1, 13), 12], [1, 2, 3, 4, 5, 6, 8, 9, 10, 11, 12]])
def test_an_oddity_seen_in_both_years_is_predicted_with_no_doubt(months):
    proposal, following = learn(YM, volume(2021, months) + volume(2022, months), len(months))
    assert following == volume(2023, months)
    assert proposal.doubts == ()


def test_an_early_december_seen_in_both_years_outlives_a_stray():
    def year_of(year):
        return [*monthly(year, day="$k20")[:11], f"$a{year - 2020}$b12$i{year}$j12$k10"]

    history = year_of(2021) + year_of(2022)
    history[3] = "$a1$b4$i2021$j04$k22"
    assert learn(YMD, history, 12)[1] == year_of(2023)


def test_the_order_in_which_issues_are_given_does_not_matter():
    history = monthly(2021, 2022)
    history[15] = "$a2$b4$i2021$j04"
    expected = learn(YM, history)
    random.Random(1).shuffle(history)
    assert learn(YM, history) == expected


def test_a_supplement_is_left_out_and_named():
    proposal, following = learn(YM, [*monthly(2021, 2022), "$a2$bSuppl 1$i2022$j12"])
    assert following == ["$a3$b1$i2023$j01"]
    assert "Suppl 1" in proposal.doubts[0]


def test_a_last_number_that_came_only_in_parts_is_not_predicted_again():
    history = [*monthly(2021, 2022)[:-1], "$a2$b12 Pt 1$i2022$j12", "$a2$b12 Pt 2$i2022$j12"]
    assert learn(YM, history)[1] == ["$a3$b1$i2023$j01"]


def test_an_impossible_date_is_a_stray_unless_the_history_is_short():
    history = monthly(2021, 2022, day="$k15")
    history[3] = "$a1$b4$i2021$j04$k51"
    proposal, following = learn(YMD, history)
    assert following == ["$a3$b1$i2023$j01$k15"]
    assert "v.1:no.4" in proposal.doubts[0]
    with pytest.raises(PatternError, match="has no day"):
        learn(YMD, history[:5])


def test_covers_with_only_a_year_follow_a_rise_in_frequency():
    history = [f"$a1$b{number}$i2021" for number in range(1, 5)]
    history += [f"$a2$b{number}$i2022" for number in range(1, 7)]
    _, following = learn("$av.$bno.$i(year)", history, 7)
    assert following == [f"$a3$b{number}$i2023" for number in range(1, 7)] + ["$a4$b1$i2024"]


def test_a_seasonal_title_keeps_its_winter_despite_a_stray():
    history = volume(2021, [21, 24, 23, 24]) + volume(2022, [21, 22, 23, 24])
    assert learn("$av.$bno.$i(year)$j(season)", history, 4)[1] == volume(2023, [21, 22, 23, 24])


def tuesdays(year):
    days = (date(year, 1, 1) + timedelta(days=later) for later in range(365))
    return [day for day in days if day.weekday() == 1]


def dated(year, days):
    return [f"$a{year - 2020}$b{number}$i{day:%Y}$j{day:%m}$k{day:%d}" for number, day in enumerate(days, 1)]


@pytest.mark.parametrize("count", [4, 6, 8])
def test_titles_that_come_in_random_months_nearly_all_get_numbers_only(count):
    rng = random.Random(count)
    numbers_only = 0
    for _ in range(10):
        history = volume(2021, sorted(rng.sample(range(1, 13), count)))
        history += volume(2022, sorted(rng.sample(range(1, 13), count)))
        proposal, _ = learn(YM, history)
        assert proposal.doubts
        numbers_only += proposal.pattern.endswith("$wx")
    assert numbers_only >= 8


@pytest.mark.parametrize(("place", "days_off"), [(0, -7), (-1, 7), (-1, 14)])
def test_a_stray_first_or_last_date_does_not_become_an_omission(place, days_off):
    days = tuesdays(2021) + tuesdays(2022)
    days[place] += timedelta(days=days_off)
    proposal, following = learn(YMD, dated(2021, days[:52]) + dated(2022, days[52:]), 52)
    assert following == dated(2023, tuesdays(2023))
    assert "$yo" not in proposal.pattern
    assert proposal.doubts


def test_an_omission_seen_only_once_is_doubted():
    proposal, _ = learn(YM, volume(2021, [1, 2, 3, 4, 5, 6, 7, 9, 10, 11, 12]) + volume(2022, [1, 2]))
    assert "$yom08" in proposal.pattern
    assert any("seen only once" in doubt for doubt in proposal.doubts)


def test_a_late_issue_does_not_split_the_summer_break():
    usual = [1, 2, 3, 4, 5, 6, 9, 10, 11, 12]
    history = volume(2021, usual) + volume(2022, [1, 2, 3, 4, 5, 7, 9, 10, 11, 12])
    assert learn(YM, history, 10)[1] == volume(2023, usual)


def test_numbers_still_restart_when_a_first_issue_bears_the_old_volume():
    history = monthly(2021, 2022)
    history[12] = "$a1$b1$i2022$j01"
    assert learn(YM, history, 12)[1] == monthly(2023)


def test_a_title_that_comes_four_times_a_month_skips_every_fifth_week():
    def year_of(year):
        return dated(year, [day for day in tuesdays(year) if day.day <= 28])

    assert learn(YMD, year_of(2021) + year_of(2022), 48)[1] == year_of(2023)


@needs_samples
def test_the_sample_histories_give_their_answers_with_a_doubt():
    for line in (SAMPLES / "faults" / "20-learning.jsonl").read_bytes().splitlines():
        sample = json.loads(line)
        answer = json.loads(answer_line(line))
        assert answer["next"] == sample["expect"], sample["name"]
        assert answer["doubts"], sample["name"]
