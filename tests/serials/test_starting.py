"""A new subscription from five values."""

import pytest

from acquisitions.models import Vendor
from core.models import Title
from serials.models import Piece, Subscription
from serials.services.holidays import set_holidays
from tests import build
from tests.build import day

NEW = "/subscriptions/new/"


def start(client, cover, frequency, **more):
    return client.post(NEW, {"name": "Tides", "cover": cover, "frequency": frequency, "receive": "on", **more})


@pytest.mark.parametrize(
    ("cover", "frequency", "in_hand", "following"),
    [
        ("Vol. 86, no. 24, 10 June 2026", "weekly", "Vol. 86, no. 24, 10 June 2026", "Vol. 86, no. 25, 17 June 2026"),
        ("v.86:no.24 (2026:June:10)", "weekly", "Vol. 86, no. 24, 10 June 2026", "Vol. 86, no. 25, 17 June 2026"),
        ("volume 3 issue 12 June 2026", "monthly", "Vol. 3, issue 12, June 2026", "Vol. 4, issue 1, July 2026"),
        ("No 412 July", "monthly except August", "No. 412, July 2026", "No. 413, September 2026"),
        ("412, August 2026", "monthly", "No. 412, August 2026", "No. 413, September 2026"),
        ("86(6) June 2026", "monthly", "Vol. 86, no. 6, June 2026", "Vol. 86, no. 7, July 2026"),
        ("Saturday, June 13, 2026", "daily except Sunday", "13 June 2026", "15 June 2026"),
        ("Nr. 29465 13.06.2026", "täglich", "Nr. 29465, 13 June 2026", "Nr. 29466, 14 June 2026"),
        ("Nr. 6/2026", "monatlich", "Nr. 6, 2026", "Nr. 7, 2026"),
        ("Jg. 41, Heft 1-2, 2026", "quarterly", "Jg. 41, Heft 1/2, 2026", "Jg. 41, Heft 3, 2026"),
        (
            "Vol 3 no 2 Apr.–June 2026",
            "quarterly",
            "Vol. 3, no. 2, April–June 2026",
            "Vol. 3, no. 3, July–September 2026",
        ),
        ("Vol. CII no. 2 Spring 2026", "quarterly", "Vol. CII, no. 2, Spring 2026", "Vol. CII, no. 3, Summer 2026"),
        ("No. 9, Winter 2026", "quarterly", "No. 9, Winter 2026", "No. 10, Spring 2026"),
        ("第104巻第6号 2026年6月", "monthly", "第104巻第6号, June 2026", "第104巻第7号, July 2026"),
        ("第104巻第12号", "monthly", "第104巻第12号", "第105巻第1号"),
        ("Issue 77 - 10 June 2026", "every three weeks", "Issue 77, 10 June 2026", "Issue 78, 1 July 2026"),
        ("Heft 12, Dezember 2025", "monthly", "Heft 12, December 2025", "Heft 1, January 2026"),
        ("Nr. 52 / 27.12.2025", "weekly", "Nr. 52, 27 December 2025", "Nr. 1, 3 January 2026"),
        ("Heft 11-12, 2025", "every two months", "Heft 11/12, 2025", "Heft 1/2, 2026"),
        ("Issue 3, June 2026", "monthly", "Issue 3, June 2026", "Issue 4, July 2026"),
        (
            "Vol 336, No. 12, December 2025",
            "monthly except August",
            "Vol. 336, no. 12, December 2025",
            "Vol. 337, no. 1, January 2026",
        ),
        ("12 June 2026", "Monday to Friday", "12 June 2026", "15 June 2026"),
        ("12 June 2026", "weekdays", "12 June 2026", "15 June 2026"),
        ("13 June 2026", "Mon-Sat", "13 June 2026", "15 June 2026"),
        ("Release 45", "irregular", "Release 45", "Release 46"),
        ("2026", "yearly", "2026", "2027"),
    ],
)
def test_the_issue_in_hand_is_received_and_the_next_is_expected(staff, cover, frequency, in_hand, following):
    response = start(staff, cover, frequency)
    assert response.status_code == 302, (response.context["form"].errors, response.context.get("question"))
    first, second = build.pieces(Subscription.objects.get())[:2]
    assert (first.in_words, first.state) == (in_hand, "received")
    assert (second.in_words, second.state) == (following, "expected")


def test_a_weekly_begins_its_volume_with_the_year(staff):
    start(staff, "Vol. 86, no. 24, 10 June 2026", "weekly")
    assert str(Piece.objects.get(issue__cover_date="2027-01-06")) == "v.87:no.1 (2027:Jan.:6)"


@pytest.mark.parametrize(
    ("cover", "delay"), [("June 2026", 14), ("August 2026", -47), ("March 2026", 106), ("January 2026", 9)]
)
def test_the_issue_in_hand_gives_the_delay_unless_it_is_a_back_issue(staff, cover, delay):
    build.vendor(delivery_days=9)
    start(staff, cover, "monthly", vendor="kestrel")
    assert (Subscription.objects.get().delay_days, Vendor.objects.count()) == (delay, 1)


def test_someone_who_receives_makes_the_vendor_on_the_spot(client, library):
    client.force_login(build.user("rena", "receiving", branches=[build.branch("Annexe")]))
    start(client, "No. 3, June 2026", "monthly", vendor="Acme", issn="12345679")
    one = Subscription.objects.get()
    assert (str(one.vendor), one.title.issn, str(one.branch), one.start_date) == (
        "Acme",
        "1234-5679",
        "Annexe",
        day("2026-06-01"),
    )


def test_someone_who_may_not_receive_only_subscribes(client, library):
    client.force_login(build.user("quentin", "acquisitions"))
    start(client, "No. 3, June 2026", "monthly")
    assert Subscription.objects.exists() and not Piece.objects.filter(state="received")


def test_a_title_that_the_library_has_gets_a_further_copy(staff):
    one = build.subscription("Tides")
    start(staff, "10:6 June 2026", "")
    received = Piece.objects.get(state="received")
    assert (received.issue, received.subscription.copy, Title.objects.count()) == (build.piece(one, 6).issue, "2", 1)


@pytest.mark.parametrize(
    ("cover", "frequency", "cause"),
    [
        ("the blue one", "monthly", "“the” is not understood"),
        ("No. 3, 31 June 2026", "weekly", "no such day"),
        ("No. 3 4", "weekly", "Is 4 a day or a number?"),
        ("No. 3", "triweekly", "may mean"),
        ("No. 3", "", "Say how often"),
    ],
)
def test_bad_input_is_explained_and_makes_nothing(staff, cover, frequency, cause):
    assert cause in start(staff, cover, frequency, vendor="Acme").text
    assert cause in staff.post(f"{NEW}preview/", {"name": "Tides", "cover": cover, "frequency": frequency}).text
    assert not Title.objects.exists() and not Vendor.objects.exists()


def test_an_unknown_scan_leads_here(staff):
    assert staff.get("/check-in/", {"q": "977123456700303"}, follow=True).context["form"]["issn"].value() == "1234-5679"
    assert f"{NEW}?q=4006381333931" in staff.get("/check-in/", {"q": "4006381333931"}, follow=True).text
    start(staff, "June 2026", "monthly", code=staff.get(NEW, {"q": "4006381333931"}).context["form"]["code"].value())
    assert str(staff.get("/check-in/", {"q": "4006381333931"}, follow=True).context["subscription"].title) == "Tides"


@pytest.mark.parametrize("frequency", ["daily except Sundays and holidays", "Mon-Sat, not on holidays"])
def test_a_daily_takes_the_librarys_holidays(staff, frequency):
    set_holidays("15 June")
    start(staff, "No. 900, 13 June 2026", frequency)
    assert build.pieces(Subscription.objects.get())[1].in_words == "No. 901, 16 June 2026"


@pytest.mark.parametrize(
    ("cover", "frequency", "warning"),
    [
        ("Heft 6, Juni 2026", "monthly", "start again at 1 each year"),
        ("Vol. 4, no. 40, June 2026", "monthly", "run on from one volume"),
        ("Vol. 4, no. 5, June 2026", "10 times a year", "is a guess"),
        ("Vol. 4, no. 1, January 2026", "monthly", "will be claimed: 5."),
    ],
)
def test_the_preview_says_what_it_has_guessed(staff, cover, frequency, warning):
    shown = staff.post(f"{NEW}preview/", {"name": "Tides", "cover": cover, "frequency": frequency})
    assert warning in shown.context["warnings"][0]
