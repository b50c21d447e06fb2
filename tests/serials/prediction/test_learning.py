import random

import pytest

from serials.prediction import PatternError, format_levels, parse_levels, predict
from serials.prediction.learning import propose
from tests.serials.prediction.walk import invent_journal

YM = "$av.$bno.$i(year)$j(month)"


def learn(captions, history, count):
    proposal = propose(captions, [parse_levels(text) for text in history])
    return proposal, [format_levels(issue.levels) for issue in proposal.following(count)]


def test_two_years_give_the_third_100_times_in_100_with_no_doubt():
    rng, wrong = random.Random(1), []
    for _ in range(100):
        year = rng.randint(1995, 2030)
        journal = invent_journal(rng, year)
        third = journal.of_years(year + 2)
        proposal, following = learn(journal.captions, journal.of_years(year, year + 1), len(third))
        if following != third or proposal.doubts:
            wrong.append((journal.pattern, proposal.pattern, proposal.doubts))
    assert wrong == []


@pytest.mark.parametrize(
    ("captions", "rest", "first", "per_year"),
    [
        (YM, "$av.$bno.$u12$vr$i(year)$j(month)$wm$x01$ycm07/08$yce27/8", "$a3$b12$i2022$j12", 11),
        (YM, "$av.$bno.$u11$vr$i(year)$j(month)$wm$x02$ycm12/01", "$a3$b11$i2022/2023$j12/01", 11),
        (YM, "$av.$bno.$u5$vr$i(year)$j(month)$w5$x02$ypm02,03,06,09,11", "$a3$b5$i2022$j11", 5),
        (YM, "$av.$bno.$u8$vc$i(year)$j(month)$wm", "$a3$b24$i2022$j12", 12),
        ("$av.$bno.$i(year)$j(season)", "$av.$bno.$u4$vr$i(year)$j(season)$wq$yps24,21,22,23", "$a3$b4$i2022$j23", 4),
        ("$av.$bno.$i(year)$j(season)", "$av.$bno.$u3$vr$i(year)$j(season)$wq$ycs22/23", "$a3$b3$i2022$j24", 3),
        ("$a(year)$bno.", "$a(year)$bno.$u6$vr$wb", "$a2022$b6", 6),
        ("$av.$bno.$i(year)", "$av.$bno.$u4$vr$i(year)$wq", "$aIX$b4$i2022", 4),
        ("$ano.$i(year)", "$ano.$i(year)$wt", "$a48$i2022", 3),
        ("$av.$bno.$i(year)", "$av.$bno.$u4$vr$i(year)$wq$x07", "$a5$b2$i2022", 4),
        (YM, "$av.$bno.$u4$vr$i(year/year)$j(month)$wq$x10", "$a1$b4$i2020/2021$j07", 4),
        (YM, "$av.$bno.$u6$vr$i(year)$j(month)$wb$x01$ype21,3,5,7,9,11", "$a1$b11$i2022$j11", 6),
        (YM, "$av.$bno.$u5$vr$i(year)$j(month)$w5$x02$ypm02,04,10,12$yps22", "$a1$b5$i2022$j12", 5),
        ("$ano.$i(year)$j(season)", "$ano.$i(year)$j(season)$wq", "$a4$i2021/2022$j24", 4),
        (YM + "$k(day)", "$av.$bno.$vr$i(year)$j(month)$k(day)$ww$x01,07", "$a9$b26$i2004$j12$k27", 52),
        ("$av.$i(year)", "$av.$i(year)$wa", "$a7$i2022", 1),
        ("$ano.$i(year)$j(month)$k(day)", "$ano.$i(year)$j(month)$k(day)$wm", "$a1$i2022$j12$k31", 12),
        (YM + "$k(day)", "$av.$bno.$vr$i(year)$j(month)$k(day)$ww$x01$yow1299", "$a1$b51$i2022$j12$k22", 51),
        (YM + "$k(day)", "$av.$bno.$vr$i(year)$j(month)$k(day)$wd$x01$yodsu,1225,0704", "$a1$b9$i2022$j12$k31", 311),
        (YM + "$k(day)", "$av.$bno.$vr$i(year)$j(month)$k(day)$ws$x01$ypw02tu,04tu", "$a1$b24$i2022$j12$k27", 24),
    ],
)
def test_learns_what_the_engine_can_state(captions, rest, first, per_year):
    issues = [format_levels(issue.levels) for issue in predict(rest, first, 3 * per_year)]
    proposal, following = learn(captions, issues[: 2 * per_year], per_year)
    assert following == issues[2 * per_year :], proposal.pattern


def test_a_missing_issue_is_not_taken_for_a_rule():
    history = [f"$a{year - 2020}$b{month}$i{year}$j{month:02}" for year in (2024, 2025) for month in range(1, 13)]
    del history[6]
    proposal, following = learn(YM, history, 1)
    assert (proposal.pattern, proposal.doubts) == ("$av.$bno.$u12$vr$i(year)$j(month)$wm$x01", ())
    assert following == ["$a6$b1$i2026$j01"]


def test_says_where_the_history_does_not_decide():
    proposal, _ = learn(YM, ["$a1$b1$i2026$j01", "$a1$b2$i2026$j02", "$a1$b3$i2026$j03"], 1)
    assert any("no change of volume" in doubt for doubt in proposal.doubts)
    with pytest.raises(PatternError, match="does not decide"):
        learn(YM, ["$a1$b1$i2026$j01"], 1)


def test_dates_without_a_rule_leave_numbers_only():
    history = ["$a1$i2019$j03", "$a2$i2019$j04", "$a3$i2021$j11", "$a4$i2022$j01", "$a5$i2022$j08"]
    proposal, following = learn("$ano.$i(year)$j(month)", history, 1)
    assert (proposal.pattern[-3:], following) == ("$wx", ["$a6"]) and proposal.doubts
