import json
import random
from datetime import date
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from serials.prediction import (
    Conventions,
    PatternError,
    Predicted,
    Predictor,
    format_levels,
    label_of,
    parse_captions,
    parse_levels,
    parse_pattern,
    predict,
)
from tests.samples import SAMPLES, needs_samples
from tests.serials.prediction.walk import invent_journal

YM = "$i(year)$j(month)"
YMD = YM + "$k(day)"


def following(pattern, last, count):
    return [format_levels(issue.levels) for issue in predict(pattern, last, count)]


@needs_samples
@pytest.mark.parametrize("name", ["evergreen", "folio", "made"])
def test_every_sample_case_passes_optional_ones_too(name):
    cases = [json.loads(line) for line in (SAMPLES / "prediction" / f"{name}.jsonl").read_text().splitlines()]
    got = {case["id"]: following(case["pattern"], case["last"], len(case["next"])) for case in cases}
    assert cases and got == {case["id"]: case["next"] for case in cases}


@pytest.mark.parametrize("seed", range(4))
def test_agrees_with_a_walk_through_the_calendar(seed):
    rng = random.Random(seed)
    for _ in range(50):
        journal = invent_journal(rng, rng.randint(1990, 2040))
        issues = [text for _, text in journal.issues]
        start = rng.randrange(len(issues) - 1)
        assert following(journal.pattern, issues[start], len(issues) - start - 1) == issues[start + 1 :], (
            journal.pattern
        )


CASES = [
    # Known fault 6: a combined issue uses up its numbers, a year can have a no. 53, and the 31st comes back.
    (f"$av.$bno.$u12$vr{YM}$wm$ycm07/08$yce27/8", "$a1$b6$i2026$j06", "$a1$b7/8$i2026$j07/08 $a1$b9$i2026$j09"),
    (f"$av.$bno.$u52$vr{YMD}$ww$x01", "$a9$b52$i2026$j12$k24", "$a9$b53$i2026$j12$k31 $a10$b1$i2027$j01$k07"),
    (f"$ano.{YMD}$wm", "$a1$i2027$j01$k31", "$a2$i2027$j02$k28 $a3$i2027$j03$k31"),
    ("$av.$bno.$u11$vr$wm$yce27/8", "$a1$b10", "$a1$b11 $a1$b12 $a2$b1"),
    ("$av.$bno.$u2$vr$cpt.$u2$vr$wq", "$a1$b1$c2", "$a1$b2$c1 $a1$b2$c2 $a2$b1$c1"),
    ("$aa$bb$u2$vr$cc$u2$vr$dd$u2$vr$ee$u2$vr$ff$u2$vr", "$a1$b2$c2$d2$e2$f2", "$a2$b1$c1$d1$e1$f1"),
    ("$a(year)$bno.$u4$vr$wq", "$a2026$b3", "$a2026$b4 $a2027$b1"),
    ("$a(year)$bno.$u11$vr$wm", "$a2026$b10", "$a2026$b11 $a2027$b1"),
    ("$a(year)$bno.$u52$vr$ww", "$a2026$b51", "$a2026$b52 $a2027$b1"),
    ("$a(year/year)$bno.$u4$vr$wq$x09", "$a2025/2026$b3", "$a2025/2026$b4 $a2026/2027$b1"),
    ("$av.$bno.$u4$vr$i(year)$wq$x07", "$a5$b2$i2025", "$a5$b3$i2026 $a5$b4$i2026 $a6$b1$i2026"),
    ("$av.$i(year)$wg", "$a3$i2024/25", "$a4$i2026/2027"),
    ("$av.$i(year)$wa", "$a3/4$i2024/2025", "$a5$i2026"),
    (f"$av.{YM}$wh$ypm09", "$a3$i2024$j09", "$a4$i2027$j09"),
    (f"$ano.{YM}$wb", "$a3$i2026$j09/10", "$a4$i2026$j11/12 $a5$i2027$j01/02"),
    (f"$ano.{YM}$w10$yom07,08", "$a3$i2026$j06", "$a4$i2026$j09"),
    (f"$ano.{YM}$ws", "$a1$i2026$j01", "$a2$i2026$j01 $a3$i2026$j02"),
    (f"$av.$bpt.$u6$vr{YM}$p3$wf", "$a1$b2$i2026$j01", "$a1$b3$i2026$j01 $a1$b4$i2026$j07"),
    (f"$av.{YM}$wf$x01", "$a4$i2026$j01", "$a4$i2026$j07 $a5$i2027$j01"),
    ("$ano.$i(year)$j(season)$wq", "$a8$i2007/2008$j24", "$a9$i2008$j21 $a10$i2008$j22"),
    ("$ano.$i(year)$j(season)$wf", "$a8$i2025$jSPR", "$a9$i2025$j23 $a10$i2026$j21"),
    (f"$ano.{YMD}$wq$ypw01mo", "$a1$i2026$j01$k05", "$a2$i2026$j04$k06"),
    (f"$ano.{YMD}$ww$ycw1298th/1299th", "$a1$i2026$j12$k17", "$a2$i2026$j12$k24/31 $a3$i2027$j01$k07"),
    (f"$ano.{YMD}$wd$ycdsa/su", "$a1$i2026$j10$k30", "$a2$i2026$j10/11$k31/01 $a3$i2026$j11$k02"),
    (f"$ano.{YMD}$wi$ypD1,3,5", "$a1$i2026$j12$k18", "$a2$i2026$j12$k21"),
    (f"$ano.{YMD}$wj", "$a1$i2026$j02$k21", "$a2$i2026$j03$k01"),
    (f"$av.$bno.$u3$vr{YM}$wx", "$a1$b3$i2020$j05", "$a2$b1"),
    ("$av.$bno.$u4$vr$i(year)$wq$x01$yce23/4", "$a1$b3/4$i2023", "$a2$b1$i2024 $a2$b2$i2024 $a2$b3/4$i2024"),
    ("$a(year)$bno.$u12$vr$wm$yce27/8", "$a2026$b11", "$a2026$b12 $a2027$b1"),
    ("$av.$bno.$u2$vr$wf$yce21/2,3/4", "$a1$b1/2", "$a1$b3/4 $a2$b1/2"),
    ("$ano.$i(year)$j(season)$wf$yps21/22,23/24", "$a2$i2023/2024$j23/24", "$a3$i2024$j21/22 $a4$i2024/2025$j23/24"),
    ("$av.$bno.$u4$vr$i(year)$j(season)$wq$x01", "$a1$b1$i2023$j24", "$a1$b2$i2023$j21"),
    (f"$ano.{YM}$w4$yom01,02,04,05,07,08,10,11", "$a1$i2023$j03", "$a2$i2023$j06"),
    ("$apt.$zbbLatn", "$az", "$aaa"),
    ("$av.$zabrn", "$axlix", "$al"),
    ("$av.", "$a58A", "$a59A"),
    ("$av.$i(year)$m(year)$wa", "$a1$i2025$m5785", "$a2$i2026$m5786"),
]


@pytest.mark.parametrize(("pattern", "last", "expected"), CASES)
def test_predicts(pattern, last, expected):
    assert following(pattern, last, len(expected.split())) == expected.split()


def test_conventions_say_what_marc_cannot():
    pattern = parse_pattern("$av.$bno.$u2$vc$i(year)$j(season)$wq")
    start = Predicted({"a": "30", "b": "84", "i": "2026", "j": "21"})
    issues = list(islice(Predictor(pattern, start, Conventions(southern=True, volume_offset=1)).after(), 2))
    assert [(format_levels(issue.levels), issue.date) for issue in issues] == [
        ("$a30$b85$i2026$j22", date(2026, 12, 1)),
        ("$a31$b86$i2027$j23", date(2027, 3, 1)),
    ]


@pytest.mark.parametrize(
    ("pattern", "last", "cause"),
    [
        (f"$ano.{YM}$wm$ypm02$yom02", "$a1$i2026$j02", "omits every date"),
        (f"$ano.{YM}$wu", "$a1$i2026$j02", "unknown"),
        (f"$ano.{YM}", "$a1$i2026$j02", "no frequency"),
        (f"$ano.{YM}$wm$x00.", "$a1$i2026$j02", "cannot begin at “00”"),
        (f"$ano.{YMD}$wa$ypd0230", "$a1$i2026$j02$k01", "“0230” is not a day"),
        ("$av.$bno.$u0$vr$wm", "$a1$b1", "not a count"),
        ("$av.$bno.$u4$vr$wm", "$a1", "has no “no.”"),
        (f"$ano.{YM}$wm", "$a1$i2026$j13", "not a month"),
        (f"$ano.{YM}$wm", "$a1$i9990$j12", "past the year"),
        ("monthly", "$a1", "should begin with"),
    ],
)
def test_refuses_with_the_cause(pattern, last, cause):
    with pytest.raises(PatternError, match=cause):
        predict(pattern, last, 3)


PARTS = "$av. $bno. $a(year) $i(year) $j(month) $j(season) $k(day) $u4 $uvar $vr $vc $wm $ww $w7 $w40 $we $wx $x01 $x24"
PARTS += (
    " $ypdmo $yom02 $ycm12/01 $yps24,21 $ypw05we $yce21/2 $yoe23 $ycw52/01 $p2 $zacrn $zbcLatn $gno. $ypw53 $y $j(week)"
)
VALUES = "$a1 $a2024 $b2/3 $bX $i2024 $i2023/24 $j02 $j24 $j12/01 $k29 $k31 $g0 $b0 $a $m1"


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(st.lists(st.sampled_from(PARTS.split()), max_size=9), st.lists(st.sampled_from(VALUES.split()), max_size=8))
def test_any_pattern_is_answered_or_refused(parts, values):
    try:
        dates = [
            issue.date for issue in predict("$av." * ("$a(year)" not in parts) + "".join(parts), "".join(values), 5)
        ]
    except PatternError as error:
        assert str(error)
    else:
        assert len(dates) == 5 and (dates[0] is None or dates == sorted(dates))


@pytest.mark.parametrize(
    ("captions", "levels", "label"),
    [
        ("$av.$bno." + YM, "$a41$b9$i2026$j09", "v.41:no.9 (2026:Sept.)"),
        ("$a(year)$b(month)$c(day)", "$a1992$b06$c05", "1992:June:5"),
        ("$av.$bno.$gfasc." + YM, "$a2$b5/6$g15$i2011/2012$j12/01", "v.2:no.5/6=fasc.15 (2011/2012:Dec./Jan.)"),
        ("$aJahrg.$bHeft$i(year)$j(season)", "$a3$b2$i2026$j24", "Jahrg.3:Heft 2 (2026:Winter)"),
        ("$a(year)$b+qtr.", "$a2026$b1", "2026:1st qtr."),
        ("$a(*)$b[no.]", "$a4$b2", "4:[no.]2"),
    ],
)
def test_labels(captions, levels, label):
    assert label_of(parse_captions(captions), parse_levels(levels)) == label
