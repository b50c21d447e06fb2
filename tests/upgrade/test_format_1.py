"""What the first release stored opens whole. make_format_1.py says what is in the library."""

import csv
import io
import sqlite3
from contextlib import closing

import pytest
from django.db import connection

from actionlog.models import LogEntry, LogType
from core.errors import Refusal
from routing.models import Round
from serialdesk.backups import restore
from serials.models import Claim, DeskAction, Subscription
from serials.services.claims import claim_late_pieces
from serials.services.holdings import holdings_of
from serials.services.subscriptions import renew_subscriptions
from serials.services.twins import issues_to_compare, keep_as_one
from serials.services.undo import undo_action
from tests import build
from tests.build import card, labels, piece
from tests.processes import manage


def copy_of(name, number="1"):
    return Subscription.objects.get(title__name=name, copy=number)


def latest_action(name):
    return DeskAction.objects.filter(subscription__title__name=name).latest("pk")


def test_certain_twins_are_merged_and_doubtful_ones_are_listed_and_not_claimed(upgraded):
    assert [(str(one), one.state) for one in build.pieces(copy_of("Lapsed"))[2:5]] == [
        ("v.10:no.3 (2026:Mar.)", "received"),
        ("v.10:no.4 (2026:Apr.)", "received"),
        ("v.10:no.5 (2026:May)", "expected"),
    ]
    merged = piece(copy_of("Padded"), 1)
    assert (str(merged), merged.state, merged.barcode) == ("v.10:no.1 (2026:Jan.)", "received", "31001")
    assert (merged.note, merged.claims.count(), Round.objects.get().piece) == ("Ask for the poster", 1, merged)
    assert (Claim.objects.count(), piece(copy_of("Padded", "2"), 1).claim_count) == (3, 1)
    doubtful = {str(issue.title) for issue in issues_to_compare()}
    assert doubtful == {"Received twice", "Stale month", "Contradicted", "Three of a number"}
    assert holdings_of(copy_of("Missing"))["main"] == "v.10:no.1(2026:Jan.),v.10:no.3(2026:Mar.)"
    assert any(entry.user_name == "upgrade" for entry in build.logged("35"))

    claimed = {}
    for claim in claim_late_pieces().claims:
        claimed.setdefault(claim["title"], []).append(claim["issue"].split(" ")[0].removeprefix("v.10:no."))
    assert claimed["Lapsed"] == ["5"]
    assert claimed["Stale month"] == ["1", "3", "4", "5"]
    assert claimed["Earlier holdings"] == ["4", "5"]
    assert claimed["Corrected to the next"] == ["2", "4", "5"]
    assert claimed["Corrected"] == ["3", "4", "5"]
    assert claimed["Joined"] == ["3", "4", "5", "1-2", "3", "4", "5"]

    with pytest.raises(Refusal, match="goes on under the title “Latter”"):
        renew_subscriptions([copy_of("Former").pk])


@pytest.mark.parametrize(
    ("kept", "expected"), [("v.10:no.1 (2026:Jan.)", "2 Feb."), ("v.10:no.1/2 (2026:Jan./Feb.)", "3 Mar.")]
)
def test_either_name_of_a_contradicted_pair_can_be_kept(upgraded, kept, expected):
    while issue := issues_to_compare().filter(title__name="Contradicted").order_by("pk").first():
        pair = (issue.label, issue.twin.label)
        assert kept in pair
        keep_as_one(issue, under_its_own_name=pair[0] == kept)
    for number in "12":
        first, second = card(copy_of("Contradicted", number), 2)
        assert (first.endswith("received"), second) == (True, expected)


def test_three_issues_of_one_number_are_compared_until_one_is_left(upgraded):
    while issue := issues_to_compare().filter(title__name="Three of a number").select_related("twin").first():
        assert keep_as_one(issue).summary == f"Merged {issue.twin} into {issue}"
    held = build.pieces(copy_of("Three of a number"), state="received")
    assert [one.duplicates for one in held] == [1] and "2 Feb." not in card(held[0].subscription, 4)


def test_a_librarys_own_log_types_make_room_for_new_ones(live_library, old_file, settings, tmp_path):
    with closing(sqlite3.connect(old_file)) as database, database:
        for code, description in (("54", "Stocktaking"), ("55", "Gift offered"), ("LF", "Left to fade")):
            database.execute("INSERT INTO actionlog_logtype VALUES (NULL, ?, ?, 0, 1, 0)", (code, description))
        database.execute("UPDATE actionlog_logentry SET type = '54' WHERE id = 1")
    settings.DATA = tmp_path
    connection.ensure_connection()
    restore(old_file)
    local = dict(LogType.objects.filter(built_in=False).values_list("code", "description"))
    assert local == {"LE": "Stocktaking", "MA": "Gift offered", "LF": "Left to fade"}
    assert LogEntry.objects.get(pk=1).type == "LE" and LogType.objects.get(code="54").logged


def test_undos_that_were_pending_still_work(upgraded):
    for name in ("Double to undo", "Renumbering to undo", "Padded"):
        undo_action(latest_action(name).pk)
        assert labels(copy_of(name), 2, state="expected") == ["v.10:no.1 (2026:Jan.)", "v.10:no.2 (2026:Feb.)"]
    undo_action(latest_action("Stale month").pk)
    assert not issues_to_compare().filter(title__name="Stale month")


@pytest.mark.process
def test_the_library_opens_in_place_with_every_receipt_claim_and_log_entry(old_file, tmp_path):
    with closing(sqlite3.connect(old_file)) as database:
        count = lambda sql: database.execute(f"SELECT count(*) FROM {sql}").fetchone()[0]  # noqa: E731
        before = count("serials_piece WHERE state = 'received'"), count("serials_claim"), count("actionlog_logentry")
    (data := tmp_path / "data").mkdir()
    old_file.rename(data / "serialdesk.sqlite3")
    pieces, claims, log = (
        list(csv.DictReader(io.StringIO(manage(data, "export", name).stdout))) for name in ("pieces", "claims", "log")
    )
    received = [row for row in pieces if row["state"] == "received"]
    assert (len(received), len(claims), sum(row["user"] != "upgrade" for row in log)) == before
