import re

import pytest

from serials.models import Pattern
from serials.pattern_words import PRESETS, describe_pattern, words_of
from serials.prediction import Predicted
from serials.services.check_in import check_in
from serials.services.claims import claim_late_pieces, claim_pieces
from serials.services.expecting import top_up
from serials.services.oddities import receive_typed
from serials.services.patterns import Plan, set_pattern
from tests import build
from tests.build import day, form_data, labels, piece

QUARTERLY = "$aBd.$bHeft$u4$vr$i(year)$j(month)$wq"


def editor(client, one, query="", **answers):
    url = f"/titles/{one.title_id}/pattern/main/"
    return url, form_data(client.get(url + query).context["form"], **answers)


@pytest.mark.parametrize("preset", range(len(PRESETS)))
def test_the_preview_is_what_is_saved(staff, preset):
    one = build.subscription(pattern="")
    url, data = editor(staff, one, f"?preset={preset}", number1="7", number2="2", day="2026-06-01")
    preview = staff.post("/patterns/preview/", data).context
    assert staff.post(url, data).status_code == 302
    assert [label for label, *_rest in preview["issues"]] == labels(one, 400)
    assert Pattern.objects.get().text == preview["text"] == list(PRESETS)[preset]


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        ({"number2": ""}, "Give the starting issue's “no.”."),
        ({"day": ""}, "Give the starting issue's cover date."),
        ({"omitted": list(range(1, 13))}, "no issue would ever come"),
        ({"weeks": [1]}, "Tick the weekday too."),
        ({"number1": "?"}, "cannot be counted on from"),
    ],
)
def test_errors_are_in_plain_words_and_keep_the_input(staff, answers, message):
    url, data = editor(staff, build.subscription(pattern=""), **{"number1": "7", "number2": "2", **answers})
    assert message in str(staff.post("/patterns/preview/", data).context["fault"])
    form = staff.post(url, data).context["form"]
    assert message in " ".join(error for errors in form.errors.values() for error in errors)
    assert form["number1"].value() == data["number1"] and not Pattern.objects.exists()


def test_a_run_of_months_with_no_issue_is_named_to_its_end():
    assert describe_pattern("$av.$bno.$u9$vr$i(year)$j(month)$wm$yom06/08") == "Monthly, none from June to August"


def test_plain_words_and_marc_say_the_same():
    text = "$av.$bno.$u11$vr$i(year)$j(month)$wm$x01$ycm07/08"
    assert describe_pattern(text) == "Monthly, July and August together, new volume in January"
    assert words_of(text).text() == text
    assert words_of(text + "$p2") is None  # opens as MARC, so that nothing is lost


def test_predicting_again_keeps_receipts_claims_and_notes(library):
    one = build.subscription()
    check_in([piece(one, 1).pk, piece(one, 6).pk])
    claim_pieces([piece(one, 4).pk, piece(one, 5).pk])
    one.pieces.filter(pk=piece(one, 7).pk).update(note="Ask for the poster")
    set_pattern(one.title, "main", Plan(QUARTERLY, Predicted({"a": "1", "b": "1"}, day("2026-04-01"))))
    assert [(str(one), one.state, one.claim_count, one.note) for one in build.pieces(one)[2:8]] == [
        ("v.10:no.3 (2026:Mar.)", "expected", 0, ""),
        ("Bd.1:Heft 1 (2026:Apr.)", "expected", 1, ""),
        ("v.10:no.5 (2026:May)", "cancelled", 1, ""),
        ("v.10:no.6 (2026:June)", "received", 0, ""),
        ("Bd.1:Heft 2 (2026:July)", "expected", 0, "Ask for the poster"),
        ("Bd.1:Heft 3 (2026:Oct.)", "expected", 0, ""),
    ]


def test_supplements_have_their_own_captions(library):
    one = build.subscription()
    set_pattern(one.title, "supplement", Plan("$apt.$i(year)$wa", Predicted({"a": "1"}, day("2026-03-01"))))
    assert labels(one, 1, issue__kind="supplement") == ["Suppl. pt.1 (2026)"]
    assert labels(one, 1, issue__kind="main") == ["v.10:no.1 (2026:Jan.)"]


def test_a_broken_title_does_not_stop_the_others(library, later):
    broken, _sound = build.subscription("Broken"), build.subscription("Sound")
    broken.title.patterns.update(text=build.MONTHLY + "$ypm02$yom02")
    later(700)
    assert top_up() > 0
    assert "omits every date" in broken.title.patterns.get().review
    assert max(claim["issue_date"] for claim in claim_late_pieces().claims if claim["title"] == "Sound") == "2028-04-01"


def test_the_pattern_is_learnt_from_issues_that_were_checked_in(staff):
    one = build.subscription(pattern="")
    for year in (2024, 2025):
        for number in range(1, 5):
            receive_typed(
                one, "main", {"a": str(year - 2000), "b": str(number), "i": str(year), "j": f"{3 * number:02}"}
            )
    staff.post(*editor(staff, one, "?learn"))
    assert labels(one, 2, state="expected") == ["v.26:no.1 (2026:Mar.)", "v.26:no.2 (2026:June)"]


def test_the_pattern_is_learnt_from_a_typed_list(staff):
    url = f"/titles/{build.title().pk}/pattern/main/learn/"
    months = ["Jan./Feb.", "Mar./Apr.", "May/June", "July/Aug.", "Sept./Oct.", "Nov./Dec."]
    history = "\n".join(f"v.{v}:no.{n} ({2020 + v}:{month})" for v in (4, 5) for n, month in enumerate(months, 1))
    form = staff.post(url, {"captions": "v. no. year month", "history": history}).context["form"]
    assert staff.post("/patterns/preview/", form_data(form)).context["issues"][0][0] == "v.6:no.1 (2026:Jan./Feb.)"
    assert re.search("Line 1.*does not read as", staff.post(url, {"captions": "v. no.", "history": "4"}).text)


def test_saving_a_pattern_unchanged_changes_no_issue(staff):
    one = build.subscription(pattern=list(PRESETS)[1], last="$a1$b5$i2026$j05")
    check_in([piece(one, 1).pk])
    before = labels(one, 12)
    staff.post(*editor(staff, one))
    assert labels(one, 12) == before and before[1] == "v.1:no.7 (2026:July/Aug.)"


def test_a_pattern_that_was_wrong_or_turns_irregular_leaves_no_false_issues(staff):
    one = build.subscription()
    staff.post(*editor(staff, one, number2="6", day="2026-06-01", corrects=True))
    assert labels(one, 1) == ["v.10:no.6 (2026:June)"]
    check_in([piece(one, 1).pk])
    staff.post(*editor(staff, one, "?preset=8", number2="7"))
    assert labels(one) == ["v.10:no.6 (2026:June)", "no.7"]


def test_a_winter_that_starts_in_january_opens_the_year(staff):
    one = build.subscription(pattern="")
    staff.post(*editor(staff, one, "?preset=4", number1="1", number2="1", day="2026-01-01"))
    assert labels(one, 2) == ["v.1:no.1 (2026:Winter)", "v.1:no.2 (2026:Spring)"]
