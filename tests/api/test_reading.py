import threading

import pytest
from django.db import connection, transaction

from actionlog.models import LogEntry
from actionlog.services import following
from actionlog.services.messages import add_note
from serials.services.check_in import check_in
from serials.services.holdings import holdings_of
from tests import build
from tests.api.calling import program


def test_paging_gives_each_row_once_while_rows_are_added(api):
    build.subscription()
    page = api.get("pieces/", limit=5).json()
    assert set(page) == {"results", "next"}
    seen = [row["id"] for row in page["results"]]
    build.subscription("Added meanwhile")
    while page["next"]:
        page = api.get(page["next"]).json()
        seen += [row["id"] for row in page["results"]]
    assert seen == [row["id"] for row in api.rows("pieces/", limit=200)] == sorted(set(seen))


@pytest.mark.parametrize("cursor", ["x", "cD1hYmM=", "cD05OTk5OTk5OTk5OTk5OTk5OTk5OTk5OTk5"])
def test_a_made_up_cursor_is_not_found(api, cursor):
    assert api.get("titles/", cursor=cursor).status_code == 404


def test_lists_have_the_pages_filters_and_name_a_bad_one(api):
    one, _other = build.subscription("Estuary Science"), build.subscription("Tide Tables")
    check_in([build.piece(one, 1).pk])
    assert [row["id"] for row in api.rows("subscriptions/", q="estuary")] == [one.pk]
    assert [row["id"] for row in api.rows("pieces/", state="received")] == [build.piece(one, 1).pk]
    assert {row["subscription"] for row in api.rows("pieces/", subscription=one.pk)} == {one.pk}
    refused = api.get("pieces/", state="eaten")
    assert (refused.status_code, set(refused.json())) == (400, {"state", "detail"})


def test_each_subscription_has_its_own_holdings(api):
    copies = [build.subscription("Estuary Science"), build.subscription("Tide Tables")]
    check_in([build.piece(copies[0], number).pk for number in (1, 2, 4)])
    listed = [row["holdings"] for row in api.rows("subscriptions/")]
    assert listed == [holdings_of(copies[0]), {}] and "," in listed[0]["main"]
    assert api.get(f"subscriptions/{copies[0].pk}/").json()["holdings"] == listed[0]


def test_json_stays_english(api):
    api.client.defaults["HTTP_ACCEPT_LANGUAGE"] = "de"
    assert api.post("titles/").json()["name"] == ["This field is required."]


def test_the_log_can_be_followed(api):
    last = api.rows("log/", limit=200)[-1]["id"]
    assert api.rows("log/", after=last) == []
    add_note(None, "First")
    add_note(None, "Second")
    assert [row["user_note"] for row in api.rows("log/", after=last)] == ["First", "Second"]


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has one writer at a time")
def test_an_entry_that_is_committed_late_is_not_passed_over(live_library, monkeypatch):
    api = program("read")
    monkeypatch.setattr(following, "PATIENCE", 0.1)
    last = LogEntry.objects.latest("pk").pk
    written, may_commit = threading.Event(), threading.Event()

    def write_slowly():
        with transaction.atomic():
            add_note(None, "Slow")
            written.set()
            may_commit.wait(20)
        connection.close()

    slow = threading.Thread(target=write_slowly)
    slow.start()
    written.wait(20)
    add_note(None, "Quick")
    meanwhile = api.rows("log/", after=last)
    may_commit.set()
    slow.join()
    assert meanwhile == []
    assert [row["user_note"] for row in api.rows("log/", after=last)] == ["Slow", "Quick"]


@pytest.mark.parametrize(
    ("path", "name", "value"),
    [
        ("titles/", "issn", "0317-8471"),
        ("branches/", "q", "a"),
        ("log/", "pending", "maybe"),
        ("titles/", "limit", "0"),
    ],
)
def test_a_filter_that_cannot_work_is_refused(api, path, name, value):
    refused = api.get(path, **{name: value})
    assert (refused.status_code, set(refused.json())) == (400, {name, "detail"})
