"""Patterns of the kinds that libraries really take, set up in the editor with no MARC."""

from collections import Counter
from datetime import timedelta
from itertools import takewhile

import pytest

from core.errors import Refusal
from exchange.importers.frequencies import plan_for
from serials.models import Pattern
from serials.pattern_choices import PRESETS
from serials.prediction import PatternError
from serials.prediction.day_words import read_days, write_days
from serials.prediction.learning import propose
from serials.services.check_in import check_in
from serials.services.holidays import set_holidays
from serials.services.learning import better_delay
from serials.services.oddities import receive_numbered
from serials.services.receiving import receive_pieces
from tests import build
from tests.build import day, form_data, piece

RUNNING = {"caption1": "", "number2": "100", "covers": "year month day", "new_volume": [], "count2": None}
DAILY = {**RUNNING, "frequency": "d", "weekdays": [0, 1, 2, 3, 4, 5], "holidays": True, "day": "2026-06-15"}


def answers_of(staff, one, query="", **answers):
    return form_data(staff.get(f"/titles/{one.title_id}/pattern/main/{query}").context["form"], **answers)


def previewed(staff, **answers):
    data = answers_of(staff, build.subscription(pattern=""), **{"number1": "7", "number2": "6", **answers})
    return staff.post("/patterns/preview/", data).context


def set_up(staff, **answers):
    """Saves the answers, and checks that the editor opens on them again, without MARC."""
    one = build.subscription(pattern="")
    data = answers_of(staff, one, **{"number1": "7", "number2": "6", "day": "2026-06-01", **answers})
    response = staff.post(f"/titles/{one.title_id}/pattern/main/", data)
    assert response.status_code == 302, response.context["form"].errors
    again = answers_of(staff, one)
    assert "use_marc" not in again
    assert staff.post("/patterns/preview/", again).context["text"] == Pattern.objects.get().text
    return one


def names(one, first, last):
    return [each.in_words for each in build.pieces(one, issue__cover_date__range=(first, last))]


def test_a_weekly_with_a_christmas_double_under_one_running_number(staff):
    one = set_up(staff, **RUNNING, frequency="w", day="2026-06-20", joined_dates="18-31 December")
    assert names(one, "2026-12-12", "2027-01-02") == [
        "No. 125, 12 December 2026",
        "No. 126, 19–26 December 2026",
        "No. 127, 2 January 2027",
    ]


def test_a_weekly_that_joins_certain_weeks(staff):
    weekly = {"frequency": "w", "covers": "year month day", "count2": 52, "number2": "25", "day": "2026-06-18"}
    one = set_up(staff, **weekly, joined_dates="weeks 32-33", all_numbers=True)
    assert names(one, "2026-08-01", "2026-08-20") == [
        "Vol. 7, no. 32/33, 6–13 August 2026",
        "Vol. 7, no. 34, 20 August 2026",
    ]


@pytest.mark.parametrize("weeks", [3, 4, 5, 6, 13])
def test_every_so_many_weeks_in_the_editor_a_spreadsheet_and_learning(staff, weeks):
    start = day("2026-06-17")
    dates = [start + timedelta(weeks=weeks * steps) for steps in range(-30, 4)]
    one = set_up(staff, **RUNNING, frequency="weeks", weeks_apart=weeks, day=start)
    assert [each.issue.cover_date for each in build.pieces(one)[:4]] == dates[30:]

    plan = plan_for({"frequency": f"every {weeks} weeks", "last_number": "100", "last_date": start})
    assert [issue.date for issue in plan.issues(plan.pattern(one.title))[:3]] == dates[31:]

    past = [{"a": str(n), "i": f"{on:%Y}", "j": f"{on:%m}", "k": f"{on:%d}"} for n, on in enumerate(dates[:31], 1)]
    assert [issue.date for issue in propose("$ano.$i(year)$j(month)$k(day)", past).following(3)] == dates[31:]


def test_a_daily_uses_no_number_for_sundays_and_holidays(staff):
    set_holidays("25-26 December\nGood Friday\nEaster Monday")
    one = set_up(staff, **DAILY)
    assert names(one, "2026-12-24", "2026-12-28") == ["No. 265, 24 December 2026", "No. 266, 28 December 2026"]
    easter = build.pieces(one, issue__cover_date__range=("2027-03-25", "2027-03-30"))
    assert [each.issue.cover_date.day for each in easter] == [25, 27, 30]


def test_a_new_holiday_moves_later_numbers_and_leaves_the_past(staff):
    one = set_up(staff, **DAILY)
    check_in([piece(one, 1).pk])
    assert set_holidays("15 June\n16 June") == 1
    assert names(one, "2026-06-15", "2026-06-18") == [
        "No. 100, 15 June 2026",
        "No. 101, 17 June 2026",
        "No. 102, 18 June 2026",
    ]
    assert set_holidays("") == 1 and set_holidays("") == 0
    assert names(one, "2026-06-16", "2026-06-17") == ["No. 101, 16 June 2026", "No. 102, 17 June 2026"]
    with pytest.raises(Refusal, match="“Smarch 1” is not a day"):
        set_holidays("Smarch 1")


def test_a_quarterly_that_names_its_months(staff):
    one = set_up(staff, frequency="q", count2=4, number2="3", day="2026-07-01", whole_periods=True)
    assert names(one, "2026-10-01", "2027-01-01") == [
        "Vol. 7, no. 4, October–December 2026",
        "Vol. 8, no. 1, January–March 2027",
    ]


def test_heft_1_2(staff):
    german = {"caption1": "Jahrg.", "caption2": "Heft", "number2": "1-2", "day": "2026-01-01"}
    one = set_up(staff, **german, double_numbers="1-2", joined=[1])
    assert names(one, "2026-12-01", "2027-03-01")[1:] == [
        "Jahrg. 8, Heft 1/2, January/February 2027",
        "Jahrg. 8, Heft 3, March 2027",
    ]


def test_a_number_within_its_caption(staff):
    one = set_up(staff, caption1="第#巻", caption2="第#号", number1="第104巻", number2="６")
    assert names(one, "2026-12-01", "2026-12-01") == ["第104巻第12号, December 2026"]


def test_a_loose_leafs_skipped_releases_are_claimed(staff, later):
    one = build.subscription(pattern="")
    loose_leaf = list(PRESETS).index("$aRelease$wx")
    staff.post(f"/titles/{one.title_id}/pattern/main/", answers_of(staff, one, f"?preset={loose_leaf}", number2="45"))
    receive_numbered(piece(one, 1), {"a": "47"})
    later(31)
    assert build.claimed(one) == ["Release 45", "Release 46"]


def test_a_magazine_that_comes_before_its_cover_date(staff, later):
    one = build.subscription(last="$a10$b7$i2026$j07", delay_days=-50, claim_after_days=7)
    offered = staff.get(f"/check-in/{one.pk}/").context
    assert (offered["piece"].expected_date, offered["doubts"]) == (day("2026-06-12"), [])
    later(5)
    assert build.claimed(one) == ["8 Aug."]


def test_a_negative_delay_is_learnt_and_goes_through_a_spreadsheet(library, tmp_path):
    one = build.subscription()
    for each in build.pieces(one)[:5]:
        receive_pieces([each.pk], day=each.issue.cover_date - timedelta(18))
    assert better_delay(one) == -18
    (tmp_path / "ours.csv").write_text("title,delay\nModel Boats,-18\nToo early,-999\n")
    assert len(build.command_json("import_subscriptions", tmp_path / "ours.csv")["problems"]) == 1
    assert [row["delay_days"] for row in build.exported("subscriptions")] == ["10", "-18"]


@pytest.mark.parametrize(
    ("answers", "warning"),
    [
        ({"day": "2026-06-01"}, ""),
        ({"day": "2026-06-01", "joined": [7], "count2": 11}, ""),
        ({"day": "2026-06-01", "count2": 6, "new_volume": [1, 7]}, ""),
        ({"day": "2026-06-01", "count2": 24, "new_volume": []}, ""),
        ({"day": "2026-06-04", "frequency": "w", "covers": "year month day", "count2": 52}, ""),
        ({"day": "2026-06-01", "frequency": "q"}, "4 numbers a year, but 12 in a volume"),
        ({"day": "2026-06-01", "omitted": [6], "count2": 11}, "no issue is dated 1 Jun 2026"),
        ({**DAILY, "day": "2026-06-14"}, "no issue is dated 14 Jun 2026"),
        ({"day": "2026-06-01", "number2": "150"}, "a volume has only 12"),
    ],
)
def test_warnings(staff, answers, warning):
    warnings = previewed(staff, **answers)["warnings"]
    assert [warning in text for text in warnings] == ([True] if warning else [])


def test_a_roman_volume_typed_in_digits_is_roman_from_the_start(staff):
    assert build.labels(set_up(staff, number1="102", scheme1="acrn##"), 2) == [
        "v.CII:no.6 (2026:June)",
        "v.CII:no.7 (2026:July)",
    ]


def test_a_preset_keeps_a_number_in_the_number_box(staff):
    one = build.subscription(pattern="$ano.$i(year)$j(month)$wm", last="$a411$i2025$j12")
    answers = answers_of(staff, one, "?preset=0")
    assert (answers["number1"], answers["number2"]) == ("", "412")


def test_a_wrong_double_number_is_explained_without_marc(staff):
    assert "such as 1-2" in str(previewed(staff, double_numbers="one-two")["fault"])


@pytest.mark.parametrize(
    ("answers", "shown", "hidden"),
    [
        ({"frequency": "m"}, {"joined", "count2"}, {"weekdays", "holidays", "weeks_apart", "southern", "number3"}),
        ({"frequency": "d"}, {"weekdays", "holidays"}, {"joined", "weeks", "whole_periods"}),
        ({"frequency": "x", "new_volume": []}, {"number2"}, {"day", "omitted", "new_volume"}),
        ({"frequency": ""}, {"caption2"}, {"number2", "day"}),
        ({"frequency": "m", "weekdays": [1]}, {"weekdays"}, {"weeks"}),
    ],
)
def test_only_the_questions_that_apply_are_shown(staff, answers, shown, hidden):
    applicable = previewed(staff, **answers)["applicable"]
    assert shown <= applicable and not hidden & applicable


@pytest.mark.parametrize("holds", ["once", "yearly"])
@pytest.mark.parametrize("verb", ["skip", "join"])
@pytest.mark.parametrize(
    "answers",
    [
        {"frequency": "m"},
        {"frequency": "q"},
        {"frequency": "q", "whole_periods": True},
        {"frequency": "q", "covers": "year season"},
        *({"frequency": code, "covers": "year month day"} for code in ("d", "c", "w", "e", "s", "weeks")),
    ],
    ids=str,
)
def test_a_click_takes_one_issue_out_of_this_year_or_of_each(staff, answers, verb, holds):
    one = build.subscription(pattern="")
    data = answers_of(staff, one, number1="7", number2="1", day="2026-03-02", new_volume=[], **answers)

    def issues_by_year(data):
        text = staff.post("/patterns/preview/", data).context["text"]
        pattern = Pattern(text=text, start_levels={"a": "7", "b": "1"}, start_date=day("2026-03-02"))
        coming = pattern.predictor().after()
        return Counter(issue.date.year for issue in takewhile(lambda issue: issue.date.year < 2028, coming))

    _label, _day, skip, join = staff.post("/patterns/preview/", data).context["issues"][2]
    answer = getattr({"skip": skip, "join": join}[verb], holds)
    lost = issues_by_year(data) - issues_by_year(data | {answer.field: answer.value})
    assert lost[2026] == 1
    assert holds == "yearly" or lost[2027] == 0
    assert holds == "once" or lost[2027] == 1 or answers["frequency"] == "c"  # a date is not always its weekday


def test_days_are_written_as_they_are_read():
    text = "24 December to 2 January, Good Friday, Orthodox Easter Monday, Easter +10, last Monday of May, week 32, July 2027"
    assert write_days(read_days(text)) == text
    assert write_days(read_days("Dec. 25; May 8, 2027; christmas eve")) == "25 December, 8 May 2027, 24 December"


@pytest.mark.parametrize("text", ["31 February", "week 54", "Easter +300", "1 May to July", "2 May 2027 to 1 May 2027"])
def test_a_day_that_is_none_is_refused(text):
    with pytest.raises(PatternError, match=text.split()[0]):
        read_days(text)
