"""The desk as one screen: the card, jumps, ranges, today's list and the search."""

import pytest
from django.urls import reverse

from core.errors import Refusal
from serials.models import DeskAction, Piece
from serials.services.check_in import Details, check_in
from serials.services.claims import claim_pieces
from serials.services.oddities import mark_damaged
from serials.services.ranges import mark_range_not_published, receive_range
from serials.services.searching import search_subscriptions
from serials.services.undo import undo_action
from tests import build
from tests.build import card, day, piece

pytestmark = pytest.mark.usefixtures("library")
DATED = "$ano.$i(year)$j(month)$k(day)"


def newspaper(name="Morning Post", frequency="d", last="$a99$i2026$j03$k31", **fields):
    return build.subscription(name, f"{DATED}$w{frequency}", last, **{"delay_days": 0, **fields})


@pytest.mark.parametrize(
    ("typed", "found"),
    [
        ("3", "v.10:no.3"),
        ("11:3", "v.11:no.3"),
        ("11 3", "v.11:no.3"),
        ("may 2027", "v.11:no.5"),
        ("7", "v.10:no.7"),
        ("no. 8", "v.10:no.8"),
        ("11/1", "v.11:no.1"),
        ("Vol. 11, no. 2", "v.11:no.2"),
        ("3/2027", "v.11:no.3"),
        ("Apr", "v.10:no.4"),
    ],
)
def test_typing_jumps_along_the_card(staff, typed, found):
    one = build.subscription()
    shown = staff.get("/check-in/", {"q": typed, "at": one.pk}, follow=True).context
    assert str(shown["piece"]).startswith(f"{found} ")


@pytest.mark.parametrize("typed", ["149", "20 May", "2026-05-20", "20/5/2026"])
def test_a_daily_seven_weeks_away_is_reached_by_number_or_date(staff, typed):
    shown = staff.get("/check-in/", {"q": typed, "at": newspaper().pk}, follow=True).context
    assert shown["piece"].in_words == "No. 149, 20 May 2026"


def test_a_title_or_a_scan_is_not_taken_for_a_number(staff):
    one, other = build.subscription(), build.subscription("1843", issn="1234-5679")
    for typed in ("1843", "1234-5679", "9771234567003"):
        assert staff.get("/check-in/", {"q": typed, "at": one.pk}, follow=True).context["subscription"] == other
    assert staff.get("/check-in/", {"q": "77", "at": one.pk}, follow=True).context["unknown_number"] == 77


def test_a_range_is_one_action_and_leaves_what_is_not_expected():
    one, other = build.subscription(), build.subscription()
    check_in([piece(one, 2).pk])
    mark_damaged(piece(one, 3))
    action = receive_range(piece(one, 1), piece(one, 4), others=[other], details=Details(day("2026-06-01"), "In a box"))
    assert card(one, 5) == ["1 Jan. received", "2 Feb. received", "3 Mar. damaged", "4 Apr. received", "5 May"]
    assert [(each.received_date, each.note) for each in build.pieces(other, state="received")] == [
        (day("2026-06-01"), "In a box")
    ] * 4
    undo_action(action.pk)
    assert Piece.objects.get(state="received") == piece(one, 2) and not Piece.objects.exclude(note="")


@pytest.mark.parametrize(("unused", "following"), [(False, "no.107 "), (True, "no.101 ")])
def test_a_range_that_was_not_published(unused, following):
    one = newspaper()
    before = build.labels(one, 20)
    action = mark_range_not_published(piece(one, 2), piece(one, 7), numbers_unused=unused)
    assert [each.state for each in build.pieces(one)[:8]] == ["expected", *["not_published"] * 6, "expected"]
    assert str(piece(one, 8)).startswith(following)
    undo_action(action.pk)
    assert build.labels(one, 20, state="expected") == before


@pytest.mark.parametrize(("first", "last", "cause"), [(3, 1, "comes before"), (1, 12, "months ahead")])
def test_a_wrong_range_receives_nothing(first, last, cause):
    one = build.subscription()
    with pytest.raises(Refusal, match=cause):
        receive_range(piece(one, first), piece(one, last))
    assert not Piece.objects.filter(state="received")


@pytest.mark.parametrize("route", ["receive", "double"])
def test_an_arrival_date_and_a_note(staff, route):
    one = build.subscription()
    url = f"/issues/{piece(one, 1).pk}/{route}/"
    assert "after today" in staff.post(url, {"arrived": "2026-06-16"}, follow=True).text
    staff.post(url, {"arrived": "2026-06-12", "receipt_note": "Wet"})
    assert (piece(one, 1).received_date, piece(one, 1).note) == (day("2026-06-12"), "Wet")
    assert [entry.user_note for entry in build.logged("40")] == ["Wet"]


def test_all_copies_at_once_with_no_pattern(staff):
    one, _other = build.subscription(pattern=""), build.subscription(pattern="")
    third = build.subscription(pattern="", urgent_note="Stamp it")
    typed = {"a": "4", "b": "2", "all": "1", "acknowledged": "1"}
    assert "urgent note of Main, copy 3" in staff.post(f"/check-in/{one.pk}/", typed).text
    staff.post(f"/check-in/{one.pk}/", typed | {"read": third.pk})
    assert DeskAction.objects.get().summary == "Received 3 copies of v.4:no.2"
    undo_action(DeskAction.objects.get().pk)
    assert not Piece.objects.exists()


def test_expected_today_has_this_desks_dailies_and_weeklies(staff):
    here = {"receipt_location": "Front"}
    newspaper(last="$a1$i2026$j06$k13", **here)
    newspaper("Weekly", "w", "$a1$i2026$j06$k08", **here)
    newspaper("Fortnightly", "e", "$a1$i2026$j06$k01", **here)
    newspaper("Elsewhere", receipt_location="Back")
    build.subscription(delay_days=14, **here)
    staff.post("/check-in/location/", {"location": "Front"})
    listed = staff.get("/check-in/").context["expected"]
    assert [(str(each.subscription.title), each.expected_date.day) for each in listed] == [
        ("Morning Post", 15),
        ("Weekly", 15),
        ("Morning Post", 14),
    ]
    after = staff.post("/check-in/today/", {"ids": [each.pk for each in listed[:2]]}, follow=True)
    assert "Received 2 issues of 2 titles" in after.text and after.context["expected"] == listed[2:]
    undo_action(after.context["action"].pk)
    assert staff.get("/check-in/").context["expected"] == listed


def test_the_card_keeps_months_in_their_columns_and_folds_old_years(staff):
    one = build.subscription(pattern="$av.$bno.$u4$vr$i(year)$j(month)$wq", last="$a1$b4$i2019$j11")
    late = build.pieces(one, issue__cover_date="2026-02-01")[0]
    build.printed(claim_pieces([late.pk]))
    check_in([late.pk])
    years = {year.number: year for year in staff.get(one.get_absolute_url()).context["card"][0][1]}
    assert [len(month.cells) for month in years[2026].months] == [0, 1, 0] * 4
    assert years[2026].months[1].cells[0].told == "Vol. 8, no. 1, February 2026: Received, came 15 Jun 2026, 1 claim"
    assert [number for number, year in years.items() if year.folded] == [2020, 2021, 2022, 2023]
    assert not staff.get(one.get_absolute_url(), {"year": 2020}).context["card"][0][1][0].folded


def test_a_daily_is_a_calendar_and_the_arrows_know_its_weeks(staff):
    one = newspaper()
    shown = staff.get(f"/check-in/{one.pk}/", {"piece": piece(one, 40).pk}).context["card"]
    assert [month.first.month for month in shown.years[0].months] == [4, 5, 6]
    assert [number for number, _cells in shown.years[0].months[1].calendar()[:5]] == [0, 0, 0, 0, 1]
    assert list(shown.moves.values()) == [piece(one, number).pk for number in (39, 41, 33, 47)]


@pytest.mark.parametrize(
    "typed", ["zeitschrift fuer", "kuestenforschung", "zk", "Z.f.K.", "küste aktuell", "per7", "PER 77", "wattenmeer"]
)
def test_the_search_finds(typed):
    first = build.title("Wattenmeer-Blätter")
    second = build.title("Nordsee", continues=first)
    title = build.title("Zeitschrift für Küstenforschung", variant_names="Küste aktuell", continues=second)
    build.subscription()
    one = build.subscription(title=title, call_number="PER 77")
    assert search_subscriptions(typed) == [one]


def test_initials_come_before_the_same_letters_within_a_word():
    for number in range(40):
        build.subscription(f"A majestic review {number}", pattern="")
    one = build.subscription("Journal of Estuary Science")
    assert search_subscriptions("JES")[0] == one


def test_the_lists_show_frequency_dates_and_the_order_of_issues(staff):
    one = build.subscription()
    newspaper(frequency="w", last="$a1$i2026$j01$k01", delay_days=-20)
    check_in([piece(one, 1).pk])
    row = staff.get("/subscriptions/").context["table"].data[0]
    assert (row.frequency, row.last_received, row.next_expected) == ("Monthly", day("2026-06-15"), day("2026-07-11"))
    rows = staff.get("/issues/", {"sort": "issue"}).context["table"].data
    assert [each.in_words for each in rows][:2] == ["Vol. 10, no. 1, January 2026", "No. 2, 8 January 2026"]
    assert "<bdi>10 days</bdi>" in staff.get(one.get_absolute_url()).text


def test_the_home_page_charts_arrivals_and_late_issues_by_week(staff):
    one = build.subscription()
    check_in([piece(one, 1).pk, piece(one, 5).pk])
    page = staff.get("/").text
    assert "Week of 15 Jun 2026: 2 arrived, 0 still late" in page
    assert "Week of 8 Jun 2026: 0 arrived, 1 still late" in page and "11 May 2026: 0 arrived, 0 still" in page


def test_programs_get_labels_and_people_get_words(staff):
    one = build.subscription(issn="1234-5679", public_display=True)
    check_in([piece(one, 1).pk])
    letter = claim_pieces([piece(one, 2).pk]).letters[0]
    for url in (
        "/",
        "/issues/",
        "/log/",
        f"/issues/{piece(one, 1).pk}/",
        "/public/holdings/?issn=12345679",
    ):
        page = staff.get(url).text
        assert "Vol. 10, no. 1, January 2026" in page and "v.10:no.1 (" not in page, url
    assert "Vol. 10, no. 2, February 2026" in staff.get(letter.get_absolute_url()).text
    assert build.exported("pieces")[0]["issue"] == "v.10:no.1 (2026:Jan.)"
    assert "v.10:no.1 (2026:Jan.)" in staff.get("/public/holdings.json?issn=12345679").text


@pytest.mark.parametrize("typed", ["40/1", "no. 77", "70-77", "31 Feb"])
def test_what_is_shaped_like_an_issue_never_leaves_the_card(staff, typed):
    one = build.subscription()
    build.subscription(f"Report {typed}")
    shown = staff.get("/check-in/", {"q": typed, "at": one.pk}, follow=True)
    assert shown.context["subscription"] == one and 'id="receive"' not in shown.text


@pytest.mark.parametrize("typed", ["10-12", "10-12 June", "170-172"])
def test_a_dailys_range_is_given_by_days_or_numbers(staff, typed):
    form = staff.get("/check-in/", {"q": typed, "at": newspaper().pk}, follow=True).context["form"]
    assert [Piece.objects.get(pk=form.initial[end]).issue.cover_date for end in ("first", "last")] == [
        day("2026-06-10"),
        day("2026-06-12"),
    ]


def test_a_range_prefers_issues_that_are_awaited(staff):
    one = build.subscription()
    receive_range(piece(one, 1), piece(one, 4))
    form = staff.get("/check-in/", {"q": "2-3", "at": one.pk}, follow=True).context["form"]
    assert (form.initial["first"], form.initial["last"]) == (piece(one, 14).pk, piece(one, 15).pk)


def test_a_number_or_an_issn_in_the_barcode_box_receives_nothing(staff):
    one = newspaper(create_item=True)
    url = f"/issues/{piece(one, 1).pk}/receive/"
    jump = staff.post(url, {"barcode": "149"}, headers={"HX-Request": "true"})
    assert staff.get(jump["HX-Redirect"], follow=True).context["piece"].in_words == "No. 149, 20 May 2026"
    assert "That is an ISSN" in staff.post(url, {"barcode": "1234-5679"}, follow=True).text
    assert not Piece.objects.filter(state="received")


def test_an_arrival_years_before_the_cover_is_refused():
    one = build.subscription()
    with pytest.raises(Refusal, match="Check the year"):
        check_in([piece(one, 1).pk], details=Details(day("2016-01-10")))
    assert not Piece.objects.filter(state="received")


@pytest.mark.parametrize("route", ["special_issue", "other_issue"])
def test_a_note_goes_with_staff_to_another_form(staff, route):
    url = reverse(route, args=[build.subscription().pk])
    assert staff.post(url, {"open": "", "receipt_note": "Wet"}).context["form"]["receipt_note"].value() == "Wet"
